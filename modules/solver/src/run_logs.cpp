// The trace and the history. They are only aids, so a run goes on without one that can no longer be written.
#include "ldgbm/solver/domains.hpp"
#include "ldgbm/support/text.hpp"
#include "run.hpp"

namespace ldgbm::solver {
namespace {

using support::concat;

history::Row history_row(const Settings& settings, const Tally& after, const Journal::Entry& entry,
                         linalg::View x, linalg::View extras, std::uint64_t start) {
  const bool failed = support::is_failure(entry.value);
  std::vector<double> outputs{entry.value};
  if (settings.folded()) outputs.assign(extras.begin(), extras.end());
  const auto output = [outputs = std::move(outputs), failed](std::size_t k) {
    return failed ? std::nullopt : std::optional(outputs[k]);
  };
  return {after.evaluations,
          entry.id,
          entry.value,
          after.best_value,
          {x.begin(), x.end()},
          failed ? entry.value : settings.excess(extras),
          output,
          start};
}

}  // namespace

void Run::trace_in(const std::filesystem::path& path) {
  settings_.options.trace = path;
  if (path.empty()) return;
  trace_.emplace(path, search_.iterations());
  write_trace();
}

void Run::write_trace() try {
  const std::vector<TraceRow> rows = search_.take_trace(trace_.has_value());
  if (trace_) trace_->append(rows);
} catch (const std::system_error& error) {
  trace_.reset();
  log_trouble_ += concat("; the trace has ended early: ", error.what());
}

history::Columns Run::history_columns() const {
  const Options& options = settings_.options;
  const auto coordinate = [this](std::size_t j, double value) {
    const std::vector<Domain>& domains = settings_.options.domains;
    return domains.empty() ? support::to_text(value) : text_of(domains[j], value);
  };
  return {
      history::NameList::numbered('x', settings_.start.size()), coordinate, options.outputs.constraints() > 0,
      history::NameList::numbered('y', settings_.folded() ? options.outputs.size() : 0), options.starts > 1};
}

void Run::log_in(const std::filesystem::path& path, const std::filesystem::path& checkpoint) try {
  settings_.options.history = path;
  if (path.empty()) return;
  // That another run's history was moved aside says nothing of this one.
  const history::Notify notify = [this](const std::string& sentence) {
    if (tally_.evaluations > 0) log_trouble_ += "; " + sentence;
  };
  history::Restore restore;
  if (!checkpoint.empty()) restore = [&](std::uint64_t number) { return logged_after(checkpoint, number); };
  history_ = std::make_unique<history::File>(path, history_columns(), tally_.evaluations, notify, restore);
} catch (const std::system_error& error) {
  throw std::invalid_argument(concat("the history cannot be written: ", error.what()));
}

void Run::write_history(const std::function<void(history::File&)>& write) try {
  if (history_) write(*history_);
} catch (const std::system_error& error) {
  history_.reset();
  log_trouble_ += concat("; the history has ended early: ", error.what());
}

/// Once the tally has counted the value.
void Run::log(std::uint64_t id, double value, linalg::View x, linalg::View extras) {
  const support::DefaultArithmetic guard;
  write_history([&](history::File& file) {
    file.add(history_row(settings_, tally_, {id, value}, x, extras, starts_.begun()));
  });
}

std::vector<history::Row> logged_after(const std::filesystem::path& checkpoint, std::uint64_t number) {
  const support::DefaultArithmetic guard;
  const std::string bytes = support::read_file(checkpoint, checkpoint::max_file_bytes);
  const checkpoint::Records records = checkpoint::split_records(bytes);
  std::vector<history::Row> rows;
  const auto keep = [&](const Contents& run, const Journal::Entry& entry) {
    if (run.tally.evaluations > number)
      rows.push_back(history_row(run.settings, run.tally, entry,
                                 run.outstanding.point(entry.id).value_or(Vector()),
                                 run.journal.extras_of(entry.id), run.starts.begun()));
  };
  if (records.version > 1) std::ignore = read_format_2(records, keep);
  return rows;
}

}  // namespace ldgbm::solver
