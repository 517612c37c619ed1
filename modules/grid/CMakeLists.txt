ldgbm_module(grid
  SOURCES src/balance.cpp src/branch_and_bound.cpp src/database.cpp src/descent.cpp src/lattice.cpp
          src/model.cpp src/neighbour_poll.cpp src/penalties.cpp src/relaxation.cpp src/sampling.cpp src/search.cpp
  USES ldgbm_sqp)
