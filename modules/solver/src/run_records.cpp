// What a checkpoint holds: a snapshot, then a log of the asks and tells since. See docs/checkpoints.md.
#include "ldgbm/checkpoint/records.hpp"
#include "ldgbm/support/text.hpp"
#include "run.hpp"

namespace ldgbm::solver {
namespace {

using checkpoint::Archive;
using support::concat;

constexpr std::uint64_t asked_record = 1;
constexpr std::uint64_t told_record = 2;

}  // namespace

void Run::transfer_tally(Archive& archive) {
  archive(issued_id_, issued_, evaluations_, failed_, best_id_, best_value_, best_x_);
}

std::string Run::snapshot() {
  settle_best();
  Archive archive;
  archive(settings_);
  transfer_tally(archive);
  search_.transfer_boundary(archive);
  search_.journal().transfer(archive, best_x_.size());
  return checkpoint::header() + checkpoint::record(archive.bytes());
}

void Run::record_asked() {
  Archive archive;
  std::uint64_t kind = asked_record;
  archive(kind, issued_id_, issued_);
  record(archive);
}

// A new best point is written out, so that it survives even a replay that disagrees.
void Run::record_told(std::uint64_t id, double value, linalg::View subgradient) {
  Journal told{{{id, value, search_.batch().entry(id).hash}}, {}};
  if (!subgradient.empty()) told.subgradients[id].assign(subgradient.begin(), subgradient.end());
  Archive archive;
  std::uint64_t kind = told_record;
  archive(kind);
  told.transfer_entry(archive, 0, best_x_.size());
  settle_best();
  if (id == best_id_) archive(best_x_);
  record(archive);
}

// Appending comes first even when a snapshot is due: a kill during its syncs must not lose the value.
void Run::record(const Archive& payload) {
  const bool sound = file_->sound();
  if (sound) file_->append(checkpoint::record(payload.bytes()));
  if (!sound || file_->overgrown()) file_->replace(snapshot());
}

void Run::read_log_record(std::string_view payload, Journal& journal) {
  Archive archive(payload);
  std::uint64_t kind = 0;
  archive(kind);
  Archive::require(kind == asked_record || kind == told_record, "a record is of no known kind");
  if (kind == asked_record) {
    archive(issued_id_, issued_);
  } else {
    journal.transfer_entry(archive, 0, best_x_.size());
    if (count(journal.entries.back().id, journal.entries.back().value)) archive(best_x_);
  }
  Archive::require(archive.exhausted(), "a record is too long");
}

std::unique_ptr<Run> Run::restore(std::string_view bytes) {
  const checkpoint::Records records = checkpoint::split_records(bytes);
  Archive archive(records.payloads.front());
  Settings settings;
  archive(settings);
  auto run = std::make_unique<Run>(std::move(settings));
  run->transfer_tally(archive);
  run->search_.transfer_boundary(archive);
  Journal journal;
  journal.transfer(archive, run->best_x_.size());
  Archive::require(archive.exhausted(), "the snapshot is too long");
  for (const std::string_view payload : std::span(records.payloads).subspan(1))
    run->read_log_record(payload, journal);
  Archive::require(run->issued_id_ < std::uint64_t{1} << 62U, "an id is impossible");

  if (records.unreadable_bytes > 0)
    run->recovery_note_ =
        concat("; the last ", records.unreadable_bytes, " bytes of the checkpoint were unreadable");
  run->replay(journal);
  return run;
}

void Run::replay(const Journal& journal) {
  if (search_.replay(journal) && issued_id_ < search_.batch().end_id() &&
      issued_ == evaluations_ + outstanding().size())
    return;
  search_.begin(issued_id_ + 1);
  issued_ = evaluations_;
  recovery_note_ +=
      "; the checkpoint's last values did not replay (another release may have written it), so the run went "
      "on "
      "from its last saved state, with its best point and its count";
}

void Run::record_in(std::unique_ptr<checkpoint::DurableFile> file, const std::filesystem::path& path) {
  file->replace(snapshot());
  file_ = std::move(file);
  settings_.options.checkpoint = path;
}

void Run::save(const std::filesystem::path& path) {
  if (file_ && file_->is(path)) return file_->replace(snapshot());
  checkpoint::DurableFile(path).replace(snapshot());
}

}  // namespace ldgbm::solver
