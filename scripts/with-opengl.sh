#!/usr/bin/env bash
# Runs a go command once the system has what the GPU back end needs. Where that cannot be had, it runs the command for
# the CPU alone and says so. Tests under CI=true fail instead, so that CI never passes without the GPU tests.
# So does the viewer, which has no window without cgo.
#
# usage: with-opengl.sh [--for-tests | --for-viewer] COMMAND...
set -euo pipefail

# The compiler and headers for cgo, then EGL and Mesa's drivers to run on.
packages=(gcc libc6-dev pkg-config libgl-dev libegl1 libgl1-mesa-dri)
headers=(gl)
window_headers=(x11 xcursor xi xinerama xrandr xxf86vm)
# The error to print if they are missing, or empty to fall back to a build for the CPU.
fatal_message=
# The command resizes only with compute shaders. Package gpu, and so the viewer and the tests, can do without.
needs_compute=true
case $1 in
--for-tests)
  shift
  # A shader compiler, then what it takes to build GLFW, to open a window with no display and to drive it,
  # then other programs to read our files back and to compare results with.
  packages+=(glslang-tools xorg-dev xvfb xauth xdotool libvips-tools libtiff-tools gdal-bin pngcheck ffmpeg)
  # The shells and the formatter that completions and man pages are tried in, and a font for the viewer to fall back on.
  packages+=(zsh fish groff-base fonts-wqy-microhei)
  # HEIC and AVIF are read through libheif. Since Debian 13 and Ubuntu 24.04 its decoders are packages of their own.
  packages+=(libheif1)
  for plugin in libheif-plugin-libde265 libheif-plugin-dav1d; do
    ! apt-cache show "$plugin" >/dev/null 2>&1 || packages+=("$plugin")
  done
  headers+=("${window_headers[@]}")
  [[ ${CI:-} != true ]] || fatal_message="The GPU tests cannot run"
  needs_compute=false
  ;;
--for-viewer)
  shift
  packages+=(xorg-dev)
  headers+=("${window_headers[@]}")
  fatal_message="The viewer cannot be built"
  needs_compute=false
  ;;
esac

if ! command -v go >/dev/null; then
  echo "Go is not on the PATH. Install it from https://go.dev/dl/ and try again." >&2
  exit 1
fi

# Prints why the GPU back end or the viewer cannot be built, or nothing when it can.
why_unavailable() {
  local system
  system=$(go env GOOS)
  if [[ $system == darwin ]] && $needs_compute; then
    echo "the command needs OpenGL 4.3, and macOS stops at 4.1"
  elif [[ $(go env CGO_ENABLED) != 1 ]]; then
    echo "cgo is off, or there is no C compiler"
  elif [[ $system != windows && $system != darwin ]] && ! pkg-config --exists "${headers[@]}" 2>/dev/null; then
    echo "pkg-config does not find all the development files of: ${headers[*]}"
  fi
}

if [[ $(go env GOOS) == linux && ${CGO_ENABLED:-} != 0 ]]; then
  # What counts is whether the build works, which it may without these packages.
  "$(dirname "$0")/install-packages.sh" "${packages[@]}" || true
fi

reason=$(why_unavailable)
if [[ -n $reason ]]; then
  if [[ -n $fatal_message ]]; then
    echo "$fatal_message: $reason." >&2
    exit 1
  fi
  echo "Building for the CPU alone: $reason." >&2
  export CGO_ENABLED=0
fi
exec "$@"
