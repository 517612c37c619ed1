ldgbm_module(problems TYPE STATIC SOURCES src/catalogue.cpp src/small.cpp src/scalable.cpp src/variants.cpp
             src/families.cpp src/landscapes.cpp src/generated.cpp src/more_wild.cpp src/textbook.cpp src/designs.cpp
             src/sizings.cpp src/model_variants.cpp src/sparse_fit.cpp src/rough.cpp src/levelling.cpp src/escapes.cpp
             src/distant.cpp src/linear_programs.cpp src/pipes.cpp src/smooth.cpp src/mixed_designs.cpp
             src/mixed_processes.cpp src/mixed_generated.cpp src/mixed_fits.cpp src/mixed_units.cpp
             src/multimodal_fits.cpp src/arrangements.cpp src/multimodal_classics.cpp src/sparse.cpp
             USES Boost::headers ldgbm::ldgbm)
