#include "ldgbm/grid/search.hpp"

#include "branch_and_bound.hpp"
#include "descent.hpp"
#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/grid/parameters.hpp"
#include "sampling.hpp"

namespace ldgbm::methods::grid {
namespace {

// A round of the sampling costs the cube of its samples, and needs more of them than this allows.
constexpr std::size_t max_sampled_dimension = 60;

class NeighbourhoodSearch final : public Search {
 public:
  NeighbourhoodSearch(const Problem& problem, const Start& start)
      : lattice_(problem, start.x),
        seed_(start.seed),
        database_(lattice_, start),
        penalties_(lattice_),
        home_{start.x, start.y},
        descent_(lattice_, database_, penalties_, home_),
        needs_sampling_(tuning::grid_search.sampling && !problem.has_outputs() &&
                        lattice_.size() <= max_sampled_dimension) {}

  Generator<> iterate(double tolerance) override {
    support::Random random(seed_, iteration_);
    if (phase_ == Phase::descent) {
      co_await descent_.iterate(tolerance, random);
      if (descent_.ended()) phase_ = end_descent(tolerance);
    } else if (phase_ == Phase::sampling) {
      if (!sampling_->ended())
        co_await sampling_->iterate(stop_slack * penalties_.ftol(tolerance, database_.best().sample()),
                                    random);
      if (sampling_->ended()) phase_ = end_sampling();
    } else if (phase_ == Phase::poll) {
      phase_ = co_await poll(tolerance);
    } else if (phase_ == Phase::neighbour) {
      phase_ = co_await try_neighbour(tolerance, random);
    }
    ++iteration_;
  }

  [[nodiscard]] bool ended() const override { return phase_ == Phase::ended; }

  [[nodiscard]] Start best() const override {
    if (!lattice_.has_reals()) return database_.best().as_start();
    return {home_.x, home_.y, loss_of(problem().shape, home_.y)};
  }

  [[nodiscard]] std::size_t others_tried() const override {
    return std::max<std::size_t>(database_.assignments_tried(), 1) - 1;
  }

  [[nodiscard]] Report report() const override {
    const bool descending = phase_ == Phase::descent;
    Report report = descending ? descent_.report()
                               : Report{.value = loss_of(problem().shape, home_.y),
                                        .violation = violation_of(problem().shape, home_.y)};
    report.nest_in(name_of(phase_, phase_names));
    report.activity = descending && !descent_.has_rival() ? "descending on the grid"
                                                          : "trying other values of the discrete variables";
    return report;
  }

  void transfer(checkpoint::Archive& archive) override {
    archive.choice(phase_, Phase::ended);
    archive(iteration_, lattice_, database_, penalties_, home_, descent_, needs_sampling_, gained_at_,
            neighbours_, foreseen_);
    lattice_.require_point(home_.x);
    if (phase_ != Phase::sampling) return;
    if (archive.reading()) sampling_.emplace(lattice_, database_);
    archive(*sampling_);
  }

 private:
  enum class Phase { descent, sampling, neighbour, poll, ended };
  static constexpr std::array phase_names{"descent", "sampling", "neighbour", "poll", "ended"};

  [[nodiscard]] const Problem& problem() const { return lattice_.problem(); }

  Phase end_descent(double tolerance) {
    const Sample former = home_;
    database_.mark_tried(descent_.centre().x);
    for (const Sample* found : {&descent_.centre(), &database_.best().sample()})
      if (penalties_(*found) < penalties_(home_)) home_ = *found;
    if (loss_vanishes(tolerance)) return Phase::ended;
    if (gains_on(former, home_, tolerance) || gained_at_ == 0) renew_patience();
    // A descent that was right to its end on a fine grid has shown that f is smooth.
    if (descent_.foreseen() && lattice_.fineness(home_.x) <= tuning::lattice.fine_step)
      needs_sampling_ = false;
    if (!needs_sampling_) return go_on();
    sampling_.emplace(lattice_, database_);
    return Phase::sampling;
  }

  /// If it is still gaining, it takes turns with the descent, which is quicker where f is smooth.
  Phase end_sampling() {
    needs_sampling_ = !sampling_->exhausted();
    sampling_.reset();
    renew_patience();
    if (database_.best().x() != home_.x) return descend_from(database_.best().sample(), false);
    needs_sampling_ = false;
    return go_on();
  }

  [[nodiscard]] bool gains_on(const Sample& former, const Sample& found, double tolerance) const {
    return penalties_(found) < penalties_(former) - stop_slack * penalties_.ftol(tolerance, former);
  }

  /// Then no assignment can be better.
  [[nodiscard]] bool loss_vanishes(double tolerance) const {
    return counts_both_sides(problem().shape, 0) && problem().feasible(home_.y) &&
           penalties_(home_) <= stop_slack * penalties_.ftol(tolerance, home_);
  }

  void renew_patience() {
    gained_at_ = database_.evaluations();
    neighbours_ = foreseen_ = 0;
  }

