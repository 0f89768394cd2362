# shellcheck shell=bash disable=SC2034
# What the scripts of this folder share, on the login node and in their jobs.
set -euo pipefail
scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

# shellcheck source=jobs/slurm/site.sh
source "$scripts/site.sh"
# shellcheck source=/dev/null
[[ -z "${TIGHTROPE_SITE:-}" ]] || source "$TIGHTROPE_SITE"
if ((${#modules[@]} > 0)); then
  set +u # the module command may read unset variables
  module load "${modules[@]}"
  set -u
fi

# Prints the comment at the top of the calling script.
usage() {
  sed -n '1d; /^#/!q; s/^# \?//p' "$0" >&2
  exit 2
}

# Splits WORD... [SBATCH OPTION...] [-- FLAG...] into words, options and flags.
read_arguments() {
  words=() options=()
  while (($# > 0)) && [[ "$1" != -* ]]; do words+=("$1") && shift; done
  while (($# > 0)) && [[ "$1" != -- ]]; do options+=("$1") && shift; done
  flags=("${@:2}")
}

# Finds bad input with a dry run now, and not after hours in the queue. Complaints about memory or
# about starting MPI are ignored, since the login node is not where the job will run.
check() {
  local complaint status=0
  complaint=$(tightrope "$@" --dry-run 2>&1 >/dev/null) || status=$?
  [[ "$status" == 2 || "$status" == 127 ]] || return 0
  [[ "$complaint" != *"this node has"* && "$complaint" != *"PETSc's indices"* ]] || return 0
  echo "$complaint" >&2
  exit 2
}

# submit LOG [SBATCH OPTION...] -- BATCH_SCRIPT ARGUMENT... prints the job's id.
submit() {
  local log=$1 own=() id
  shift
  while [[ "$1" != -- ]]; do own+=("$1") && shift; done
  mkdir -p "$(dirname "$log")"
  # SLURM runs a copy of the script, which is therefore told where the others are.
  id=$(sbatch --parsable --export=ALL --output="$log" --open-mode=append \
    ${account:+"--account=$account"} ${partition:+"--partition=$partition"} \
    "${sbatch_options[@]}" "${own[@]}" "$scripts/batch/$2" "$scripts" "${@:3}") || exit
  echo "${id%%;*}"
}

# For jobs that can stop at a checkpoint. After a pre-emption SLURM starts them again.
resumable=(--requeue "--signal=B:USR1@$warning_seconds")

# submit_run AT_LIMIT SOURCE RUN.h5 [SBATCH OPTION...] [-- FLAG...]
submit_run() {
  read_arguments "${@:2}"
  ((${#words[@]} == 2)) || usage
  local command=(run "${words[0]}" "${flags[@]}" --resume --output "${words[1]}")
  check "${command[@]}"
  submit "${words[1]}.log" --job-name="$(basename "${words[1]}" .h5)" "${resumable[@]}" \
    "${options[@]}" -- simulate.sh "$1" "${command[@]}"
}
