#include "ldgbm/core/sparsity.hpp"

#include "group_tests.hpp"
#include "ldgbm/core/parameters.hpp"
#include "ldgbm/core/scaled_steps.hpp"

namespace ldgbm::methods {
namespace {

/// The tests that tell a dense problem. Each moves one variable in so many, and at least the count.
struct FirstTest {
  std::size_t one_in;
  std::size_t least;
};
constexpr std::array<FirstTest, 3> first_tests{{{4, 6}, {16, 4}, {256, 2}}};

/// The size of each variable's start. Among so many, a few are tiny by chance, and those get more.
Vector sizes_of(const Vector& start, const Box& box) {
  Vector sizes = start;
  for (double& size : sizes) size = size == 0 ? 1 : std::abs(size);
  Vector sorted = sizes;
  std::ranges::sort(sorted);
  const double small = sorted(sorted.size() / tuning::sparsity.tiny_one_in);
  for (std::size_t j = 0; j < sizes.size(); ++j)
    sizes(j) =
        std::min(std::clamp(small, sizes(j), tuning::sparsity.most_enlargement * sizes(j)), box.width(j));
  return sizes;
}

/// `base` with `count` of its variables, drawn at random, as in `corner`.
Vector with_some_moved(Vector base, const Vector& corner, std::size_t count, support::Random& random) {
  for (std::size_t j = 0; j < base.size(); ++j) {
    if (random.below(base.size() - j) >= count) continue;
    base(j) = corner(j);
    --count;
  }
  return base;
}

/// A move of one variable that is too short to matter changes most outputs only if they are noisy. This then
/// notes the change of each that noise explains.
Generator<> measure_noise_floor(const Sample& at, const Vector& corner, Sparsity& found,
                                support::Random& random) {
  const Vector near = linalg::along(at.x, tuning::sparsity.idle_share, linalg::along(corner, -1, at.x));
  const Sample moved = co_await sample_at(with_some_moved(at.x, near, 1, random));
  if (moved.failed()) co_return;
  Vector changes = linalg::along(moved.y, -1, at.y);
  std::vector<double> relative;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    changes(i) = std::abs(changes(i));
    if (changes(i) > 0) relative.push_back(changes(i) / std::max(std::abs(at.y(i)), changes(i)));
  }
  if (static_cast<double>(relative.size()) <
      tuning::sparsity.noisy_share * static_cast<double>(changes.size()))
    co_return;
  // One change may be small by luck, so the usual one counts too, both as it is and as a share of the output.
  std::vector<double> absolute(changes.begin(), changes.end());
  const double usual = linalg::median_of(std::move(absolute));
  found.relative_noise = tuning::sparsity.clear_of_noise * linalg::median_of(std::move(relative));
  for (std::size_t i = 0; i < changes.size(); ++i)
    changes(i) = tuning::sparsity.clear_of_noise * std::max(changes(i), usual);
  found.noise = std::move(changes);
}

/// The first tests, and what they say.
class FirstLook {
 public:
  FirstLook(const Sample& start, const Outputs& shape) : start_(start), shape_(shape) {}

  /// Returns whether the problem is worth the search for its pattern.
  Generator<bool> run(Vector& corner, Sparsity& found, support::Random& random) {
    for (int failures = 0; samples_.size() < first_tests.size() && (is_dense(found) || is_a_total(found));) {
      const auto [one_in, least] = first_tests.at(samples_.size());
      Sample sample = co_await sample_at(
          with_some_moved(start_.x, corner, std::max(corner.size() / one_in, least), random));
      if (!sample.failed()) {
        samples_.push_back(std::move(sample));
        continue;
      }
      if (++failures > tuning::sparsity.most_retreats) co_return false;
      corner = linalg::along(start_.x, tuning::sparsity.retreat_share, linalg::along(corner, -1, start_.x));
    }
    if (is_dense(found)) {
      co_await measure_noise_floor(start_, corner, found, random);
      co_return !is_dense(found);
    }
    // A total that bends costs n evaluations for each Jacobian anyway, and a dense Hessian then saves some.
    if (!is_a_total(found) || corner.size() > tuning::sparsity.most_for_a_total) co_return true;
    const Sample middle = co_await sample_at(linalg::times(0.5, linalg::along(start_.x, 1, samples_[0].x)));
    if (middle.failed() || bends(middle)) found.spoilt_by = 0;
    co_return !found.spoilt_by;
  }

