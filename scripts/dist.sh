#!/usr/bin/env bash
# Builds packages and their SHA256SUMS, on Debian or Ubuntu, and installs the system packages that this takes.
# With no target it builds them all. The .deb and the archive for this machine have the GPU and the viewer, as does the
# one for Windows. The others have no C compiler, so they have the command alone, on the CPU.
#
# usage: [VERSION=1.2.0] [DIST=dist] [MAINTAINER='Name <address>'] dist.sh [TARGET...]
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

readonly all_targets=(deb linux-amd64 linux-arm64 windows-amd64 darwin-amd64 darwin-arm64)
readonly module=github.com/gpuresize/gpuresize

usage_error() {
  echo "dist.sh: $*" >&2
  exit 2
}

# Prints the commit's tag, or else a version that sorts after the last tag and after every earlier commit.
version_from_git() {
  local tag version
  git rev-parse HEAD >/dev/null 2>&1 || usage_error "this is not a Git clone; set VERSION"
  if ! version=$(git describe --tags --match 'v[0-9]*' --exact-match 2>/dev/null); then
    tag=$(git describe --tags --match 'v[0-9]*' --abbrev=0 2>/dev/null || echo v0.0.0)
    version=$tag+$(TZ=UTC git log -1 --format=git%cd.%h --date=format-local:%Y%m%d%H%M%S)
  fi
  git diff --quiet HEAD || version+=+dirty
  echo "$version"
}

