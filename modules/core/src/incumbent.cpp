#include "ldgbm/core/incumbent.hpp"

namespace ldgbm::methods {

Incumbent::Incumbent(const Problem& problem, const Start& start)
    : sample_(std::make_shared<Sample>(Sample{start.x, start.y})),
      value_(start.value),
      infeasibility_(problem.infeasibility(start.y)) {}

void Incumbent::consider(const Problem& problem, const Probes& batch) {
  const bool constrained = problem.shape.constraints() > 0;
  std::optional<std::size_t> best;
  for (std::size_t k = 0; k < batch.values.size(); ++k) {
    const double value = batch.values[k];
    if (value == infinity) continue;
    const double infeasibility = constrained ? problem.infeasibility(batch.outputs[k]) : 0;
    if (infeasibility == infeasibility_ ? value >= value_ : infeasibility > infeasibility_) continue;
    infeasibility_ = infeasibility;
    value_ = value;
    best = k;
  }
  if (!best) return;
  sample_ = std::make_shared<Sample>(
      Sample{coroutine::point_of<Vector>(batch, *best), linalg::copy_of(outputs_in(batch, *best))});
}

void Incumbent::transfer(checkpoint::Archive& archive) {
  if (archive.reading()) sample_ = std::make_shared<Sample>(*sample_);
  archive(*sample_, value_, infeasibility_);
}

}  // namespace ldgbm::methods
