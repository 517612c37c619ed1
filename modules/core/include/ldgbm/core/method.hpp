#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/core/box.hpp"
#include "ldgbm/coroutine/generator.hpp"
#include "ldgbm/outputs.hpp"

namespace ldgbm::methods {

using coroutine::Generator;

/// What a method has found out about f, in terms that any revision of it understands.
struct WarmStart {
  Vector scale{};  ///< a factor on each variable's scale; empty if none were learnt

  void transfer(checkpoint::Archive& archive) { archive.list(scale); }
};

/// All that a method knows before its first evaluation. Variables are scaled, and none is fixed.
struct Problem {
  Vector x;
  double value = 0;    ///< f(x), finite
  Vector subgradient;  ///< at x; empty unless the user tells them
  Box box;
  Vector user_ones;           ///< a change of 1 in each of the user's variables
  bool scale_stated = false;  ///< or else it was inferred
  std::uint64_t seed = 1;
  double noise = 0;
  std::size_t line_points = 1;
  WarmStart warm_start{};  ///< from an earlier revision that began the run
  Outputs shape{};
  Vector outputs{};  ///< at x; empty unless the method models them
  double feasibility = 0;
};

/// A point, and f there.
struct Point {
  Vector x;
  double value = 0;
};

/// A point that a search may start from, as in Problem.
struct Start {
  Vector x;
  double value = 0;
  Vector outputs;
};

/// A reason to search again after a verdict.
struct Challenge {
  Start start;
  double bar = 0;  ///< a value below this refutes the verdict
};

struct Verdict {
  bool converged = false;  ///< or else stalled
  std::string reason;
  bool may_gain = false;  ///< whether further iterations are of use all the same
};

/// See Result::stationarity.
struct Evidence {
  double stationarity = infinity;
  double radius = infinity;
};

/// A method. It sees a failed evaluation as +infinity.
class Iterative {
 public:
  Iterative() = default;
  Iterative(const Iterative&) = delete;
  Iterative& operator=(const Iterative&) = delete;
  virtual ~Iterative() = default;

  /// One iteration. It must change the state only after its last yield: a checkpoint taken while it waits
  /// then holds the state that it started from, and no copy is needed.
  virtual Generator<> iterate(double tolerance) = 0;

  /// Whether to stop, asked between iterations. After a verdict the run may go on with a tighter tolerance.
  [[nodiscard]] virtual std::optional<Verdict> verdict(double tolerance) const = 0;

  /// An iteration after a verdict, which looks for variables that have ended on a plateau.
  virtual Generator<std::optional<Challenge>> look_around() { co_return std::nullopt; }

  [[nodiscard]] virtual Evidence evidence() const = 0;

  /// The lowest point that it has moved to.
  [[nodiscard]] virtual Point lowest() const = 0;

  /// What it is doing and what a stop is waiting for, in a user's words; empty if it has nothing to say.
  [[nodiscard]] virtual std::string activity(double /*tolerance*/) const { return {}; }

  /// How many of the values that it was told it has found to be stand-ins for failure.
  [[nodiscard]] virtual std::uint64_t stand_ins() const { return 0; }

  /// Whether f has proved too rough for its model.
  [[nodiscard]] virtual bool troubled() const { return false; }

  /// See Result::multipliers.
  [[nodiscard]] virtual Vector multipliers() const { return {}; }

  [[nodiscard]] virtual WarmStart warm_start() const { return {}; }

  /// The whole state. A change to its fields, or to the points asked, is a new revision of the method.
  virtual void transfer(checkpoint::Archive& archive) = 0;
};

/// The most variables of a method that stores an n by n matrix: 200 MB.
inline constexpr std::size_t max_dense_dimension = 5000;

[[nodiscard]] std::unique_ptr<Iterative> make_ldgbm_plus(const Problem& problem);
/// Its counterpart for several outputs.
[[nodiscard]] std::unique_ptr<Iterative> make_composite(const Problem& problem);
/// Whichever of those two suits the setup, from `start` and again from the shore of any plateau that it ends
/// on. `problem` must outlive it.
[[nodiscard]] std::unique_ptr<Iterative> make_local(const Problem& problem, Start start);
/// That, with wide searches where f may be rough.
[[nodiscard]] std::unique_ptr<Iterative> make_default(const Problem& problem);
[[nodiscard]] std::unique_ptr<Iterative> make_ldgbm(const Problem& problem);
[[nodiscard]] std::unique_ptr<Iterative> make_dgm(const Problem& problem);
[[nodiscard]] std::unique_ptr<Iterative> make_lmbm(const Problem& problem);
[[nodiscard]] std::unique_ptr<Iterative> make_r_algorithm(const Problem& problem);

/// `method`, whose `converged` stands only if ldgbm_plus, started from its best point, finds nothing lower
/// and converges too. A verdict under the tolerance `excused` or a looser one is not checked. `problem` is
/// called only when an audit begins, which keeps the memory of the method small until then.
[[nodiscard]] std::unique_ptr<Iterative> audited(std::unique_ptr<Iterative> method,
                                                 std::function<Problem()> problem,
                                                 std::optional<double> excused);

/// Asks for f(x), and for a subgradient there unless `subgradient` is empty.
Generator<double> value_and_subgradient(View x, std::span<double> subgradient);

}  // namespace ldgbm::methods
