#!/usr/bin/env bash
# Builds the programs of this folder against an installed episweep, runs them in the working folder,
# and prints their results. Usage: tests/release_1/run.sh PREFIX
#
# The programs were written for release 1.0, and are never changed. expected.txt is what this script
# printed with that release. A later one may add lines, for datasets that it adds.

set -euo pipefail
here=$(realpath -- "$(dirname -- "$0")")
prefix=$1
job=$here/../samples/format-1/job.toml

# build SOURCE BUILD
build() {
  cmake -S "$1" -B "$2" -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_CXX_FLAGS='-O1 -Wall -Wextra -Werror'
  cmake --build "$2"
} >&2

status_of() {
  local status=0
  "$@" 2>/dev/null || status=$?
  echo "$*: status $status"
}

build "$here/example" old_example
old_example/rumour models rumour >rumour.toml
old_example/rumour run rumour.toml -q -o rumour.h5 --set N=300 --set replicas=10

build "$here" old
old/flu models flu >flu.toml
old/flu run flu.toml -q -o flu-curves.h5 --set replicas=10 --set steps=20 --set average_last=5 \
  --set series=true --set samples=true --set 'snapshots=[0, 1]'
old/flu run flu.toml -q -o flu-sizes.h5 --set replicas=10 --set report=size
status_of old/flu run flu.toml --set recovery=0
status_of old/flu run flu.toml --set meetings=10

old/sweep "$job" sweep.h5
old/sweep "$job" sweep.h5 replicas=10
old/sweep "$job" larger.h5 L=6
old/sweep "$job" sweep.h5 L=6

/usr/bin/python3 -B "$here/../end_to_end/digests.py" rumour.h5 flu-curves.h5 flu-sizes.h5 sweep.h5
PYTHONPATH=$prefix/share/episweep/python /usr/bin/python3 -B "$here/script.py" sweep.h5 larger.h5
