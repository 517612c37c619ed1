ldgbm_module(simulator TYPE STATIC
  SOURCES src/numbers.cpp src/output.cpp src/template.cpp src/process.cpp src/scratch.cpp src/simulator.cpp
          src/vector.cpp src/brood.cpp src/table.cpp src/matching.cpp src/nomad_entries.cpp src/nomad.cpp
  USES ldgbm::ldgbm PkgConfig::re2)
