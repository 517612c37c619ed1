// A client that is built with flags and macros of its own, and mixes its tensors with the library's.
#include <ldgbm/ldgbm.hpp>

int main() try {
  const xt::xtensor<double, 1> wanted = xt::arange<double>(21);
  const auto f = [&](const auto& x) { return xt::sum(xt::square(x - wanted))(); };
  ldgbm::Options options;
  options.upper = wanted + 100;
  options.scale = xt::ones_like(wanted);
  ldgbm::Solver solver(xt::zeros_like(wanted), options);
  for (ldgbm::Batch batch = solver.ask_batch(8); !batch.empty(); batch = solver.ask_batch(8)) {
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (batch.x(i, 1) != batch.point(i)[1]) return 1;
      solver.tell(batch.ids[i], f(ldgbm::as_xtensor(batch.point(i))));
    }
  }
  ldgbm::Result result = solver.result();
  result.x = result.x - wanted;
  return result.status == ldgbm::Status::converged && xt::amax(xt::abs(result.x))() < 1e-2 ? 0 : 1;
} catch (const std::exception&) {
  return 1;
}
