#!/usr/bin/env bash
# Check that the generated code is current, and that the site is within its size.
set -euo pipefail
cd "$(dirname "$0")/../.."

generated() { find wasm -name '*gen.go' -print0 | sort -z | xargs -0 cksum; }
before=$(generated)
make generate
if [ "$before" != "$(generated)" ]; then
  echo "the generated code was stale: commit what 'make generate' has changed"
  exit 1
fi
go run ./build size
