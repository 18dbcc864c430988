#!/usr/bin/env bash
# Lint and type-check the Python scripts in this folder, and the benchmark's. Needs ruff and mypy on PATH.
set -euo pipefail
cd "$(dirname "$0")/../.."

ruff check --no-cache --line-length 120 .ci/checks internal/testkit/bench
ruff format --no-cache --line-length 120 --check .ci/checks internal/testkit/bench
mypy --strict --ignore-missing-imports --follow-imports skip --cache-dir build/cache/mypy .ci/checks/*.py internal/testkit/bench/*.py
