ldgbm_module(linalg SOURCES src/kernels.cpp src/kernels_baseline.cpp src/metric.cpp src/simplex.cpp
             src/symmetric.cpp src/piecewise.cpp
             USES ldgbm_checkpoint xtensor xsimd)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  target_sources(ldgbm_linalg PRIVATE src/kernels_avx2.cpp src/kernels_avx512.cpp)
  target_compile_definitions(ldgbm_linalg PRIVATE LDGBM_X86_DISPATCH)
  set_source_files_properties(src/kernels_avx2.cpp PROPERTIES COMPILE_OPTIONS -mavx2)
  set_source_files_properties(src/kernels_avx512.cpp PROPERTIES COMPILE_OPTIONS -mavx512f)
  set_source_files_properties(src/kernels_avx2.cpp src/kernels_avx512.cpp PROPERTIES
                              SKIP_UNITY_BUILD_INCLUSION ON)
endif()
