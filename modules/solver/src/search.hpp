#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "journal.hpp"
#include "ldgbm/coroutine/driver.hpp"
#include "ldgbm/methods/method.hpp"
#include "open_batch.hpp"
#include "settings.hpp"

namespace ldgbm::solver {

struct Ending {
  Status status = Status::running;
  std::string message;
};

/// Runs a method, one coroutine for each iteration, and knows nothing of budgets or files. What it needs to
/// go on is its boundary (the state that the current iteration started from) and its journal (the values
/// since).
class Search {
 public:
  /// `settings` must outlive the search. Nothing is asked until `begin` or `replay`.
  explicit Search(const Settings& settings);

  /// Starts an iteration from the boundary, under the tolerance now in the settings.
  void begin(std::uint64_t first_id);

  /// Starts from a boundary just read and tells it `journal`. False if it asked for other points than those.
  [[nodiscard]] bool replay(const Journal& journal);

  /// Takes the value of an awaited point.
  void accept(std::uint64_t id, double value, linalg::View subgradient) {
    batch_.fill(id, value);
    if (!subgradient.empty()) [[unlikely]]
      accept_subgradient(id, subgradient);
  }

  /// Moves on from a complete batch.
  void advance();

  /// Takes back the method's verdict, if the tolerance now in the settings does not bear it out.
  void reconsider();

  [[nodiscard]] OpenBatch& batch() { return batch_; }
  [[nodiscard]] const OpenBatch& batch() const { return batch_; }
  [[nodiscard]] Journal journal() const;
  [[nodiscard]] const std::optional<Ending>& ending() const { return ending_; }
  [[nodiscard]] std::uint64_t iterations() const { return iterations_; }
  [[nodiscard]] methods::Evidence evidence() const {
    return method_ ? method_->evidence() : methods::Evidence{};
  }

  void transfer_boundary(checkpoint::Archive& archive);

 private:
  coroutine::Generator<> open();
  void create_method(const Vector& subgradient);
  void accept_subgradient(std::uint64_t id, linalg::View subgradient);
  void start_iteration();
  void run_to_next_batch();
  void end(Status status, std::string message);

  const Settings& settings_;
  Space space_;
  Vector scale_;
  double start_value_ = 0;
  double horizon_ = 0;
  std::unique_ptr<methods::Iterative> method_;  // none during the opening
  std::uint64_t iterations_ = 0;
  std::uint64_t boundary_id_ = 1;
  double tolerance_ = 0;  // that of the current iteration, which a replay must use again

  Journal journal_;  // without the values of the open batch
  std::optional<coroutine::Driver> driver_;
  OpenBatch batch_;
  std::optional<Ending> ending_;
};

}  // namespace ldgbm::solver
