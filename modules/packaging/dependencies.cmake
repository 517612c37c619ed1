# Apple's library has std::to_chars for doubles only from that release on.
if(CMAKE_SYSTEM_NAME STREQUAL Darwin AND CMAKE_OSX_DEPLOYMENT_TARGET AND CMAKE_OSX_DEPLOYMENT_TARGET VERSION_LESS 13.3)
  message(FATAL_ERROR "ldgbm needs macOS 13.3, but CMAKE_OSX_DEPLOYMENT_TARGET is ${CMAKE_OSX_DEPLOYMENT_TARGET}")
endif()

find_package(Threads REQUIRED)
option(LDGBM_SIMD "Build the vector kernels, beside the scalar ones that give the same bits" ON)
# Off unless asked for, since pip builds it for the interpreter that is to use it.
option(LDGBM_PYTHON "Build the Python package, for Python_EXECUTABLE" OFF)

# All that is missing goes into one message.
set(ldgbm_missing "")
macro(ldgbm_find name)
  find_package(${ARGN} QUIET)
  if(NOT ${ARGV1}_FOUND)
    list(APPEND ldgbm_missing "${name}")
  endif()
endmacro()

# Only headers are wanted of these, but Debian keeps their CMake files where a cross build does not look.
file(GLOB multiarch /usr/lib/*-linux-*/cmake)
ldgbm_find("Boost 1.74 or later" Boost 1.74 CONFIG PATHS ${multiarch})
ldgbm_find(xtensor xtensor CONFIG PATHS ${multiarch})
ldgbm_find(Eigen Eigen3 CONFIG PATHS /usr/share/eigen3/cmake)
if(LDGBM_SIMD)
  ldgbm_find(xsimd xsimd CONFIG PATHS ${multiarch})
endif()
if(LDGBM_PYTHON)
  ldgbm_find("Python 3.10 or later with its headers" Python 3.10 COMPONENTS Interpreter Development.Module)
  set(PYBIND11_NOPYTHON ON)  # only its headers are wanted
  ldgbm_find("pybind11 2.10 or later" pybind11 2.10 CONFIG)
endif()
if(ldgbm_missing)
  list(JOIN ldgbm_missing ", " ldgbm_missing)
  file(READ ${CMAKE_CURRENT_LIST_DIR}/missing.txt ldgbm_advice)
  string(CONFIGURE "${ldgbm_advice}" ldgbm_advice @ONLY)
  message(FATAL_ERROR "${ldgbm_advice}")
endif()

# An optional part is AUTO (built if `condition` holds) at the top level, and OFF inside another project.
macro(ldgbm_optional name help)
  if(PROJECT_IS_TOP_LEVEL)
    set(${name} AUTO CACHE STRING "${help}: AUTO, ON or OFF")
  else()
    set(${name} OFF CACHE STRING "${help}: AUTO, ON or OFF")
  endif()
endmacro()

macro(ldgbm_require name needs)
  if(NOT (${ARGN}))
    if(NOT ${name} STREQUAL "AUTO")
      message(FATAL_ERROR "${name} needs ${needs}")
    endif()
    message(STATUS "${name} is off: it needs ${needs}")
    set(${name} OFF)
  endif()
endmacro()

include(CheckLanguage)
option(LDGBM_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
if(PROJECT_IS_TOP_LEVEL OR LDGBM_EXAMPLES)
  enable_language(C)
endif()

ldgbm_optional(LDGBM_PROGRAM "Build the ldgbm program")
if(LDGBM_PROGRAM)
  find_package(CLI11 QUIET)
  find_package(nlohmann_json QUIET)
  find_package(tomlplusplus QUIET)
  find_package(PkgConfig QUIET)
  if(PkgConfig_FOUND)
    pkg_check_modules(re2 QUIET IMPORTED_TARGET re2)
  endif()
  if(re2_FOUND)
    # The system's RE2 is of no use to a build for another processor or standard library.
    try_compile(re2_links SOURCE_FROM_CONTENT re2.cpp
                "#include <re2/re2.h>\nint main() { return RE2(std::string()).ok() ? 0 : 1; }"
                LINK_LIBRARIES PkgConfig::re2 CXX_STANDARD 20 NO_CACHE)
  endif()
  ldgbm_require(LDGBM_PROGRAM "Linux, CLI11, nlohmann-json, toml++, pkg-config, and an RE2 that this compiler can link"
                LINUX AND CLI11_FOUND AND nlohmann_json_FOUND AND tomlplusplus_FOUND AND re2_links)
endif()

ldgbm_optional(LDGBM_BENCHMARKS "Build ldgbm-timing and ldgbm-peers")
if(LDGBM_BENCHMARKS)
  if(LDGBM_PROGRAM)
    pkg_check_modules(nlopt QUIET IMPORTED_TARGET nlopt)
    find_package(Pagmo QUIET)
  endif()
  ldgbm_require(LDGBM_BENCHMARKS "LDGBM_PROGRAM, NLopt and pagmo" LDGBM_PROGRAM AND nlopt_FOUND AND Pagmo_FOUND)
endif()

ldgbm_optional(LDGBM_MPI "Build ldgbm::mpi")
if(LDGBM_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  ldgbm_require(LDGBM_MPI "an MPI library" MPI_CXX_FOUND)
endif()

ldgbm_optional(LDGBM_FORTRAN "Build ldgbm::fortran")
if(LDGBM_FORTRAN)
  if(NOT CMAKE_Fortran_COMPILER)
    unset(CMAKE_Fortran_COMPILER CACHE)  # one may have been installed since the last look
  endif()
  check_language(Fortran)
  ldgbm_require(LDGBM_FORTRAN "a Fortran compiler" CMAKE_Fortran_COMPILER)
  if(LDGBM_FORTRAN)
    enable_language(Fortran)
  endif()
endif()

if(PROJECT_IS_TOP_LEVEL)
  ldgbm_optional(BUILD_TESTING "Build the tests")
  if(BUILD_TESTING)
    find_package(Boost QUIET CONFIG COMPONENTS unit_test_framework)
    ldgbm_require(BUILD_TESTING "Boost.Test, LDGBM_PROGRAM and LDGBM_EXAMPLES"
                  TARGET Boost::unit_test_framework AND LDGBM_PROGRAM AND LDGBM_EXAMPLES)
  endif()
endif()