targets=("$@")
((${#targets[@]} > 0)) || targets=("${all_targets[@]}")
for target in "${targets[@]}"; do
  [[ " ${all_targets[*]} " == *" $target "* ]] || usage_error "unknown target $target; use any of ${all_targets[*]}"
done
version=${VERSION:-$(version_from_git)}
version=${version#v}
[[ $version =~ ^[0-9]([0-9A-Za-z.+-]*[0-9A-Za-z])?$ ]] || usage_error "$version is not a version such as 1.2.0 or 1.2.0-rc1"
# Files get the commit's time, so that two builds of one commit give the same archives.
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}

mkdir -p "${DIST:-dist}"
out=$(realpath "${DIST:-dist}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
native=linux-$(go env GOHOSTARCH)

# go_for PLATFORM ARGUMENT... runs go on the commands that a platform gets.
go_for() {
  local platform=$1 settings=(CGO_ENABLED=1) commands=./cmd/...
  shift
  case $platform in
  "$native") ;;
  windows-*) settings+=(CC=x86_64-w64-mingw32-gcc) ;;
  *) settings=(CGO_ENABLED=0) commands=./cmd/gpuresize ;;
  esac
  env GOOS="${platform%-*}" GOARCH="${platform#*-}" "${settings[@]}" go "$@" "$commands"
}

# Builds a platform's commands into $scratch/PLATFORM, once.
build() {
  [[ ! -d $scratch/$1 ]] || return 0
  go_for "$1" build -trimpath -buildvcs=false -ldflags "-s -w -X $module/internal/app/manual.stamp=v$version" -o "$scratch/$1/"
}

print_licence() {
  printf '\n\n======== %s\n\n' "$1"
  cat "$2"
}

# Prints our licence, and then those of all that is compiled into a platform's commands.
licences() {
  local path top dir file
  local -A seen
  cat LICENSE
  print_licence Go "$(go env GOROOT)/LICENSE"
  [[ $1 != windows-* ]] || print_licence "mingw-w64's runtime" /usr/share/doc/mingw-w64-common/copyright
  go_for "$1" list -deps -f '{{if and .Module (not .Module.Main)}}{{.Module.Path}}|{{.Module.Dir}}|{{.Dir}}{{end}}' |
    sort >"$scratch/packages"
  while IFS='|' read -r path top dir; do
    # A licence applies to its folder and those below. GLFW's C and the Go fonts keep theirs to one side.
    local files=("$dir/glfw/LICENSE.md" "${dir%/*}/ttfs/README") found=false
    while ((${#dir} >= ${#top})); do
      files+=("$dir"/{LICENSE,COPYING,NOTICE}*)
      dir=${dir%/*}
    done
    for file in "${files[@]}"; do
      [[ -f $file ]] || continue
      [[ -n ${seen[$file]:-} ]] || print_licence "$path${file#"$top"}" "$file"
      seen[$file]=1 found=true
    done
    $found || { echo "dist.sh: $path has no licence file" >&2 && return 1; }
  done <"$scratch/packages"
}

# add_manuals PLATFORM MAN BASH ZSH FISH writes the man pages and the completions of its commands into those folders.
add_manuals() {
  local file name
  mkdir -p "${@:2}"
  for file in "$scratch/$1"/*; do
    name=${file##*/}
    "$scratch/$native/$name" --generate man >"$2/$name.1"
    "$scratch/$native/$name" --generate bash >"$3/$name"
    "$scratch/$native/$name" --generate zsh >"$4/_$name"
    "$scratch/$native/$name" --generate fish >"$5/$name.fish"
  done
}

add_docs() {
  mkdir -p "$1/docs"
  cp ./*.md "$1"
  cp -r docs/*.md docs/images "$1/docs"
}

# Gives every file the same time and mode in any clone.
normalize() {
  chmod -R u+w,go=rX "$1"
  find "$1" -exec touch --date "@$SOURCE_DATE_EPOCH" {} +
}

make_archive() {
  local platform=$1 name=gpuresize-$version-$1
  local top=$scratch/$name
  build "$platform"
  cp -r "$scratch/$platform" "$top"
  licences "$platform" >"$top/LICENSE"
  add_docs "$top"
  if [[ $platform == windows-* ]]; then
    normalize "$top"
    made+=("$name.zip")
    rm -f "$out/$name.zip"
    (cd "$scratch" && find "$name" | LC_ALL=C sort | TZ=UTC zip --quiet -X -@ "$out/$name.zip")
  else
    add_manuals "$platform" "$top/man" "$top"/completions/{bash,zsh,fish}
    normalize "$top"
    made+=("$name.tar.gz")
    tar --create --sort=name --owner=0 --group=0 --numeric-owner --directory "$scratch" "$name" | gzip -n >"$out/$name.tar.gz"
  fi
}

# What is linked goes into Depends. What is opened at run time, and can be done without, goes into Recommends: EGL, a
# driver, libheif with the decoders that Debian 13 splits off, and the X extensions of the viewer's GLFW.
make_deb() {
  local top=$scratch/deb share=$scratch/deb/usr/share arch depends
  # In dpkg's order, "~" makes a pre-release come before its release.
  local deb_version=${version//-/\~}
  arch=$(dpkg --print-architecture)
  mkdir -p "$top/DEBIAN" "$top/usr" "$scratch/debian"
  cp -r "$scratch/$native" "$top/usr/bin"
  add_manuals "$native" "$share"/{man/man1,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
  gzip -9n "$share"/man/man1/*
  add_docs "$share/doc/gpuresize"
  licences "$native" >"$share/doc/gpuresize/copyright"

  touch "$scratch/debian/control" # dpkg-shlibdeps wants one
  depends=$(cd "$scratch" && dpkg-shlibdeps -O "$top"/usr/bin/*)
  cat >"$top/DEBIAN/control" <<END
Package: gpuresize
Version: $deb_version
Architecture: $arch
Maintainer: ${MAINTAINER:-The gpuresize authors}
Installed-Size: $(du --summarize --apparent-size --block-size=1K "$top/usr" | cut -f1)
Depends: ${depends#*=}
Recommends: libegl1, libgl1, libgl1-mesa-dri, libheif1, libheif-plugin-libde265, libheif-plugin-dav1d, libxcursor1, libxi6, libxrandr2
Suggests: ffmpeg, fonts-noto-cjk
Section: graphics
Priority: optional
Description: resize images and video, on the GPU or the CPU
 gpuresize resizes pictures, animations, folders and Y4M video, with bicubic,
 Lanczos, super-resolution and other methods. It uses OpenGL where there is a
 GPU, and the CPU's vector units elsewhere.
 .
 gpuresize-view compares two methods in a window, and touches a picture up.
END
  (cd "$top" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums)
  normalize "$top"
  made+=("gpuresize_${deb_version}_$arch.deb")
  dpkg-deb --root-owner-group -Zgzip --build "$top" "$out/${made[-1]}" >/dev/null
}

packages=(gcc libc6-dev pkg-config libgl-dev xorg-dev dpkg-dev)
[[ ${targets[*]} != *windows* ]] || packages+=(gcc-mingw-w64-x86-64-win32 zip)
scripts/install-packages.sh "${packages[@]}"

build "$native" # it writes the man pages and the completions for all
made=()
for target in "${targets[@]}"; do
  if [[ $target == deb ]]; then make_deb; else make_archive "$target"; fi
  echo "${DIST:-dist}/${made[-1]}"
done
(cd "$out" && sha256sum "${made[@]}" >SHA256SUMS)
