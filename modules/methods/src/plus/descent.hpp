#pragma once

#include "frame.hpp"
#include "gauge.hpp"
#include "goal.hpp"
#include "laps.hpp"
#include "line_search.hpp"
#include "model.hpp"
#include "pace.hpp"
#include "spell.hpp"
#include "sweep_schedule.hpp"

namespace ldgbm::methods::plus {

/// The bundle method within one frame, from one start until progress dies. Here x is in the frame's
/// coordinates. It does not judge whether the run is over.
class Descent {
 public:
  enum class Phase {
    measure_noise,
    start_model,
    find_room,
    step,
    sweep,
    last_sweep,
    // The ways to end.
    settled,   ///< the model sees no more to gain
    creeping,  ///< see Laps
    stuck,     ///< the model sees more, but no step gains it
    trapped,   ///< f fails all around x
  };

  struct Start {
    Vector x;
    double value = 0;
    double first_step = 1;  ///< as a share of the reach, max(1, |x|)
    bool patient = false;   ///< see Spell
    double horizon = 1;     ///< the least distance within which the cuts must rule out a fall
    Vector units{};         ///< see Diagonal
  };

  /// `frame` must outlive the descent.
  Descent(const Setup& setup, const Frame& frame, const Start& start);

  /// One iteration, while it has not ended. It changes the state only after its last yield.
  [[nodiscard]] Generator<> iterate(const Goal& goal, support::Random& random);

  /// Takes back an end by creeping.
  void go_on();

  [[nodiscard]] Phase phase() const { return phase_; }
  [[nodiscard]] bool ended() const { return phase_ >= Phase::settled; }

  [[nodiscard]] const Vector& x() const { return x_; }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] double reach() const { return std::max(1.0, linalg::norm(x_)); }
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Proposal& proposal() const { return proposal_; }
  [[nodiscard]] const Precision& precision() const { return precision_; }
  [[nodiscard]] bool concave() const { return pace_.ever_concave(); }
  [[nodiscard]] const Spell& spell() const { return spell_; }

  /// The model's cuts, less the slopes that the bounds absorb.
  [[nodiscard]] std::vector<Plane> planes() const { return model_.planes(x_, box_, precision_.noise()); }

  /// The length of the gradients near x, over a scale.
  [[nodiscard]] double slope() const { return slope_; }
  /// The accuracy wanted where f has this value.
  [[nodiscard]] double accuracy(const Goal& goal, double value) const {
    return goal.accuracy(value, slope_, precision_.grain());
  }
  /// The least fall of f that both matters and can be seen.
  [[nodiscard]] double least_fall(const Goal& goal) const {
    return std::max(accuracy(goal, value_), precision_.least_change());
  }

  void transfer(checkpoint::Archive& archive);

 private:
  /// What an iteration has found that bears on the next.
  enum class Outcome { usual, cramped, trapped, certain };

  Generator<Outcome> measure_noise(support::Random& random);
  Generator<Outcome> start_model(const Goal& goal, support::Random& random);
  Generator<Outcome> step_inside(const Goal& goal, support::Random& random);
  Generator<Outcome> take_step(const Goal& goal, support::Random& random);
  Generator<Outcome> try_sweep(const Goal& goal);
  Generator<> last_sweep();
  [[nodiscard]] Phase next_phase(Outcome outcome) const;

  [[nodiscard]] LinePlan line_plan() const;
  void move_to(Vector x, double value);
  void move_to(Vector x, double value, const Gauge::Reading& reading);
  Outcome plan(const Goal& goal);
  [[nodiscard]] bool lift_to(double least, double negligible);
  void propose() { proposal_ = model_.propose(x_, box_, precision_.noise()); }

  const Frame& frame_;
  Box box_;
  std::size_t line_points_;

  Phase phase_ = Phase::measure_noise;
  Vector x_;
  double value_;
  double horizon_;
  std::optional<double> first_step_;  // until a gradient has set the metric by it
  double slope_ = 0;
  Model model_;
  Proposal proposal_;
  Precision precision_;
  Gauge gauge_;
  Pace pace_;
  SweepSchedule sweeps_;
  Spell spell_;
  Laps laps_;
};

}  // namespace ldgbm::methods::plus
