#pragma once

#include "ldgbm/bundle/solver.hpp"
#include "ldgbm/sqp/solver.hpp"

namespace ldgbm::methods::strategy {

/// The local solver that suits the problem, and the start that it takes to make it again from a checkpoint.
class Attempt {
 public:
  /// `problem` must outlive it.
  Attempt(const Problem& problem, Start start) : problem_(problem), start_(std::move(start)) {
    make_solver();
  }
  Attempt(const Attempt&) = delete;
  Attempt& operator=(const Attempt&) = delete;

  Generator<> iterate(double tolerance, const Incumbent& best) {
    co_await solver_->iterate(tolerance, best);
    ++iterations_;
  }

  [[nodiscard]] const LocalSolver& solver() const { return *solver_; }
  [[nodiscard]] std::uint64_t iterations() const { return iterations_; }

  void transfer(checkpoint::Archive& archive) {
    archive(start_, iterations_);
    if (archive.reading()) make_solver();
    archive(*solver_);
  }

 private:
  void make_solver() {
    solver_ = (problem_.has_outputs() ? sqp::make_solver : bundle::make_solver)(problem_, start_);
  }

  const Problem& problem_;
  Start start_;
  std::uint64_t iterations_ = 0;
  std::unique_ptr<LocalSolver> solver_;
};

}  // namespace ldgbm::methods::strategy
