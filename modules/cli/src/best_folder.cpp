#include "best_folder.hpp"

#include "ldgbm/history/file.hpp"
#include "ldgbm/simulator/simulator.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"
#include "report.hpp"

namespace ldgbm::cli {
namespace {

namespace fs = std::filesystem;
using support::concat;

constexpr const char* label_file = "ldgbm-point.txt";

void despite_trouble(const fs::path& path, const std::function<void()>& work) try {
  work();
} catch (const std::system_error& error) {
  tell_user(concat(path.string(), " could not be brought up to date: ", error.what()));
}

/// The work folder may be on another disk.
void move_folder(const fs::path& from, const fs::path& to) {
  std::error_code error;
  fs::rename(from, to, error);
  if (error) fs::copy(from, to, fs::copy_options::recursive | fs::copy_options::copy_symlinks);
}

}  // namespace

std::string BestFolder::label_of(std::span<const double> x) const {
  std::string label;
  for (std::size_t j = 0; j < x.size(); ++j)
    label += concat(variables_[j].name, " = ", variables_[j].text(x[j]), "\n");
  return label;
}

fs::path BestFolder::staging() const { return concat(path_.string(), ".ldgbm-new"); }

bool BestFolder::holds_best_of(const fs::path& folder, const Solver& run) const try {
  const std::string label = label_of(frontend::from_solver(variables_, run.result().x));
  return std::isfinite(run.progress().value) &&
         support::read_file(folder / label_file, label.size()) == label;
} catch (const std::runtime_error&) {
  return false;
}

bool BestFolder::is_of(const Solver& run) const { return holds_best_of(path_, run); }

// The label is written last, so a folder that has one is whole.
void BestFolder::take(const fs::path& folder, std::span<const double> x) const {
  despite_trouble(path_, [&] {
    fs::remove_all(staging());
    move_folder(folder, staging());
    fs::permissions(staging(), fs::status(path_.parent_path()).permissions() | fs::perms::owner_all);
    support::write_file(staging() / label_file, label_of(x));
    if (fs::exists(path_) && !fs::exists(path_ / label_file))
      history::put_aside(path_, "what stood in the place of the best evaluation's folder", tell_user);
    fs::remove_all(path_);
    fs::rename(staging(), path_);
  });
}

void BestFolder::recover(const Solver& run, const std::vector<fs::path>& left_behind) const {
  despite_trouble(path_, [&] {
    if (holds_best_of(staging(), run)) {
      fs::remove_all(path_);
      fs::rename(staging(), path_);
    }
    for (const fs::path& folder : left_behind)
      if (fs::exists(folder / simulator::output_file) && !is_of(run))
        take(folder, frontend::from_solver(variables_, run.result().x));
    // An earlier run's is kept, as its checkpoint and its history are.
    if (run.progress().evaluations == 0 && fs::exists(path_) && !is_of(run))
      history::put_aside(path_, "the best folder of an earlier run", tell_user);
  });
}

void BestFolder::verify(const Solver& run) const {
  if (!std::isfinite(run.progress().value) || is_of(run)) return;
  despite_trouble(path_, [&] {
    if (fs::exists(path_))
      history::put_aside(path_, "a folder that is not that of the best evaluation", tell_user);
    tell_user(concat("there is no ", path_.filename().string(),
                     ", since the files of the best evaluation were not kept"));
  });
}

}  // namespace ldgbm::cli
