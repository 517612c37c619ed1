#include "format_1_ending.hpp"

#include <array>
#include <cmath>

#include "ldgbm/support/text.hpp"

namespace ldgbm::solver {
namespace {

using checkpoint::Archive;
using linalg::infinity;
using support::concat;
using support::rounded;
using Entries = std::span<const Journal::Entry>;

/// The fields that matter here, from the front of the state of ldgbm_plus in release 1.0.
struct SavedState {
  double value = infinity;
  methods::Evidence evidence;
  bool walled = false;
  double noise = 0;
  double unit = 0;  ///< of f
  std::optional<double> finished;
  bool checked = false;
  methods::WarmStart warm_start;

  SavedState() = default;
  SavedState(std::string_view bytes, std::size_t free_variables) {
    Archive archive(bytes);
    const auto skip = [&archive](std::size_t words) { archive(linalg::zeros(words)); };
    skip(1 + free_variables);  // the iteration and x
    archive(value);
    skip(2 + free_variables + 2);  // two flags; the proposal's direction, descent and locality
    archive(evidence.stationarity);
    skip(1);
    archive(evidence.radius);
    skip(1);
    archive(walled);
    skip(1);
    archive(noise);
    // The rest of the gradient estimator; the proximal parameter; two flags of the stop rule.
    skip(6 + 7 + 2);
    archive(unit);
    skip(8);
    warm_start.scale = linalg::zeros(free_variables);
    archive(finished, checked, warm_start.scale);
  }
};

/// An entry's hash is its batch's plus 2^32 begin + end, where [begin, end) are the coordinates that it
/// moves. So the hashes show where batches begin, and what shape they have.
struct Shift {
  std::int64_t begin;
  std::int64_t end;

  Shift(const Journal::Entry& from, const Journal::Entry& to)
      : begin(static_cast<std::int64_t>(to.hash - from.hash + (std::uint64_t{1} << 31U)) >> 32U),
        end(static_cast<std::int32_t>(to.hash - from.hash)) {}

