#!/usr/bin/env bash
# Runs a command for which go builds for Windows, with cgo, and "wine" runs the result on a desktop of its own.
# Installs mingw-w64, Wine and Xvfb if they are missing. The Wine prefix is temporary, and OpenGL is the system's.
#
# Wine 8.0 does not pass on a request for reset notification, so that request is tested only on a fake driver.
#
# usage: with-wine.sh COMMAND...
#    as: with-wine.sh go test -exec wine -short ./auto
set -euo pipefail

if (($# == 0)); then
  echo "usage: with-wine.sh COMMAND..." >&2
  exit 2
fi

"$(dirname "$0")/install-packages.sh" gcc-mingw-w64-x86-64-win32 wine wine64 xvfb xauth libgl1 libgl1-mesa-dri

export GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Without the overrides, Wine offers to download .NET and a browser engine, and adds to the user's menus.
export WINEPREFIX=$scratch/prefix WINEDEBUG=${WINEDEBUG:--all} WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='

# Go's runtime takes its random numbers from ProcessPrng in bcryptprimitives.dll, which Wine 8.0 lacks.
add_process_prng() {
  local dll=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  [[ ! -e $dll ]] || return 0
  "$CC" -shared -o "$dll" -x c - -ladvapi32 <<'C'
unsigned char SystemFunction036(void *buffer, unsigned long size); // RtlGenRandom
__declspec(dllexport) int ProcessPrng(void *buffer, unsigned long long size) { return SystemFunction036(buffer, size); }
C
}

# One server stays up for all of the command's programs, and ends with them before the display does.
run_in_prefix() {
  set -euo pipefail
  mkdir "$WINEPREFIX"
  wineserver --persistent
  trap 'wineserver --kill || true; wineserver --wait' EXIT
  # Wine's services inherit these streams, and would hold a pipe open.
  if ! wine wineboot --init </dev/null >"$WINEPREFIX/boot.log" 2>&1; then
    cat "$WINEPREFIX/boot.log" >&2
    exit 1
  fi
  add_process_prng
  "$@"
}

xvfb-run --auto-servernum bash -c "$(declare -f add_process_prng run_in_prefix); run_in_prefix \"\$@\"" with-wine.sh "$@"
