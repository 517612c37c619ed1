#include <xsimd/xsimd.hpp>

#include "kernels_generic.hpp"

namespace ldgbm::linalg {

constinit const Kernels sse2_kernels = GenericKernels<xsimd::batch<double, xsimd::sse2>>::table("sse2");

}  // namespace ldgbm::linalg
