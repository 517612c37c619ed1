ldgbm_module(support SOURCES src/text.cpp src/file.cpp src/arithmetic.cpp)
