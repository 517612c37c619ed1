#include "ldgbm/linalg/kernels.hpp"

#include <cstdlib>

#include "kernels_generic.hpp"

namespace ldgbm::linalg {

std::vector<const Kernels*> supported_kernels() {
  std::vector<const Kernels*> supported{&scalar_kernels};
#ifdef LDGBM_NEON_KERNELS
  supported.push_back(&neon_kernels);
#endif
#ifdef LDGBM_X86_KERNELS
  supported.push_back(&sse2_kernels);
  // Unlike xsimd 8's own detection, these also ask whether the system saves the wide registers.
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2")) supported.push_back(&avx2_kernels);
  if (__builtin_cpu_supports("avx512f")) supported.push_back(&avx512_kernels);
#endif
  return supported;
}

const Kernels& choose_kernels() {
  const std::vector<const Kernels*> supported = supported_kernels();
  if (const char* const wanted = std::getenv("LDGBM_SIMD"))
    for (const Kernels* candidate : supported)
      if (std::string_view(wanted) == candidate->name) return *candidate;
  return *supported.back();
}

}  // namespace ldgbm::linalg
