#!/usr/bin/env bash
# Builds the command, the test applications and the GPU tests for Windows, and runs them under Wine.
# OpenGL there is llvmpipe. Nothing has been run on Windows itself, or on a vendor's driver.
#
# usage: with-wine.sh test-windows.sh
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ $(go env GOOS) != windows ]]; then
  echo "usage: with-wine.sh test-windows.sh" >&2
  exit 2
fi

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

fail() {
  echo "FAIL: $*" >&2
  exit 1
}

# expect STATUS PATTERN PROGRAM ARGUMENT... runs a program that was built here, and checks its status and what it prints.
expect() {
  local want=$1 pattern=$2 status=0
  shift 2
  (cd "$out" && timeout 120 wine "$@") >"$out/log" 2>&1 || status=$?
  cat "$out/log"
  ((status == want)) || fail "$* exited with status $status, not $want"
  grep -qE "$pattern" "$out/log" || fail "$* did not print $pattern"
}

# Prints how many of the two names that select a laptop's faster GPU are in a program's export table.
count_gpu_exports() {
  x86_64-w64-mingw32-objdump --private-headers "$out/$1" |
    awk '/\] (NvOptimusEnablement|AmdPowerXpressRequestHighPerformance)$/ { n++ } END { print n + 0 }'
}

go build -o "$out/" ./cmd/...
go build -tags glfw -o "$out/gpuresize-glfw.exe" ./cmd/gpuresize
go -C internal/testkit/apps build -o "$out/" ./ebitengine ./glfw

imports=$(go list -deps ./auto)
[[ $imports != *glfw* ]] || fail "auto compiles in GLFW"
for program in gpuresize.exe gpuresize-view.exe; do
  [[ $(count_gpu_exports $program) == 2 ]] || fail "$program does not ask for the discrete GPU"
done
[[ $(count_gpu_exports ebitengine.exe) == 0 ]] || fail "the library chooses an application's GPU"

# A grey picture of noise, whose pixels are the characters of checksums.
printf 'P5 48 32 255\n' >"$out/in.pgm"
head -c $((48 * 32)) go.sum >>"$out/in.pgm"
resize=(gpuresize.exe in.pgm out.png --scale 2 --verbose)
expect 0 llvmpipe "${resize[@]}" --backend gpu --verify
expect 0 'software rasteriser' "${resize[@]}"
MESA_GL_VERSION_OVERRIDE=3.3 expect 1 'OpenGL 4\.3 is needed.* has 3\.3' "${resize[@]}" --backend gpu
DISPLAY='' expect 1 'cannot open a hidden window' "${resize[@]}" --backend gpu
expect 0 llvmpipe gpuresize-glfw.exe "${resize[@]:1}" --device 2 --verify

expect 0 '^ok' ebitengine.exe
expect 0 '^ok' glfw.exe

go test -exec wine -count=1 -short -skip 'Conformance|TenThousand|AtAnyStep|RealLimit|SeveralTiles|AnyFrames' \
  ./internal/gpu/glcontext ./auto ./gpu/offscreen
