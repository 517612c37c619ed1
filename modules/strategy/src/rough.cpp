// The default method as a whole: a local method, and wide searches before and after it where f may be rough.
// docs/methods.md explains it.
#include "ldgbm/core/goal.hpp"
#include "ldgbm/core/loss.hpp"
#include "ldgbm/coroutine/driver.hpp"
#include "ldgbm/support/text.hpp"
#include "signs.hpp"
#include "wide_search.hpp"

namespace ldgbm::methods {
namespace strategy {
namespace {

// A step of the wide search costs about (8 n)^3, and a round 2 n evaluations.
constexpr std::size_t max_wide_dimension = 50;
constexpr std::size_t max_wide_constraints = 1000;

// Bounds that are more sizes apart stand for none.
constexpr double widest_box = 1000;

// The first star's arms: a share of the box, or else of each variable's size.
constexpr double boxed_width = 0.2;
constexpr double open_width = 0.8;
constexpr double least_open_size = 0.25;

// The least share of a violation that a wide search must remove to have gained.
constexpr double least_gain = 0.01;

/// The best point that has been asked: the lowest feasible one, or else the least violating.
struct Best {
  Point point;
  Vector outputs;
  double excess = 0;

  void transfer(checkpoint::Archive& archive) { archive(point.x, point.value, outputs, excess); }
};

class Rough final : public Iterative {
 public:
  explicit Rough(Problem problem)
      : problem_(std::move(problem)),
        best_{{problem_.x, problem_.value}, problem_.outputs, excess_of(problem_.outputs)},
        mark_(best_) {
    problem_.box.simplify();
    boxed_ = small() && problem_.box.bounded();
    for (std::size_t j = 0; boxed_ && j < problem_.x.size(); ++j)
      boxed_ = problem_.box.width(j) <= widest_box * std::max(1.0, std::abs(problem_.x(j)));
    // A method for outputs is so quick that it is tried first.
    if (boxed_ && !modelled())
      search_widely();
    else
      search_locally();
  }

  Generator<> iterate(double tolerance) override {
    if (local_ && !watched()) return local_->iterate(tolerance);  // at no cost for each batch
    return iterate_watched(tolerance);
  }

  [[nodiscard]] std::optional<Verdict> verdict(double tolerance) const override {
    std::optional<Verdict> found = local_ ? local_->verdict(tolerance) : std::nullopt;
    if (wide_ || (found && wide_searches_ > 0 && !checked_)) return std::nullopt;
    if (found && wide_searches_ > 0 && (!found->converged || rough_)) {
      found->may_gain = true;
      found->reason +=
          "; f may be rough, and then more wide searches may gain: a tolerance of 0 spends a whole budget on "
          "them";
    }
    return found;
  }

  [[nodiscard]] Evidence evidence() const override { return local_ ? local_->evidence() : Evidence(); }
  [[nodiscard]] Vector multipliers() const override { return local_ ? local_->multipliers() : Vector(); }
  [[nodiscard]] WarmStart warm_start() const override { return local_ ? local_->warm_start() : WarmStart(); }
  [[nodiscard]] Point lowest() const override { return wide_ ? best_.point : local_->lowest(); }
  [[nodiscard]] std::uint64_t stand_ins() const override {
    return stand_ins_ + (local_ ? local_->stand_ins() : 0);
  }
  [[nodiscard]] std::string activity(double tolerance) const override {
    return wide_ ? "searching widely, for the trend of f" : local_->activity(tolerance);
  }

  void transfer(checkpoint::Archive& archive) override {
    bool wide = wide_.has_value();
    bool local = local_ != nullptr;
    archive(iteration_, best_, mark_, signs_, wide_searches_, checked_, rough_, stand_ins_, wide, local);
    checkpoint::Archive::require(wide || local, "no search is under way");
    if (archive.reading()) {
      wide_.reset();
      if (wide) wide_.emplace(problem_, best_.point, best_.outputs, problem_.x, 1);
      local_ = local ? new_local() : nullptr;
    }
    if (wide) archive(*wide_);
    if (local) archive(*local_);
  }

 private:
  [[nodiscard]] bool modelled() const { return problem_.outputs.size() > 0; }
  [[nodiscard]] bool small() const {
    return problem_.x.size() <= max_wide_dimension && problem_.shape.constraints() <= max_wide_constraints;
  }
  [[nodiscard]] bool watched() const {
    return boxed_ || (small() && !modelled() && (wide_searches_ > 0 || signs_.watching()));
  }

