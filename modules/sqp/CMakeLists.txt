ldgbm_module(sqp
  SOURCES src/criticality.cpp src/fallback.cpp src/hessian.cpp src/kinks.cpp src/minimiser.cpp src/model.cpp
          src/output_bundles.cpp src/penalty.cpp src/poles.cpp src/proximal_bundle.cpp src/recovery.cpp src/scales.cpp
          src/solver.cpp src/subproblem.cpp src/trial_step.cpp src/trust_region.cpp src/watchdog.cpp
          src/differences.cpp src/elements.cpp src/poll.cpp
  USES ldgbm_bundle)
