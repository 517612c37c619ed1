// A snapshot of named sections, then a log of what was asked and told since.
#include <array>
#include <set>

#include "../catalogue.hpp"
#include "contents.hpp"
#include "ldgbm/errors.hpp"

namespace ldgbm::solver {
namespace {

using checkpoint::Archive;

enum class Kind { asked, told, standing };

void transfer_notes(Archive& archive, Contents& run) {
  std::vector<std::string> texts;  // a name, its text, and so on
  for (const auto& [name, text] : run.notes) texts.insert(texts.end(), {name, text});
  archive.list(texts);
  Archive::require(texts.size() % 2 == 0, "a note has no text");
  for (std::size_t i = 0; i < texts.size(); i += 2) run.notes[texts[i]] = texts[i + 1];
}

void transfer_tally(Archive& archive, Contents& run) {
  archive(run.tally);
  archive.list(run.best_x, max_dimension);
}

void transfer_outputs(Archive& archive, Contents& run) {
  run.settings.transfer_outputs(archive);
  archive.list(run.best_outputs, max_outputs);
  const bool held = run.settings.folded() && run.tally.best_id != 0;
  Archive::require(run.best_outputs.size() == (held ? run.settings.extras() : 0),
                   "the best outputs are impossible");
  run.tally.best_excess = run.settings.excess(run.best_outputs);
}

void transfer_outstanding(Archive& archive, Contents& run) {
  if (archive.reading()) run.outstanding = Trail(run.settings.start.size());
  archive(run.outstanding);
}

void transfer_method(Archive& archive, Contents& run) {
  const std::uint64_t ours = revision_of(run.settings);
  std::uint64_t revision = ours;
  archive(revision);
  if (revision != ours) return archive.skip_rest();
  if (archive.reading()) run.boundary.emplace();
  archive(run.boundary.value());
  run.journal.transfer(archive, run.settings.extras());
}

struct Section {
  std::string_view name;
  void (*transfer)(Archive&, Contents&);
};

constexpr std::array<Section, 9> sections{
    {{"settings", [](Archive& archive, Contents& run) { archive(run.settings); }},
     {"notes", transfer_notes},
     {"tally", transfer_tally},
     {"outputs", transfer_outputs},
     {"outstanding", transfer_outstanding},
     {"standing", [](Archive& archive, Contents& run) { archive(run.standing, run.remarks); }},
     {"scale", [](Archive& archive, Contents& run) { archive.list(run.scale, max_dimension); }},
     {"lessons", [](Archive& archive, Contents& run) { archive(run.lessons); }},
     {"method", transfer_method}}};

Contents read_snapshot(std::string_view payload) {
  std::map<std::string_view, std::string_view> blocks;
  for (Archive archive(payload); !archive.exhausted();) {
    std::string_view name;
    archive.block(name);
    if (std::ranges::find(sections, name, &Section::name) == sections.end())
      throw CheckpointError("it needs a newer release: it has a section that this one does not know");
    archive.block(blocks[name]);
  }
  Contents run;
  for (const Section& section : sections) {
    Archive archive(blocks[section.name]);
    section.transfer(archive, run);
    Archive::require(archive.exhausted(), "a section is too long");
  }
  return run;
}

/// Brings the envelope up to date with the log, by itself: the method may be unable to follow.
void read_log(std::span<const std::string_view> payloads, Contents& run, const LogVisitor& visit) {
  Trail& asked = run.outstanding;
  std::set<std::uint64_t> told;
  for (const std::string_view payload : payloads) {
    Archive archive(payload);
    Kind kind{};
    archive.choice(kind, Kind::standing);
    if (kind == Kind::asked) {
      Footstep step;
      archive(step);
      Archive::require(step.id > run.tally.last_id, "an id is asked twice");
      run.tally.last_id = step.id;
      asked.add(std::move(step));
    } else if (kind == Kind::told) {
      run.journal.transfer_entry(archive, 0, run.settings.extras());
      const Journal::Entry& entry = run.journal.entries.back();
      const Footstep* const step = asked.find(entry.id);
      Archive::require(step != nullptr && told.insert(entry.id).second, "a value is told out of turn");
      const linalg::View extras = run.journal.extras_of(entry.id);
      const bool folded = run.settings.folded();
      Archive::require(!folded || !extras.empty() || !(entry.value < linalg::infinity),
                       "a value has no outputs");
      if (run.tally.count(entry.id, entry.value, run.settings.excess(extras), step->known) && folded)
        run.best_outputs = linalg::copy_of(extras);
      if (visit) visit(run, entry);
    } else {
      archive(run.standing);
    }
    Archive::require(archive.exhausted(), "a record is too long");
  }
  if (told.contains(run.tally.best_id)) run.best_x = asked.point(run.tally.best_id).value_or(run.best_x);
  run.outstanding = asked.only([&told](std::uint64_t id) { return !told.contains(id); });
}

Archive start_record(Kind kind) {
  Archive archive;
  archive.choice(kind, Kind::standing);
  return archive;
}

}  // namespace

Contents read_format_2(const checkpoint::Records& records, const LogVisitor& visit) {
  Contents run = read_snapshot(records.payloads.front());
  read_log(std::span(records.payloads).subspan(1), run, visit);
  return run;
}

std::string snapshot_of(Contents contents) {
  Archive archive;
  for (auto [name, transfer] : sections) {
    Archive section;
    transfer(section, contents);
    std::string_view bytes = section.bytes();
    archive.block(name);
    archive.block(bytes);
  }
  return checkpoint::header() + checkpoint::record(archive.bytes());
}

std::string asked_record(Footstep step) {
  Archive archive = start_record(Kind::asked);
  archive(step);
  return checkpoint::record(archive.bytes());
}

std::string told_record(const Journal::Entry& entry, linalg::View extras) {
  Journal told{{entry}, {}};
  if (!extras.empty()) told.extras[entry.id].assign(extras.begin(), extras.end());
  Archive archive = start_record(Kind::told);
  told.transfer_entry(archive, 0, extras.size());
  return checkpoint::record(archive.bytes());
}

std::string standing_record(Standing standing) {
  Archive archive = start_record(Kind::standing);
  archive(standing);
  return checkpoint::record(archive.bytes());
}

}  // namespace ldgbm::solver
