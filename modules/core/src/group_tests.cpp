#include "group_tests.hpp"

#include <bit>
#include <numeric>

#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/sparse_moves.hpp"

namespace ldgbm::methods {
namespace {

using linalg::Index;

constexpr std::size_t group_bits = 64;

// It stands for all the suspects of an output that has too many.
constexpr Index too_many = std::numeric_limits<Index>::max();

constexpr std::uint64_t bit(std::size_t group) { return std::uint64_t{1} << group; }

/// The number of variables that are expected to fall into so many of the groups, as for a collector of
/// coupons.
double variables_behind(std::size_t hit, std::size_t groups) {
  double count = 0;
  for (std::size_t k = 0; k < hit; ++k)
    count += static_cast<double>(groups) / static_cast<double>(groups - k);
  return count;
}

std::size_t groups_for_length(double length) {
  return std::max<std::size_t>(static_cast<std::size_t>(tuning::sparsity.groups_per_entry * length) + 1, 3);
}

}  // namespace

GroupTests::GroupTests(const Sparsity& known, const Sample& base, Vector corner)
    : known_(known),
      base_(base),
      corner_(std::move(corner)),
      outputs_(base.y.size(), {static_cast<double>(base.x.size())}) {}

std::size_t GroupTests::groups_for(const Pattern& pattern) {
  std::vector<std::size_t> lengths(1);
  for (std::size_t i = 0; i < pattern.rows(); ++i)
    if (!pattern.is_dense(i)) lengths.push_back(pattern.columns_of(i).size());
  std::ranges::sort(lengths);
  const auto longer =
      static_cast<std::size_t>(tuning::sparsity.longer_rows * static_cast<double>(lengths.size()));
  return groups_for_length(static_cast<double>(lengths[lengths.size() - 1 - longer]));
}

std::size_t GroupTests::most_groups() const {
  return std::clamp<std::size_t>(base_.x.size() / tuning::sparsity.least_group, 2, group_bits);
}

std::vector<std::size_t> GroupTests::open_outputs() const {
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < outputs_.size(); ++i)
    if (const Output& output = outputs_[i]; output.contradicted && !output.dense &&
                                            output.suspects > tuning::sparsity.false_suspects * output.length)
      open.push_back(i);
  return open;
}

Generator<> GroupTests::run(std::size_t groups, std::size_t least_rounds, support::Random& random) {
  const std::size_t most_tests = std::min(tuning::sparsity.most_tests, base_.x.size());
  while (tests_ < most_tests && retreats_ <= tuning::sparsity.most_retreats) {
    co_await run_round(std::min(groups, most_groups()), random);
    std::vector<double> lengths;
    for (const std::size_t i : open_outputs()) lengths.push_back(outputs_[i].length);
    if (lengths.empty() && rounds_.size() >= least_rounds) break;
    if (!lengths.empty()) groups = groups_for_length(linalg::median_of(std::move(lengths)));
  }
}

Generator<> GroupTests::run_round(std::size_t groups, support::Random& random) {
  const std::size_t n = base_.x.size();
  Round round{std::vector<std::uint8_t>(n), std::vector<Groups>(outputs_.size())};
  for (std::size_t j = 0; j < n; ++j) {  // a shuffle, so that the groups are of one size
    round.group_of[j] = static_cast<std::uint8_t>(j % groups);
    std::swap(round.group_of[j], round.group_of[random.below(j + 1)]);
  }
  // A long round is given up if its first tests all change every output that it was made for.
  Groups told = 0;
  const std::vector<std::size_t> open = open_outputs();
  const bool on_trial = !open.empty() && groups > 2 * tuning::sparsity.trial_tests;
  std::size_t asked = on_trial ? tuning::sparsity.trial_tests : groups;
  co_await test(0, asked, round, told);
  const auto always_changed = [&](std::size_t i) { return round.suspected[i] == told; };
  if (on_trial && !std::ranges::all_of(open, always_changed))
    co_await test(std::exchange(asked, groups), groups, round, told);

  if (2 * static_cast<std::size_t>(std::popcount(told)) < asked) {
    corner_ = linalg::along(base_.x, tuning::sparsity.retreat_share, linalg::along(corner_, -1, base_.x));
    ++retreats_;
    co_return;
  }
  learn(groups, told, round);
  rounds_.push_back(std::move(round));
}

/// Moves each of these groups, in one batch, and adds to `told` those that did not fail.
Generator<> GroupTests::test(std::size_t first, std::size_t end, Round& round, Groups& told) {
  std::vector<Vector> points(end - first, base_.x);
  for (std::size_t j = 0; j < corner_.size(); ++j)
    if (const std::size_t group = round.group_of[j]; group >= first && group < end)
      points[group - first](j) = corner_(j);
  const std::vector<View> outputs = co_await outputs_at(points);
  tests_ += points.size();
  for (std::size_t group = first; group < end; ++group) {
    const View y = outputs[group - first];
    if (!y.empty()) told |= bit(group);
    for (std::size_t i = 0; i < y.size(); ++i)
      if (known_.differ(i, y[i], base_.y(i))) round.suspected[i] |= bit(group);
  }
}

