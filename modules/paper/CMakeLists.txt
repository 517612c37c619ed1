ldgbm_module(paper
  SOURCES src/dgm.cpp src/discrete_gradient.cpp src/inner_iteration.cpp src/ldgbm.cpp src/lmbm.cpp src/r_algorithm.cpp
  USES ldgbm_core)
