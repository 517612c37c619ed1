#pragma once

#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>
#include <span>

#include "ldgbm/frontend/quantities.hpp"
#include "ldgbm/frontend/variables.hpp"
#include "ldgbm/support/file.hpp"

namespace ldgbm::frontend {

/// Passes a sentence on to the user. The library itself prints nothing.
using Notify = std::function<void(const std::string& sentence)>;

/// A CSV file with a row for each evaluation: its number, its id, its value, the best so far, the point and
/// any outputs. A row is written before its value is told. So after a kill the file can only be ahead of the
/// checkpoint, and dropping the rows beyond that leaves each evaluation in it once.
class History {
 public:
  /// For a run that has made `evaluations` so far. The history of another run is moved aside, not
  /// overwritten. Given the run's checkpoint, rows that are missing at the end are restored from its log, and
  /// a warning names any that cannot be.
  History(std::filesystem::path path, const Variables& variables, const Quantities& quantities,
          std::uint64_t evaluations, const Notify& notify, const std::filesystem::path& checkpoint = {});

  /// `x` is empty if the point is not known, which leaves its cells empty. So do `numbers` for a failure.
  /// Throws std::system_error, and after that always: a later row would leave a gap.
  void add(const Solver& before, std::uint64_t id, std::span<const double> numbers,
           std::span<const double> x);

 private:
  void write(const std::string& text);

  std::filesystem::path path_;
  const Variables& variables_;
  const Quantities& quantities_;
  support::Descriptor file_;
  std::exception_ptr failure_;
};

/// Brings the history, if it is a file, level with the checkpoint. The caller holds that one's lock.
void complete_history(const std::filesystem::path& path, const Variables& variables,
                      const Quantities& quantities, const std::filesystem::path& checkpoint,
                      std::uint64_t evaluations, const Notify& notify);

/// Gives the file the first free number after its name, and tells the user that `what` is there.
void put_aside(const std::filesystem::path& path, const char* what, const Notify& notify);

}  // namespace ldgbm::frontend
