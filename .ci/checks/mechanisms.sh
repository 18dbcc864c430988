#!/usr/bin/env bash
# Compare the built-in mechanisms with Arbor's. Needs a Python on PATH that has arbor, ruff and mypy.
set -euo pipefail
cd "$(dirname "$0")/../.."

script=.ci/checks/mechanisms.py
ruff check --no-cache --line-length 120 "$script"
ruff format --no-cache --line-length 120 --check "$script"
mypy --strict --ignore-missing-imports --follow-imports skip --cache-dir build/cache/mypy "$script"
make cli
python "$script" build/bin/cablescope
