# Test sources mirror the modules. Most share one program, with a suite and a ctest entry for each file.
set(suites
  linalg/kernels linalg/metric linalg/simplex linalg/piecewise linalg/sparse_algebra
  coroutine/generator
  core/gradients core/autodiff core/observations core/sparsity paper/subgradients
  bundle/estimator bundle/model bundle/line_search bundle/check bundle/hard_cases bundle/ordinary
  sqp/sqp_parts sqp/sqp sqp/escapes strategy/rough strategy/plateau strategy/verdicts
  strategy/scales sqp/endings sqp/sparse
  grid/grid_parts grid/domains uncertainty/errors
  bench/mixed_figures bench/figures bench/output_figures bench/verdict_figures bench/multimodal_figures
  bench/coverage_figures bench/sparse_figures
  solver/contract solver/batches solver/bounds_and_units solver/noise_and_failures solver/resources solver/outputs
  solver/trials solver/trace solver/starts solver/known solver/library_history solver/uncertainty
  host/arithmetic host/layout
  checkpoint/resume checkpoint/files checkpoint/locks checkpoint/kill checkpoint/migration checkpoint/revisions
  checkpoint/output_records checkpoint/digests
  problems/problems
  simulator/text simulator/process simulator/table simulator/dialects simulator/matching simulator/nomad
  c/c_interface
  cli/minimize cli/study cli/queue cli/reports cli/examples
  cli/named_outputs cli/trouble cli/nomad_command cli/changed_study cli/history cli/discrete cli/reuse
  cli/calibration)
set(slow_suites mixed_figures figures output_figures verdict_figures multimodal_figures coverage_figures
                sparse_figures digests)
if(LDGBM_FORTRAN)
  list(APPEND suites fortran/fortran)
endif()
if(LDGBM_MPI)
  list(APPEND suites mpi/mpi)
endif()

