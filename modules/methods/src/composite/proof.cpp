#include "proof.hpp"

#include <set>

#include "kinks.hpp"

namespace ldgbm::methods::composite {
namespace {

using Cause = Doubt::Cause;

// One witness may show less than the true error.
constexpr double error_allowance = 2;

// Moves of a numb variable, as multiples of its reach.
constexpr std::array numb_moves{0.02, 0.1, 0.5, 0.9, 2.0, 100.0, 3e4};
// One that changes nothing up to this multiple is moved with the others of its kind.
constexpr double level_up_to = 0.5;
constexpr std::array joint_moves{1.0, 0.4, 0.15, 0.05};

// The search for kinks under noise looks this many spacings to each side, and no further than the limit.
constexpr double kink_search = 30;
constexpr double widest_kink_search = 0.3;

/// The lowest of the points that these moves lead to, if it is lower than here by `enough`.
std::optional<Reading> lowest_after(const Standpoint& here, const Vector& base,
                                    const std::vector<Move>& moves, const std::vector<View>& outputs,
                                    double enough) {
  const auto lowest = std::ranges::min_element(outputs, {}, std::cref(here.merit));
  if (lowest == outputs.end() || !(here.merit(*lowest) < here.value() - enough)) return std::nullopt;
  const Move& move = moves[static_cast<std::size_t>(lowest - outputs.begin())];
  Reading reading{base, linalg::copy_of(*lowest)};
  reading.x(move.j) = move.to;
  return reading;
}

/// Variables that do nothing alone may act as a product. If together they raise the merit, it falls where one
/// of them goes the other way.
Generator<std::optional<Reading>> move_together(const Standpoint& here, const std::vector<std::size_t>& numb,
                                                double enough, const Box& box, support::Random& random) {
  if (numb.size() < 2) co_return std::nullopt;
  for (const double multiple : joint_moves) {
    const Vector steps = random_steps(multiple, here.reach, random);
    Vector x = here.at.x;
    std::vector<Move> moves;
    for (const std::size_t j : numb) {
      const double from = x(j);
      x(j) = box.beside(j, from, steps(j));
      moves.push_back({j, box.clamp(j, from - (x(j) - from))});
    }
    const Reading moved = co_await read(x);
    const double rise = here.merit(moved.y) - here.value();
    if (rise < -enough) co_return moved;
    if (rise <= enough) break;
    const std::vector<View> outputs = co_await outputs_after(x, moves);
    if (std::optional<Reading> lowest = lowest_after(here, x, moves, outputs, enough)) co_return lowest;
  }
  co_return std::nullopt;
}

}  // namespace

Generator<Doubt> doubt_of(const LocalModel& model, double at_first, double enough, const Box& box,
                          support::Random& random) {
  const Reading& at = model.at();
  const Vector reach = model.reach();
  const Vector sizes = model.sizes();
  // Without curvature, a slope that is left along a variable is a fall over its whole reach.
  Planner planner = model.planner(reach);
  planner.curvature = nullptr;
  double gap = 0;
  const auto fall = [&] {
    const Plan plan = planner.plan(model.merit(), at.y);
    gap = plan.gap;
    const double found = model.value() - plan.expected(model.merit()) + plan.gap;
    return found < infinity ? found : infinity;
  };
  Doubt doubt{fall()};
  if (doubt.fall > at_first)
    co_return Doubt{doubt.fall, gap > 0.5 * doubt.fall ? Cause::dependence : Cause::slopes};

  const Vector steps = difference_steps(model.spacing(), sizes, at.x, box, random);
  std::vector<Vector> witnesses(1, box.beside(at.x, steps));
  witnesses.push_back(box.along(at.x, 0.5, linalg::along(witnesses[0], -1, at.x)));
  const std::vector<View> outputs = co_await outputs_at(witnesses);
  if (outputs[0].empty() || outputs[1].empty() || !model.complete()) co_return Doubt();
  const auto miss = [&](std::size_t k) {
    return model.jacobian().miss(at, {witnesses[k], linalg::copy_of(outputs[k])});
  };
  // Curvature cancels in this, and the errors of the n slopes add up at random.
  const Vector left = linalg::entrywise_product(linalg::along(miss(0), -4, miss(1)), model.multipliers());
  const double error =
      std::max(model.error(), linalg::norm(left) / std::sqrt(static_cast<double>(steps.size())));
  for (std::size_t j = 0; j < steps.size(); ++j) planner.tilt(j) = error_allowance * error / steps(j);
  for (int side = 0; side < 2 && doubt.fall <= enough; ++side) {
    doubt.fall = std::max(doubt.fall, fall());
    planner.tilt = linalg::times(-1, planner.tilt);
  }
  doubt.cause = doubt.fall > enough ? Cause::slope_errors : Cause::none;
  co_return doubt;
}

Generator<std::optional<Reading>> probe_numb_variables(const Standpoint& here, double enough,
                                                       const Setup& setup, support::Random& random) {
  const Reading& at = here.at;
  const Vector& reach = here.reach;
  std::vector<std::size_t> numb;
  for (std::size_t j = 0; j < at.x.size(); ++j) {
    double effect = 0;
    for (std::size_t i = 0; i < at.y.size(); ++i)
      effect += std::abs(here.multipliers(i) * here.jacobian[i][j]);
    if (effect * reach(j) <= enough) numb.push_back(j);
  }
  std::vector<std::size_t> level;
  std::set<std::pair<std::size_t, double>> tried;  // bounds cut several moves alike
  for (const double multiple : numb_moves) {
    std::vector<Move> moves;
    for (const std::size_t j : numb) {
      const double distance =
          std::max(multiple * reach(j), multiple == numb_moves.back() ? setup.user_ones(j) : 0);
      for (const double side : {-distance, distance})
        if (const double to = setup.box.clamp(j, at.x(j) + side);
            to != at.x(j) && tried.emplace(j, to).second)
          moves.push_back({j, to});
    }
    const std::vector<View> outputs = co_await outputs_after(at.x, moves);
    if (std::optional<Reading> lowest = lowest_after(here, at.x, moves, outputs, enough)) co_return lowest;
    for (std::size_t k = 0; k < moves.size(); ++k)
      if (std::abs(here.merit(outputs[k]) - here.value()) > enough) std::erase(numb, moves[k].j);
    if (multiple <= level_up_to) level = numb;
  }
  co_return co_await move_together(here, level, enough, setup.box, random);
}

plateau::Rest rest_of(const LocalModel& model, const Reading& at, bool slopes_hold) {
  const OutputNoise& noise = model.noise();
  plateau::Rest rest{at, at.y, model.size_rule().scale(), model.size_rule().reach(at.x), {}};
  const Vector steps = linalg::times(model.spacing(), model.sizes());
  std::vector<bool> effective(at.x.size());
  for (std::size_t i = 0; i < at.y.size(); ++i) {
    // One output's error rests on few values, and may be small by luck.
    const double error = lucky_errors * std::max(noise[i], noise.relative() * std::abs(at.y(i)));
    rest.blur(i) = std::max(error, plateau::blur_share * model.norms()(i));
    for (std::size_t j = 0; slopes_hold && j < at.x.size(); ++j) {
      const double slope = std::abs(model.jacobian()[i][j]);
      if (slope * steps(j) > error && slope * plateau::near_share * rest.reach(j) > rest.blur(i))
        effective[j] = true;
    }
  }
  for (std::size_t j = 0; j < at.x.size(); ++j)
    if (!effective[j]) rest.suspects.push_back(j);
  return rest;
}

Generator<bool> noise_is_to_blame(const LocalModel& model, const Box& box, support::Random& random) {
  const Reading& at = model.at();
  const Vector way = random_steps(1, model.sizes(), random);
  for (const double side : {-1.0, 1.0}) {
    if (!model.noise().beyond_rounding()) break;
    const Reading beside = co_await read(box.along(at.x, side * model.spacing(), way));
    const bool smooth = co_await too_smooth_between(at, beside, model.multipliers(), model.noise(), box);
    if (smooth) co_return false;
  }
  const double width = std::min(kink_search * model.spacing(), widest_kink_search);
  const Reading behind = co_await read(box.along(at.x, -width, way));
  const Reading ahead = co_await read(box.along(at.x, width, way));
  const bool kinked =
      co_await kinked_between(behind, ahead, Focus::middle, model.multipliers(), model.noise(), box);
  co_return !kinked;
}

}  // namespace ldgbm::methods::composite
