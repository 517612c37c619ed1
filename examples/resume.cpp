// A run that survives a kill: resume FILE [EVALUATIONS]
//
// Each call makes 300 more evaluations, or as many as given, and then dies without warning.
// Call it until it prints the result.
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <ldgbm/ldgbm.hpp>
#include <vector>

int main(int count, char** arguments) try {
  if (count < 2) throw std::invalid_argument("usage: resume FILE [EVALUATIONS]");
  long evaluations_left = count > 2 ? std::atol(arguments[2]) : 300;

  // Total-variation smoothing of a step with a ripple.
  const auto f = [&](std::span<const double> x) {
    if (evaluations_left-- == 0) std::_Exit(3);  // no destructor runs, and nothing is flushed
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double measured = (i < x.size() / 2 ? 0 : 1) + (i % 2 == 0 ? 0.1 : -0.1);
      sum += (x[i] - measured) * (x[i] - measured) + (i > 0 ? 0.5 * std::abs(x[i] - x[i - 1]) : 0);
    }
    return sum;
  };

  ldgbm::Options options;
  options.checkpoint = arguments[1];  // the one line that it takes
  const ldgbm::Result result = ldgbm::minimize(f, std::vector(12, 0.5), options);
  std::cout << to_string(result.status) << " at " << result.value << " after " << result.evaluations
            << " evaluations\n";
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
