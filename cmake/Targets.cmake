# What every target of the project has in common.

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Settings that reach every model, those built outside this tree too. A fused multiply-add rounds
# once where other processors round twice, so contraction would tie results to the machine.
add_library(episweep_options INTERFACE)
target_compile_features(episweep_options INTERFACE cxx_std_20)
target_compile_options(episweep_options INTERFACE -ffp-contract=off)
target_include_directories(episweep_options INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
if(EPISWEEP_WERROR)
  add_compile_options(-Werror)
endif()
if(EPISWEEP_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(EPISWEEP_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# episweep_precompile(TARGET [headers...])
#
# Reading the standard headers takes half of the time of a small source file.
function(episweep_precompile target)
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <filesystem> <functional>
                            <map> <memory> <optional> <span> <string> <vector> <fmt/format.h> ${ARGN})
endfunction()

# episweep_layer(NAME DIRECTORY [PUBLIC libraries...] [PRIVATE libraries...] [HEADERS libraries...])
#
# Makes the library episweep_NAME of every source file under DIRECTORY. HEADERS are private and have
# nothing to link, so users of the installed library do without them.
function(episweep_layer name directory)
  cmake_parse_arguments(PARSE_ARGV 2 link "" "" "PUBLIC;PRIVATE;HEADERS")
  set_property(GLOBAL APPEND PROPERTY EPISWEEP_LAYERS episweep_${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${directory}/*.cpp")
  if(NOT sources)
    add_library(episweep_${name} INTERFACE)
    target_link_libraries(episweep_${name} INTERFACE episweep_options ${link_PUBLIC})
    return()
  endif()
  add_library(episweep_${name} STATIC ${sources})
  list(LENGTH sources count)
  if(count GREATER 6)
    episweep_precompile(episweep_${name})
  endif()
  list(TRANSFORM link_HEADERS REPLACE ".+" "$<BUILD_INTERFACE:\\0>")
  target_link_libraries(episweep_${name} PUBLIC episweep_options ${link_PUBLIC}
                                         PRIVATE ${link_PRIVATE} ${link_HEADERS})
endfunction()
