#include "comparison.hpp"

#include <cmath>

#include "ldgbm/support/text.hpp"

namespace ldgbm::bench {

void Comparison::Differences::add(double difference) {
  sum += difference;
  squares += difference * difference;
  ++count;
}

// If the change did nothing, each difference would be as likely with the other sign.
bool Comparison::Differences::significant() const { return sum > 0 && sum * sum >= 4 * squares; }

std::string Comparison::Differences::as_ratio() const {
  return count > 0 ? support::rounded(std::exp(sum / count), 3) : "";
}

void Comparison::add(const Trial& before, const Trial& after) {
  if (before.digest == after.digest && before.ending == after.ending) return;
  ++changed_;
  const auto rise = [&](const auto& figure) {
    return static_cast<double>(figure(after)) - static_cast<double>(figure(before));
  };
  unsolved_.add(rise([](const Trial& trial) { return trial.to_tolerance == 0; }));
  unproved_.add(rise([](const Trial& trial) { return trial.ending != "converged" || !trial.solved; }));
  // Every case is feasible. A `converged` short of the goal may also be another local minimum.
  false_verdicts_.add(rise([](const Trial& trial) {
    return trial.ending == "infeasible" || (trial.ending == "converged" && !trial.solved);
  }));
  to_stop_.add(rise([](const Trial& trial) { return std::log(trial.evaluations); }));
  if (before.to_tolerance > 0 && after.to_tolerance > 0)
    to_goal_.add(rise([](const Trial& trial) { return std::log(trial.to_tolerance); }));
}

bool Comparison::harmful() const {
  return false_verdicts_.sum > 0 || unsolved_.significant() || unproved_.significant() ||
         to_goal_.significant() || to_stop_.significant();
}

std::string Comparison::headings() {
  return "runs changed | solved | converged | short of the goal | to the goal | to the stop";
}

std::string Comparison::cells() const {
  const auto with_sign = [](double change) {
    return support::concat(change > 0 ? "+" : "", std::lround(change));
  };
  return support::concat(changed_, " | ", with_sign(-unsolved_.sum), " | ", with_sign(-unproved_.sum), " | ",
                         with_sign(false_verdicts_.sum), " | ", to_goal_.as_ratio(), " | ",
                         to_stop_.as_ratio());
}

}  // namespace ldgbm::bench
