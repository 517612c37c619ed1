#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "ldgbm/checkpoint/archive.hpp"
#include "ldgbm/linalg/dense.hpp"

namespace ldgbm::solver {

/// A point that was asked, told by how it differs from the one before. The n points of a gradient then take
/// O(n) words in all.
struct Footstep {
  /// Neighbouring coordinates, from `first` on.
  struct Stretch {
    std::size_t first = 0;
    std::vector<double> coordinates;

    void transfer(checkpoint::Archive& archive) {
      archive(first);
      archive.list(coordinates);
    }
  };

  /// The step to x from `last`, which becomes x. An empty `last` differs in every coordinate.
  [[nodiscard]] static Footstep between(std::vector<double>& last, std::uint64_t id, linalg::View x);

  std::uint64_t id = 0;
  bool known = false;  ///< or else only the id is, as in a checkpoint of format 1
  std::vector<Stretch> changes{};

  void transfer(checkpoint::Archive& archive) {
    archive(id, known);
    archive.list(changes);
  }
};

/// Points of n variables, under rising ids.
class Trail {
 public:
  explicit Trail(std::size_t n = 0) : n_(n) {}

  /// `x` is empty if the point is not known.
  void add(std::uint64_t id, linalg::View x);

  /// The same for a step that was read from a file. Throws CheckpointError if it does not fit.
  void add(Footstep step);

  /// Shows each id in turn, with its point as `add` takes it.
  void walk(const std::function<void(std::uint64_t id, linalg::View x)>& visit) const;

  [[nodiscard]] std::optional<Vector> point(std::uint64_t id) const;
  [[nodiscard]] const Footstep* find(std::uint64_t id) const;
  [[nodiscard]] const std::vector<Footstep>& steps() const { return steps_; }

  /// The trail of the ids that pass.
  [[nodiscard]] Trail only(const std::function<bool(std::uint64_t id)>& passes) const;

  void transfer(checkpoint::Archive& archive);

 private:
  std::size_t n_;
  std::vector<Footstep> steps_;
  std::vector<double> last_;
};

}  // namespace ldgbm::solver
