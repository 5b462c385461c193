#!/usr/bin/env bash
# Prints the table of docs/validation.md as CSV: for each of the 57 pairs of dilution and mobility
# in Cruz (2013), the published values, those of the same rule here, and the threshold.
#
# Usage: cruz-pairs.sh [OPTION...]
#
# The options go to `episweep threshold`, as in --set replicas=1000. The runs are kept in
# cruz-pairs.threshold/, and the same command goes on after an interruption. EPISWEEP names the
# program, and EPISWEEP_LAUNCHER what starts it, such as "mpirun -np 4 --bind-to none".

set -euo pipefail

jobs=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)
episweep=${EPISWEEP:-$(command -v episweep || echo "$jobs/../build/episweep")}
read -ra launcher <<<"${EPISWEEP_LAUNCHER:-}"

# columns FIELDS OPTION...: those fields of the pair's row. Every rule reads the same runs.
columns() {
  "${launcher[@]}" "$episweep" threshold "$jobs/cruz-table-$table.toml" --over c --csv --quiet \
    --output cruz-pairs.threshold --set "dilution=$dilution" --set "mobility=$mobility" \
    --set "c=$from:$to:0.0035" "${@:2}" </dev/null | tail -n 1 | cut -d , -f "$1"
}

echo dilution,mobility,published_c,published_theta,best_r2_c,best_r2_theta,c,c_error,status
tail -n +2 "$jobs/cruz-pairs.csv" |
  while IFS=, read -r table dilution mobility from to published; do
    best=$(columns 1,3 --rule best-r2 "$@")
    threshold=$(columns 1,2,12 --no-search --theta 0.5845 "$@")
    echo "$dilution,$mobility,$published,$best,$threshold"
  done
