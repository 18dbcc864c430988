#!/usr/bin/env bash
# Lint and type-check the Sphinx extension, install it, and open a real build in Chromium.
# Needs a Python on PATH that has sphinx, ruff and mypy.
set -euo pipefail
cd "$(dirname "$0")/../.."

command -v rsvg-convert >/dev/null || { apt-get update -q && apt-get install -qy --no-install-recommends librsvg2-bin; }
python -m pip install --quiet --force-reinstall --no-deps ./sphinx

(cd sphinx && ruff check . && ruff format --check . && mypy sphinx_cablescope)
CABLESCOPE_SPHINX=$(command -v sphinx-build) go test -count 1 ./e2e -run '^TestSphinx'
