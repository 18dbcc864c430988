#!/usr/bin/env bash
# Compare the habits of NEURON's NMODL with NEURON. Needs a Python on PATH that has neuron.
set -euo pipefail
cd "$(dirname "$0")/../.."

.ci/need g++=c++
make cli
python .ci/checks/nmodl.py build/bin/cablescope .ci/checks/nmodl
