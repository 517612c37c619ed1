// The mathematics of the grid search, against independent computations.
#include <ldgbm/core/axis.hpp>
#include <ldgbm/coroutine/driver.hpp>
#include <ldgbm/linalg/symmetric.hpp>

#include "grid/src/branch_and_bound.hpp"
#include "problems/src/mixed_parts.hpp"
#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(grid_parts_suite)

namespace grid = methods::grid;

BOOST_AUTO_TEST_CASE(multiples_are_the_doubles_of_their_decimal_texts) {
  for (const auto& [step, digits, exponent] :
       {std::tuple(0.1, 1, "e-1"), {0.0625, 625, "e-4"}, {3e-12, 3, "e-12"}, {250.0, 25, "e1"}}) {
    const methods::Axis axis(Domain::multiples_of(step));
    double value = std::stod(concat(-500 * digits, exponent));
    for (int count = -499; count < 500; ++count) {
      const double next = std::stod(concat(count * digits, exponent));
      BOOST_REQUIRE((axis.next(value, 1) == next && axis.next(next, -1) == value));
      BOOST_REQUIRE(
          (axis.floor(next) == next && axis.ceil(next) == next && axis.nearest(next + 0.4 * step) == next));
      value = next;
    }
    BOOST_TEST(!std::signbit(axis.nearest(-0.1 * step)));
    BOOST_TEST(axis.next(1e30, 1) > 1e30);
  }
}

BOOST_AUTO_TEST_CASE(mapped_eigenvalues_give_the_square_and_the_positive_part) {
  Random random(3);
  for (const std::size_t n : {1U, 2U, 9U}) {
    linalg::Table matrix(n, n);
    for (std::size_t j = 0; j < n; ++j) std::ranges::copy(random_numbers(n, random), matrix[j].begin());
    linalg::mirror(matrix);
    const linalg::Table square = linalg::map_eigenvalues(matrix, [](double value) { return value * value; });
    const linalg::Table above =
        linalg::map_eigenvalues(matrix, [](double value) { return std::max(value, 0.0); });
    const linalg::Table below =
        linalg::map_eigenvalues(matrix, [](double value) { return std::max(-value, 0.0); });
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t k = 0; k < n; ++k) {
        BOOST_TEST(std::abs(square[j][k] - linalg::dot(matrix[j], matrix[k])) < 1e-10);
        BOOST_TEST(std::abs(above[j][k] - below[j][k] - matrix[j][k]) < 1e-10);
        BOOST_TEST(std::abs(linalg::dot(above[j], below[k])) < 1e-10);
      }
    }
  }
}

/// Integers from -3 to 3, with samples of f at 0 and at random points.
struct Sampled {
  Sampled(const Outputs& shape, std::size_t n, const Simulator& f, std::size_t count, Random& random)
      : problem{.box = {linalg::filled(n, -3), linalg::filled(n, 3)},
                .shape = shape,
                .user_ones = linalg::filled(n, 1),
                .axes = std::vector(n, methods::Axis(Domain::integer()))},
        centre{linalg::zeros(n), linalg::copy_of(f(Numbers(n)))},
        lattice(problem, centre.x),
        database(lattice, {centre.x, centre.y, methods::loss_of(shape, centre.y)}) {
    std::vector<Vector> points(count, centre.x);
    for (Vector& x : points)
      for (double& entry : x) entry = static_cast<double>(random.below(7)) - 3;
    std::vector<methods::Sample> found;
    std::vector<Numbers> told;
    coroutine::Driver driver(coroutine::keep(database.evaluate(points), found));
    while (const coroutine::Probes* batch = driver.next()) {
      for (const Vector& x : points) told.push_back(f(x));
      for (std::size_t k = 0; k < count; ++k)
        std::tie(batch->values[k], batch->outputs[k]) =
            std::pair(methods::loss_of(shape, told[k]), Point(told[k]));
    }
  }

  methods::Problem problem;
  methods::Sample centre;
  grid::Lattice lattice;
  grid::Database database;
};

BOOST_AUTO_TEST_CASE(the_model_is_exact_for_a_plane_and_finds_a_quadratic) {
  Random random(1);
  const auto f = [](Point x) {
    return Numbers{x[0] * x[1] + 3 * x[2] * x[2] - x[0], 2 * x[0] - x[1] + 5 * x[2]};
  };
  const Sampled sampled({.inequalities = 1}, 3, f, 60, random);
  const grid::Model model(sampled.lattice, sampled.database, sampled.centre, 0.5);
  const linalg::Table hessian = model.hessian(Numbers{1, 7});
  BOOST_TEST(linalg::max_abs(linalg::along(model.jacobian()[1], -1, Numbers{2, -1, 5})) < 1e-9);
  BOOST_TEST(linalg::max_abs(linalg::along(model.jacobian()[0], -1, Numbers{-1, 0, 0})) < 1e-3);
  BOOST_TEST((std::abs(hessian[0][1] - 1) < 1e-3 && std::abs(hessian[2][2] - 6) < 1e-3 &&
              std::abs(hessian[0][0]) < 1e-3));
  BOOST_TEST(std::abs(model.bend({2, -3, 1})(0) + 3) < 1e-2);
}

BOOST_AUTO_TEST_CASE(branch_and_bound_finds_what_enumeration_does) {
  Random random(2);
  for (std::size_t round = 0; round < 15; ++round) {
    const Outputs shape{std::array{Loss::sum_of_squares, Loss::sum_of_abs, Loss::max_abs}[round % 3], 6};
    const Numbers entries = random_numbers(30, random);
    const auto f = [&](Point x) {
      Numbers y;
      for (std::size_t i = 0; i < 6; ++i)
        y.push_back(3 * entries[24 + i] + linalg::dot(x, Point(entries).subspan(4 * i)));
      return y;
    };
    const auto odd_first = [](Point x) { return std::fmod(x[0], 2) != 0; };
    Numbers losses;
    problems::for_each_choice(std::vector(4, Numbers{-3, -2, -1, 0, 1, 2, 3}), [&](Point x) {
      if (odd_first(x)) losses.push_back(methods::loss_of(shape, f(x)));
    });
    std::ranges::sort(losses);

    const Sampled sampled(shape, 4, f, 20, random);
    const grid::Model model(sampled.lattice, sampled.database, sampled.centre, 1);
    const grid::Relaxation relaxation(model, methods::sqp::Merit(shape), linalg::zeros(6),
                                      sampled.problem.box, linalg::filled(4, 1), 0);
    const grid::Selection found =
        grid::branch_and_bound(relaxation, sampled.lattice, {sampled.problem.box, odd_first, 2}, random);
    BOOST_REQUIRE((found.complete && found.best.size() == 2U));
    for (std::size_t k = 0; k < 2; ++k)
      BOOST_TEST(std::abs(methods::loss_of(shape, f(found.best[k].x)) - losses[k]) < 1e-9);
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test