  [[nodiscard]] bool within_batch() const {
    return std::max(std::abs(begin), std::abs(end)) <= static_cast<std::int64_t>(max_dimension);
  }
};

std::vector<Entries> batches_of(Entries entries) {
  std::vector<Entries> batches;
  for (std::size_t first = 0, i = 1; i <= entries.size(); ++i) {
    if (i < entries.size() && Shift(entries[i - 1], entries[i]).within_batch()) continue;
    batches.push_back(entries.subspan(first, i - first));
    first = i;
  }
  return batches;
}

/// Whether each point moves one coordinate alone.
bool along_axes(Entries batch) {
  return std::ranges::all_of(batch, [&](const Journal::Entry& entry) {
    const Shift shift(batch.front(), entry);
    return shift.begin == shift.end;
  });
}

/// Whether the points are whole ones, as on a line.
bool along_line(Entries batch, std::size_t n) {
  return std::ranges::all_of(batch.subspan(1), [&](const Journal::Entry& entry) {
    const Shift shift(batch.front(), entry);
    return shift.begin == 0 && shift.end == static_cast<std::int64_t>(n);
  });
}

/// The last table from which the noise was measured: eight values at these steps along a line.
std::optional<double> last_noise(const std::vector<Entries>& batches, std::size_t n) {
  constexpr std::array steps{0.0, 0.71, 1.09, 1.53, 2.29, 2.81, 3.67, 4.31};
  for (std::size_t b = batches.size(); b-- > 1;) {
    const Entries table = batches[b];
    if (table.size() != steps.size() || batches[b - 1].size() != 1 || !along_line(table, n)) continue;
    std::vector<double> misses;  // of the chord through each value's neighbours
    for (std::size_t k = 1; k + 1 < steps.size(); ++k) {
      const double share = (steps[k] - steps[k - 1]) / (steps[k + 1] - steps[k - 1]);
      const double miss = table[k].value - std::lerp(table[k - 1].value, table[k + 1].value, share);
      if (std::isfinite(miss)) misses.push_back(std::abs(miss));
    }
    std::ranges::sort(misses);
    if (misses.size() > 1) return misses[misses.size() - 2];  // the largest may be a kink
  }
  return std::nullopt;
}

/// A run ended with a sweep: a batch that tries every axis, more along some axes, and at most a line search.
/// Returns the place of the sweep's first batch, if the values end like that.
std::optional<std::size_t> closing_sweep(const std::vector<Entries>& batches, std::size_t n, bool bounded) {
  std::optional<std::size_t> opening;
  for (std::size_t b = batches.size(); b-- > 0;) {
    if (!along_axes(batches[b])) break;  // as a single point of a line is
    if (batches[b].size() >= (bounded ? n : 2 * n)) opening = b;
  }
  return opening;
}

double lowest(const Journal::Entry* first, const Journal::Entry* last, double value) {
  for (; first != last; ++first) value = std::fmin(value, first->value);
  return value;
}

std::optional<Ending> runaway(const Contents& run, double start_value) {
  // That release stopped before x had grown 1e30 times, by steps of up to ten times its length.
  constexpr double far_point = 1e27;
  constexpr double far_value = 1e100;
  const bool fell = run.tally.best_value <= -far_value * std::max(1.0, std::abs(start_value));
  if (fell) return Ending{Status::unbounded, concat("f fell to ", rounded(run.tally.best_value))};
  if (linalg::max_abs(run.best_x) > far_point * std::max(1.0, linalg::max_abs(run.settings.start)))
    return Ending{Status::unbounded, "f kept falling while x grew beyond all reason"};
  return std::nullopt;
}

std::optional<Ending> ending_of(const Contents& run, const SavedState& saved, Entries entries, std::size_t n,
                                double start_value) {
  constexpr double modelled_over_noise = 600;  // the least fall that that release could foresee
  const Options& options = run.settings.options;
  const double value = run.tally.best_value;
  const std::vector<Entries> batches = batches_of(entries);
  const double noise = options.noise > 0 ? options.noise : last_noise(batches, n).value_or(saved.noise);
  const double unit = saved.unit > 0 ? saved.unit : 0.01 * (start_value - value);  // about, if not saved
  const double wanted = options.tolerance * (std::abs(value) + unit);

  bool walled = saved.walled;
  if (entries.empty()) {
    if (!saved.finished || options.tolerance < *saved.finished) return std::nullopt;
  } else {
    const bool bounded = options.lower.size() + options.upper.size() > 0;
    const std::optional<std::size_t> sweep = closing_sweep(batches, n, bounded);
    if (!sweep || run.tally.evaluations >= options.max_evaluations) return std::nullopt;
    const Journal::Entry* const first = batches[*sweep].data();
    constexpr double slack = 100;  // for the unit, which may have changed since it was saved
    if (lowest(entries.data(), first, saved.value) - value > slack * std::max(wanted, noise))
      return std::nullopt;
    walled =
        std::ranges::any_of(batches[*sweep], [](const auto& entry) { return !(entry.value < infinity); });
  }
  if (walled) return Ending{Status::stalled, "evaluations fail wherever f might be lower"};
  if (modelled_over_noise * std::max(noise, linalg::epsilon * std::abs(value)) > wanted)
    return Ending{Status::stalled, "limited by noise, few digits or rounding"};
  if (entries.empty() && !saved.checked) return Ending{Status::stalled, "no step gained the accuracy wanted"};
  return Ending{Status::converged, "neither the model nor any axis offered a fall by the tolerance"};
}

}  // namespace

void recover_standing(Contents& run, const Boundary& boundary) {
  const std::size_t n = Space(run.settings).size();
  const bool by_default = run.settings.options.method == Method::ldgbm_plus;
  const SavedState saved =
      by_default && !boundary.state.empty() ? SavedState(boundary.state, n) : SavedState();
  run.warm_start = saved.warm_start;
  if (run.journal.entries.empty()) run.standing.evidence = saved.evidence;
  if (!run.outstanding.steps().empty()) return;

  std::vector<Journal::Entry> entries = run.journal.entries;
  std::ranges::sort(entries, {}, &Journal::Entry::id);
  const double start_value = boundary.origin_value.value_or(entries.empty() ? 0 : entries.front().value);
  std::optional<Ending>& ending = run.standing.ending;
  ending = runaway(run, start_value);
  if (!ending && by_default) ending = ending_of(run, saved, entries, n, start_value);
  if (ending) ending->tolerance = run.settings.options.tolerance;
}

}  // namespace ldgbm::solver
