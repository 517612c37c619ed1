#pragma once

#include "ldgbm/bench/model_trial.hpp"

/// Trials on large problems that are told in their terms.
namespace ldgbm::bench {

/// It is solved as the paper's cases are, which above n = 50 is to an error of 1e-3.
struct TermsCase {
  std::string id;
  problems::Model model;
};

/// The cases of that `case_set` which have local terms. The set "sparse" has the paper's six such problems at
/// n = 1000 and 10,000, jittered and shuffled, and a generated one of 1000 to 5000 variables for each
/// structure and loss.
[[nodiscard]] std::vector<TermsCase> terms_set(std::string_view name, std::uint64_t seed);

[[nodiscard]] Trial run_trial(const TermsCase& task, const Options& options, const Rules& rules);

/// It has none of the paper's figures, which are for one value.
[[nodiscard]] std::string format_terms_table(std::span<const Trial> trials);

}  // namespace ldgbm::bench
