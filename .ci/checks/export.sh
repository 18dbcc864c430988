#!/usr/bin/env bash
# Lint and type-check the export script. Then export sweeps, run them in Arbor on
# one rank and on two, and compare their spikes and traces with Cablescope's.
# Needs a Python on PATH that has arbor, ruff and mypy.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ! command -v mpirun >/dev/null || ! command -v cmake >/dev/null || ! command -v c++ >/dev/null; then
  apt-get update -q
  apt-get install -qy --no-install-recommends openmpi-bin cmake g++ make
fi

ruff check --no-cache internal/export
ruff format --no-cache --check internal/export
mypy --strict --ignore-missing-imports --cache-dir build/cache/mypy internal/export/run.py
CABLESCOPE_PYTHON=$(command -v python) go test -count 1 -timeout 20m ./internal/export -run '^TestInArbor' -v
