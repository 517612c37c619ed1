#include <ldgbm/linalg/kernels.hpp>

#include "support/common.hpp"

namespace ldgbm::test {
BOOST_AUTO_TEST_SUITE(kernels_suite)

BOOST_AUTO_TEST_CASE(every_width_gives_the_same_bits_and_the_right_sums) {
  Random random(1);
  const auto all = linalg::supported_kernels();
  for (const std::size_t n : {0U, 1U, 3U, 7U, 8U, 9U, 16U, 31U, 100U, 1001U}) {
    std::vector<Numbers> data;
    std::vector<const double*> rows;
    while (rows.size() < 11)
      rows.push_back(data.emplace_back(random_numbers(n + 1, random)).data() + 1);  // unaligned
    const Numbers weights = random_numbers(rows.size(), random);
    const auto results = [&](const linalg::Kernels& kernels) {
      Numbers products(std::size_t{11} * 7);
      Numbers sum(n, 1.0);
      kernels.dots(rows.data(), 11, rows.data(), 7, n, products.data());
      kernels.combine(rows.data(), weights.data(), 11, n, sum.data());
      BOOST_TEST(kernels.dot(rows[9], rows[4], n) == products[9 * 7 + 4]);
      Numbers entrywise(n);
      kernels.multiply(rows[1], rows[2], n, entrywise.data());
      kernels.divide(entrywise.data(), rows[3], n, entrywise.data());
      for (std::size_t j = 0; j < n; ++j)
        BOOST_REQUIRE_EQUAL(entrywise[j], rows[1][j] * rows[2][j] / rows[3][j]);
      return std::tuple(products, sum, kernels.max_abs(rows[0], n));
    };
    const auto narrowest = results(*all.front());
    for (const linalg::Kernels* kernels : all)
      BOOST_TEST((results(*kernels) == narrowest), kernels->name << ", n = " << n);

    const auto& [products, sum, largest] = narrowest;
    long double product = 0;
    double expected_largest = 0;
    for (std::size_t j = 0; j < n; ++j) {
      product += static_cast<long double>(rows[10][j]) * rows[6][j];
      expected_largest = std::max(expected_largest, std::abs(rows[0][j]));
      double expected = 1;
      for (std::size_t i = 0; i < rows.size(); ++i) expected += weights[i] * rows[i][j];
      BOOST_REQUIRE_EQUAL(sum[j], expected);
    }
    BOOST_TEST(std::abs(products.back() - product) < 1e-12);
    BOOST_TEST(largest == expected_largest);
  }
}

BOOST_AUTO_TEST_CASE(every_width_adds_up_a_block_in_the_plain_order) {
  Random random(2);
  for (const std::size_t depth : {0U, 1U, 37U}) {
    const Numbers a = random_numbers(8 * depth, random);
    const Numbers b = random_numbers(8 * depth, random);
    Numbers plain(64);
    for (std::size_t k = 0; k < depth; ++k)
      for (std::size_t cell = 0; cell < 64; ++cell) plain[cell] += a[8 * k + cell / 8] * b[8 * k + cell % 8];
    for (const linalg::Kernels* kernels : linalg::supported_kernels()) {
      Numbers products(64, 1);
      kernels->block(a.data(), b.data(), depth, products.data());
      BOOST_TEST(products == plain, kernels->name);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_nan_anywhere_makes_the_largest_entry_infinite) {
  for (const linalg::Kernels* kernels : linalg::supported_kernels()) {
    for (std::size_t j = 0; j < 75; ++j) {
      Numbers entries(75, -2.0);
      entries[j] = not_a_number;
      BOOST_TEST(kernels->max_abs(entries.data(), entries.size()) == infinity);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace ldgbm::test
