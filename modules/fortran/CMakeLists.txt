add_library(ldgbm_fortran src/bindings.f90 src/ldgbm.f90)
add_library(ldgbm::fortran ALIAS ldgbm_fortran)
set(module_folder ${CMAKE_CURRENT_BINARY_DIR}/modules)
set_target_properties(ldgbm_fortran PROPERTIES
  EXPORT_NAME fortran Fortran_MODULE_DIRECTORY ${module_folder} POSITION_INDEPENDENT_CODE ON
  INSTALL_RPATH $ORIGIN)
# Its optional arguments and types follow those of C++, and a compiled program depends on both.
ldgbm_soname(ldgbm_fortran)
target_include_directories(ldgbm_fortran PUBLIC
  $<BUILD_INTERFACE:${module_folder}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/ldgbm/fortran>)
target_link_libraries(ldgbm_fortran PUBLIC ldgbm::ldgbm)
ldgbm_compile_flags(ldgbm_fortran)
