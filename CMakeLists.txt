cmake_minimum_required(VERSION 3.25)
project(ldgbm VERSION 1.2.0 LANGUAGES CXX
        DESCRIPTION "Derivative-free minimisation of nonsmooth functions")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(modules/packaging/targets.cmake)
include(modules/packaging/dependencies.cmake)

add_subdirectory(modules)
if(LDGBM_EXAMPLES)
  add_subdirectory(examples)
endif()
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(tests/host EXCLUDE_FROM_ALL)
endif()
if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
