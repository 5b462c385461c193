#!/usr/bin/env bash
# Runs and draws the simulated figures and tables of the four papers. docs/figures.md lists them.

set -euo pipefail

usage() {
  cat <<'END'
Usage: figures.sh [--quick] [--list] [--output FOLDER] [--format png|pdf|svg] [NAME...]

  NAME      a figure (zombie-5, or its part zombie-5a), a table (cruz-table-5.4) or a paper
            (zombie, cruz, quarantine, opinion); without one, everything
  --quick   small systems and few replicas: the same pictures, but noisy, within minutes
  --list    print the figures and their jobs, and run nothing
  --output  where results and pictures go: results/figures, or results/figures-quick

Run it again to continue after an interruption. EPISWEEP names the program, and EPISWEEP_LAUNCHER
what starts each run, such as "mpirun -np 4 --bind-to none".
END
}

refuse() {
  echo "figures.sh: $1" >&2
  exit 2
}

jobs=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)

# What --quick sets in each job, besides 8 replicas at most.
declare -A quick_settings=(
  [zombie-heatmap]='b=0:0.8:0.02 mu=0:10:0.5 N=256'
  [zombie-sizes]='N=[16,64,256]'
  [zombie-domains]='mu=0:10:1'
  [cruz-time-independent]='L=[10,20,40] replicas=100'
  [cruz-finite-size]='L=[10,20,40,80] replicas=200'
  [cruz-time-dependent]='steps=100 replicas=400'
  [cruz-dilution-mobility]='L=[10,20,40] replicas=16'
  [quarantine-pair]='replicas=20'
  [quarantine-neighbourhood]='replicas=20'
  [quarantine-waves]='zeta=0:60:10 omega=0.4:2.4:0.4 L=50 replicas=2'
  [opinion-sis]='replicas=20'
  [opinion-sir]='N=[20,50] replicas=200'
  [opinion-duration]='replicas=50'
  [opinion-coupled]='replicas=40'
)
for table in cruz-table-5.{1..8}; do quick_settings[$table]='L=48 steps=40 replicas=50'; done

zombie_figures() {
  local states=(--observable alive --observable zombie --observable dead)
  local domains=("${states[@]}" --observable domains --observable largest_domain)
  figure zombie-3a zombie-lattice --field component
  figure zombie-3bc zombie-graphs --field component
  figure zombie-4 zombie-components --observable components --observable largest_component
  figure zombie-5a zombie-growth --at mu=1023 --overlay zombie-mean-field.h5
  figure zombie-5b zombie-growth
  figure zombie-6a zombie-complete --at f=0 --overlay zombie-mean-field.h5
  figure zombie-6b zombie-complete --at f=0.1
  figure zombie-7 zombie-degrees --by mu --observable zombie --observable dead --observable alive
  figure zombie-8 zombie-heatmap
  figure zombie-9a zombie-sizes
  figure zombie-9b zombie-exterminators
  figure zombie-9c zombie-revival
  figure zombie-10ab zombie-domains --at mu=2 --at mu=10 "${domains[@]}"
  figure zombie-10c zombie-domains --at b=0.22 "${domains[@]}"
}

cruz_figures() {
  local final=(--kind curves --x c --by L --at c=:0.4) growth=(--kind series --by c --fit all)
  local slow=(--at mobility=0.1 --at mobility=0.2 --at mobility=0.4)
  local fast=(--at mobility=0.6 --at mobility=1)
  local n moving=(cruz-table-5.{1..7}.h5)
  figure cruz-3.4 cruz-time-independent
  figure cruz-3.5 cruz-finite-size --fit all
  figure cruz-5.2a cruz-time-independent "${final[@]}"
  figure cruz-5.2b cruz-time-dependent "${growth[@]}"
  figure cruz-5.3ace cruz-dilution-mobility "${final[@]}" --at mobility=0
  figure cruz-5.3b cruz-table-5.8 "${growth[@]}" --at dilution=0.1 --at c=0.16:0.185
  figure cruz-5.3d cruz-table-5.8 "${growth[@]}" --at dilution=0.2 --at c=0.105:0.13
  figure cruz-5.3f cruz-table-5.8 "${growth[@]}" --at dilution=0.3 --at c=0.0285:0.075
  figure cruz-5.4 cruz-table-5.8 --over c
  figure cruz-5.5ace cruz-dilution-mobility "${final[@]}" --at dilution=0.1 "${slow[@]}"
  figure cruz-5.5bdf cruz-table-5.2 "${growth[@]}" "${slow[@]}"
  figure cruz-5.6ac cruz-dilution-mobility "${final[@]}" --at dilution=0.1 "${fast[@]}"
  figure cruz-5.6bd cruz-table-5.2 "${growth[@]}" "${fast[@]}"
  figure cruz-5.7ace cruz-dilution-mobility "${final[@]}" --at dilution=0.2 "${slow[@]}"
  figure cruz-5.7bdf cruz-table-5.4 "${growth[@]}" "${slow[@]}"
  figure cruz-5.8ac cruz-dilution-mobility "${final[@]}" --at dilution=0.2 "${fast[@]}"
  figure cruz-5.8bd cruz-table-5.4 "${growth[@]}" "${fast[@]}"
  figure cruz-5.9ace cruz-dilution-mobility "${final[@]}" --at dilution=0.3 "${slow[@]}"
  figure cruz-5.9bdf cruz-table-5.6 "${growth[@]}" "${slow[@]}"
  figure cruz-5.10ac cruz-dilution-mobility "${final[@]}" --at dilution=0.3 "${fast[@]}"
  figure cruz-5.10bd cruz-table-5.6 "${growth[@]}" "${fast[@]}"
  figure cruz-5.11 cruz-table-5.8 "${moving[@]}" --over c --x mobility --at dilution=0.05:
  for n in {1..7}; do
    make_if_wanted tabulate_fits "cruz-table-5.$n" "cruz-table-5.$n.h5"
  done
  make_if_wanted tabulate_best cruz-table-5.8 cruz-table-5.8.h5 "${moving[@]}"
}

