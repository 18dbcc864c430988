#!/usr/bin/env bash
# Lint and type-check the export script. Then export sweeps, run them in Arbor on
# one rank and on two, and compare their spikes and traces with Cablescope's.
# Do that in the Arbor of .ci/requirements.txt, and in the oldest that is supported.
# Needs a Python on PATH that has arbor, ruff and mypy.
set -euo pipefail
cd "$(dirname "$0")/../.."

.ci/need openmpi-bin=mpirun cmake=cmake g++=c++

ruff check --no-cache internal/model/export
ruff format --no-cache --check internal/model/export
mypy --strict --ignore-missing-imports --cache-dir build/cache/mypy internal/model/export/run.py

oldest=0.11.0
old=$PWD/build/cache/arbor-$oldest
[ -x "$old/bin/pip" ] || python -m venv "$old"
"$old/bin/pip" install --quiet arbor==$oldest
for python in "$(command -v python)" "$old/bin/python"; do
  CABLESCOPE_PYTHON=$python go test -count 1 -timeout 20m ./internal/model/export -run '^TestInArbor' -v
done
