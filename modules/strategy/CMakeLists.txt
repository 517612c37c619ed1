ldgbm_module(strategy
  SOURCES src/audit.cpp src/local.cpp src/rough.cpp src/signs.cpp src/surrogate.cpp src/wide_search.cpp
  USES ldgbm_paper ldgbm_sqp)
