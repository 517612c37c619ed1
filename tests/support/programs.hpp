#pragma once

#include "support/common.hpp"
#include "support/sandbox.hpp"

namespace ldgbm::test {

/// Shell that prints `l1` of the point in the file "$1", to the last bit.
inline const std::string print_l1 =
    R"(awk '{ for (i = 1; i <= NF; ++i) s += $i > 1 ? $i - 1 : 1 - $i; printf "%.17g\n", s }' "$1")";

/// A sandbox with that as the program ./l1.
struct WithProgram : Sandbox {
  WithProgram() { script("l1", "exec " + print_l1); }
};

}  // namespace ldgbm::test
