#pragma once

// The one place that includes xtensor, which moved its headers in release 0.26.
#if __has_include(<xtensor/containers/xtensor.hpp>)
#include <xtensor/containers/xadapt.hpp>
#include <xtensor/containers/xtensor.hpp>
#else
#include <xtensor/xadapt.hpp>
#include <xtensor/xtensor.hpp>
#endif

namespace ldgbm {

using Vector = xt::xtensor<double, 1>;
using Matrix = xt::xtensor<double, 2>;  ///< row-major

}  // namespace ldgbm
