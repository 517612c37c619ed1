ldgbm_module(methods
  SOURCES src/method.cpp src/box.cpp src/units.cpp src/differences.cpp src/discrete_gradient.cpp src/bundle.cpp
          src/inner_iteration.cpp src/ldgbm.cpp src/lmbm.cpp src/dgm.cpp src/r_algorithm.cpp
          src/plus/model.cpp src/plus/proposal.cpp src/plus/diagonal.cpp src/plus/gauge.cpp src/plus/stop_rule.cpp
          src/plus/line_search.cpp src/plus/noise.cpp src/plus/sweep.cpp src/plus/wall.cpp src/plus/ldgbm_plus.cpp
  USES ldgbm_linalg ldgbm_coroutine ldgbm_support)
