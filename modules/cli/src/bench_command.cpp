#include <iostream>

#include "commands.hpp"
#include "ldgbm/bench/progress_line.hpp"
#include "ldgbm/bench/table.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::cli {
namespace {

std::vector<problems::Problem> chosen_cases(const Arguments& arguments, std::uint64_t seed) {
  std::vector<problems::Problem> cases = bench::case_set(arguments.text("--set", "paper"), seed);
  const std::vector<std::string> names = arguments.list("--problem");
  const auto called = [](const problems::Problem& problem, const std::string& name) {
    return problem.id == name || problem.name.substr(0, problem.name.find('/')) == name;
  };
  for (const std::string& name : names)
    if (std::ranges::none_of(cases, [&](const auto& problem) { return called(problem, name); }))
      throw std::invalid_argument("the set has no problem '" + name + "'");
  const std::size_t least = arguments.count("--min-n").value_or(1);
  const std::size_t most = arguments.count("--max-n").value_or(max_dimension);
  std::erase_if(cases, [&](const problems::Problem& problem) {
    const bool named =
        names.empty() || std::ranges::any_of(names, [&](const auto& name) { return called(problem, name); });
    return !named || problem.n() < least || problem.n() > most;
  });
  if (cases.empty()) throw std::invalid_argument("no case passes the filters");
  return cases;
}

}  // namespace

int bench_command(const Arguments& arguments) {
  Options options;
  options.seed = arguments.count("--seed", 0).value_or(options.seed);
  options.tolerance = arguments.number("--tolerance").value_or(options.tolerance);
  const std::vector<problems::Problem> cases = chosen_cases(arguments, options.seed);
  std::vector<Method> methods;
  for (const std::string& name : arguments.list("--method")) methods.push_back(method_from_string(name));
  if (methods.empty())
    methods = {Method::ldgbm_plus, Method::ldgbm, Method::dgm, Method::lmbm, Method::r_algorithm};
  const bench::Rules rules{
      .budget = std::min<std::uint64_t>(arguments.count("--budget").value_or(13'000), 1'000'000'000),
      .time_cap = arguments.positive("--time-cap").value_or(20),
      .digits = static_cast<int>(std::min<std::uint64_t>(arguments.count("--digits").value_or(0), 17))};

  std::string csv = bench::csv_header();
  const auto write_csv = [&] {
    if (arguments.has("--csv")) support::write_file(arguments.text("--csv"), csv);
  };
  write_csv();
  bench::ProgressLine line;
  std::size_t finished = 0;
  for (const Method method : methods) {
    options.method = method;
    std::vector<bench::Trial> trials;
    for (const problems::Problem& problem : cases) {
      line.show_bar(finished++, methods.size() * cases.size(),
                    support::concat(to_string(method), " on ", problem.id, ", n = ", problem.n()));
      trials.push_back(bench::run_trial(problem, options, rules));
      csv += bench::csv_row(trials.back());
      write_csv();
    }
    line.clear();
    std::cout << bench::format_table(trials) << std::endl;
  }
  return success;
}

}  // namespace ldgbm::cli
