#include "ldgbm/simulator/simulator.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "ldgbm/parsing/numbers.hpp"
#include "ldgbm/simulator/scratch.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::simulator {
namespace {

using parsing::quote;

namespace fs = std::filesystem;
using support::concat;

constexpr std::string_view running_prefix = "running-";
constexpr std::string_view failed_prefix = "failed-";

// An evaluation whose files were deleted under it says nothing about its point, so it is made again.
constexpr int most_attempts = 3;

/// A new private file that is removed on destruction. It costs less than a folder would.
class PointFile {
 public:
  PointFile(const fs::path& folder, const std::string& line) : path_(folder / "ldgbm-point-XXXXXX.txt") {
    if (::access(folder.c_str(), F_OK) != 0) fs::create_directories(folder);
    const support::Descriptor file(::mkostemps(path_.data(), 4, O_CLOEXEC));
    if (!file) support::throw_errno("make a file in", folder);
    support::write_all(file, line, path_);
  }
  PointFile(const PointFile&) = delete;
  PointFile& operator=(const PointFile&) = delete;
  ~PointFile() { ::unlink(path_.c_str()); }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

Exit run(const Command& command) {
  Exit exit = run_process(command);
  if (exit.stopped) throw Stopped();
  return exit;
}

/// The reading, or what a user needs to see why there is none.
Readings explained(Readings reading, const Command& command, const Exit& exit) {
  if (!exit.failure.empty()) reading = {.failure = concat("the program ", exit.failure)};
  if (reading.failure.empty()) return reading;
  reading.failure += concat("\n  command: ", command.text());
  if (exit.failure.empty()) reading.failure += "\n  exit status: 0";
  const std::string errors = exit.errors.text();
  if (!errors.empty()) reading.failure += concat("\n  stderr: ", quote(errors, 1000));
  return reading;
}

Reading read_file(const fs::path& folder, const fs::path& name, const ValueReader& reader) {
  if (!fs::is_regular_file(folder / name))
    return {.failure = concat("the program wrote no file ", quote(name.string()))};
  std::ifstream file(folder / name, std::ios::binary);
  Capture capture;
  std::array<char, 16384> block{};
  while (const std::streamsize count = file.rdbuf()->sgetn(block.data(), block.size()))
    capture.append({block.data(), static_cast<std::size_t>(count)});
  return reader.read(capture);
}

bool store_printed(const Exit& exit, const fs::path& folder) try {
  support::write_file(folder / errors_file, exit.errors.text());
  support::write_file(folder / output_file, exit.output.text());
  return true;
} catch (const std::system_error&) {
  return false;
}

std::string both_ends(std::string_view text) {
  constexpr std::size_t first_lines = 6;
  constexpr std::size_t last_lines = 3;
  std::vector<std::string_view> lines;
  for (std::string_view rest = text; !rest.empty();) lines.push_back(parsing::take_line(rest));
  if (lines.size() <= first_lines + last_lines + 1) return std::string(text);
  const char* const tail = lines[lines.size() - last_lines].data();
  return concat(std::string_view(text.data(), lines[first_lines].data()), "...\n",
                std::string_view(tail, text.data() + text.size()));
}

std::vector<fs::path> folders_named(const fs::path& parent, std::string_view prefix) {
  std::vector<fs::path> found;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(parent, ignored))
    if (entry.path().filename().string().starts_with(prefix)) found.push_back(entry.path());
  return found;
}

}  // namespace

Harvest harvest_value(ValueReader reader, fs::path file) {
  return [reader = std::move(reader), file = std::move(file)](const Capture& output, const fs::path& folder) {
    const Reading reading = file.empty() ? reader.read(output) : read_file(folder, file, reader);
    return Readings{{reading.value}, reading.failure};
  };
}

PointProgram::PointProgram(Command command, Harvest harvest)
    : command_(std::move(command)),
      harvest_(std::move(harvest)),
      scratch_(fs::absolute(fs::temp_directory_path())) {}

Readings PointProgram::evaluate(const std::string& point) const {
  for (int attempt = 1;; ++attempt) {
    const PointFile file(scratch_, point + "\n");
    Command command = command_;
    command.arguments.push_back(file.path());
    const Exit exit = run(command);
    Readings reading = explained(harvest_(exit.output, {}), command, exit);
    if (reading.failure.empty() || attempt == most_attempts || fs::exists(file.path())) return reading;
  }
}

Readings TemplateProgram::evaluate(std::uint64_t id, std::span<const std::string> values,
                                   std::ostream* report) const {
  for (int count = 1;; ++count) {
    try {
      bool vanished = false;
      Readings reading = attempt(id, values, report, vanished);
      if (!vanished || count == most_attempts) return reading;
    } catch (const std::system_error& error) {
      if (error.code() != std::errc::no_such_file_or_directory || count == most_attempts) throw;
    }
  }
}

Readings TemplateProgram::attempt(std::uint64_t id, std::span<const std::string> values, std::ostream* report,
                                  bool& vanished) const {
  const auto scratch = std::make_shared<const Scratch>(recipe_.work_folder, concat(running_prefix, id, "-"));
  const Scratch& folder = *scratch;
  for (const fs::path& file : recipe_.files)
    fs::copy(file, folder / file.filename(), fs::copy_options::recursive);
  for (const auto& [name, contents, permissions] : recipe_.templates) {
    const std::string text = contents.fill(values);
    if (name.has_parent_path()) fs::create_directories(folder / name.parent_path());
    support::write_file(folder / name, text);
    fs::permissions(folder / name, permissions);
    if (report != nullptr) *report << "--- wrote " << name.string() << '\n' << text << '\n';
  }
  Command command = recipe_.command;
  command.folder = folder.path();
  for (const Template& argument : recipe_.arguments) command.arguments.push_back(argument.fill(values));

  const Exit exit = run(command);
  const auto shown = [this](const Capture& printed) {
    return recipe_.prints_tables ? both_ends(printed.text()) : printed.text();
  };
  if (report != nullptr)
    *report << "--- ran " << command.text() << "\n--- its output\n"
            << shown(exit.output) << "\n--- its errors\n"
            << shown(exit.errors) << '\n';
  Readings reading = explained(recipe_.harvest(exit.output, folder.path()), command, exit);
  if (reading.failure.empty()) {
    // A folder that cannot be completed must not cost the numbers.
    if (store_printed(exit, folder.path())) reading.folder = scratch;
    return reading;
  }
  const auto missing = [&](const Recipe::Input& input) { return !fs::exists(folder / input.name); };
  vanished = !fs::exists(folder.path()) || std::ranges::any_of(recipe_.templates, missing);
  if (!vanished) reading.failure += keep(folder.path(), exit);
  return reading;
}

std::string TemplateProgram::keep(const fs::path& folder, const Exit& exit) const {
  const std::scoped_lock guard(keeping_);
  if (folders_named(recipe_.work_folder, failed_prefix).size() >= recipe_.kept_failures) return "";
  if (!store_printed(exit, folder)) return "";
  const fs::path kept =
      recipe_.work_folder / concat(failed_prefix, folder.filename().string().substr(running_prefix.size()));
  fs::rename(folder, kept);
  return concat("\n  its folder: ", kept.string());
}

std::vector<fs::path> TemplateProgram::left_behind(std::uint64_t id) const {
  return folders_named(recipe_.work_folder, concat(running_prefix, id, "-"));
}

void TemplateProgram::clean_up() const {
  std::error_code ignored;
  for (const fs::path& folder : folders_named(recipe_.work_folder, running_prefix))
    fs::remove_all(folder, ignored);
}

}  // namespace ldgbm::simulator
