#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ldgbm::bench {

/// Every parameter of the default method, as PART.NAME=VALUE.
[[nodiscard]] std::vector<std::string> parameter_settings();

/// Changes parameters of the default method for as long as it lives. No run may be under way as it begins or
/// ends.
class Overrides {
 public:
  /// From PART.NAME=VALUE, separated by commas. Throws std::invalid_argument.
  explicit Overrides(std::string_view settings);
  Overrides(const Overrides&) = delete;
  Overrides& operator=(const Overrides&) = delete;
  ~Overrides();

 private:
  std::vector<std::function<void()>> swaps_;  // each exchanges a parameter with its other value
};

}  // namespace ldgbm::bench
