#!/usr/bin/env bash
# Sets up, runs the pool's three scaling studies cut to size, prints their slopes and draws them.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
jobs/setup.sh

results=results/quickstart
sweep() {
  echo "running the study $1 up to N = $2"
  build/tightrope sweep "$1" --sizes "..$2" --output "$results/pool/$1" --force --quiet || return
  rm "$results/pool/$1/points.txt" # or the analysis would name the larger sizes as missing
}
{ sweep scaling-sparse 16000 && sweep scaling-short-delay 100000; } &
sweep scaling-fixed-delay 100000 || { wait && exit 1; }
wait $!
echo
build/venv/bin/tightrope-analyze scaling "$results/pool" --of fluctuation --best noise \
  --output "$results/slopes.png"
build/venv/bin/tightrope-analyze plot "$results/pool" --output "$results/scaling.png"
