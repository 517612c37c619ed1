ldgbm_module(frontend
  SOURCES src/names.cpp src/uses.cpp src/quantities.cpp src/quantities_note.cpp src/stored_variables.cpp src/variables.cpp
          src/fingerprints.cpp src/changes.cpp src/history.cpp src/reuse.cpp
  USES ldgbm_solver)
