#!/usr/bin/env bash
# Tries what a build delivers: the installed copy after it has been moved, programs built against it,
# and the Debian package. Usage: tests/installed.sh [BUILD FOLDER]

set -euo pipefail
# shellcheck source=cmake/bootstrap.sh
source "$(dirname -- "$0")/../cmake/bootstrap.sh"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

build_dir=$(realpath -- "${1:-$source_dir/build}")
scratch=$(mktemp -d)
trap 'rm -rf -- "$scratch"' EXIT
cd "$scratch"

fail() {
  say "Failed: $*"
  exit 1
}

# plots PROGRAM RESULT PREFIX: the program draws the result with the Python package under PREFIX.
plots() {
  PYTHONVERBOSE=1 "$1" plot "$2" -o "$2.png" 2>imports || fail "$(grep -vE '^(#|import )' imports)"
  grep -qF "$3/share/episweep/python/episweep/" imports || fail "$1 used another Python package"
  [[ -s $2.png ]] || fail "$1 drew nothing"
}

# runs_main_job PREFIX
runs_main_job() {
  "$1/bin/episweep" run "$1/share/episweep/jobs/zombie-heatmap.toml" -o map.h5 --overwrite \
    --set replicas=2
  plots "$1/bin/episweep" map.h5 "$1"
}

say "The installed copy, moved to another folder"
prefix="$scratch/moved prefix"
cmake --install "$build_dir" --prefix first >/dev/null
mv first "$prefix"
runs_main_job "$prefix"

say "The notebook, in a folder of its own"
mkdir notebook
cp "$prefix/share/episweep/python/tour.ipynb" notebook
env -u EPISWEEP PYTHONPATH="$prefix/share/episweep/python" IPYTHONDIR="$scratch/ipython" \
  JUPYTER_DATA_DIR="$scratch/jupyter" /usr/bin/python3 - <<'END'
import nbclient
import nbformat

for expected in ("is complete, after", "is complete already"):
    notebook = nbclient.execute(nbformat.read("notebook/tour.ipynb", 4), cwd="notebook")
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 2
    assert sum(expected in data.get("text/html", "") for data in shown) == 2, shown
END

say "The example model"
cmake -S "$prefix/share/episweep/example" -B example -DCMAKE_PREFIX_PATH="$prefix" \
  -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS='-Wall -Wextra -Werror' >/dev/null
cmake --build example
example/rumour models rumour >rumour.toml
example/rumour run rumour.toml -o alone.h5 --threads 1
mpirun --oversubscribe --bind-to none -np 2 example/rumour run rumour.toml -o ranks.h5
plots example/rumour ranks.h5 "$prefix"
scripts=$(env PATH=/nonexistent example/rumour submit rumour.toml --tasks 2 --dry-run)
[[ $scripts == *"/example/rumour run "* ]] || fail "it would submit another program: $scripts"

# On a large complete graph, the share s who never hear solves s = exp(-(1 + belief / boredom)(1 - s)).
/usr/bin/python3 - <<'END'
import numpy as np
import xarray

result = xarray.open_dataset("ranks.h5")
assert result.equals(xarray.open_dataset("alone.h5"))
ratio = result.belief / result.boredom
never = 0 * ratio
for _ in range(1000):
    never = np.exp(-(1 + ratio) * (1 - never))
distance = abs(result.reached - (1 - never)) / result.reached_stderr
assert distance.count() == 20 and distance.max() < 4, distance
END

say "Programs that were written for release 1.0"
mkdir release_1
(cd release_1 && "$source_dir/tests/release_1/run.sh" "$prefix" >results.txt)
if grep -vxFf release_1/results.txt "$source_dir/tests/release_1/expected.txt"; then
  fail "the results above are no longer those of release 1.0"
fi

say "The Debian package"
cpack --config "$build_dir/CPackConfig.cmake" -B "$scratch" >/dev/null
depends=$(dpkg-deb --field episweep_*.deb Depends)
for package in openmpi-bin libopenmpi libhdf5-openmpi libgomp; do
  [[ $depends == *$package* ]] || fail "the package does not depend on $package: $depends"
done
dpkg-deb --extract episweep_*.deb unpacked
runs_main_job "$scratch/unpacked/usr"
