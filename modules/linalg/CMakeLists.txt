ldgbm_module(linalg SOURCES src/kernels.cpp src/kernels_scalar.cpp src/metric.cpp src/simplex.cpp
             src/symmetric.cpp src/piecewise.cpp src/contest.cpp src/newton_system.cpp src/curvature.cpp
             src/pattern.cpp src/elimination.cpp
             USES ldgbm_checkpoint xtensor)
ldgbm_use_eigen(ldgbm_linalg)
set_source_files_properties(src/pattern.cpp src/elimination.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(NOT LDGBM_SIMD)
  return()
endif()

# Any other processor has only the scalar kernels.
include(CheckCXXSymbolExists)
set(CMAKE_REQUIRED_QUIET ON)
check_cxx_symbol_exists(__x86_64__ "" LDGBM_HAS_X86_64)
check_cxx_symbol_exists(__SSE2__ "" LDGBM_HAS_SSE2)
check_cxx_symbol_exists(__AARCH64EL__ "" LDGBM_HAS_NEON)
target_link_libraries(ldgbm_linalg PRIVATE xsimd)
if(LDGBM_HAS_X86_64 AND LDGBM_HAS_SSE2)
  target_sources(ldgbm_linalg PRIVATE src/kernels_sse2.cpp src/kernels_avx2.cpp src/kernels_avx512.cpp)
  target_compile_definitions(ldgbm_linalg PRIVATE LDGBM_X86_KERNELS)
  set_source_files_properties(src/kernels_avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2 SKIP_UNITY_BUILD_INCLUSION ON)
  set_source_files_properties(src/kernels_avx512.cpp PROPERTIES COMPILE_OPTIONS -mavx512f SKIP_UNITY_BUILD_INCLUSION ON)
elseif(LDGBM_HAS_NEON)
  target_sources(ldgbm_linalg PRIVATE src/kernels_neon.cpp)
  target_compile_definitions(ldgbm_linalg PRIVATE LDGBM_NEON_KERNELS)
endif()
