#!/usr/bin/env bash
# Tests runs over three hosts that hosts.sh makes, which needs root. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
((EUID == 0)) || { echo "tests/hosts/run.sh: run this as root, as with sudo" >&2 && exit 2; }
[[ -n "${TIGHTROPE_BUILD:-}" ]] || jobs/setup.sh test # which also installs iproute2

folder=$(mktemp -d /tmp/tightrope-hosts.XXXXXX)
trap 'rm -rf "$folder"' EXIT
timeout --foreground 900 tests/hosts/hosts.sh 3 \
  build/venv/bin/pytest tests/hosts/checks.py --basetemp="$folder/runs" "$@"
