#!/usr/bin/env bash
# Compare impedance and voltage clamp with NEURON's, on a real cell where the corpus lies beside
# the checkout and otherwise on the gallery's. Needs a Python on PATH that has arbor and neuron.
set -euo pipefail
cd "$(dirname "$0")/../.."

make cli
cell=../shared/corpus/swc/nmo_pyramidal.swc
[ -f $cell ] || cell=gallery:pyramidal
python .ci/checks/experiments.py build/bin/cablescope $cell
