ldgbm_module(strategy
  SOURCES src/plateau.cpp src/strategy.cpp src/surrogate.cpp src/wide_search.cpp
  USES ldgbm_paper ldgbm_sqp)
