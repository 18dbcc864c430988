#!/usr/bin/env bash
# Compare the command line with the reference answers, where they lie beside the checkout.
set -euo pipefail
cd "$(dirname "$0")/../.."

reference=../shared/reference
if [ ! -f $reference/check.py ]; then
  echo "skipped: there is no $reference"
  exit 0
fi
python3 $reference/check.py build/bin/cablescope $reference/{inspect,corpus,run,bench,published}
python3 $reference/check.py build/bin/cablescope --exact $reference/{run,catalogue}

# The folders of cases that need no other repository, one to a line.
folders=(
  accuracy
  formats
  import3d
  measure
  modelling
  nmodl
  shapes
  trust
)
python3 $reference/expect.py build/bin/cablescope "${folders[@]/#/$reference/cases/}"
