episweep_layer(commands commands PUBLIC episweep_analysis PRIVATE CLI11::CLI11)

add_executable(episweep_program episweep.cpp)
target_link_libraries(episweep_program PRIVATE episweep_commands)
set_target_properties(episweep_program PROPERTIES OUTPUT_NAME episweep
                                                  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
