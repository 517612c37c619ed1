ldgbm_module(core
  SOURCES src/box.cpp src/cuts.cpp src/decimal.cpp src/differences.cpp src/goal.cpp src/jacobian.cpp src/line.cpp
          src/loss.cpp src/method.cpp src/noise.cpp src/output_noise.cpp src/output_scaling.cpp src/plateau.cpp
          src/sample.cpp src/scaled_steps.cpp src/scaling.cpp
  USES ldgbm_linalg ldgbm_coroutine ldgbm_support)
