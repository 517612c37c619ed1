#pragma once

#include <memory>

// The one place that includes xtensor, which moved its headers in release 0.26.
#if __has_include(<xtensor/containers/xtensor.hpp>)
#include <xtensor/containers/xadapt.hpp>
#include <xtensor/containers/xtensor.hpp>
#else
#include <xtensor/xadapt.hpp>
#include <xtensor/xtensor.hpp>
#endif

namespace ldgbm {

// These are xt::xtensor<double, 1> and <double, 2> with every default spelt out, since a client's macros,
// such as XTENSOR_USE_XSIMD, change those.
using Vector =
    xt::xtensor_container<xt::uvector<double, std::allocator<double>>, 1, xt::layout_type::row_major>;
using Matrix = xt::xtensor_container<Vector::storage_type, 2, xt::layout_type::row_major>;

}  // namespace ldgbm
