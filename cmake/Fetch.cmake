# Downloads the small libraries at pinned versions, and installs them in the build folder, where
# find_package then finds them like any others.
#
# Without a network, -DFETCHCONTENT_SOURCE_DIR_<NAME>=FOLDER names sources that are unpacked already.

include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

set(EPISWEEP_FETCHED "${PROJECT_BINARY_DIR}/fetched")
list(PREPEND CMAKE_PREFIX_PATH "${EPISWEEP_FETCHED}")

# Sets `sources` to the folder of an unpacked release from GitHub.
function(episweep_download name repository tag sha256)
  FetchContent_Declare(${name}
    URL "https://github.com/${repository}/archive/refs/tags/${tag}.tar.gz"
    URL_HASH SHA256=${sha256}
    SOURCE_SUBDIR none)  # keeps its targets and options out of this project
  FetchContent_MakeAvailable(${name})
  set(sources "${${name}_SOURCE_DIR}" PARENT_SCOPE)
endfunction()

# episweep_fetch(NAME REPOSITORY TAG SHA256 [CMAKE OPTION...])
function(episweep_fetch name repository tag sha256)
  set(build "${PROJECT_BINARY_DIR}/_deps/${name}-${tag}")
  if(EXISTS "${build}/install_manifest.txt")
    return()
  endif()
  message(NOTICE "Fetching and building ${name} ${tag}")
  episweep_download(${name} ${repository} ${tag} ${sha256})
  execute_process(
    COMMAND "${CMAKE_COMMAND}" -S "${sources}" -B "${build}" -G "${CMAKE_GENERATOR}"
            --no-warn-unused-cli -Wno-deprecated -Wno-dev -DCMAKE_POLICY_VERSION_MINIMUM=3.5
            "-DCMAKE_C_COMPILER=${CMAKE_C_COMPILER}" "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
            -DCMAKE_BUILD_TYPE=Release
            "-DCMAKE_INSTALL_PREFIX=${EPISWEEP_FETCHED}" "-DCMAKE_PREFIX_PATH=${EPISWEEP_FETCHED}"
            -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_POSITION_INDEPENDENT_CODE=ON
            -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF ${ARGN}
    OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND "${CMAKE_COMMAND}" --build "${build}" --target install
                  COMMAND_ERROR_IS_FATAL ANY)
endfunction()

episweep_fetch(highway google/highway 1.0.3
  566fc77315878473d9a6bd815f7de78c73734acdcb745c3dde8579560ac5440e
  -DHWY_ENABLE_CONTRIB=OFF -DHWY_ENABLE_EXAMPLES=OFF -DHWY_ENABLE_TESTS=OFF)
episweep_fetch(tomlplusplus marzer/tomlplusplus v3.3.0
  fc1a5eb410f3c67e90e5ad1264a1386d020067cfb01b633cc8c0441789aa6cf2)
episweep_fetch(cli11 CLIUtils/CLI11 v2.1.2
  26291377e892ba0e5b4972cdfd4a2ab3bf53af8dac1f4ea8fe0d1376b625c8cb
  -DCLI11_BUILD_TESTS=OFF -DCLI11_BUILD_EXAMPLES=OFF -DCLI11_BUILD_DOCS=OFF)
episweep_fetch(fmt fmtlib/fmt 9.1.0
  5dea48d1fcddc3ec571ce2058e13910a0d4a6bab4cc09a809d8b1dd1c88ae6f2
  -DFMT_TEST=OFF -DFMT_DOC=OFF)
episweep_fetch(spdlog gabime/spdlog v1.10.0
  697f91700237dbae2326b90469be32b876b2b44888302afbc7aceb68bcfe8224
  -DSPDLOG_FMT_EXTERNAL=ON -DSPDLOG_BUILD_EXAMPLE=OFF)
episweep_fetch(utf8proc JuliaStrings/utf8proc v2.8.0
  a0a60a79fe6f6d54e7d411facbfcc867a6e198608f2cd992490e46f04b1bcecc)

episweep_download(random123 DEShawResearch/random123 v1.14.0
  effafd8656b18030b2a5b995cd3650c51a7c45052e6e1c21e48b9fa7a59d926e)
file(COPY "${sources}/include/Random123" DESTINATION "${EPISWEEP_FETCHED}/include")
