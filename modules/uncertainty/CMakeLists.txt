ldgbm_module(uncertainty
  SOURCES src/linearisation.cpp src/decomposition.cpp src/variance.cpp src/analysis.cpp src/estimate.cpp
  USES ldgbm_core)
target_include_directories(ldgbm_uncertainty SYSTEM PRIVATE
  $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)
# Eigen gets a namespace of its own, or the linker would mix our copy with one that the user compiles with other
# flags. Without its vector code and its look at the caches it gives the same bits on every processor.
target_compile_definitions(ldgbm_uncertainty PRIVATE
  Eigen=ldgbm_eigen EIGEN_DONT_VECTORIZE EIGEN_NO_CPUID EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
