#!/usr/bin/env bash
# Installs a .deb from dist.sh, uses it outside the checkout, and removes it again. It needs root or sudo.
#
# usage: test-deb.sh FILE VERSION
set -euo pipefail

deb=$(realpath "$1") version=$2
root=$(realpath "$(dirname "$0")/..")
as_root=()
[[ $(id -u) == 0 ]] || as_root=(sudo --non-interactive)

scratch=$(mktemp -d)
trap '"${as_root[@]}" dpkg --purge gpuresize >/dev/null; rm -rf "$scratch"' EXIT
cd "$scratch"
export PATH=/usr/sbin:/usr/bin:/sbin:/bin

# expect PATTERN COMMAND... runs a command, and checks what it prints.
expect() {
  if ! "${@:2}" >log 2>&1 || ! grep -qE -- "$1" log; then
    echo "FAIL: ${*:2} did not succeed and print $1, but: $(cat log)" >&2
    exit 1
  fi
}

# Container images tell dpkg to leave out manuals.
"${as_root[@]}" dpkg --path-include '/usr/share/*' --install "$deb" >/dev/null
expect '^libc6 .*libx11-6' dpkg-deb --field "$deb" Depends

cp "$root/testdata/coffee.png" "$root/internal/file/heif/testdata/ramp.heic" .
expect 1200x800 gpuresize coffee.png twice.png --verbose
expect 1200x800 pngcheck twice.png
expect llvmpipe gpuresize coffee.png gpu.jpg --width 800 --backend gpu --verify --verbose
expect ramp.jpg gpuresize ramp.heic ramp.jpg --verbose
for program in gpuresize gpuresize-view; do
  expect "^$program v${version//[.+]/.} " "$program" --version
  expect '--max-pixels N' sh -c "zcat /usr/share/man/man1/$program.1.gz | groff -man -Tascii -P-cbou"
  expect "_$program" bash -c "source /usr/share/bash-completion/completions/$program && complete -p $program"
  expect "_$program" zsh -fc "autoload compinit && compinit -uD && echo \$_comps[$program]"
  expect '^monotone' fish -c "complete -C '$program --method mo'"
done
for holder in 'The gpuresize authors' 'The Go Authors' 'Bigelow & Holmes' 'Marcus Geelnard' 'Klaus Post'; do
  expect . grep "$holder" /usr/share/doc/gpuresize/copyright
done
echo "ok: $1"
