#!/usr/bin/env bash
# Fails on an incompatible change to the exported Go API, by comparing it with the latest release's in testdata/api.zip.
# With --update, which is for a release, it records the present API there once the comparison has passed.
#
# usage: check-api.sh [--update]
set -euo pipefail
cd "$(dirname "$0")/.."

readonly baseline=testdata/api.zip
readonly tool=golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
module=$(go list -m)

# Without -trimpath, export data holds the path of the checkout.
apidiff() { GOFLAGS="${GOFLAGS:-} -trimpath" go run "$tool" -m "$@"; }

# apidiff exits 0 whatever it finds.
changes=$(apidiff -incompatible "$baseline" "$module" 2> >(grep -v '^Ignoring internal package' >&2))
if [[ -n $changes ]]; then
  printf 'These changes break programs that were written against the release:\n%s\n' "$changes" >&2
  exit 1
fi
echo "The API is compatible with the release's."

if [[ ${1:-} == --update ]]; then
  apidiff -w "$baseline" "$module"
fi
