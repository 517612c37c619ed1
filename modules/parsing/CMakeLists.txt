ldgbm_module(parsing SOURCES src/numbers.cpp src/records.cpp src/vector.cpp USES ldgbm_core)
