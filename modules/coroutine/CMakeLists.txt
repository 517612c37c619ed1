ldgbm_module(coroutine SOURCES src/driver.cpp)
