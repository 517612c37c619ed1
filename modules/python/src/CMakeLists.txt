# The package stands in the build's python folder, ready for PYTHONPATH.
set(package ${PROJECT_BINARY_DIR}/python/ldgbm)
Python_add_library(ldgbm_python MODULE WITH_SOABI core.cpp)
target_link_libraries(ldgbm_python PRIVATE ldgbm::ldgbm pybind11::pybind11_headers)
ldgbm_compile_flags(ldgbm_python)
set_target_properties(ldgbm_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
if(LINUX)
  # Another extension may hold another release of the library.
  target_link_options(ldgbm_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS ldgbm/*.py ldgbm/*.pyi ldgbm/py.typed)
foreach(source IN LISTS sources)
  configure_file(${source} ${package}/ COPYONLY)
endforeach()
