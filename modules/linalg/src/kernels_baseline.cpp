#include "kernels_generic.hpp"

namespace ldgbm::linalg {

#ifdef LDGBM_X86_DISPATCH
constinit const Kernels baseline_kernels = GenericKernels<xsimd::sse2>::table("sse2");
#else
constinit const Kernels baseline_kernels = GenericKernels<xsimd::default_arch>::table("default");
#endif

}  // namespace ldgbm::linalg
