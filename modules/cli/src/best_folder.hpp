#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "ldgbm/frontend/variables.hpp"
#include "ldgbm/solver.hpp"

namespace ldgbm::cli {

/// STUDY.best, the folder of a study's best evaluation. A file in it names the point, which shows that it is
/// ours, and whose it is. It is only an aid, so trouble with it is reported and ends no run.
class BestFolder {
 public:
  /// `variables` must outlive it.
  BestFolder(std::filesystem::path path, const frontend::Variables& variables)
      : path_(std::move(path)), variables_(variables) {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] bool is_of(const Solver& run) const;

  /// Moves the folder of the evaluation at x, which is in the user's terms, in place of the last.
  void take(const std::filesystem::path& folder, std::span<const double> x) const;

  /// Before a run goes on. A kill may have left the folder of its best evaluation among `left_behind`.
  void recover(const Solver& run, const std::vector<std::filesystem::path>& left_behind) const;

  /// Once it has ended. A folder of another point is moved aside.
  void verify(const Solver& run) const;

 private:
  [[nodiscard]] std::string label_of(std::span<const double> x) const;
  [[nodiscard]] bool holds_best_of(const std::filesystem::path& folder, const Solver& run) const;
  [[nodiscard]] std::filesystem::path staging() const;

  std::filesystem::path path_;
  const frontend::Variables& variables_;
};

}  // namespace ldgbm::cli
