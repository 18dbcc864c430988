#!/usr/bin/env bash
# Compare impedance and voltage clamp with NEURON's, on a real cell where the corpus lies beside
# the checkout and otherwise on the gallery's. Needs a Python on PATH that has arbor, neuron, ruff and mypy.
set -euo pipefail
cd "$(dirname "$0")/../.."

script=.ci/checks/experiments.py
ruff check --no-cache --line-length 120 "$script"
ruff format --no-cache --line-length 120 --check "$script"
mypy --strict --ignore-missing-imports --follow-imports skip --cache-dir build/cache/mypy "$script"
make cli
cell=../shared/corpus/swc/nmo_pyramidal.swc
[ -f $cell ] || cell=gallery:pyramidal
python "$script" build/bin/cablescope $cell
