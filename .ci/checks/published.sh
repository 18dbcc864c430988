#!/usr/bin/env bash
# Compare published NeuroML cells with pyNeuroML's runs in NEURON, where they lie beside the checkout.
# Needs a Python on PATH that has neuron.
set -euo pipefail
cd "$(dirname "$0")/../.."

corpus=../shared/corpus/nml
if [ ! -d $corpus ]; then
  echo "skipped: there is no $corpus"
  exit 0
fi
.ci/need default-jre-headless=java g++=c++
python -m pip install --quiet --disable-pip-version-check pyneuroml==1.3.22
make cli
python .ci/checks/published.py build/bin/cablescope $corpus
