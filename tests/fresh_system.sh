#!/usr/bin/env bash
# Checks the package lists of cmake/bootstrap.sh and of the Debian package on a really fresh system.
# It makes a minimal Debian 12 or 13 in a new folder, from this machine's apt mirror, and there
#   quickstart  clones the last commit and runs jobs/quickstart.sh, as an ordinary user with sudo;
#   tests       runs tests/run.sh as that user;
#   package     makes the .deb, and runs and plots the main job from it on a second fresh system;
#   mpich       on request, builds with MPICH and runs the tests that start several ranks.
#
# Usage, as root: tests/fresh_system.sh RELEASE FOLDER [STEP...]
# The folder is left for inspection, and a second run builds only what has changed.
# EPISWEEP_CMAKE_OPTIONS and CMAKE_BUILD_PARALLEL_LEVEL are passed on. If CCACHE_DIR is set, the
# builds read that compiler cache, and add to it if the ordinary user may.

set -euo pipefail
# shellcheck source=cmake/bootstrap.sh
source "$(dirname -- "$0")/../cmake/bootstrap.sh"

declare -A codenames=([12]=bookworm [13]=trixie)

if ((EUID != 0 || $# < 2)) || [[ -z ${codenames[$1]:-} ]]; then
  say "Usage, as root: $0 12|13 FOLDER [quickstart] [tests] [package] [mpich]"
  exit 2
fi
release=$1
folder=$(realpath -m -- "$2")/debian-$release
shift 2

# inside SYSTEM USER COMMAND: its mounts are private to the command, and vanish with it.
# If `offline` is set, so is its network, which is only the loopback.
inside() {
  # shellcheck disable=SC2016  # the inner shell expands these
  unshare --mount ${offline:+--net} bash -ec '
    if [[ -n $4 ]]; then ip link set lo up; fi
    mount -t proc proc "$1/proc"
    mount --rbind /sys "$1/sys"
    mount --rbind /dev "$1/dev"
    if [[ -n ${CCACHE_DIR:-} ]]; then mount --bind "$CCACHE_DIR" "$1/mnt"; fi
    exec chroot "$1" su --login --whitelist-environment=EPISWEEP_CMAKE_OPTIONS,CMAKE_BUILD_PARALLEL_LEVEL \
      "$2" --command "set -e; $3"' inside "$folder/$1" "$2" "$3" "${offline:-}"
}

# Nothing but the essential packages, apt and sudo.
make_base() {
  if [[ -d $folder/base ]]; then return; fi
  say "Making a minimal Debian $release"
  install_packages debootstrap git
  local root=$folder/unfinished mirror
  # shellcheck disable=SC2016  # a placeholder of apt's
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  debootstrap --variant=minbase --include=sudo "${codenames[$release]}" "$root" ${mirror:+"$mirror"} >/dev/null
  cp /etc/hosts "$root/etc/hosts"
  chroot "$root" useradd --create-home --shell /bin/bash user
  echo 'user ALL=(ALL) NOPASSWD: ALL' >"$root/etc/sudoers.d/user"
  rm -f "$root"/var/lib/apt/lists/*_*
  mv "$root" "$folder/base"
}

share_compiler_cache() {
  inside builder root 'apt-get update -qq; apt-get install -qq ccache >/dev/null'
  echo "export LANG=${LANG:-}" >>"$folder/builder/home/user/.profile" # it is part of the cache's key
  cat >>"$folder/builder/home/user/.profile" <<'END'
export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_DIR=/mnt CCACHE_TEMPDIR=/tmp/ccache CCACHE_BASEDIR=$HOME
test -w /mnt || export CCACHE_READONLY=1 CCACHE_NOSTATS=1
END
}

# The system that builds, with the last commit in it.
make_builder() {
  local clone=$folder/builder/home/user/episweep
  if [[ ! -d $folder/builder ]]; then
    cp -a "$folder/base" "$folder/builder"
    if [[ -n ${CCACHE_DIR:-} ]]; then share_compiler_cache; fi
    git clone --quiet "file://$source_dir" "$clone"
  else
    git -c safe.directory="$clone" -C "$clone" fetch --quiet "file://$source_dir" HEAD
    git -c safe.directory="$clone" -C "$clone" checkout --quiet FETCH_HEAD
  fi
  inside builder root 'chown -R user: /home/user'
}

step_quickstart() {
  inside builder user 'rm -rf episweep/results
    episweep/jobs/quickstart.sh; test -s episweep/results/zombie-heatmap.png'
}

# The first call installs and builds. Open MPI 5 listens on every interface, so the tests get no network.
step_tests() {
  install_packages iproute2
  inside builder user 'episweep/tests/run.sh --show-only >/dev/null'
  offline=yes inside builder user 'episweep/tests/run.sh'
}

step_package() {
  inside builder user 'cd episweep; source cmake/bootstrap.sh
    install_packages dpkg-dev file; build release episweep_program; cpack --config build/CPackConfig.cmake'
  rm -rf --one-file-system "$folder/runner"
  cp -a "$folder/base" "$folder/runner"
  cp "$folder"/builder/home/user/episweep/build/episweep_*.deb "$folder/runner/tmp"
  inside runner root 'apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq /tmp/episweep_*.deb >/dev/null'
  inside runner user 'episweep run /usr/share/episweep/jobs/zombie-heatmap.toml -o map.h5
    episweep plot map.h5 -o map.png; test -s map.png'
}

# shellcheck disable=SC2016  # the inner shell expands these
step_mpich() {
  install_packages iproute2
  inside builder user 'cd episweep; source cmake/bootstrap.sh
    install_packages "${build_packages[@]}" "${plot_packages[@]}" "${test_packages[@]}" \
      mpich libmpich-dev libhdf5-mpich-dev
    configure tests -B build-mpich -DMPI_EXECUTABLE_SUFFIX=.mpich \
      -DHDF5_C_COMPILER_EXECUTABLE=/usr/bin/h5pcc.mpich
    cmake --build build-mpich --parallel "$(build_jobs)" \
      --target episweep_program episweep_with_coin flood_channel
    mkdir -p build-mpich/bin
    ln -sf /usr/bin/mpirun.mpich build-mpich/bin/mpirun
    ln -sf /usr/bin/hydra_pmi_proxy build-mpich/bin/ # mpirun looks for it beside itself'
  offline=yes inside builder user 'cd episweep/build-mpich
    PATH=$PWD/bin:$PATH EPISWEEP=$PWD/episweep python3 -m pytest -q -rs -m mpi ../tests/end_to_end'
}

if (($# == 0)); then set -- quickstart tests package; fi
mkdir -p "$folder"
make_base
make_builder
for step; do
  say "Step $step"
  "step_$step"
done
say "Passed: $*"
