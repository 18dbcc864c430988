#!/usr/bin/env bash
# Lint the Python packages. Then install the wheel alone in a new environment outside the checkout,
# and use it from scripts, from Sphinx and from JupyterLab. Bundle the npm package with Vite.
# Needs ruff, mypy and sphinx on PATH.
set -euo pipefail
cd "$(dirname "$0")/../.."

.ci/need librsvg2-bin=rsvg-convert
(cd python && ruff check . && ruff format --check . && mypy --strict --ignore-missing-imports .)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python -m venv "$scratch/env"
pip=("$scratch/env/bin/pip" --quiet --disable-pip-version-check)
"${pip[@]}" wheel --no-deps --wheel-dir "$scratch" .
"${pip[@]}" install "$scratch"/cablescope-*.whl sphinx jupyterlab "$(grep ^neuron .ci/requirements.txt)"
"$scratch/env/bin/python" -m unittest discover -s python/tests
CABLESCOPE_PYTHON="$scratch/env/bin" go test -count 1 ./e2e -run '^Test(Sphinx|Python)'

# The extension alone, with the command line on PATH.
"${pip[@]}" uninstall --yes cablescope
"${pip[@]}" install ./sphinx
make site cli
PATH="$PWD/build/bin:$PATH" CABLESCOPE_PYTHON="$scratch/env/bin" go test -count 1 ./e2e -run '^TestSphinxPages'

npm install --silent --no-audit --no-fund --prefix "$scratch/vite" vite@7.3.8
CABLESCOPE_VITE="$scratch/vite/node_modules/.bin/vite" go test -count 1 ./e2e -run '^TestTheNpm'