add_library(test_support INTERFACE)
target_include_directories(test_support INTERFACE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/modules)
target_link_libraries(test_support INTERFACE ldgbm::ldgbm Boost::unit_test_framework)
target_compile_definitions(test_support INTERFACE
  SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" PROGRAM_FOLDER="${PROJECT_BINARY_DIR}/bin" LAYOUT=${ldgbm_layout})

list(TRANSFORM suites APPEND _test.cpp OUTPUT_VARIABLE sources)
ldgbm_executable(unit_tests SOURCES main.cpp support/sandbox.cpp ${sources}
                 USES test_support ldgbm_bench ldgbm_simulator nlohmann_json::nlohmann_json)
# Optimising the tests themselves would only slow the build.
target_compile_options(unit_tests PRIVATE -O0)
# The linker keeps the first copy of each inline function. With the tests' own, the library runs three times slower
# under the sanitizers, so its copies come first.
if(LINUX AND NOT BUILD_SHARED_LIBS)
  target_link_options(unit_tests PRIVATE "LINKER:--whole-archive,$<TARGET_FILE:ldgbm::ldgbm>,--no-whole-archive")
endif()
target_precompile_headers(unit_tests PRIVATE support/common.hpp)
set_source_files_properties(main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
foreach(suite IN LISTS suites)
  cmake_path(GET suite FILENAME name)
  add_test(NAME ${suite} COMMAND unit_tests --run_test=${name}_suite)
  set_tests_properties(${suite} PROPERTIES TIMEOUT 900)
  if(name IN_LIST slow_suites)
    set_tests_properties(${suite} PROPERTIES LABELS slow COST 100)
  endif()
endforeach()

# On its own, so that ThreadSanitizer needs only the library.
ldgbm_executable(parallel_tests SOURCES main.cpp parallel/parallel_test.cpp USES test_support)
add_test(NAME parallel COMMAND parallel_tests)

add_library(no_locks MODULE checkpoint/no_locks.cpp)
set_target_properties(no_locks PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(no_locks PRIVATE ${CMAKE_DL_LIBS})
ldgbm_compile_flags(no_locks)

ldgbm_executable(allocation_probe SOURCES solver/allocation_probe.cpp USES ldgbm_problems)
if(LDGBM_FORTRAN)
  ldgbm_executable(fortran_probe SOURCES fortran/probe.f90 USES ldgbm::fortran)
  target_compile_options(fortran_probe PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-ffpe-trap=invalid,zero,overflow>)
endif()
if(LDGBM_MPI)
  ldgbm_executable(mpi_probe SOURCES mpi/probe.cpp mpi/manners.cpp USES ldgbm::mpi)
endif()

option(LDGBM_FUZZERS "Build the libFuzzer targets" OFF)
if(LDGBM_FUZZERS)
  foreach(target checkpoint text table nomad)
    ldgbm_executable(fuzz_${target} SOURCES fuzz/fuzzer.cpp USES ldgbm_simulator)
    target_compile_definitions(fuzz_${target} PRIVATE FUZZ_TARGET=exercise_${target})
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()

add_dependencies(unit_tests hand_over_probe kill_probe)
if(TARGET foreign_client)
  add_dependencies(unit_tests foreign_client)
  add_test(NAME host/foreign_client COMMAND foreign_client)
endif()
add_test(NAME host/kernels
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/host/hand-over $<TARGET_FILE:hand_over_probe> $<TARGET_FILE:hand_over_probe>)
add_test(NAME host/kills COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/host/kills $<TARGET_FILE:kill_probe> $<TARGET_FILE:kill_probe>)
if(LDGBM_BENCHMARKS)
  add_test(NAME bench/peers COMMAND ldgbm-peers --max-n 2 --plot profiles.svg --csv peers.csv)
  set_tests_properties(bench/peers PROPERTIES PASS_REGULAR_EXPRESSION "ldgbm_plus \\| 10 .*CMA-ES \\| [1-9]")
  add_test(NAME bench/output_peers COMMAND ldgbm-peers --outputs max,textbook --max-n 2 --plot outputs.svg --csv outputs.csv)
  set_tests_properties(bench/output_peers PROPERTIES PASS_REGULAR_EXPRESSION "SLSQP \\| [1-9].*COBYLA \\| [1-9][0-9]")
  add_test(NAME bench/smooth_peers COMMAND ldgbm-peers --smooth --max-n 2 --plot smooth.svg --csv smooth.csv)
  set_tests_properties(bench/smooth_peers PROPERTIES PASS_REGULAR_EXPRESSION "in a box.*BOBYQA \\| [1-9][0-9]")
  add_test(NAME bench/mixed_peers COMMAND ldgbm-peers --discrete --max-n 3 --plot mixed.svg --csv mixed.csv)
  set_tests_properties(bench/mixed_peers PROPERTIES PASS_REGULAR_EXPRESSION "rounding \\| [1-9].*GACO \\| [1-9].*IHS \\|")
  add_test(NAME bench/global_peers COMMAND ldgbm-peers --multimodal 1 --max-n 2 --plot global.svg --csv global.csv)
  set_tests_properties(bench/global_peers PROPERTIES PASS_REGULAR_EXPRESSION "CMA-ES.* \\| [1-9].*MLSL")
  add_test(NAME bench/verdicts COMMAND ldgbm-peers --verdicts 5 --max-n 40)
  set_tests_properties(bench/verdicts PROPERTIES PASS_REGULAR_EXPRESSION "unbounded \\| 5 \\| 5 .*n = 40: 0.0")
  add_test(NAME bench/ablation COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/bench/ablation $<TARGET_FILE:ldgbm-ablation>)
endif()

if(LDGBM_PYTHON)
  add_subdirectory(python)
endif()

# What a consumer meets depends on neither our compiler nor our flags, so one build tests it.
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_subdirectory(docs)
  add_subdirectory(packaging)
  add_test(NAME cli/million_rows COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cli/million-rows $<TARGET_FILE:ldgbm_program>)
  set_tests_properties(cli/million_rows PROPERTIES LABELS slow COST 80)
endif()
