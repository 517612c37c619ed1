ldgbm_module(methods
  SOURCES src/method.cpp src/box.cpp src/units.cpp src/differences.cpp src/bundle.cpp
          src/loss.cpp src/reading.cpp
          src/paper/discrete_gradient.cpp src/paper/inner_iteration.cpp src/paper/ldgbm.cpp src/paper/lmbm.cpp
          src/paper/audit.cpp src/paper/dgm.cpp src/paper/r_algorithm.cpp
          src/plus/ldgbm_plus.cpp src/plus/stand_ins.cpp src/plus/frame.cpp
          src/plus/check.cpp src/plus/principal_axes.cpp src/plus/survey.cpp src/plus/certificate.cpp
          src/plus/descent.cpp src/plus/spell.cpp src/plus/room.cpp src/plus/edge.cpp
          src/plus/goal.cpp src/plus/lookout.cpp src/plus/judge.cpp src/plus/sampling.cpp src/plus/sounding.cpp src/plus/valley.cpp
          src/plus/model.cpp src/plus/proposal.cpp src/plus/memory.cpp src/plus/locality.cpp src/plus/faces.cpp
          src/plus/boldness.cpp src/plus/diagonal.cpp src/plus/pace.cpp
          src/plus/gauge.cpp src/plus/site.cpp src/plus/stencil.cpp src/plus/precision.cpp src/plus/noise.cpp
          src/plus/line.cpp src/plus/line_search.cpp src/plus/sweep.cpp src/plus/sweep_schedule.cpp src/plus/wall.cpp
          src/composite/composite.cpp src/composite/pursuit.cpp src/composite/proof.cpp src/composite/penalised.cpp
          src/composite/approach.cpp src/composite/stride.cpp src/composite/kinks.cpp src/composite/weights.cpp
          src/composite/planner.cpp src/composite/local_model.cpp src/composite/jacobian.cpp src/composite/curvature.cpp
          src/composite/sizes.cpp src/composite/poles.cpp src/composite/output_noise.cpp src/composite/blend.cpp
          src/composite/output_stand_ins.cpp src/composite/decimal.cpp src/composite/cuts.cpp
          src/composite/bundle_descent.cpp src/composite/footing.cpp src/composite/flags.cpp
          src/plateau/local.cpp src/plateau/shore.cpp
          src/rough/rough.cpp src/rough/signs.cpp src/rough/wide.cpp src/rough/surrogate.cpp
  USES ldgbm_linalg ldgbm_coroutine ldgbm_support)
