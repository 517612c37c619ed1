# The project that pip builds. The library's own build adds the extension in src, under LDGBM_PYTHON.
cmake_minimum_required(VERSION 3.25)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type")
project(ldgbm_python LANGUAGES CXX)

set(LDGBM_PYTHON ON)
set(BUILD_SHARED_LIBS OFF)
if(EXISTS ${PROJECT_SOURCE_DIR}/library)
  add_subdirectory(library)  # in an sdist
else()
  add_subdirectory(../.. library)
endif()
install(TARGETS ldgbm_python DESTINATION ldgbm)
