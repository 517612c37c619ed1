ldgbm_module(c SOURCES src/ldgbm_c.cpp USES ldgbm_solver)
