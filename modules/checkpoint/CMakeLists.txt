ldgbm_module(checkpoint SOURCES src/archive.cpp src/records.cpp src/lock.cpp src/syncer.cpp src/durable_file.cpp
             USES ldgbm_support Boost::headers Threads::Threads)
