#pragma once

#include "precision.hpp"
#include "proposal.hpp"

namespace ldgbm::methods::plus {

/// Decides when a run is over. The goal is the least fall of f that matters. A spell is a stretch of
/// iterations that together gain less than that. docs/methods.md gives the whole rule.
class StopRule {
 public:
  StopRule(std::size_t n, double value, double least_length)
      : n_(static_cast<double>(n)), least_length_(least_length), mark_(value) {}

  [[nodiscard]] double goal(double tolerance, double value, const Precision& precision) const;

  /// Keeps the size of f that counts as 1: a tenth of the gradient's length, when x last moved appreciably.
  /// It is what lets a relative tolerance be met where f is 0, whatever f is multiplied by.
  void record_gradient(const Vector& x, double step_length, double gradient_length);

  /// A step straight onto a smooth minimum leaves that unit far too small. So when the goal proves hard to
  /// meet, f is asked once at this distance from x, and its rise there recorded.
  [[nodiscard]] std::optional<double> unit_probe(const Vector& x, double value,
                                                 const Precision& precision) const;
  void record_unit_probe(double rise);

  /// Records an iteration that ended at `value`.
  void record_value(double value, double goal);

  /// Cuts were seen to lie above f.
  void record_concavity() { concave_ = true; }

  /// The model, left to itself, expected less than the goal.
  void record_satisfied() { ++satisfied_; }

  /// Whether the spell is half over: the time to try without the metric, in case that is what holds steps
  /// back.
  [[nodiscard]] bool halfway(const Precision& precision) const {
    return satisfied_ > 0 && quiet_ == window(precision) / 2;
  }

  enum class Advice { go_on, restart, check, give_up };

  /// `certain` says that the cuts leave no room for a fall by the goal anywhere near.
  [[nodiscard]] Advice advise(const Proposal& proposal, bool certain, const Precision& precision) const;

  void record_restart();

  /// Ends the run under this tolerance. `checked` says that the last sweep found nothing.
  void finish(double tolerance, bool checked) {
    finished_ = tolerance;
    checked_ = checked;
  }
  [[nodiscard]] bool finished() const { return finished_.has_value(); }
  void reopen();

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance, double value, const Proposal& proposal,
                                               const Precision& precision) const;

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] double accuracy(double tolerance, double value) const;
  [[nodiscard]] std::uint64_t window(const Precision& precision) const;

  [[nodiscard]] double length(const Vector& x) const {
    return std::clamp(linalg::max_abs(x), least_length_, 1.0);
  }

  double n_;
  double least_length_;
  bool concave_ = false;
  bool probed_ = false;
  double unit_ = 0;
  double path_ = 0;  // travelled since the unit was set
  double last_length_ = 0;
  std::uint64_t iterations_ = 0;
  std::uint64_t before_spell_ = 0;
  double mark_;                  // f as the spell began
  std::uint64_t quiet_ = 0;      // its iterations, since the last restart
  std::uint64_t satisfied_ = 0;  // those of them in which the model expected less than the goal
  std::uint64_t restarts_ = 0;   // in this spell
  std::optional<double> finished_;
  bool checked_ = false;
};

}  // namespace ldgbm::methods::plus
