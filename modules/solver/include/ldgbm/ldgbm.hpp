#pragma once

// The whole C++ interface, but for the MPI driver in <ldgbm/mpi.hpp>.
#include "ldgbm/domain.hpp"
#include "ldgbm/errors.hpp"
#include "ldgbm/minimize.hpp"
#include "ldgbm/options.hpp"
#include "ldgbm/parallel.hpp"
#include "ldgbm/result.hpp"
#include "ldgbm/solver.hpp"
#include "ldgbm/trials.hpp"
#include "ldgbm/vector.hpp"
#include "ldgbm/version.h"
