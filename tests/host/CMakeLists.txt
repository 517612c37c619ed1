# These need only the library, so that they can be built where the tests cannot: with libc++, or for another system.
ldgbm_executable(kill_probe SOURCES kill_probe.c USES ldgbm::ldgbm)
ldgbm_executable(hand_over_probe SOURCES hand_over_probe.cpp USES ldgbm::ldgbm)
target_include_directories(hand_over_probe PRIVATE ..)
target_compile_options(hand_over_probe PRIVATE -O0)

if(BUILD_TESTING AND LDGBM_SIMD)
  ldgbm_executable(foreign_client SOURCES foreign_client.cpp USES ldgbm::ldgbm xsimd)
  target_compile_definitions(foreign_client PRIVATE XTENSOR_USE_XSIMD XTENSOR_DEFAULT_LAYOUT=xt::layout_type::column_major)
  target_compile_options(foreign_client PRIVATE -O0 -ffast-math $<$<BOOL:${LDGBM_HAS_X86_64}>:-march=native>)
  target_link_options(foreign_client PRIVATE -ffast-math)
endif()
