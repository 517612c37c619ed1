ldgbm_module(bench TYPE STATIC SOURCES src/paper.cpp src/trial.cpp src/model_trial.cpp src/table.cpp src/progress_line.cpp
             src/verdicts.cpp src/mixed.cpp src/multimodal.cpp src/sparse.cpp USES ldgbm_problems)

if(LDGBM_BENCHMARKS)
  foreach(name timing peers)
    ldgbm_executable(ldgbm-${name} SOURCES src/${name}_main.cpp USES ldgbm_bench ldgbm_plot PkgConfig::nlopt)
  endforeach()
  target_sources(ldgbm-peers PRIVATE src/peers.cpp src/model_peers.cpp src/mixed_peers.cpp
                 src/global_peers.cpp src/standings.cpp)
  target_link_libraries(ldgbm-peers PRIVATE CLI11::CLI11 Pagmo::pagmo)
  target_sources(ldgbm-timing PRIVATE src/algebra_timing.cpp)
  target_compile_definitions(ldgbm-timing PRIVATE LDGBM_PROGRAM="$<TARGET_FILE:ldgbm_program>")
  add_dependencies(ldgbm-timing ldgbm_program)

  include(parameter_table.cmake)
  set(ablation_sources main.cpp overrides.cpp pools.cpp comparison.cpp safeguards.cpp)
  list(TRANSFORM ablation_sources PREPEND src/ablation/)
  ldgbm_executable(ldgbm-ablation SOURCES ${ablation_sources} USES ldgbm_bench CLI11::CLI11)
  target_include_directories(ldgbm-ablation PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endif()