  [[nodiscard]] double excess_of(View outputs) const {
    const double violation = outputs.empty() ? 0 : violation_of(problem_.shape, outputs);
    return violation > problem_.feasibility ? violation : 0;
  }

  Generator<> iterate_watched(double tolerance) {
    if (!wide_ && local_->verdict(tolerance)) {
      search_widely();
      co_return;
    }
    support::Random random(problem_.seed, ~iteration_);
    Best best = best_;  // copies, since the state must not change before the last yield
    Signs signs = signs_;
    Generator<> search = wide_ ? wide_->iterate(random) : local_->iterate(tolerance);
    co_await watch(std::move(search), best, signs);
    best_ = std::move(best);
    signs_ = signs;
    ++iteration_;
    if (!wide_) checked_ = false;
    if (wide_ && wide_->ended()) end_wide_search(tolerance);
    if (wide_searches_ > 0 || !(signs_.blurred() || (boxed_ && (signs_.pitted() || local_->troubled()))))
      co_return;
    stand_ins_ = stand_ins();
    local_.reset();
    search_widely();
  }

  /// Asks the points of `inner`, and leaves off if a first local search shows that it is wasted.
  Generator<> watch(Generator<> inner, Best& best, Signs& signs) const {
    coroutine::Driver driver(std::move(inner));
    std::vector<View> outputs;
    while (const coroutine::Probes* wanted = driver.next()) {
      coroutine::Probes probes = *wanted;
      outputs.assign(probes.values.size(), {});
      if (modelled() && probes.outputs.empty()) probes.outputs = outputs;
      co_yield probes;
      for (std::size_t k = 0; k < probes.values.size(); ++k) {
        const View y = modelled() ? probes.outputs[k] : View();
        const double value = probes.values[k];
        if (value < infinity && std::pair(excess_of(y), value) < std::pair(best.excess, best.point.value))
          best = {{coroutine::point_of<Vector>(probes, k), value}, linalg::copy_of(y), excess_of(y)};
      }
      if (wide_searches_ > 0) continue;
      signs.see(problem_, probes);
      if (signs.blurred()) co_return;
    }
  }

  void search_widely() {
    Vector scales = best_.point.x;
    for (std::size_t j = 0; j < scales.size(); ++j)
      scales(j) = boxed_           ? problem_.box.width(j)
                  : scales(j) == 0 ? 1
                                   : std::max(least_open_size, std::abs(scales(j)));
    wide_.emplace(problem_, best_.point, best_.outputs, std::move(scales), boxed_ ? boxed_width : open_width);
    mark_ = best_;
    ++wide_searches_;
  }

  /// The verdict of a local search stands if this found nothing that it overlooked.
  void end_wide_search(double tolerance) {
    wide_.reset();
    const double slack = stop_slack * tolerance * std::max(1.0, std::abs(mark_.point.value));
    const bool gained =
        best_.excess < (1 - least_gain) * mark_.excess || best_.point.value < mark_.point.value - slack;
    checked_ = local_ && !gained;
    rough_ = rough_ || (local_ && gained);
    if (!checked_) search_locally();
  }

  void search_locally() {
    stand_ins_ = stand_ins();
    local_ = new_local();
  }

  [[nodiscard]] std::unique_ptr<Iterative> new_local() const {
    return make_local(problem_, {best_.point.x, best_.point.value, best_.outputs});
  }

  Problem problem_;
  bool boxed_ = false;
  std::uint64_t iteration_ = 0;
  Best best_;
  Best mark_;  // as the wide search began
  Signs signs_;

  std::optional<WideSearch> wide_;
  std::uint64_t wide_searches_ = 0;
  std::unique_ptr<Iterative> local_;  // during a wide search, the one whose verdict that checks
  bool checked_ = false;
  bool rough_ = false;           // whether such a check has ever gained
  std::uint64_t stand_ins_ = 0;  // of earlier local searches
};

}  // namespace
}  // namespace strategy

std::unique_ptr<Iterative> make_default(const Problem& problem) {
  return std::make_unique<strategy::Rough>(problem);
}

}  // namespace ldgbm::methods
