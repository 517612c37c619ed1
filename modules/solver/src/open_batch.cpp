#include "open_batch.hpp"

#include <array>
#include <bit>

#include "ldgbm/support/random.hpp"

namespace ldgbm::solver {

void OpenBatch::open(const coroutine::Probes& probes, const Space& space) {
  probes_ = probes;
  space_ = &space;
  missing_ = probes.splices.size();
  told_.assign(missing_, 0);
  shown_ = {};
  if (space.size() < point_.size()) std::ranges::copy(space.start(), point_.begin());
  space.write(probes.base.data(), 0, space.size(), point_.data());

  fingerprint_ = 0;
  take_in(point_);
  extent_ = linalg::max_abs(probes.base);
  const double* last = nullptr;
  for (const coroutine::Splice& splice : probes.splices) {
    if (splice.source == last || splice.source == nullptr) continue;
    last = splice.source;
    take_in({last, space.size()});
    extent_ = std::max(extent_, linalg::max_abs({last, space.size()}));
  }
}

void OpenBatch::show(const coroutine::Splice& next) {
  const bool extends = next.source == shown_.source && next.begin == shown_.begin && next.end >= shown_.end;
  if (!extends) space_->write(probes_.base.data(), shown_.begin, shown_.end, point_.data());
  space_->write(next.source, extends ? shown_.end : next.begin, next.end, point_.data());
  shown_ = next;
}

void OpenBatch::take_in(linalg::View point) {
  constexpr std::size_t lanes = 4;
  std::array<std::uint64_t, 2 * lanes> sums{};
  linalg::kernels().fletcher(point.data(), point.size(), sums.data());
  for (const double entry : point.last(point.size() % lanes))
    fingerprint_ = support::mix(fingerprint_ + std::bit_cast<std::uint64_t>(entry));
  for (std::size_t lane = 0; lane < lanes; ++lane)
    fingerprint_ = support::mix(support::mix(fingerprint_ + sums[lane]) + sums[lanes + lane]);
}

void OpenBatch::log_in(std::vector<Journal::Entry>& entries) const {
  const std::size_t count = probes_.values.size();
  entries.resize(entries.size() + count);
  std::ranges::generate(std::span(entries).last(count),
                        [this, id = first_id_]() mutable { return entry(id++); });
}

std::uint64_t OpenBatch::hide_failures(const coroutine::Probes& probes) const {
  for (std::size_t k = 0; k < probes.outputs.size(); ++k)
    for (std::size_t i = 0; i < std::min(probes.outputs[k].size(), output_ceilings_.size()); ++i)
      if (probes.outputs[k][i] >= output_ceilings_(i)) probes.values[k] = ceiling_;
  std::uint64_t finite = 0;
  if (linalg::max_abs(probes.values) < ceiling_) return finite;
  for (double& value : probes.values) {
    if (value < ceiling_) continue;
    if (value < linalg::infinity) ++finite;
    value = linalg::infinity;
  }
  return finite;
}

void OpenBatch::close(std::uint64_t next_id) {
  first_id_ = next_id;
  probes_ = {};
  missing_ = 0;
}

void OpenBatch::copy_point(std::uint64_t id, Vector& x) const {
  const coroutine::Splice& splice = probes_.splices[id - first_id_];
  space_->write(probes_.base.data(), 0, space_->size(), x.data());
  space_->write(splice.source, splice.begin, splice.end, x.data());
}

}  // namespace ldgbm::solver
