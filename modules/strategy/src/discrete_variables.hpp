#pragma once

#include "ldgbm/core/local_solver.hpp"
#include "ldgbm/core/observations.hpp"
#include "ldgbm/core/slice.hpp"
#include "ldgbm/grid/neighbour_poll.hpp"
#include "ldgbm/grid/search.hpp"
#include "ldgbm/strategy/rescaling.hpp"

namespace ldgbm::methods::strategy {

/// The part of a run that sees the discrete variables. The other phases see only the real ones, at the
/// assignment that is held here.
class DiscreteVariables {
 public:
  /// It begins a grid search.
  DiscreteVariables(Problem whole, const Start& start);
  DiscreteVariables(const DiscreteVariables&) = delete;
  DiscreteVariables& operator=(const DiscreteVariables&) = delete;

  [[nodiscard]] const Slice& reals() const { return reals_; }
  /// Of all evaluations of the run.
  [[nodiscard]] const Observations& observations() const { return observations_; }

  /// A grid search from the incumbent, and one iteration of it.
  void begin_search();
  Generator<> search(double tolerance);
  [[nodiscard]] bool searching() const { return search_ != nullptr; }
  /// Whether it moves the real variables too. If they are too many for that, it takes turns with the local
  /// solver.
  [[nodiscard]] bool moves_all() const { return moved_.size() == whole_.dimension(); }

  /// The real variables at the best point of the last grid search, or at the incumbent after
  /// `hold_incumbent`.
  [[nodiscard]] Start held() const;
  void hold_incumbent() { held_ = incumbent().as_start(); }
  [[nodiscard]] bool holds_incumbent() const;
  /// Runs an iteration in the real variables.
  Generator<> with_held_assignment(Generator<> iteration);

  /// From now on a point that is better than the incumbent by more than `slack` refutes the verdict.
  void set_bar(double slack);
  [[nodiscard]] double slack() const { return slack_; }
  [[nodiscard]] bool refuted() const { return bar_.beaten_by(incumbent()); }
  /// See grid::poll_neighbours.
  Generator<> poll();

  /// That of the run, from the one on the real variables.
  [[nodiscard]] Verdict verdict(Verdict on_reals) const;
  [[nodiscard]] Report report() const;

  void transfer(checkpoint::Archive& archive);

 private:
  [[nodiscard]] const Incumbent& incumbent() const { return observations_.incumbent(); }
  Generator<> observed(Generator<> iteration);
  void make_search();
  [[nodiscard]] Verdict verdict_without_reals(const std::string& shown) const;

  Problem whole_;
  std::uint64_t seed_;
  Vector first_outputs_;
  Slice reals_;
  Slice moved_;       // by a grid search
  Problem searched_;  // in those
  Observations observations_;

  Start held_;  // during a grid search, its start
  std::unique_ptr<grid::Search> search_;
  std::uint64_t searches_ = 0;
  std::size_t others_tried_ = 0;  // by the last

  Bar bar_{infinity, infinity};
  double slack_ = 0;
  grid::PollFindings polled_;
};

}  // namespace ldgbm::methods::strategy
