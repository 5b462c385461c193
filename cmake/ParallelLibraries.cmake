# Finds MPI, OpenMP and an HDF5 that was built for that MPI. The installed package runs this too.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI 3 REQUIRED COMPONENTS C CXX)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)

# Left to itself, CMake takes a serial h5cc that comes earlier on PATH, as conda's does.
if(NOT HDF5_ROOT AND NOT DEFINED ENV{HDF5_ROOT})
  find_program(HDF5_C_COMPILER_EXECUTABLE h5pcc)
endif()
set(HDF5_PREFER_PARALLEL ON)
# Before 1.10.5, parallel writes with a checksum can hang, or use up all of MPI's communicators.
find_package(HDF5 1.10.5 REQUIRED COMPONENTS C HL)

# The version numbers of the MPI library that `files` are (entry SONAME) or load (entry NEEDED).
# They tell the binary interfaces apart: 40 is Open MPI, and 12 is MPICH and its relatives.
function(episweep_mpi_interfaces result entry files)
  set(found "")
  foreach(file IN LISTS files)
    execute_process(COMMAND "${CMAKE_OBJDUMP}" -p "${file}" OUTPUT_VARIABLE header ERROR_QUIET)
    if(header MATCHES "${entry} +lib(mpi|mpich)\\.so\\.([0-9]+)")
      list(APPEND found ${CMAKE_MATCH_2})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES found)
  set(${result} "${found}" PARENT_SCOPE)
endfunction()

function(episweep_check_hdf5)
  set(libraries "")
  foreach(library IN LISTS HDF5_C_LIBRARIES)
    if(TARGET "${library}")
      get_target_property(library "${library}" LOCATION)
    endif()
    list(APPEND libraries "${library}")
  endforeach()
  list(GET libraries 0 hdf5)
  set(way_out "set HDF5_ROOT to its folder, and configure again in an empty build folder.")

  if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)  # the second is HDF5 2's name
    message(FATAL_ERROR
      "The HDF5 that was found, ${hdf5}, is serial, and episweep needs a parallel one. Load its "
      "module (often hdf5-parallel or phdf5) or install it (libhdf5-openmpi-dev on Debian), "
      "${way_out}")
  endif()

  episweep_mpi_interfaces(wanted NEEDED "${libraries}")
  episweep_mpi_interfaces(offered SONAME "${MPI_C_LIBRARIES}")
  if(wanted AND offered AND NOT wanted STREQUAL offered)
    message(FATAL_ERROR
      "HDF5 and MPI do not match: ${hdf5} was built for another MPI than that of "
      "${MPI_C_COMPILER} (library version ${wanted}, not ${offered}). Load the HDF5 that goes "
      "with this MPI, ${way_out} To change the MPI instead, set MPI_HOME.")
  endif()
endfunction()

episweep_check_hdf5()
