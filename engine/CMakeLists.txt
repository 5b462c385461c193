# The layers, lowest first. Each may use only those before it.

episweep_layer(base base PUBLIC fmt::fmt spdlog::spdlog PRIVATE ZLIB::ZLIB utf8proc::utf8proc)
episweep_layer(random random PUBLIC episweep_base PRIVATE hwy::hwy)
episweep_layer(network network PUBLIC episweep_random PRIVATE EXPAT::EXPAT)
episweep_layer(models models PUBLIC episweep_network PRIVATE hwy::hwy HEADERS Boost::headers)
episweep_layer(job job
  PUBLIC episweep_models PRIVATE tomlplusplus::tomlplusplus HEADERS Boost::headers)
episweep_layer(sweep sweep
  PUBLIC episweep_job Threads::Threads PRIVATE OpenMP::OpenMP_CXX HEADERS Boost::headers)
episweep_layer(store store PUBLIC episweep_sweep MPI::MPI_CXX PRIVATE hdf5::hdf5 hdf5::hdf5_hl)
episweep_layer(cluster cluster PUBLIC episweep_store)
episweep_layer(run run PUBLIC episweep_cluster)

target_compile_definitions(episweep_base PRIVATE EPISWEEP_VERSION="${PROJECT_VERSION}")
target_include_directories(episweep_random SYSTEM PRIVATE "${RANDOM123_INCLUDE_DIR}")

# The kernels need the size of a vector at compile time, which SVE and RVV do not give.
set(disabled_targets "HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV")
if(hwy_VERSION VERSION_GREATER 1.0.3)
  # Later releases would compile them again for each successor of AVX-512: the bits below its own.
  string(APPEND disabled_targets "|(HWY_AVX3-1)")
endif()
if(EPISWEEP_SANITIZE)
  # The kernels take minutes to compile for each target, and these three differ from AVX2 in little.
  string(APPEND disabled_targets "|HWY_SSSE3|HWY_SSE4|HWY_AVX3")
endif()
target_compile_definitions(episweep_options INTERFACE
  "$<BUILD_INTERFACE:HWY_DISABLED_TARGETS=(${disabled_targets})>")

# Rounding to an integer is then one instruction. No result changes.
set_source_files_properties(sweep/columns.cpp PROPERTIES COMPILE_OPTIONS -fno-math-errno
                            SKIP_PRECOMPILE_HEADERS ON)

# Packing an attempt's four integers into a vector, only to store them, makes these loops slower.
set_source_files_properties(models/kernels/lanes/draws.cpp models/kernels/lanes/clocks.cpp
                            PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize
                            SKIP_PRECOMPILE_HEADERS ON)

# Wide words are passed only to inlined functions, so how GCC 4.6 passed them does not matter.
set_source_files_properties(models/kernels/lanes/lanes.cpp models/kernels/planes/planes.cpp
                            PROPERTIES COMPILE_OPTIONS -Wno-psabi SKIP_PRECOMPILE_HEADERS ON)
