episweep_layer(commands commands PUBLIC episweep_analysis HEADERS CLI11::CLI11)

add_executable(episweep_program episweep.cpp)
target_link_libraries(episweep_program PRIVATE episweep_commands)
set_target_properties(episweep_program PROPERTIES OUTPUT_NAME episweep
                                                  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# Tells each program where the Python package was when it was linked.
target_sources(episweep_commands INTERFACE
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/python_folder.cpp>"
  "$<INSTALL_INTERFACE:share/episweep/python_folder.cpp>")
target_compile_definitions(episweep_commands INTERFACE
  "$<BUILD_INTERFACE:EPISWEEP_PYTHON_FOLDER=\"${PROJECT_SOURCE_DIR}/analysis/python\">"
  "$<INSTALL_INTERFACE:EPISWEEP_PYTHON_FOLDER=\"$<INSTALL_PREFIX>/share/episweep/python\">")
