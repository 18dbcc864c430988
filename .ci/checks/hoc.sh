#!/usr/bin/env bash
# Confirm with NEURON the answers that the hoc interpreter's tests expect. Needs a Python on PATH that has neuron.
set -euo pipefail
cd "$(dirname "$0")/../.."

.ci/need g++=c++
python .ci/checks/hoc.py internal/model/hoc/testdata
