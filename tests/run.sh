#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests.
# Arguments go to ctest: `tests/run.sh -R sweep` runs the tests with "sweep" in their names.

set -euo pipefail
# shellcheck source=cmake/bootstrap.sh
source "$(dirname -- "$0")/../cmake/bootstrap.sh"

install_packages "${build_packages[@]}" "${plot_packages[@]}" "${test_packages[@]}"
build tests
cd "$source_dir"
ctest --preset tests --parallel "$(build_jobs)" "$@"

# ctest counts a pytest file as one test, and would keep quiet about what was skipped in it.
grep -h '^SKIPPED' build/Testing/Temporary/LastTest.log || true
