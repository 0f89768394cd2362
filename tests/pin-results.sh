#!/usr/bin/env bash
# Adds the digests that tests/fixtures/digests.json lacks, such as that of a new preset.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
jobs/setup.sh
exec build/venv/bin/python tests/support/digests.py
