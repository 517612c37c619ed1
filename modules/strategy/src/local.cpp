// A local search of the default method: one for a value or for outputs, which is challenged by another from
// the shore if it ends on a plateau. docs/methods.md explains it.
#include "ldgbm/core/method.hpp"

namespace ldgbm::methods {
namespace plateau {
namespace {

// A challenger has as many iterations to get ahead as were made before it, and at least these.
constexpr std::uint64_t least_chance = 30;

/// A search, and what it takes to make it again from a checkpoint.
class Attempt {
 public:
  Attempt(const Problem& problem, Start start) : start_(std::move(start)) { begin(problem); }

  [[nodiscard]] Iterative& method() { return *method_; }
  [[nodiscard]] const Iterative& method() const { return *method_; }

  void transfer(checkpoint::Archive& archive, const Problem& problem) {
    archive(start_.x, start_.value, start_.outputs);
    if (archive.reading()) begin(problem);
    archive(*method_);
  }

 private:
  void begin(Problem problem) {
    std::tie(problem.x, problem.value, problem.outputs) = std::tie(start_.x, start_.value, start_.outputs);
    method_ = problem.outputs.size() > 0 ? make_composite(problem) : make_ldgbm_plus(problem);
  }

  Start start_;
  std::unique_ptr<Iterative> method_;
};

class Local final : public Iterative {
 public:
  Local(const Problem& problem, Start start) : problem_(problem), leader_(problem, std::move(start)) {}

  Generator<> iterate(double tolerance) override {
    if (challenger_) {
      co_await challenger_->method().iterate(tolerance);
      review(tolerance);
    } else if (leader().verdict(tolerance)) {
      std::optional<Challenge> challenge = co_await leader_.method().look_around();
      looked_at_ = tolerance;
      if (challenge) take_up(std::move(*challenge));
    } else {
      co_await leader_.method().iterate(tolerance);
    }
    ++iteration_;
  }

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const override {
    return !challenger_ && tolerance >= looked_at_ ? leader().verdict(tolerance) : std::nullopt;
  }

  [[nodiscard]] Evidence evidence() const override { return leader().evidence(); }
  [[nodiscard]] Point lowest() const override { return leader().lowest(); }
  [[nodiscard]] bool troubled() const override { return leader().troubled(); }
  [[nodiscard]] Vector multipliers() const override { return leader().multipliers(); }
  [[nodiscard]] WarmStart warm_start() const override { return leader().warm_start(); }
  [[nodiscard]] std::uint64_t stand_ins() const override {
    return stand_ins_ + leader().stand_ins() + (challenger_ ? challenger_->method().stand_ins() : 0);
  }
  [[nodiscard]] std::string activity(double tolerance) const override {
    if (challenger_) return "a variable has lost its effect, so searching again from where it has one";
    if (leader().verdict(tolerance)) return "looking for variables that have lost their effect, as a check";
    return leader().activity(tolerance);
  }

  void transfer(checkpoint::Archive& archive) override {
    bool challenged = challenger_.has_value();
    archive(iteration_, looked_at_, bar_, deadline_, stand_ins_, challenged);
    leader_.transfer(archive, problem_);
    if (challenged && archive.reading())
      challenger_.emplace(problem_, Start{problem_.x, problem_.value, problem_.outputs});
    if (challenged) challenger_->transfer(archive, problem_);
  }

 private:
  [[nodiscard]] const Iterative& leader() const { return leader_.method(); }

  void take_up(Challenge challenge) {
    challenger_.emplace(problem_, std::move(challenge.start));
    bar_ = challenge.bar;
    deadline_ = iteration_ + std::max(iteration_, least_chance);
  }

  /// The challenger leads once it is under the bar, and is dropped if it ends before that.
  void review(double tolerance) {
    const bool ahead = challenger_->method().lowest().value < bar_;
    if (!ahead && !challenger_->method().verdict(tolerance) && iteration_ < deadline_) return;
    if (ahead) {
      std::swap(leader_, *challenger_);
      looked_at_ = infinity;
    }
    stand_ins_ += challenger_->method().stand_ins();
    challenger_.reset();
  }

  const Problem& problem_;
  std::uint64_t iteration_ = 0;
  Attempt leader_;
  double looked_at_ = infinity;  // the tolerance when its end was last looked at
  std::optional<Attempt> challenger_;
  double bar_ = 0;  // see Challenge
  std::uint64_t deadline_ = 0;
  std::uint64_t stand_ins_ = 0;  // of the attempts that were dropped
};

}  // namespace
}  // namespace plateau

std::unique_ptr<Iterative> make_local(const Problem& problem, Start start) {
  return std::make_unique<plateau::Local>(problem, std::move(start));
}

}  // namespace ldgbm::methods
