#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// Test problems. The optimum is for judging a run: no method ever sees it.
namespace ldgbm::problems {

using Point = std::span<const double>;
using Numbers = std::vector<double>;

struct Problem {
  std::string id;  ///< the paper's label, such as "3.1" or "P3", or the name where it has none
  std::string name;
  std::function<double(Point)> f;
  std::vector<double> start;
  double optimum = 0;
  bool convex = false;
  bool exact_optimum = true;         ///< false where only some digits of it are known
  std::optional<double> accuracy{};  ///< the error that counts as solved, if not the paper's
  bool within_reach = true;          ///< false where a solver may stall, though it must not claim success

  [[nodiscard]] std::size_t n() const { return start.size(); }

  /// (value - f*) / (1 + |f*|)
  [[nodiscard]] double error(double value) const;

  /// The highest value that counts as solved. The paper's tolerance is an error of 5e-4 up to n = 50, and
  /// 1e-3 above.
  [[nodiscard]] double solved_below() const;
};

/// The 18 problems of Luksan and Vlcek (Technical Report 798, 2000) that the paper uses.
[[nodiscard]] std::vector<Problem> small_problems();

/// The 10 problems of Haarala, Miettinen and Makela (2004), with n >= 2 variables.
[[nodiscard]] std::vector<Problem> scalable_problems(std::size_t n);

/// The paper's 48 cases, in the order of its tables.
[[nodiscard]] std::vector<Problem> paper_cases();

/// Our own random problems with n >= 2 variables, each built around a known optimum.
[[nodiscard]] std::vector<Problem> families(std::size_t n, std::uint64_t seed);

/// One of an endless series of problems as users bring them, with a known minimum and no other. Each composes
/// ties, valleys, penalties or saddles with offsets and failing regions, in 1 to 400 variables.
[[nodiscard]] Problem generated(std::uint64_t seed);

/// A problem by id or name; one of any size has 50 variables unless `n` is given.
/// Throws std::invalid_argument for an unknown name or a size it cannot have.
[[nodiscard]] Problem find(std::string_view name, std::optional<std::size_t> n = std::nullopt);

/// Each coordinate of the start is moved by up to 30 % of its size (or of 1, if it is 0).
[[nodiscard]] Problem jittered(Problem problem, std::uint64_t seed);

/// The coordinates are shifted, and turned by 3n random plane rotations.
[[nodiscard]] Problem rotated(Problem problem, std::uint64_t seed);

/// A value as a program would print it, with `digits` significant digits.
[[nodiscard]] double printed(double value, int digits);

}  // namespace ldgbm::problems
