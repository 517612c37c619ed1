// Ours, not the paper's: its stop rules can be met far from a minimum, so a claim is checked before it is
// made.
#include <cmath>

#include "ldgbm/core/goal.hpp"
#include "ldgbm/core/method.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::methods {
namespace {

using support::concat;
using support::rounded;

class Audited final : public Iterative {
 public:
  Audited(std::unique_ptr<Iterative> method, std::function<Problem()> problem, std::optional<double> excused)
      : method_(std::move(method)), problem_(std::move(problem)), excused_(excused) {}

  Generator<> iterate(double tolerance) override {
    if (!claims(tolerance)) {
      co_await method_->iterate(tolerance);
      auditor_.reset();
    } else if (!auditor_) {
      start_audit(method_->lowest());
    } else {
      co_await auditor_->iterate(tolerance);
    }
  }

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const override {
    std::optional<Verdict> claim = method_->verdict(tolerance);
    if (!claims(tolerance) || (excused_ && tolerance >= *excused_)) return claim;
    if (!auditor_) return std::nullopt;
    // These methods take the accuracy as relative to 1 + |f|. The auditor may leave a slack of its own.
    const double value = auditor_->lowest().value;
    if (const double fall = claimed_.value - value; fall > stop_slack * tolerance * (1 + std::abs(value)))
      return Verdict{false, concat("its stop rule was met, but a check found f lower by ", rounded(fall, 2),
                                   " and may find more: use the default method")};
    const std::optional<Verdict> second = auditor_->verdict(tolerance);
    return second && second->converged ? claim : second;
  }

  [[nodiscard]] Evidence evidence() const override { return method_->evidence(); }
  [[nodiscard]] Point lowest() const override { return (auditor_ ? auditor_ : method_)->lowest(); }
  [[nodiscard]] std::string activity(double /*tolerance*/) const override {
    return auditor_ ? "checking the method's answer" : "";
  }

  void transfer(checkpoint::Archive& archive) override {
    bool auditing = auditor_ != nullptr;
    archive(*method_, excused_, auditing);
    if (!auditing) return;
    if (archive.reading()) claimed_ = method_->lowest();  // for its length
    archive(claimed_.x, claimed_.value);
    if (archive.reading()) start_audit(claimed_);
    archive(*auditor_);
  }

 private:
  [[nodiscard]] bool claims(double tolerance) const {
    const std::optional<Verdict> verdict = method_->verdict(tolerance);
    return verdict && verdict->converged;
  }

  void start_audit(Point from) {
    Problem problem = problem_();
    problem.x = from.x;
    problem.value = from.value;
    auditor_ = make_ldgbm_plus(problem);
    claimed_ = std::move(from);
  }

  std::unique_ptr<Iterative> method_;
  std::function<Problem()> problem_;
  Point claimed_;
  std::optional<double> excused_;
  std::unique_ptr<Iterative> auditor_;
};

}  // namespace

std::unique_ptr<Iterative> audited(std::unique_ptr<Iterative> method, std::function<Problem()> problem,
                                   std::optional<double> excused) {
  return std::make_unique<Audited>(std::move(method), std::move(problem), excused);
}

}  // namespace ldgbm::methods