void GroupTests::learn(std::size_t groups, Groups told, Round& round) {
  const auto tests = static_cast<std::size_t>(std::popcount(told));
  for (std::size_t i = 0; i < outputs_.size(); ++i) {
    Groups explained = 0;
    for (const Index j : known_.pattern.columns_of(i)) explained |= bit(round.group_of[j]);
    const auto hit = static_cast<std::size_t>(std::popcount(round.suspected[i]));
    Output& output = outputs_[i];
    output.contradicted = output.contradicted || (round.suspected[i] & ~explained) != 0;
    output.suspects *= static_cast<double>(groups - tests + hit) / static_cast<double>(groups);
    const double length =
        variables_behind(hit, tests) * static_cast<double>(groups) / static_cast<double>(tests);
    output.length = std::max(length, 1.0);
    output.dense = output.dense || (groups == most_groups() && hit == tests);
    round.suspected[i] |= ~told;
  }
}

/// Of the outputs that have contradicted the pattern. Sorted by their groups, round by round, the variables
/// form a tree, of which each output descends only the branches that it suspects.
std::vector<std::vector<Index>> GroupTests::suspects() const {
  std::vector<Index> sorted(base_.x.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  for (std::size_t r = rounds_.size(); r-- > 0;)
    std::ranges::stable_sort(sorted, {}, [&](Index j) { return rounds_[r].group_of[j]; });

  // A node is a group of one round within a node of the round before. Its children end where the next node's
  // begin.
  struct Node {
    Index first_child;
    std::uint8_t group;
  };
  std::vector<std::vector<Node>> levels(rounds_.size());
  for (Index place = 0; place < sorted.size(); ++place) {
    bool is_new = place == 0;
    for (std::size_t r = 0; r < levels.size(); ++r) {
      const std::uint8_t group = rounds_[r].group_of[sorted[place]];
      is_new = is_new || group != levels[r].back().group;
      if (is_new)
        levels[r].push_back(
            {r + 1 < levels.size() ? static_cast<Index>(levels[r + 1].size()) : place, group});
    }
  }
  const auto width_of = [&](std::size_t r) {
    return static_cast<Index>(r < levels.size() ? levels[r].size() : sorted.size());
  };
  for (std::size_t r = 0; r < levels.size(); ++r) levels[r].push_back({width_of(r + 1), 0});

  const std::size_t most = std::min(tuning::sparsity.longest_row, sorted.size() / 2);
  std::vector<std::vector<Index>> found(outputs_.size());
  std::vector<std::pair<Index, Index>> spans;  // of the nodes to look at on a level
  std::vector<std::pair<Index, Index>> below;
  for (std::size_t i = 0; i < outputs_.size(); ++i) {
    if (!outputs_[i].contradicted) continue;
    spans.assign(1, {0, width_of(0) - 1});
    for (std::size_t r = 0; r < levels.size(); ++r, spans.swap(below)) {
      below.clear();
      for (const auto& [begin, end] : spans)
        for (Index k = begin; k < end; ++k)
          if ((rounds_[r].suspected[i] & bit(levels[r][k].group)) != 0)
            below.emplace_back(levels[r][k].first_child, levels[r][k + 1].first_child);
    }
    for (const auto& [begin, end] : spans)
      found[i].insert(found[i].end(), sorted.begin() + begin, sorted.begin() + end);
    if (found[i].size() > most) found[i] = std::vector(1, too_many);
    std::ranges::sort(found[i]);
  }
  return found;
}

Generator<Pattern> GroupTests::conclude() const {
  if (std::ranges::none_of(outputs_, &Output::contradicted)) co_return known_.pattern;
  const std::size_t n = base_.x.size();
  std::vector<std::vector<Index>> rows = suspects();
  std::vector<std::size_t> dense;
  std::size_t entries = known_.pattern.entries();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() == 1 && rows[i][0] == too_many) {
      rows[i].clear();
      dense.push_back(i);
    }
    entries += rows[i].size();
  }
  if (entries + dense.size() * n > max_slopes) co_return Pattern();

  // No two suspects of an output have one colour, so an evaluation for each colour tests every one alone.
  const Pattern suspected(rows, n);
  std::vector<Move> moves;
  for (std::size_t j = 0; j < n; ++j) moves.push_back({j, corner_(j)});
  std::vector<View> outputs(n);
  for (int attempt = 0; attempt < 2; ++attempt) {  // if a colour fails twice, its suspects stay
    const std::vector<View> told = co_await outputs_after(base_.x, moves, suspected);
    for (std::size_t k = 0; k < moves.size(); ++k) outputs[moves[k].j] = told[k];
    std::erase_if(moves, [&outputs](const Move& move) { return !outputs[move.j].empty(); });
    for (auto& [j, to] : moves) to = base_.x(j) + tuning::sparsity.retreat_share * (to - base_.x(j));
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::erase_if(rows[i], [&](Index j) {
      return !outputs[j].empty() && !known_.differ(i, outputs[j][i], base_.y(i));
    });
    const linalg::Indices before = known_.pattern.columns_of(i);
    rows[i].insert(rows[i].end(), before.begin(), before.end());
    std::ranges::sort(rows[i]);
    rows[i].erase(std::unique(rows[i].begin(), rows[i].end()), rows[i].end());
  }
  for (const std::size_t i : dense) {
    rows[i].resize(n);
    std::iota(rows[i].begin(), rows[i].end(), 0);
  }
  co_return Pattern(rows, n);
}

}  // namespace ldgbm::methods
