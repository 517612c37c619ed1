#include "lookout.hpp"

#include "ldgbm/coroutine/driver.hpp"

namespace ldgbm::methods::bundle {

Generator<> Lookout::watch(Generator<> inner) {
  coroutine::Driver driver(std::move(inner));
  while (const coroutine::Probes* probes = driver.next()) {
    co_yield *probes;
    stand_ins_.screen(probes->values);
    const auto least = std::ranges::min_element(probes->values);
    if (!(*least < lowest_.value)) continue;
    const coroutine::Splice& splice =
        probes->splices[static_cast<std::size_t>(least - probes->values.begin())];
    std::ranges::copy(probes->base, lowest_.x.begin());
    for (std::size_t j = splice.begin; j < splice.end; ++j) lowest_.x(j) = splice.source[j];
    lowest_.value = *least;
  }
}

}  // namespace ldgbm::methods::bundle
