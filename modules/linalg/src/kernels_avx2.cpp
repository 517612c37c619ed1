#include <xsimd/xsimd.hpp>

#include "kernels_generic.hpp"

namespace ldgbm::linalg {

constinit const Kernels avx2_kernels = GenericKernels<xsimd::batch<double, xsimd::avx2>>::table("avx2");

}  // namespace ldgbm::linalg
