#pragma once

#include "ldgbm/checkpoint/archive.hpp"

namespace ldgbm::methods::bundle {

/// When to try a coordinate search. It competes with the model's steps by the reduction of f for each
/// evaluation.
class CoordinateSchedule {
 public:
  explicit CoordinateSchedule(std::size_t n);

  /// `span` is the step in its largest coordinate.
  void record_step(double reduction, double evaluations, double span);
  void record_search(double reduction, double evaluations, double gradient_cost);

  [[nodiscard]] bool due() const;

  /// The steps' recent reduction of f for each evaluation.
  [[nodiscard]] double rate(double gradient_cost) const { return reduction_ / gradient_cost; }
  /// Their recent span.
  [[nodiscard]] double span() const { return span_; }

  void transfer(checkpoint::Archive& archive) { archive(reduction_, span_, since_search_, wait_, won_); }

 private:
  double n_;
  double reduction_ = 0;
  double span_ = 0;
  double since_search_ = 0;  // evaluations
  double wait_;              // in gradients, after a search that lost
  bool won_ = false;
};

}  // namespace ldgbm::methods::bundle
