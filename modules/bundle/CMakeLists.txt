ldgbm_module(bundle
  SOURCES src/basis.cpp src/check/axis_poll.cpp src/check/certificate.cpp src/check/check.cpp src/check/poll.cpp
          src/check/principal_axes.cpp src/check/sampling.cpp src/check/termination.cpp src/check/valley.cpp
          src/descent/coordinate_schedule.cpp src/descent/coordinate_search.cpp src/descent/descent.cpp
          src/descent/line_search.cpp src/descent/site.cpp src/descent/stall_window.cpp src/descent/step_control.cpp
          src/gradient/difference_steps.cpp src/gradient/estimator.cpp src/gradient/precision.cpp
          src/hidden/boundary.cpp src/hidden/hidden_constraint.cpp src/hidden/interior.cpp src/model/active_set.cpp
          src/model/diagonal.cpp src/model/direction.cpp src/model/locality.cpp src/model/memory.cpp
          src/model/model.cpp src/model/proximal.cpp src/solver.cpp
  USES ldgbm_core)
