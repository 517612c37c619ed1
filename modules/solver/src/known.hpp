#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "ldgbm/solver/front_end.hpp"
#include "settings.hpp"

namespace ldgbm::solver {

/// The evaluations that were made before the run. Those outside its bounds are kept too, for a later run with
/// other bounds.
class Known {
 public:
  [[nodiscard]] const std::vector<Evaluation>& list() const { return list_; }
  [[nodiscard]] const Evaluation* find(linalg::View x) const;

  /// The best of those that the run could have asked, if any has a value.
  [[nodiscard]] const Evaluation* best() const { return best_ ? &list_[*best_] : nullptr; }

  /// Whether it is of a new point, or gives a value to one that had failed.
  [[nodiscard]] bool lacks(const Evaluation& evaluation) const;

  /// Takes one that it lacks. Throws std::invalid_argument beyond `max_known_numbers`.
  void add(Evaluation evaluation, const Settings& settings);

  void transfer(checkpoint::Archive& archive, const Settings& settings);

 private:
  [[nodiscard]] bool allowed(const Vector& x, const Settings& settings);

  std::vector<Evaluation> list_;
  std::unordered_map<std::uint64_t, std::size_t> places_;  // by the hash of the point
  std::optional<std::size_t> best_;
  methods::Box box_;                 // of the run, once it is needed
  std::vector<methods::Axis> axes_;  // likewise
};

/// One for a run of these settings. It checks what it has read.
void transfer_evaluation(checkpoint::Archive& archive, Evaluation& evaluation, const Settings& settings);

}  // namespace ldgbm::solver
