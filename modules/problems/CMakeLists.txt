ldgbm_module(problems TYPE STATIC SOURCES src/catalogue.cpp src/small.cpp src/scalable.cpp src/variants.cpp
             src/families.cpp src/landscapes.cpp src/generated.cpp USES Boost::headers ldgbm::ldgbm)
