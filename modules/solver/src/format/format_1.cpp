// The format of release 1.0. It has no envelope, so this works out as much of one as the bytes allow.
#include <set>

#include "../catalogue.hpp"
#include "contents.hpp"
#include "format_1_ending.hpp"
#include "ldgbm/errors.hpp"

namespace ldgbm::solver {
namespace {

using checkpoint::Archive;
using checkpoint::word_size;

constexpr std::uint64_t asked_kind = 1;
constexpr std::uint64_t told_kind = 2;

std::optional<Journal> read_whole_journal(std::string_view bytes, std::size_t count, std::size_t n) try {
  Archive archive(bytes);
  Journal journal;
  journal.read(archive, n);
  if (!archive.exhausted() || journal.entries.size() != count) return std::nullopt;
  return journal;
} catch (const CheckpointError&) {
  return std::nullopt;
}

/// The method's state has no length, so the journal behind it is found from the end. It has `count` entries
/// of four words, and n more for each subgradient. Leaves the state in `rest`.
Journal split_off_journal(std::string_view& rest, std::size_t count, const Settings& settings) {
  constexpr std::size_t most_subgradients = 1000;  // far more than one line search asks
  const std::size_t n = settings.start.size();
  Archive::require(count < rest.size(), "the journal is longer than its record");
  const std::size_t most = settings.options.subgradients ? std::min(count, most_subgradients) : 0;
  for (std::size_t subgradients = most + 1; subgradients-- > 0;) {
    const std::size_t size = word_size * (1 + 4 * count + n * subgradients);
    if (size > rest.size()) continue;
    if (auto journal = read_whole_journal(rest.substr(rest.size() - size), count, n)) {
      rest.remove_suffix(size);
      return std::move(*journal);
    }
  }
  throw CheckpointError("its contents are inconsistent: the journal does not match the counts");
}

/// `asked` is the number of points handed out.
Contents read_snapshot(std::string_view payload, Boundary& boundary, std::uint64_t& asked) {
  Archive archive(payload);
  Contents run;
  archive(run.settings);
  Tally& tally = run.tally;
  run.best_x = run.settings.start;
  bool opened = false;
  archive(tally.last_id, asked, tally.evaluations, tally.failed, tally.best_id, tally.best_value, run.best_x);
  archive(boundary.first_id, boundary.iterations, boundary.tolerance, opened);
  if (opened) {
    run.scale = run.settings.start;
    archive(boundary.origin_value.emplace(), run.scale);
  }
  run.standing.iterations = boundary.iterations;

  std::string_view rest = archive.rest();
  const std::uint64_t told_since = tally.last_id + 1 - boundary.first_id - (asked - tally.evaluations);
  run.journal = split_off_journal(rest, told_since, run.settings);
  Archive::require(opened != rest.empty(), "the method's state is missing or misplaced");
  boundary.state = rest;
  return run;
}

void read_log_record(std::string_view payload, Contents& run, std::uint64_t& asked) {
  Archive archive(payload);
  std::uint64_t kind = 0;
  archive(kind);
  Archive::require(kind == asked_kind || kind == told_kind, "a record is of no known kind");
  if (kind == asked_kind) {
    archive(run.tally.last_id, asked);
  } else {
    run.journal.read_entry(archive, run.best_x.size());
    if (run.tally.count(run.journal.entries.back().id, run.journal.entries.back().value)) archive(run.best_x);
  }
  Archive::require(archive.exhausted(), "a record is too long");
}

/// The ids since the boundary that have no value. Their points were not stored.
Trail outstanding_ids(const Contents& run, std::uint64_t first_id) {
  constexpr std::uint64_t largest_batch = 2 * max_dimension;
  Archive::require(run.tally.last_id + 1 - first_id <= run.journal.entries.size() + largest_batch,
                   "an id is impossible");
  std::set<std::uint64_t> told;
  for (const Journal::Entry& entry : run.journal.entries) told.insert(entry.id);
  Trail trail(run.best_x.size());
  for (std::uint64_t id = first_id; id != run.tally.last_id + 1; ++id)
    if (!told.contains(id)) trail.add(Footstep{id});
  return trail;
}

}  // namespace

Contents read_format_1(const checkpoint::Records& records) {
  Boundary boundary{.audited = false};
  std::uint64_t asked = 0;
  Contents run = read_snapshot(records.payloads.front(), boundary, asked);
  for (const std::string_view payload : std::span(records.payloads).subspan(1))
    read_log_record(payload, run, asked);
  run.outstanding = outstanding_ids(run, boundary.first_id);

  // Every revision asks the start first.
  const bool only_the_start = run.tally.last_id <= 1 && boundary.state.empty();
  run.same_revision = unchanged_since_format_1(run.settings.options.method) || only_the_start;
  if (!run.same_revision) recover_standing(run, boundary);
  if (run.same_revision || boundary.state.empty()) run.boundary = std::move(boundary);
  return run;
}

}  // namespace ldgbm::solver
