#include "branch_and_bound.hpp"

#include <map>

#include "ldgbm/grid/parameters.hpp"

namespace ldgbm::methods::grid {
namespace {

/// The best admitted points that some trees have found.
class Trees {
 public:
  Trees(const Relaxation& relaxation, const Lattice& lattice, const Request& request)
      : relaxation_(relaxation),
        lattice_(lattice),
        request_(request),
        cutoff_(request.cutoff),
        lowest_{.x = relaxation.model().centre().x,
                .value = relaxation.merit()(relaxation.model().centre().y)} {
    if (request.region.along(lowest_.x, 0, lowest_.x) != lowest_.x) lowest_.value = infinity;
  }

  /// Dives from the open node with the lowest bound, again and again. Returns whether none is left.
  bool search(const Box& part, const std::optional<Candidate>& relaxed, double nodes) {
    nodes_ = nodes;
    open_.clear();
    dive(part, relaxed ? *relaxed : solve(part));
    // Until a point is in hand, the limit is some times higher.
    const double overdraft = request_.cutoff == infinity && relaxed ? tuning::branching.overdraft * nodes : 0;
    while (!open_.empty() && open_.begin()->first < cutoff_) {
      if (nodes_ <= (best_.empty() ? -overdraft : 0)) return false;
      const auto node = open_.extract(open_.begin());
      dive(node.mapped(), solve(node.mapped()));
    }
    return true;
  }

  /// The lowest point known, admitted or not.
  [[nodiscard]] const Candidate& lowest() const { return lowest_; }
  [[nodiscard]] std::vector<Candidate> take_best() { return std::move(best_); }

 private:
  Candidate solve(const Box& part) {
    --nodes_;
    return relaxation_.solve(part);
  }

  /// Fixes one variable after another at its nearest value, and leaves its other values open.
  void dive(Box part, Candidate relaxed) {
    while (relaxed.value < cutoff_) {
      const std::optional<std::size_t> j = branching_variable(part, relaxed.x);
      if (!j) return offer(part, std::move(relaxed));
      const Axis& axis = lattice_.axis(*j);
      const double value = axis.nearest(relaxed.x(*j));
      for (const double side : {-1.0, 1.0}) {
        Box rest = part;
        (side < 0 ? rest.upper : rest.lower)(*j) = axis.next(value, side);
        if (rest.lower(*j) <= rest.upper(*j)) open_.emplace(relaxed.value, std::move(rest));
      }
      part.lower(*j) = part.upper(*j) = value;
      if (value != relaxed.x(*j)) relaxed = solve(part);
    }
  }

  /// The free one that is furthest from its grid.
  [[nodiscard]] std::optional<std::size_t> branching_variable(const Box& part, const Vector& x) const {
    std::optional<std::size_t> chosen;
    double most = -1;
    for (const std::size_t j : lattice_.discrete().indices()) {
      if (part.lower(j) == part.upper(j)) continue;
      const double distance =
          std::abs(lattice_.axis(j).nearest(x(j)) - x(j)) / relaxation_.model().lengths()(j);
      if (!chosen || distance > most) std::tie(most, chosen) = std::pair(distance, j);
    }
    return chosen;
  }

  void offer(const Box& part, Candidate leaf) {
    const auto same = [&, key = lattice_.key(leaf.x)](const Candidate& other) {
      return lattice_.key(other.x) == key;
    };
    if (!request_.admits(leaf.x) || std::ranges::any_of(best_, same)) return;
    leaf = relaxation_.corrected(part, std::move(leaf));
    if (leaf.value < lowest_.value) lowest_ = leaf;
    if (!(leaf.value < cutoff_)) return;
    best_.insert(std::ranges::upper_bound(best_, leaf.value, {}, &Candidate::value), std::move(leaf));
    if (best_.size() > request_.wanted) best_.pop_back();
    if (best_.size() == request_.wanted) cutoff_ = best_.back().value;
  }

  const Relaxation& relaxation_;
  const Lattice& lattice_;
  const Request& request_;
  double cutoff_;
  double nodes_ = 0;  // that are left
  std::multimap<double, Box> open_;
  std::vector<Candidate> best_;
  Candidate lowest_;
};

/// The region with all discrete variables held as in x, but for the few that are most coupled to one of them.
Box subregion(const Relaxation& relaxation, const Lattice& lattice, Box region, const Vector& x,
              std::size_t leader, support::Random& random) {
  const Vector coupling = relaxation.coupling_to(leader);
  std::vector<std::pair<double, std::size_t>> order;
  for (const std::size_t j : lattice.discrete().indices())
    if (j != leader && region.lower(j) < region.upper(j))
      order.emplace_back(-coupling(j) * random.uniform(), j);
  std::ranges::sort(order);
  for (std::size_t k = tuning::branching.subtree_variables - 1; k < order.size(); ++k)
    region.lower(order[k].second) = region.upper(order[k].second) = x(order[k].second);
  return region;
}

}  // namespace

Selection branch_and_bound(const Relaxation& relaxation, const Lattice& lattice, const Request& request,
                           support::Random& random) {
  const tuning::Branching& rule = tuning::branching;
  const auto n = static_cast<double>(lattice.size());
  const auto outputs = static_cast<double>(lattice.problem().shape.size());
  const double nodes = std::clamp(rule.work / (n * (n + outputs)), rule.least_nodes, rule.most_nodes);
  Trees trees(relaxation, lattice, request);
  const bool complete = trees.search(request.region, relaxation.root(), nodes);

  // A large neighbourhood search (Shaw, 1998) improves on a tree that was cut short.
  const std::vector<std::size_t>& discrete = lattice.discrete().indices();
  const bool improvable =
      !complete && discrete.size() > rule.subtree_variables && trees.lowest().value < infinity;
  const std::size_t first = random.below(discrete.size());
  for (std::size_t k = 0; improvable && k < rule.subtrees; ++k) {
    const std::size_t leader = discrete[(first + k * discrete.size() / rule.subtrees) % discrete.size()];
    trees.search(subregion(relaxation, lattice, request.region, trees.lowest().x, leader, random),
                 std::nullopt, rule.subtree_share * nodes);
  }
  return {trees.take_best(), complete};
}

}  // namespace ldgbm::methods::grid
