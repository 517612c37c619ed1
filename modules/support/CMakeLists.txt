ldgbm_module(support SOURCES src/text.cpp src/file.cpp src/arithmetic.cpp)
if(WIN32)
  target_sources(ldgbm_support PRIVATE src/windows.cpp)
  set_source_files_properties(src/windows.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)  # for the macros of windows.h
else()
  target_sources(ldgbm_support PRIVATE src/posix.cpp)
endif()
