# Each module uses only those before it.
set(core_modules support checkpoint linalg coroutine methods solver parallel c)

# The library that users link.
add_library(ldgbm)
add_library(ldgbm::ldgbm ALIAS ldgbm)
set_target_properties(ldgbm PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(ldgbm INTERFACE $<BUILD_INTERFACE:cxx_std_20>)
target_include_directories(ldgbm INTERFACE
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# The installed package adds C++20 and xtensor only where C++ is enabled, so that C and Fortran need neither.
target_link_libraries(ldgbm PUBLIC $<BUILD_INTERFACE:xtensor> $<BUILD_INTERFACE:Threads::Threads>)
foreach(module IN LISTS core_modules)
  add_subdirectory(${module})
  target_sources(ldgbm PRIVATE $<TARGET_OBJECTS:ldgbm_${module}>)
  target_include_directories(ldgbm INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${module}/include>)
endforeach()

if(BUILD_SHARED_LIBS)
  set(ldgbm_library_type SHARED)
else()
  set(ldgbm_library_type STATIC)
endif()
if(LDGBM_MPI)
  add_subdirectory(mpi)
endif()
if(LDGBM_FORTRAN)
  add_subdirectory(fortran)
endif()
if(LDGBM_PROGRAM)
  foreach(module problems simulator plot bench cli)
    add_subdirectory(${module})
  endforeach()
endif()

option(LDGBM_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})
if(LDGBM_INSTALL)
  add_subdirectory(packaging)
endif()
