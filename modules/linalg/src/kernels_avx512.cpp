#include <xsimd/xsimd.hpp>

#include "kernels_generic.hpp"

namespace ldgbm::linalg {

constinit const Kernels avx512_kernels =
    GenericKernels<xsimd::batch<double, xsimd::avx512f>>::table("avx512");

}  // namespace ldgbm::linalg
