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

# columns NAMES OPTION...: those columns of each pair's row. Every rule reads the same runs.
columns() {
  "${launcher[@]}" "$episweep" threshold "$jobs/cruz-pairs.toml" --over c --csv --quiet \
    --output cruz-pairs.threshold "${@:2}" </dev/null | pick "$1"
}

# pick NAMES: those columns of a CSV table, without its header.
pick() {
  awk -F , -v names="$1" '
    NR == 1 { for (i = 1; i <= NF; i++) place[$i] = i; count = split(names, name); next }
    { for (i = 1; i <= count; i++) printf "%s%s", $place[name[i]], (i < count ? "," : "\n") }'
}

published=$(pick dilution,mobility,published_c,published_theta <"$jobs/cruz-pairs.csv")
best=$(columns c,theta --rule best-r2 "$@")
threshold=$(columns c,c_error,status --no-search --theta 0.5845 "$@")

echo dilution,mobility,published_c,published_theta,best_r2_c,best_r2_theta,c,c_error,status
paste -d , <(echo "$published") <(echo "$best") <(echo "$threshold")
