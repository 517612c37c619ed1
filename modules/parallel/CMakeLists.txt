ldgbm_module(parallel SOURCES src/parallel.cpp USES ldgbm_solver Threads::Threads)
