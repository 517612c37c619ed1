#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ldgbm/coroutine/probes.hpp"

#include "journal.hpp"
#include "space.hpp"

namespace ldgbm::solver {

/// The points that a method is waiting for, under consecutive ids and in the user's variables.
class OpenBatch {
 public:
  explicit OpenBatch(std::size_t n) : point_(n) {}

  /// Both arguments must stay as they are until `close`.
  void open(const coroutine::Probes& probes, const Space& space);

  /// Leaves no point open. The next batch starts at `next_id`.
  void close(std::uint64_t next_id);

  [[nodiscard]] std::uint64_t first_id() const { return first_id_; }
  [[nodiscard]] std::uint64_t end_id() const { return first_id_ + probes_.values.size(); }
  [[nodiscard]] bool holds(std::uint64_t id) const { return id - first_id_ < probes_.values.size(); }
  [[nodiscard]] bool awaits(std::uint64_t id) const { return holds(id) && told_[id - first_id_] == 0; }
  [[nodiscard]] std::size_t missing() const { return missing_; }
  [[nodiscard]] bool complete() const { return missing_ == 0; }
  [[nodiscard]] std::span<double> subgradient() const { return probes_.subgradient; }

  /// In size, once the batch is complete; infinite if one is NaN.
  [[nodiscard]] double largest_value() const { return linalg::max_abs(probes_.values); }

  /// The largest coordinate of any point in the method's variables; infinite if one is NaN.
  [[nodiscard]] double extent() const { return extent_; }

  /// Costs only the coordinates that differ from those of the last point viewed, whose view it ends.
  [[nodiscard]] std::span<const double> view(std::uint64_t id) {
    if (!climb_to(id)) show(probes_.splices[id - first_id_]);
    return point_;
  }

  /// Shows the point if it is the next step of a staircase, and takes no call to write.
  [[nodiscard]] bool climb_to(std::uint64_t id) {
    const coroutine::Splice& next = probes_.splices[id - first_id_];
    const bool climbs = next.source == shown_.source && next.begin == shown_.begin &&
                        next.end == shown_.end + 1 &&
                        space_->write_quickly(next.source, shown_.end, point_.data());
    if (climbs) shown_.end = next.end;
    return climbs;
  }
  [[nodiscard]] std::span<const double> shown() const { return point_; }

  void copy_point(std::uint64_t id, Vector& x) const;

  /// Its hash changes, with near certainty, if any bit of the point does.
  [[nodiscard]] Journal::Entry entry(std::uint64_t id) const {
    const coroutine::Splice& splice = probes_.splices[id - first_id_];
    return {id, probes_.values[id - first_id_],
            fingerprint_ + (std::uint64_t{splice.begin} << 32U) + splice.end};
  }

  /// Appends every entry of a complete batch.
  void log_in(std::vector<Journal::Entry>& entries) const;

  /// From now on a value from `ceiling` up is taken for a sentinel for failure, such as 1e30. So is an output
  /// from its own ceiling up.
  void set_ceilings(double ceiling, Vector of_outputs = {}) {
    ceiling_ = ceiling;
    output_ceilings_ = std::move(of_outputs);
  }

  /// Once the batch is complete: a method sees every failed evaluation as +infinity. Returns how many were
  /// finite.
  [[nodiscard]] std::uint64_t hide_failures() const { return hide_failures(probes_); }
  /// The same for values that came from elsewhere.
  std::uint64_t hide_failures(const coroutine::Probes& probes) const;  // NOLINT(modernize-use-nodiscard)

  void fill(std::uint64_t id, double value) {
    probes_.values[id - first_id_] = value;
    told_[id - first_id_] = 1;
    --missing_;
  }

  /// Shows the outputs of a point to a method that wants them.
  void show_outputs(std::uint64_t id, linalg::View outputs) {
    if (!probes_.outputs.empty()) probes_.outputs[id - first_id_] = outputs;
  }

 private:
  void show(const coroutine::Splice& next);
  void take_in(linalg::View point);

  coroutine::Probes probes_;
  const Space* space_ = nullptr;
  std::uint64_t first_id_ = 1;
  std::vector<std::uint16_t> told_;  // not bytes, whose stores may alias everything
  std::size_t missing_ = 0;
  std::uint64_t fingerprint_ = 0;
  double extent_ = 0;
  double ceiling_ = linalg::infinity;
  Vector output_ceilings_;
  std::vector<double> point_;
  coroutine::Splice shown_;
};

}  // namespace ldgbm::solver
