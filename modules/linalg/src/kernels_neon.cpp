#include <xsimd/xsimd.hpp>

#include "kernels_generic.hpp"

namespace ldgbm::linalg {

constinit const Kernels neon_kernels = GenericKernels<xsimd::batch<double, xsimd::neon64>>::table("neon");

}  // namespace ldgbm::linalg
