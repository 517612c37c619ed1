// A least-absolute-deviations fit through an ask and tell loop: stack_loss stackloss.csv
//
// The data are 21 days of a plant that oxidises ammonia, from K. A. Brownlee, "Statistical Theory and
// Methodology in Science and Engineering" (1965; public domain). Linear programming gives 42.081159.
#include <array>
#include <cstdio>
#include <fstream>
#include <ldgbm/ldgbm.hpp>
#include <string>
#include <vector>

int main(int count, char** arguments) {
  std::ifstream file(count == 2 || count == 3 ? arguments[1] : "");
  std::string header;
  std::getline(file, header);
  std::vector<std::array<double, 4>> days;  // stack loss, air flow, water temperature, acid concentration
  char comma = 0;
  for (std::array<double, 4> day{}; file >> day[0] >> comma >> day[1] >> comma >> day[2] >> comma >> day[3];)
    days.push_back(day);
  if (days.empty() || !file.eof()) {
    std::fputs(
        "usage: stack_loss FILE [TRACE], where FILE is a CSV file with a header and four numbers in each "
        "row\n",
        stderr);
    return 2;
  }

  // Told the residuals, and not only their sum, the solver knows where each kink lies.
  ldgbm::Options options;
  options.outputs = {.loss = ldgbm::Loss::sum_of_abs, .terms = days.size()};
  if (count == 3) options.trace = arguments[2];
  ldgbm::Solver solver({0.0, 0.0, 0.0, 0.0}, options);
  while (const auto request = solver.ask()) {
    const std::span<const double> b = request->x;
    std::vector<double> residuals;
    residuals.reserve(days.size());
    for (const auto& [loss, air, water, acid] : days)
      residuals.push_back(loss - b[0] - b[1] * air - b[2] * water - b[3] * acid);
    solver.tell(request->id, residuals);
  }

  const ldgbm::Result fit = solver.result();
  std::printf("stack loss = %.4f %+.4f air flow %+.4f water temperature %+.4f acid concentration\n", fit.x(0),
              fit.x(1), fit.x(2), fit.x(3));
  std::printf("sum of absolute residuals %.4f, after %s evaluations\n", fit.value,
              std::to_string(fit.evaluations).c_str());
  return fit.status == ldgbm::Status::converged ? 0 : 1;
}
