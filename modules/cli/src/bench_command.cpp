#include <iostream>

#include "commands.hpp"
#include "ldgbm/bench/progress_line.hpp"
#include "ldgbm/bench/sparse.hpp"
#include "ldgbm/bench/table.hpp"
#include "ldgbm/support/file.hpp"
#include "ldgbm/support/text.hpp"

namespace ldgbm::cli {
namespace {

struct Label {
  std::string id;
  std::string name;
  std::size_t n;
};
Label label_of(const problems::Problem& problem) { return {problem.id, problem.name, problem.n()}; }
Label label_of(const bench::TermsCase& task) { return {task.id, task.model.name, task.model.n()}; }

template <class Case>
std::vector<Case> chosen_cases(std::vector<Case> cases, const Arguments& arguments) {
  const std::vector<std::string> names = arguments.list("--problem");
  const auto called = [](const Case& task, const std::string& name) {
    const Label label = label_of(task);
    return label.id == name || label.name.substr(0, label.name.find('/')) == name;
  };
  for (const std::string& name : names)
    if (std::ranges::none_of(cases, [&](const auto& problem) { return called(problem, name); }))
      throw std::invalid_argument("the set has no problem '" + name + "'");
  const std::size_t least = arguments.count("--min-n").value_or(1);
  const std::size_t most = arguments.count("--max-n").value_or(max_dimension);
  std::erase_if(cases, [&](const Case& problem) {
    const bool named =
        names.empty() || std::ranges::any_of(names, [&](const auto& name) { return called(problem, name); });
    return !named || label_of(problem).n < least || label_of(problem).n > most;
  });
  if (cases.empty()) throw std::invalid_argument("no case passes the filters");
  return cases;
}

/// Prints a table for each method.
template <class Case>
void run_cases(const std::vector<Case>& cases, const std::vector<Method>& methods, Options options,
               std::string (*format)(std::span<const bench::Trial>), const Arguments& arguments) {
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
    for (const Case& task : cases) {
      line.show_bar(
          finished++, methods.size() * cases.size(),
          support::concat(to_string(method), " on ", label_of(task).id, ", n = ", label_of(task).n));
      trials.push_back(bench::run_trial(task, options, rules));
      csv += bench::csv_row(trials.back());
      write_csv();
    }
    line.clear();
    std::cout << format(trials) << std::endl;
  }
}

}  // namespace

int bench_command(const Arguments& arguments) {
  Options options;
  options.seed = arguments.count("--seed", 0).value_or(options.seed);
  options.tolerance = arguments.number("--tolerance").value_or(options.tolerance);
  const std::string set = arguments.text("--set", "paper");
  std::vector<Method> methods;
  for (const std::string& name : arguments.list("--method")) methods.push_back(method_from_string(name));
  if (arguments.has("--terms") || set == "sparse") {
    if (std::ranges::any_of(methods, [](Method method) { return method != Method::ldgbm_plus; }))
      throw std::invalid_argument("only the method ldgbm_plus makes use of terms");
    run_cases(chosen_cases(bench::terms_set(set, options.seed), arguments), {Method::ldgbm_plus}, options,
              bench::format_terms_table, arguments);
    return success;
  }
  if (methods.empty())
    methods = {Method::ldgbm_plus, Method::ldgbm, Method::dgm, Method::lmbm, Method::r_algorithm};
  run_cases(chosen_cases(bench::case_set(set, options.seed), arguments), methods, options,
            bench::format_table, arguments);
  return success;
}

}  // namespace ldgbm::cli
