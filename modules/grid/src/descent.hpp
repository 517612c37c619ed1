#pragma once

#include "ldgbm/core/report.hpp"
#include "ldgbm/support/random.hpp"
#include "penalties.hpp"

namespace ldgbm::methods::grid {

/// A model-based trust-region method whose subproblem is solved on the grid, after Exler and Schittkowski's
/// MISQP (2007). A variable whose step is longer than the radius is held, so a fine grid acts as a real
/// variable until the steps are short.
class Descent {
 public:
  /// It begins with a poll. The references must outlive it.
  Descent(Lattice& lattice, Database& database, Penalties& penalties, Sample start);

  /// Begins again at a point of the database. `foreseen` says whether the model was right about it.
  /// With a `rival`, the coarse variables are held, and it gives up once it cannot beat that point. If it
  /// does beat it, they are let go.
  void restart(Sample from, bool foreseen, std::optional<Sample> rival = std::nullopt);

  /// A poll, or a step.
  Generator<> iterate(double tolerance, support::Random& random);

  [[nodiscard]] bool ended() const { return phase_ == Phase::ended; }
  /// Whether the model was right about the last point.
  [[nodiscard]] bool foreseen() const { return foreseen_; }
  [[nodiscard]] bool has_rival() const { return rival_.has_value(); }
  [[nodiscard]] const Sample& centre() const { return centre_; }

  [[nodiscard]] Report report() const;

  void transfer(checkpoint::Archive& archive);

 private:
  enum class Phase { poll, step, ended };
  static constexpr std::array phase_names{"poll", "step", "ended"};

  Generator<Phase> poll(support::Random& random);
  Generator<Phase> step(double tolerance, support::Random& random);
  [[nodiscard]] std::vector<Vector> poll_points(support::Random& random) const;
  [[nodiscard]] Box region() const;
  [[nodiscard]] bool hopeless(double predicted, double length, const sqp::Merit& merit) const;
  Phase follow_ratio(double ratio, double length);
  Phase at_minimum_of_merit();
  void release_if_ahead(double tolerance);

  [[nodiscard]] bool held(double step) const;
  [[nodiscard]] bool polled() const;
  [[nodiscard]] double distance_to(const Vector& x) const;

  Lattice& lattice_;
  Database& database_;
  Penalties& penalties_;

  Phase phase_ = Phase::poll;
  Sample centre_;
  std::optional<Sample> rival_;
  std::uint64_t began_at_ = 0;  // the evaluations then
  double radius_;
  bool foreseen_ = false;  // whether the model was right about the last point
  double poor_steps_ = 0;  // since the last poll, less the good ones

  Vector polled_at_;
  double polled_radius_ = 0;
};

}  // namespace ldgbm::methods::grid