quarantine_figures() {
  local sir=(--observable susceptible --observable infected --observable recovered)
  local game=(--observable infected --observable cooperators --observable defectors)
  local runs=(--kind runs --at t=0:160)
  figure quarantine-2.2 quarantine-plain-sir --observable infected --observable incidence \
    --at t=0:40 --overlay quarantine-plain-sir-mean-field.h5
  figure quarantine-2.6 quarantine-mean-field "${sir[@]}"
  figure quarantine-2.7 quarantine-mean-field "${game[@]}"
  figure quarantine-3.2 quarantine-pair "${runs[@]}" "${sir[@]}"
  figure quarantine-3.3 quarantine-well-mixed "${sir[@]}" --at t=0:160
  figure quarantine-3.4 quarantine-pair "${runs[@]}" "${game[@]}"
  figure quarantine-3.5 quarantine-pair --at zeta=33 --at step=0:9
  figure quarantine-3.6 quarantine-pair "${runs[@]}" --at zeta=33 --where waves=3 --runs 4
  figure quarantine-3.7 quarantine-pair --kind histogram --at zeta=33 \
    --observable recovered --observable unquarantined --observable quarantined
  figure quarantine-3.8 quarantine-pair --at zeta=20:33 --at step=300
  figure quarantine-3.9 quarantine-neighbourhood "${runs[@]}" "${sir[@]}"
  figure quarantine-3.10 quarantine-neighbourhood --kind histogram --at zeta=20:35 --by none
  figure quarantine-3.11 quarantine-neighbourhood "${runs[@]}" "${game[@]}"
  figure quarantine-3.12 quarantine-neighbourhood --at zeta=35 --at step=10:40
  figure quarantine-waves quarantine-waves --kind heatmap --observable waves --x zeta \
    --boundary 1.5 --boundary 2.5
}

opinion_figures() {
  local duration=(--observable duration)
  figure opinion-1 opinion-voter --at N=20 --at step=1:50 --field active
  figure opinion-2 opinion-voter --at N=20 --at step=1 --at step=30 --at step=60: --field opinion
  figure opinion-3 opinion-sis --at N=20
  figure opinion-4 opinion-sir --at N=20
  figure opinion-5a opinion-voter --kind runs --at N=20 --at t=:300
  figure opinion-5b opinion-voter --kind runs --at N=50 --at t=:1500
  figure opinion-5c opinion-voter --kind runs --at N=100 --at t=:2500
  figure opinion-6 opinion-voter --runs 1 --at N=20 --at t=:300 --smooth 10 \
    --observable magnetization --observable reputation_minus
  figure opinion-7 opinion-sis --kind series --observable infected_surviving
  figure opinion-8 opinion-sir --kind series --at t=0:100 \
    --observable susceptible_major --observable infected_major --observable recovered_major
  figure opinion-9a opinion-duration "${duration[@]}" --at beta_plus=0.8 --at beta_minus=1.2
  figure opinion-9b opinion-duration "${duration[@]}" --at beta_plus=1 --at beta_minus=1.4
  figure opinion-9c opinion-duration "${duration[@]}" --at beta_plus=1.2 --at beta_minus=1.6
  figure opinion-10a opinion-duration "${duration[@]}" --at beta_plus=1 --at beta_minus=1
  figure opinion-10b opinion-duration "${duration[@]}" --at beta_plus=1.2 --at beta_minus=1.2
  figure opinion-10c opinion-duration "${duration[@]}" --at beta_plus=1.4 --at beta_minus=1.4
  local one=(--runs 1 --observable magnetization --observable infected --where survival=1)
  figure opinion-11ab opinion-coupled "${one[@]}" --where plus_won=1
  figure opinion-11cd opinion-coupled "${one[@]}" --where plus_won=0
  figure opinion-11-means opinion-coupled --kind series --at t=200: \
    --observable infected_plus --observable infected_minus
}