  /// To the next neighbour, while there is hope of a better one.
  [[nodiscard]] Phase go_on() const {
    const tuning::GridSearch& rule = tuning::grid_search;
    const double patience = (problem().has_outputs() ? rule.patience : rule.patience_of_value) *
                            static_cast<double>(lattice_.size() + 1);
    const double enough =
        rule.foreseen + rule.foreseen_per_variable * static_cast<double>(lattice_.discrete().size());
    const auto spent = static_cast<double>(std::max(database_.evaluations() - gained_at_, neighbours_));
    if (static_cast<double>(foreseen_) >= enough || spent >= patience) return Phase::ended;
    return neighbours_ == rule.neighbours_before_poll ? Phase::poll : Phase::neighbour;
  }

  Phase descend_from(const Sample& from, bool foreseen, std::optional<Sample> rival = std::nullopt) {
    descent_.restart(from, foreseen, std::move(rival));
    return Phase::descent;
  }

  Generator<Phase> poll(double tolerance) {
    std::vector<Vector> points;
    for (const Move& move : lattice_.single_steps(home_.x))
      if (Vector point = after(home_.x, move); !database_.tried(point)) points.push_back(std::move(point));
    co_await database_.evaluate(std::move(points));
    ++neighbours_;
    const Sample& best = database_.best().sample();
    co_return gains_on(home_, best, tolerance) ? descend_from(best, false) : go_on();
  }

  /// Every other region makes one coarse variable move, each in its turn. Otherwise the model might never
  /// doubt that one, or might choose only among the many neighbours on a fine grid.
  [[nodiscard]] bool forces_a_move() const { return neighbours_ % 2 == 1; }

  Phase pass_over_move() {
    ++neighbours_;
    return go_on();
  }

  [[nodiscard]] Box neighbourhood(int width) const {
    Box region = lattice_.region(home_.x, width * lattice_.coarseness(home_.x), width);
    const Vector steps = lattice_.steps(home_.x);
    std::vector<Move> moves = lattice_.single_steps(home_.x);
    std::erase_if(moves, [&](const Move& move) { return steps(move.j) <= tuning::lattice.fine_step; });
    if (moves.empty() || !forces_a_move()) return region;
    const auto [j, to] = moves[neighbours_ / 2 % moves.size()];
    (to > home_.x(j) ? region.lower : region.upper)(j) = to;
    return region;
  }

  /// The model's best assignment that has not been tried, even if it seems worse than the home.
  Generator<Phase> try_neighbour(double tolerance, support::Random& random) {
    const tuning::GridSearch& rule = tuning::grid_search;
    const Model model(lattice_, database_, home_, lattice_.coarseness(home_.x));
    const auto untried = [this](const Vector& x) { return !database_.tried(x); };
    const std::size_t wanted =
        lattice_.has_reals()
            ? 1
            : std::max(problem().line_points, 1 + lattice_.size() / rule.variables_per_neighbour);
    std::optional<Relaxation> relaxation;
    Selection selection;
    for (int width = 1 << (neighbours_ / 2 % rule.widths); selection.best.empty(); width *= 2) {
      if (width > rule.most_steps && !forces_a_move()) co_return Phase::ended;
      if (width > rule.most_steps) co_return pass_over_move();
      const Box region = neighbourhood(width);
      relaxation.emplace(penalties_.relax(model, region));
      selection = branch_and_bound(*relaxation, lattice_, {region, untried, wanted}, random);
    }
    std::vector<Vector> points;
    points.reserve(selection.best.size());
    for (const Candidate& candidate : selection.best) points.push_back(candidate.x);
    const std::vector<Sample> found = co_await database_.evaluate(std::move(points));

    ++neighbours_;
    penalties_.adopt(*relaxation);
    const auto lowest =
        static_cast<std::size_t>(std::ranges::min_element(found, {}, std::cref(penalties_)) - found.begin());
    const Sample& neighbour = found[lowest];
    if (neighbour.failed()) {
      database_.mark_tried(neighbour.x);
      co_return go_on();
    }
    const double miss = std::abs(penalties_(neighbour) - selection.best[lowest].value);
    const double rise = penalties_(neighbour) - penalties_(home_);
    const bool foreseen =
        miss <= tuning::grid_descent.accurate_share * std::abs(rise) + penalties_.ftol(tolerance, home_);
    if (foreseen && selection.complete) ++foreseen_;
    if (!foreseen) foreseen_ -= std::min<std::uint64_t>(foreseen_, rule.setback);
    penalties_.note_trial(*relaxation, selection.best[lowest], neighbour);
    const bool wins = gains_on(home_, neighbour, tolerance) && problem().feasible(neighbour.y);
    co_return descend_from(neighbour, foreseen, wins ? std::nullopt : std::optional(home_));
  }

  Lattice lattice_;
  std::uint64_t seed_;
  Phase phase_ = Phase::descent;
  std::uint64_t iteration_ = 0;
  Database database_;
  Penalties penalties_;
  Sample home_;  // the best end of a descent, whose neighbours are tried
  Descent descent_;
  std::optional<Sampling> sampling_;
  bool needs_sampling_;

  // The evaluations at the last gain, the neighbours since, and the model's credit for foreseeing them.
  std::uint64_t gained_at_ = 0;
  std::uint64_t neighbours_ = 0;
  std::uint64_t foreseen_ = 0;
};

}  // namespace

std::unique_ptr<Search> make_search(const Problem& problem, const Start& start) {
  return std::make_unique<NeighbourhoodSearch>(problem, start);
}

}  // namespace ldgbm::methods::grid
