#!/usr/bin/env bash
# Check that a Go program written against the last release still compiles.
set -euo pipefail
cd "$(dirname "$0")/../.."

release=72edd9e
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git archive $release | tar -x -C "$work"
GOBIN=$work go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261211212107-2c960c75c82f
apidiff=$work/apidiff

status=0
for folder in "$work"/core/*/; do
  package=cablescope/core/$(basename "$folder")
  (cd "$work" && "$apidiff" -w api "$package")
  broken=$("$apidiff" -incompatible "$work/api" "$package")
  if [ -n "$broken" ]; then
    printf '%s\n%s\n' "$package" "$broken"
    status=1
  fi
done
[ $status != 0 ] || echo "core/ still has all that $release exported"
exit $status
