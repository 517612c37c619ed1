#include "penalties.hpp"

#include "ldgbm/core/tolerance.hpp"
#include "ldgbm/grid/parameters.hpp"
#include "ldgbm/sqp/penalty.hpp"

namespace ldgbm::methods::grid {
namespace {

// The regression resolves no finer relative tolerance. Near f = 0 that refers to this share of a typical
// change.
constexpr double finest_tolerance = 1e-12;
constexpr double typical_share = 1e-6;

}  // namespace

Penalties::Penalties(const Lattice& lattice)
    : lattice_(lattice), merit_(lattice.problem().shape), floors_(merit_.penalties), multipliers_(floors_) {
  if (merit_.shape.terms == 1 && merit_.shape.loss == Loss::sum) multipliers_(0) = 1;
}

double Penalties::ftol(double tolerance, const Sample& sample) const {
  return Tolerance{std::max(tolerance, finest_tolerance), typical_share * typical_}.ftol(merit_(sample.y));
}

Relaxation Penalties::relax(const Model& model, const Box& region) const {
  const Problem& problem = lattice_.problem();
  const Outputs& shape = problem.shape;
  const Vector scales = lattice_.scales(model.centre().x);
  sqp::Merit merit = merit_;
  sqp::relax_penalties(merit, model.centre().y, model.jacobian().norms(scales), multipliers_);
  // A constraint on discrete variables alone must not be backed off: the optimum may meet it exactly.
  const Vector real_norms =
      model.jacobian().norms(lattice_.discrete().within(scales, linalg::zeros(scales.size())));
  for (std::size_t i = shape.terms; i < shape.size(); ++i) {
    merit.penalties(i) = std::max(merit.penalties(i), floors_(i));
    const double backoff = tuning::grid_penalties.backoff * real_norms(i);
    merit.backoffs(i) = i < shape.terms + shape.inequalities && backoff > problem.feasibility ? backoff : 0;
  }
  return {model, std::move(merit), multipliers_, region, scales, problem.feasibility};
}

void Penalties::adopt(const Relaxation& relaxation) {
  const Model& model = relaxation.model();
  merit_ = relaxation.merit();
  multipliers_ = relaxation.root().multipliers;
  if (typical_ == 0)
    typical_ =
        sqp::loss_gradient_bound(merit_.shape, model.centre().y, model.jacobian().norms(model.lengths()));
}

void Penalties::raise(std::size_t i) {
  merit_.penalties(i) = floors_(i) = tuning::grid_penalties.growth * merit_.penalties(i);
}

void Penalties::note_trial(const Relaxation& relaxation, const Candidate& expected, const Sample& found) {
  const Problem& problem = lattice_.problem();
  if (found.failed() || !problem.feasible(relaxation.root().outputs) || overwhelming(found)) return;
  for (std::size_t i = problem.shape.terms; i < floors_.size(); ++i) {
    const double excess = excess_of(problem.shape, i, found.y(i));
    const double foreseen = excess_of(problem.shape, i, expected.outputs(i));
    if (excess > problem.feasibility && foreseen > tuning::grid_penalties.foreseen_share * excess) raise(i);
  }
}

bool Penalties::overwhelming(const Sample& sample) const {
  const double size = typical_ + std::abs(loss_of(merit_.shape, sample.y));
  return !(merit_.penalty_term(sample.y) < tuning::grid_penalties.most * size);
}

bool Penalties::raise_against(const Sample& infeasible) {
  if (overwhelming(infeasible)) return false;
  const double before = merit_.penalty_term(infeasible.y);
  for (std::size_t i = merit_.shape.terms; i < floors_.size(); ++i)
    if (excess_of(merit_.shape, i, infeasible.y(i)) > lattice_.problem().feasibility) raise(i);
  return merit_.penalty_term(infeasible.y) > before;
}

}  // namespace ldgbm::methods::grid
