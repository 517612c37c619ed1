ldgbm_module(mpi TYPE ${ldgbm_library_type} SOURCES src/mpi.cpp src/ranks.cpp USES ldgbm::ldgbm MPI::MPI_CXX)
add_library(ldgbm::mpi ALIAS ldgbm_mpi)
set_target_properties(ldgbm_mpi PROPERTIES EXPORT_NAME mpi INSTALL_RPATH $ORIGIN)
ldgbm_soname(ldgbm_mpi)
