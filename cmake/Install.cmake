# What `cmake --install` and `cpack` deliver. No installed file names the prefix, so it can be moved.

include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/episweep")
set(header_dir "${CMAKE_INSTALL_INCLUDEDIR}/episweep")
set(fetched_dir "${CMAKE_INSTALL_LIBDIR}/episweep")

# The program remembers where its libraries were, and so runs without their modules' search paths.
set_target_properties(episweep_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS episweep_program)

# The program looks for the Python package here, whatever CMAKE_INSTALL_DATADIR says.
install(DIRECTORY analysis/python drivers/example jobs DESTINATION share/episweep
        USE_SOURCE_PERMISSIONS
        REGEX "/(__pycache__|\\.mypy_cache|build|quickstart\\.sh|[^/]*\\.(egg-info|h5))$" EXCLUDE
        REGEX "/(episweep-results|\\.ipynb_checkpoints)$" EXCLUDE)
install(FILES drivers/python_folder.cpp DESTINATION share/episweep)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

get_property(layers GLOBAL PROPERTY EPISWEEP_LAYERS)
set_target_properties(episweep_commands PROPERTIES EXPORT_NAME episweep)
install(TARGETS episweep_options ${layers} EXPORT episweep INCLUDES DESTINATION "${header_dir}")
install(DIRECTORY engine analysis drivers DESTINATION "${header_dir}"
        FILES_MATCHING PATTERN "*.hpp" REGEX "/(python|example)$" EXCLUDE)
install(FILES cmake/public_headers.txt DESTINATION "${header_dir}")
include(FormerNames)
if(EPISWEEP_FETCH)
  install(DIRECTORY "${EPISWEEP_FETCHED}/" DESTINATION "${fetched_dir}" PATTERN pkgconfig EXCLUDE)
endif()

install(EXPORT episweep NAMESPACE episweep:: FILE episweep-targets.cmake
        DESTINATION "${package_dir}")
configure_package_config_file(cmake/episweep-config.cmake.in episweep-config.cmake
                              INSTALL_DESTINATION "${package_dir}" PATH_VARS fetched_dir)
write_basic_package_version_file(episweep-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/episweep-config.cmake"
              "${PROJECT_BINARY_DIR}/episweep-config-version.cmake"
              cmake/Findhwy.cmake cmake/Findutf8proc.cmake cmake/ParallelLibraries.cmake
        DESTINATION "${package_dir}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The episweep project")
string(CONCAT CPACK_PACKAGE_DESCRIPTION
  "Sweeps epidemic models on lattices and networks over grids of parameters, on\n"
  "one computer or a SLURM cluster, and writes the results to HDF5.")
set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)  # for mpirun
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-matplotlib, python3-xarray, python3-h5netcdf")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS  # to build a model of one's own
  "g++, cmake, libhdf5-openmpi-dev, libhwy-dev, libtomlplusplus-dev, libspdlog-dev, \
libutf8proc-dev, zlib1g-dev, libexpat1-dev")
include(CPack)
