// Switches off each safeguard of the default method in turn, or sets any parameter, and shows what that does.
#include <CLI/CLI.hpp>
#include <atomic>
#include <future>
#include <iostream>
#include <map>
#include <thread>

#include "comparison.hpp"
#include "overrides.hpp"
#include "pools.hpp"
#include "safeguards.hpp"

namespace ldgbm::bench {
namespace {

std::vector<Trial> run_all(const std::vector<ModelCase>& cases) {
  std::vector<Trial> trials(cases.size());
  std::atomic<std::size_t> next = 0;
  std::vector<std::future<void>> workers(std::max(1U, std::thread::hardware_concurrency()));
  for (std::future<void>& worker : workers)
    worker = std::async(std::launch::async, [&] {
      for (std::size_t k = next++; k < cases.size(); k = next++)
        trials[k] = run_trial(cases[k], {.starts = cases[k].starts}, {.digest = true});
    });
  for (std::future<void>& worker : workers) worker.get();
  return trials;
}

/// The pools, and their runs under the defaults, made as they are needed.
class Baselines {
 public:
  Baselines(std::uint64_t seed, std::uint64_t seeds, std::size_t every)
      : seed_(seed), seeds_(seeds), every_(every) {}

  Comparison compare(const std::string& settings, const std::vector<Pool>& pools) {
    Comparison comparison;
    for (const Pool pool : pools) {
      const Baseline& baseline = of(pool);
      const Overrides overrides(settings);
      const std::vector<Trial> trials = run_all(baseline.cases);
      for (std::size_t k = 0; k < trials.size(); ++k) comparison.add(baseline.trials[k], trials[k]);
    }
    return comparison;
  }

 private:
  struct Baseline {
    std::vector<ModelCase> cases;
    std::vector<Trial> trials;
  };

  const Baseline& of(Pool pool) {
    Baseline& baseline = baselines_[pool];
    if (!baseline.cases.empty()) return baseline;
    for (std::uint64_t seed = seed_; seed < seed_ + seeds_; ++seed) {
      const std::vector<ModelCase> all = cases_of(pool, seed);
      for (std::size_t k = 0; k < all.size(); k += every_) baseline.cases.push_back(all[k]);
    }
    baseline.trials = run_all(baseline.cases);
    return baseline;
  }

  std::uint64_t seed_;
  std::uint64_t seeds_;
  std::size_t every_;
  std::map<Pool, Baseline> baselines_;
};

int run_ablation(int count, char** words) {
  CLI::App app("Shows what each safeguard of the default method is worth.");
  std::uint64_t seed = 100;
  std::uint64_t seeds = 1;
  std::size_t every = 1;
  std::vector<std::string> only;
  std::vector<std::string> changes;
  std::string given;
  bool list = false;
  app.add_option("--seed", seed, "Each gives other problems")
      ->check(CLI::Range(2, 1'000'000))
      ->capture_default_str();
  app.add_option("--seeds", seeds, "Take the problems of so many seeds together")->check(CLI::Range(1, 100));
  app.add_option("--every", every, "Take only one problem in so many")->check(CLI::PositiveNumber);
  app.add_option("--only", only, "The safeguards whose names or settings contain any of these");
  app.add_option("--set", changes, "Try PART.NAME=VALUE instead, or several joined by commas");
  app.add_option("--given", given, "Settings for both sides, which may make a rare part act more often");
  app.add_flag("--list", list, "Print every parameter with its value");
  CLI11_PARSE(app, count, words);
  if (list) {
    for (const std::string& setting : parameter_settings()) std::cout << setting << '\n';
    return 0;
  }

  std::vector<Safeguard> chosen = changes.empty() ? safeguards() : std::vector<Safeguard>();
  for (const std::string& change : changes)
    chosen.push_back(
        {change,
         change,
         {Pool::one_value, Pool::outputs, Pool::rough, Pool::discrete, Pool::multimodal, Pool::sparse}});
  std::erase_if(chosen, [&](const Safeguard& each) {
    const auto matches = [&](const std::string& text) {
      return (each.name + ' ' + each.off).find(text) != std::string::npos;
    };
    return !only.empty() && std::ranges::none_of(only, matches);
  });
  if (chosen.empty()) throw std::invalid_argument("no safeguard matches --only");
  for (const Safeguard& each : chosen) std::ignore = Overrides(each.off);  // a misspelling shows at once

  const std::optional<Overrides> for_both =
      given.empty() ? std::nullopt : std::make_optional<Overrides>(given);
  Baselines baselines(seed, seeds, every);
  std::cout << "| " << (changes.empty() ? "without" : "with") << " | " << Comparison::headings()
            << " | worse |\n|---|---|---|---|---|---|---|---|\n";
  for (const Safeguard& each : chosen) {
    const Comparison comparison = baselines.compare(each.off, each.pools);
    std::cout << "| " << each.name << " | " << comparison.cells() << " | "
              << (comparison.harmful() ? "yes" : "no") << " |" << std::endl;
  }
  return 0;
}

}  // namespace
}  // namespace ldgbm::bench

int main(int count, char** words) {
  try {
    return ldgbm::bench::run_ablation(count, words);
  } catch (const std::exception& error) {
    std::cerr << "ldgbm-ablation: " << error.what() << '\n';
    return 1;
  }
}
