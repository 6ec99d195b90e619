#!/usr/bin/env bash
# Runs a go command whose tests use Ebitengine, which needs a display even to start. On Linux they get a virtual one,
# which with-opengl.sh installs. Without it, this says so and runs nothing, or fails under CI=true.
#
# usage: with-display.sh COMMAND...
set -euo pipefail

system=$(go env GOOS)
if [[ $system == windows || $system == darwin && $(go env CGO_ENABLED) == 1 ]]; then
  exec "$@"
elif [[ $(go env CGO_ENABLED) == 1 ]] && command -v xvfb-run >/dev/null; then
  exec xvfb-run --auto-servernum --server-args='-screen 0 1280x1024x24 -noreset' "$@"
fi
echo "The Ebitengine tests cannot run: they need cgo, and on Linux xvfb-run." >&2
[[ ${CI:-} != true ]]