 private:
  [[nodiscard]] std::size_t always_changed(std::size_t outputs, const Sparsity& found) const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < outputs; ++i)
      if (std::ranges::all_of(samples_,
                              [&](const Sample& at) { return found.differ(i, at.y(i), start_.y(i)); }))
        ++count;
    return count;
  }
  [[nodiscard]] bool is_dense(const Sparsity& found) const {
    return static_cast<double>(always_changed(shape_.size(), found)) >
           tuning::sparsity.dense_share * static_cast<double>(shape_.size());
  }
  /// Whether the terms are dense, whatever the constraints are.
  [[nodiscard]] bool is_a_total(const Sparsity& found) const {
    return always_changed(shape_.terms, found) == shape_.terms;
  }
  [[nodiscard]] bool bends(const Sample& middle) const {
    for (std::size_t i = 0; i < shape_.terms; ++i) {
      const double change = samples_[0].y(i) - start_.y(i);
      if (std::abs(middle.y(i) - start_.y(i) - 0.5 * change) > tuning::sparsity.least_bend * std::abs(change))
        return true;
    }
    return false;
  }

  const Sample& start_;
  const Outputs& shape_;
  std::vector<Sample> samples_;
};

/// A pattern that saves little is given up, if the dense method can take its place.
Pattern unless_too_full(Pattern pattern) {
  if (!pattern.sparse()) return pattern;
  const std::size_t n = pattern.columns();
  const bool full =
      2 * pattern.colours() > n || pattern.dense_rows().size() > tuning::sparsity.most_dense_rows;
  return full && n <= max_sqp_dimension && n * pattern.rows() <= max_slopes ? Pattern() : pattern;
}

}  // namespace

bool may_be_sparse(std::size_t n, const Outputs& shape) {
  return n >= tuning::sparsity.least_variables &&
         shape.size() * tuning::sparsity.most_variables_per_output >= n;
}

Generator<Sparsity> find_sparsity(const Sample& start, const Vector& scale, const Outputs& shape,
                                  const Box& box, support::Random& random) {
  if (!may_be_sparse(start.x.size(), shape)) co_return Sparsity();
  Vector corner = random_corner(tuning::sparsity.first_step,
                                scale.size() > 0 ? scale : sizes_of(start.x, box), start.x, box, random);
  Sparsity found;
  FirstLook look(start, shape);
  const bool promising = co_await look.run(corner, found, random);
  if (!promising) co_return Sparsity{.spoilt_by = found.spoilt_by};

  // A start is often special: at 0, say, a product ignores each of its factors.
  Sample base = co_await sample_at(box.along(start.x, 1, linalg::along(corner, -1, start.x)));
  if (base.failed()) base = start;
  corner = box.beside(base.x, linalg::along(corner, -1, start.x));
  found.pattern = Pattern(std::vector<std::vector<linalg::Index>>(shape.size()), start.x.size());
  GroupTests tests(found, base, std::move(corner));
  co_await tests.run(tuning::sparsity.first_groups, 1, random);
  Pattern pattern = co_await tests.conclude();
  found.pattern = pattern.sparse() && pattern.entries() > 0 ? unless_too_full(std::move(pattern)) : Pattern();
  co_return found;
}

bool contradicts(const Sparsity& sparsity, const Sample& from, View to_x, View to_y) {
  const auto moved = [&](linalg::Index j) { return to_x[j] != from.x(j); };
  for (std::size_t i = 0; i < to_y.size(); ++i)
    if (sparsity.differ(i, to_y[i], from.y(i)) && std::ranges::none_of(sparsity.pattern.columns_of(i), moved))
      return true;
  return false;
}

Vector random_group(const Pattern& pattern, const Vector& base, const Vector& corner,
                    support::Random& random) {
  return with_some_moved(base, corner, 2 * base.size() / (GroupTests::groups_for(pattern) + 1) + 1, random);
}

Generator<Sparsity> complete_pattern(Sparsity known, const Sample& base, Vector corner,
                                     support::Random& random) {
  // The noise may have changed with the outputs.
  if (known.noise.size() > 0) co_await measure_noise_floor(base, corner, known, random);
  GroupTests tests(known, base, std::move(corner));
  co_await tests.run(GroupTests::groups_for(known.pattern), tuning::sparsity.check_rounds, random);
  Pattern pattern = co_await tests.conclude();
  if (pattern != known.pattern) known.pattern = unless_too_full(std::move(pattern));
  co_return known;
}

}  // namespace ldgbm::methods
