ldgbm_module(simulator TYPE STATIC
  SOURCES src/numbers.cpp src/output.cpp src/template.cpp src/process.cpp src/scratch.cpp src/simulator.cpp
  USES ldgbm::ldgbm PkgConfig::re2)
