episweep_layer(commands commands PUBLIC episweep_analysis PRIVATE CLI11::CLI11)

add_executable(episweep_program episweep.cpp)
target_link_libraries(episweep_program PRIVATE episweep_commands)
set_target_properties(episweep_program PROPERTIES OUTPUT_NAME episweep
                                                  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# `plot` looks for the Python package in ../share/episweep/python, seen from the program, and then
# in these two places.
set_property(SOURCE commands/python.cpp PROPERTY COMPILE_DEFINITIONS
  EPISWEEP_PYTHON_SOURCE="${PROJECT_SOURCE_DIR}/analysis/python"
  EPISWEEP_PYTHON_INSTALLED="${CMAKE_INSTALL_PREFIX}/share/episweep/python")
