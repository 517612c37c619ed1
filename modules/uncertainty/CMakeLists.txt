ldgbm_module(uncertainty
  SOURCES src/linearisation.cpp src/decomposition.cpp src/variance.cpp src/analysis.cpp src/estimate.cpp
  USES ldgbm_core)
ldgbm_use_eigen(ldgbm_uncertainty)
