#include "ldgbm/linalg/kernels.hpp"

#include <cstdlib>

#include "kernels_generic.hpp"

namespace ldgbm::linalg {

std::vector<const Kernels*> supported_kernels() {
  std::vector<const Kernels*> supported{&baseline_kernels};
#ifdef LDGBM_X86_DISPATCH
  // Unlike xsimd 8's own detection, these also ask whether the system saves the wide registers.
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2")) supported.push_back(&avx2_kernels);
  if (__builtin_cpu_supports("avx512f")) supported.push_back(&avx512_kernels);
#endif
  return supported;
}

const Kernels& kernels() {
  static const Kernels* const chosen = [] {
    const std::vector<const Kernels*> supported = supported_kernels();
    if (const char* const wanted = std::getenv("LDGBM_SIMD"))
      for (const Kernels* candidate : supported)
        if (std::string_view(wanted) == candidate->name) return candidate;
    return supported.back();
  }();
  return *chosen;
}

}  // namespace ldgbm::linalg
