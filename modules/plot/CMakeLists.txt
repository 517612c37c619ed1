ldgbm_module(plot TYPE STATIC SOURCES src/figure.cpp USES ldgbm_simulator)
