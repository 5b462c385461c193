# shellcheck shell=bash disable=SC2034  # the scripts that source this file use its variables
#
# Installs what is missing and builds the project, for jobs/quickstart.sh, tests/run.sh and .ci/run.
#
#   EPISWEEP_NO_INSTALL=1           never install; use what CMake finds
#   EPISWEEP_CMAKE_OPTIONS='-D...'  more options for CMake, separated by spaces
#   CMAKE_BUILD_PARALLEL_LEVEL=N    how many compilers run at once

source_dir=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)

# The names are those of Debian 12 and 13.
build_packages=(g++ cmake ninja-build libopenmpi-dev openmpi-bin libhdf5-openmpi-dev
  librandom123-dev libhwy-dev libtomlplusplus-dev libcli11-dev libspdlog-dev libboost-dev
  libutf8proc-dev zlib1g-dev libexpat1-dev)
plot_packages=(python3-matplotlib python3-xarray python3-h5netcdf)
test_packages=(libgtest-dev libgmock-dev python3-pytest python3-h5py python3-networkx
  hdf5-tools qemu-user locales)

say() {
  printf '==> %s\n' "$*" >&2
}

has_command() {
  command -v "$1" >/dev/null
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the named packages that are missing. Where it cannot, it says so and lets the
# build try: on a cluster, the libraries come from modules that no package manager knows of.
install_packages() {
  if [[ -n ${EPISWEEP_NO_INSTALL:-} ]] || ! has_command apt-get; then return; fi
  local package missing=()
  for package; do
    if [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then return; fi

  say "Installing the missing packages: ${missing[*]}"
  if ((EUID == 0)) || has_command sudo; then
    # One unreachable source fails the update, though the others may have all that is needed.
    as_root apt-get update -qq || true
    if as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
      -o DPkg::Lock::Timeout=300 "${missing[@]}" >/dev/null; then return; fi
  fi
  say "Could not install them, so the build will try without. An administrator can run:"
  say "  apt-get install ${missing[*]}"
}

explain_requirements() {
  cat >&2 <<'END'

episweep needs
  to build:  CMake 3.22, a C++20 compiler with OpenMP, MPI, HDF5 1.10.5 built for that MPI,
             Boost 1.74 (headers only), zlib, Expat, and these small libraries:
             Highway 1.0.3, Random123, toml++ 3.3, CLI11 2.1, spdlog 1.10, fmt and utf8proc
  to plot:   Python with matplotlib, xarray and h5netcdf
  to test:   GoogleTest, pytest and h5py
Install them or load their modules, and run this again. The small libraries can be downloaded
instead: put EPISWEEP_CMAKE_OPTIONS=-DEPISWEEP_FETCH=ON before the command. See docs/install.md.
END
}

# One compiler for each core, if each can have a gigabyte of memory.
build_jobs() {
  local cores gigabytes
  cores=$(env -u OMP_NUM_THREADS nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  gigabytes=$(awk '/^MemAvailable:/ { print int($2 / 2^20) }' /proc/meminfo 2>/dev/null || true)
  gigabytes=${gigabytes:-$cores}
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((gigabytes >= cores ? cores : gigabytes > 0 ? gigabytes : 1))}"
}

# configure PRESET [CMAKE OPTION...], with a preset of CMakePresets.json
configure() {
  local options
  read -ra options <<<"${EPISWEEP_CMAKE_OPTIONS:-}"
  # The variable, unlike -G, gives way to the generator of a folder that is configured already.
  if has_command ninja; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  if ! (cd "$source_dir" && cmake --log-level=WARNING --preset "$@" ${options[@]+"${options[@]}"} >/dev/null); then
    explain_requirements
    return 1
  fi
}

# build PRESET [TARGET...]
build() {
  local preset=$1
  shift
  say "Building"
  configure "$preset"
  (cd "$source_dir" && cmake --build --preset "$preset" --parallel "$(build_jobs)" ${1+--target "$@"}) >&2
}
