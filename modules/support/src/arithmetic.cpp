#include "ldgbm/support/arithmetic.hpp"

#if defined(__x86_64__) && defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace ldgbm::support {

#if defined(__x86_64__) && defined(__SSE2__)

// Most hosts have the defaults, with the flag for inexact results long since raised. Then nothing is written.
DefaultArithmetic::DefaultArithmetic() : host_(_mm_getcsr()) {
  constexpr unsigned flags = _MM_EXCEPT_MASK;
  constexpr unsigned defaults = _MM_MASK_MASK;  // no traps, round to nearest, no flushing
  if ((host_ & ~flags) != defaults) _mm_setcsr(defaults);
}

DefaultArithmetic::~DefaultArithmetic() {
  if (_mm_getcsr() != host_) _mm_setcsr(host_);
}

#else

DefaultArithmetic::DefaultArithmetic() {
  std::fegetenv(&host_);
  std::fesetenv(FE_DFL_ENV);
}

DefaultArithmetic::~DefaultArithmetic() { std::fesetenv(&host_); }

#endif

}  // namespace ldgbm::support
