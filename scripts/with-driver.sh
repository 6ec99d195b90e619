#!/usr/bin/env bash
# Runs a command on an OpenGL driver of Mesa 25, from Debian 12's backports. The packages are unpacked in the user's
# cache on first use and never installed, so other programs keep the system's driver.
#
#   llvmpipe   the software rasteriser
#   zink       OpenGL on Vulkan, here on lavapipe; it queues work as the driver of a real GPU does
#   radeonsi   AMD's driver and compiler on a device that computes nothing; AMDGPU_GPU_ID names the chip
#
# GPURESIZE_TEST_DRIVER is set to a pattern for "GL_RENDERER; GL_VERSION", so that tests fail on any other driver.
#
# ".ci/run drivers registers" runs all that CI does on these.
#
# usage: with-driver.sh llvmpipe|zink|radeonsi COMMAND...
#    as: with-driver.sh zink go test -count=1 ./gpu/offscreen -run SeveralTiles -tiled-jobs 100
set -euo pipefail

readonly suite=bookworm-backports
readonly packages=(mesa-libgallium libgl1-mesa-dri libegl-mesa0 libglx-mesa0 libgbm1 mesa-vulkan-drivers mesa-drm-shim
  libdrm2 libdrm-amdgpu1 libdrm-intel1)
readonly mesa=${XDG_CACHE_HOME:-$HOME/.cache}/gpuresize/mesa-25
readonly libraries=$mesa/usr/lib/x86_64-linux-gnu

fail() {
  echo "Cannot run on Mesa 25: $1." >&2
  exit 1
}

# Prints the address of the archive that this system takes Debian 12 from, which also holds the backports.
# Asking apt covers both sources.list and deb822 files.
debian_archive() {
  # shellcheck disable=SC2016 # the fields are apt's
  apt-get indextargets --no-release-info --format '$(RELEASE) $(COMPONENT) $(REPO_URI)' |
    awk '!found && $1 ~ /^(bookworm|(old)*stable)$/ && $2 == "main" { print $3; found = 1 }'
}

# Fills the cache in one rename, so that an interrupted or concurrent run leaves no partial copy.
unpack_mesa() (
  archive=$(debian_archive)
  [[ -n $archive ]] || fail "apt has no source for the main component of Debian 12"
  echo "Unpacking Mesa from $suite in $mesa" >&2
  mkdir -p "${mesa%/*}"
  work=$(mktemp -d "$mesa.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  cd "$work"
  mkdir -p lists/partial
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $archive $suite main" >backports.list
  private_apt() {
    apt-get -qq -o Dir::Etc::SourceList="$work/backports.list" -o Dir::Etc::SourceParts=- -o Dir::State::Lists="$work/lists" \
      -o Dir::Cache="$work" -o Acquire::Languages=none -o Acquire::Retries=3 -o APT::Sandbox::User="$(id -un)" "$@" >&2
  }
  private_apt update --error-on=any || fail "apt-get cannot read $suite"
  private_apt download "${packages[@]/%//$suite}" || fail "apt-get cannot download it from $suite"
  compgen -G 'mesa-libgallium_25.*' >/dev/null || fail "$suite has another version, $(echo mesa-libgallium_*)"
  for package in *.deb; do
    dpkg-deb --extract "$package" tree
  done
  mv --no-target-directory tree "$mesa" 2>/dev/null || [[ -d $mesa ]] || fail "cannot create $mesa"
)

# Whatever the caller's environment says of drivers would override the choice.
unset GALLIUM_DRIVER MESA_LOADER_DRIVER_OVERRIDE LIBGL_ALWAYS_SOFTWARE LIBGL_DRIVERS_PATH VK_DRIVER_FILES
case $#:${1-} in
  [01]:*) settings=() ;;
  *:llvmpipe) settings=(LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=llvmpipe) ;;
  *:zink) settings=(LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=zink MESA_LOADER_DRIVER_OVERRIDE=zink
    VK_ICD_FILENAMES="$mesa/usr/share/vulkan/icd.d/lvp_icd.json") ;;
  *:radeonsi) settings=(LD_PRELOAD="$libraries/libamdgpu_noop_drm_shim.so") ;;
  *) settings=() ;;
esac
if ((${#settings[@]} == 0)); then
  echo "usage: with-driver.sh llvmpipe|zink|radeonsi COMMAND..." >&2
  exit 2
fi
# Zink's name includes that of the Vulkan device, llvmpipe, and radeonsi's starts with that of the card.
renderer=^$1
[[ $1 != radeonsi ]] || renderer=$1

if ! grep -qsx VERSION_CODENAME=bookworm /etc/os-release || [[ $(dpkg --print-architecture) != amd64 ]]; then
  fail "its packages are built for Debian 12 on amd64, and this is another system"
fi
# The loaders, and the libraries that both versions of Mesa depend on.
"$(dirname "$0")/install-packages.sh" libegl1 libgl1 libgl1-mesa-dri libvulkan1 debian-archive-keyring
[[ -d $mesa ]] || unpack_mesa

export "${settings[@]}" LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} GPURESIZE_TEST_DRIVER="$renderer.* Mesa 25\."
shift
exec "$@"
