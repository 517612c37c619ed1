ldgbm_module(strategy
  SOURCES src/discrete_variables.cpp src/early_stop.cpp src/joint_moves.cpp src/minima.cpp src/plateau.cpp src/ray.cpp
          src/rescaling.cpp src/scale_check.cpp src/start_points.cpp src/strategy.cpp src/surrogate.cpp
          src/wide_search.cpp src/yardstick.cpp
  USES ldgbm_paper ldgbm_grid)
# Boost 1.74's Sobol sequence would otherwise need std::unary_function, which libc++ no longer has.
target_compile_definitions(ldgbm_strategy PRIVATE BOOST_NO_CXX98_FUNCTION_BASE=)
