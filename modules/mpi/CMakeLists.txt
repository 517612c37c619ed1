ldgbm_module(mpi TYPE ${ldgbm_library_type} SOURCES src/mpi.cpp src/ranks.cpp USES ldgbm::ldgbm MPI::MPI_CXX)
add_library(ldgbm::mpi ALIAS ldgbm_mpi)
set_target_properties(ldgbm_mpi PROPERTIES
  EXPORT_NAME mpi VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH $ORIGIN)
