#!/usr/bin/env bash
# Compare the built-in mechanisms with Arbor's. Needs a Python on PATH that has arbor.
set -euo pipefail
cd "$(dirname "$0")/../.."

make cli
python .ci/checks/mechanisms.py build/bin/cablescope