all_figures() {
  zombie_figures
  cruz_figures
  quarantine_figures
  opinion_figures
}

# figure NAME JOB [WORD...] draws JOB's result with these further words for `episweep plot`.
# Each word that ends in .h5 is the result of another job that the figure needs.
figure() {
  make_if_wanted draw "$1" "$2.h5" "${@:3}"
}

# make_if_wanted ACTION NAME WORD...
make_if_wanted() {
  local action=$1 name=$2 word needed=()
  shift 2
  for word; do
    if [[ $word == *.h5 ]]; then needed+=("${word%.h5}"); fi
  done
  is_wanted "$name" || return 0
  case $pass in
    list) printf '%-22s %s\n' "$name" "${needed[*]}" ;;
    work)
      for word in "${needed[@]}"; do run_once "$word"; done
      "$action" "$name" "$@"
      ;;
  esac
}

# Whether the command line names this figure, or a group that it is in.
declare -A recognised=()
is_wanted() {
  local name found=$((${#names[@]} == 0))
  for name in "${names[@]}"; do
    if [[ $1 == "$name" || $1 == "$name"[-a-z]* ]]; then
      recognised[$name]=1
      found=1
    fi
  done
  ((found))
}

declare -A finished=()
run_once() {
  local job=$1 setting settings=() options=()
  if [[ -n ${finished[$job]:-} ]]; then return; fi
  if ((quick)); then
    options+=(--quiet)
    read -ra settings <<<"${quick_settings[$job]:-}"
    if [[ ${settings[*]} != *replicas=* ]] && grep -qE '^replicas = [0-9]{2}' "$jobs/$job.toml"; then
      settings+=(replicas=8)
    fi
  fi
  for setting in "${settings[@]}"; do options+=(--set "$setting"); done
  echo "==> $job" >&2
  "${launcher[@]}" "$episweep" run "$jobs/$job.toml" -o "$job.h5" "${options[@]}" >&2
  finished[$job]=1
}

# Python takes a second or two to start, so one picture is drawn while the script goes on.
drawing=()
draw() {
  { "$episweep" plot -o "$1.$format" "${@:2}" >/dev/null && echo "$output/$1.$format"; } &
  drawing+=($!)
  wait_for_drawings 1
}

# Returns once this many are left, and fails if a picture has.
wait_for_drawings() {
  while ((${#drawing[@]} > $1)); do
    wait "${drawing[0]}"
    drawing=("${drawing[@]:1}")
  done
}

tabulate_fits() {
  "$episweep" fit "$2" >"$1.txt"
  echo "$output/$1.txt"
}

tabulate_best() {
  local result
  for result in "${@:2}"; do
    echo "# $result"
    "$episweep" fit --best "$result"
  done >"$1.txt"
  echo "$output/$1.txt"
}

# The program that was built or installed beside this script, or else the one on PATH.
find_program() {
  local candidate
  for candidate in "${EPISWEEP:-$jobs/../build/episweep}" "${EPISWEEP:-$jobs/../../../bin/episweep}" \
    "${EPISWEEP:-episweep}"; do
    if candidate=$(command -v -- "$candidate"); then
      realpath -- "$candidate"
      return
    fi
  done
  refuse "cannot find ${EPISWEEP:-episweep}; build it with jobs/quickstart.sh, or set EPISWEEP"
}

quick=0 list=0 output='' format=png names=()
while (($#)); do
  case $1 in
    --quick) quick=1 ;;
    --list) list=1 ;;
    -o | --output | --format)
      [[ -n ${2:-} ]] || refuse "$1 needs a value"
      if [[ $1 == --format ]]; then format=$2; else output=$2; fi
      shift
      ;;
    -h | --help) usage && exit ;;
    -* | '') refuse "there is no option '$1'; see --help" ;;
    *) names+=("$1") ;;
  esac
  shift
done
[[ $format =~ ^(png|pdf|svg)$ ]] || refuse "--format is png, pdf or svg, not '$format'"

pass=check
all_figures
for name in "${names[@]}"; do
  [[ -n ${recognised[$name]:-} ]] || refuse "there is no figure or table '$name'; see --list"
done
if ((list)); then
  pass=list
  all_figures
  exit
fi

episweep=$(find_program)
read -ra launcher <<<"${EPISWEEP_LAUNCHER:-}"
if [[ -z $output ]]; then
  output=results/figures
  if ((quick)); then output+=-quick; fi
fi
mkdir -p -- "$output"
CDPATH='' cd -- "$output"
pass=work
all_figures
wait_for_drawings 0
