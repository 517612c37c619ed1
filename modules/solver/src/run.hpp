#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "ldgbm/checkpoint/durable_file.hpp"
#include "ldgbm/solver.hpp"
#include "search.hpp"

namespace ldgbm::solver {

/// The one gate between a search and its user. It keeps the budget, the target and the best point, and
/// writes the checkpoint. run.cpp has the gate and run_records.cpp the checkpoint's contents.
class Run {
 public:
  /// A new run, with settings that are valid.
  explicit Run(Settings settings);
  /// The run in the bytes of a checkpoint. Throws CheckpointError.
  [[nodiscard]] static std::unique_ptr<Run> restore(std::string_view bytes);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  [[nodiscard]] std::optional<Request> ask();
  void tell(std::uint64_t id, double value, linalg::View subgradient);
  [[nodiscard]] std::vector<std::uint64_t> outstanding() const;
  void ask_again(std::uint64_t from_id) { next_id_ = from_id; }
  void cancel() { cancelled_ = true; }

  [[nodiscard]] Status status() const;
  [[nodiscard]] Progress progress() const {
    return {best_value_, evaluations_, failed_, search_.iterations()};
  }
  [[nodiscard]] Result result() const;
  [[nodiscard]] const Settings& settings() const { return settings_; }

  /// Takes over the budget, target, tolerance and callback of `options`.
  void set_limits(const Options& options);

  /// From now on every change is recorded in `file`.
  void record_in(std::unique_ptr<checkpoint::DurableFile> file, const std::filesystem::path& path);
  void save(const std::filesystem::path& path);
  [[nodiscard]] std::string snapshot();

 private:
  void check_tell(std::uint64_t id, double value, linalg::View subgradient) const;
  bool count(std::uint64_t id, double value);
  [[nodiscard]] bool target_met() const;
  [[gnu::noinline]] void follow_up(std::uint64_t id, double value, linalg::View subgradient);
  void move_on();
  void settle_best();
  [[nodiscard]] std::string message(Status status) const;

  void transfer_tally(checkpoint::Archive& archive);
  void replay(const Journal& journal);
  void read_log_record(std::string_view payload, Journal& journal);
  void record_asked();
  void record_told(std::uint64_t id, double value, linalg::View subgradient);
  void record(const checkpoint::Archive& payload);

  Settings settings_;
  Search search_;

  std::uint64_t next_id_ = 0;    // where `ask` looks first
  std::uint64_t issued_id_ = 0;  // the highest handed out
  std::uint64_t issued_ = 0;     // told or outstanding: what the budget limits
  std::uint64_t evaluations_ = 0;
  std::uint64_t failed_ = 0;

  double best_value_ = linalg::infinity;
  std::uint64_t best_id_ = 0;
  Vector best_x_;
  bool best_in_batch_ = false;  // then best_x_ is stale: copying each new best would cost O(n) a point

  bool cancelled_ = false;
  std::string recovery_note_;
  std::unique_ptr<checkpoint::DurableFile> file_;
};

}  // namespace ldgbm::solver
