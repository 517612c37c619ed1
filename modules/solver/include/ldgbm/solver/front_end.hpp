#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "ldgbm/solver.hpp"

namespace ldgbm::solver {

/// Texts by name, such as the names of the variables or a fingerprint of the model. They are saved with a
/// run, and mean nothing to it.
using Notes = std::map<std::string, std::string>;

/// An evaluation in the log of a checkpoint.
struct Logged {
  std::uint64_t number;  ///< in the order of telling, from 1
  std::uint64_t id;
  Vector x;  ///< empty if it is not known
  double value;
  Vector outputs;  ///< of no use if it has failed
  double excess;   ///< its violation, or 0 if it is feasible
  double best;     ///< the run's value after it
};

/// Those with a higher number that the file still holds: it has none from before its snapshot.
[[nodiscard]] std::vector<Logged> logged_after(const std::filesystem::path& checkpoint, std::uint64_t number);

/// What our own front ends need of a solver, beyond its public interface.
class FrontEnd {
 public:
  explicit FrontEnd(Solver& solver) : run_(*solver.run_) {}

  [[nodiscard]] const Notes& notes() const;
  void set_notes(Notes notes);

  /// One of them. An empty text stands for none.
  [[nodiscard]] std::string_view note(const std::string& name) const;
  void set_note(const std::string& name, std::string text);

  [[nodiscard]] const Vector& start() const;

  /// Throws std::invalid_argument, naming a difference, if the run could not resume under these.
  void require_same_problem(const Vector& start, const Options& options) const;

  /// The point of an outstanding id, or nothing if its checkpoint did not hold it.
  /// Throws std::invalid_argument if the id is not outstanding.
  [[nodiscard]] std::optional<Vector> point(std::uint64_t id) const;

  /// What the method is doing and what a stop is waiting for, in words; it may be empty.
  [[nodiscard]] std::string activity() const;

  /// From now on no message gives the size of a violation: the outputs are not in the user's units.
  void hide_violations();

  /// The opposite of `ask_again`: others are still at work on the outstanding points.
  void skip_outstanding();

  /// For when only the first evaluation shows their number. Throws std::invalid_argument once one was told.
  void set_outputs(const Outputs& outputs);

  /// For a host that allows no second thread. From the first call on, none syncs the checkpoint: call this
  /// before the first `ask`, and then often. It syncs what is due.
  void sync_without_thread();

  /// See Options::trace. For a run that has just been loaded.
  void trace_in(const std::filesystem::path& path);

  /// Syncs and unlocks the checkpoint. The run may go on, in memory.
  void stop_recording();

 private:
  Run& run_;
};

}  // namespace ldgbm::solver
