#!/usr/bin/env bash
# Installs what is missing, builds episweep, runs the zombie (b, mu) map and draws it.
# A second run goes on where the first stopped, or shows the finished map.
# Arguments go to `episweep run`: `jobs/quickstart.sh --overwrite` computes the map again.

set -euo pipefail
# shellcheck source=cmake/bootstrap.sh
source "$(dirname -- "$0")/../cmake/bootstrap.sh"
cd "$source_dir"

job=jobs/zombie-heatmap.toml
result=results/zombie-heatmap.h5
picture=results/zombie-heatmap.png

install_packages "${build_packages[@]}" "${plot_packages[@]}"
build release episweep_program

say "Running $job"
mkdir -p results
status=0
build/episweep run "$job" -o "$result" "$@" || status=$?
if ((status == 3)); then say "Stopped early. Run this script again to go on."; fi
if ((status != 0)); then exit "$status"; fi

build/episweep show "$result"
say "The data are in $PWD/$result"
build/episweep plot "$result" -o "$picture"
say "The picture is $PWD/$picture"
