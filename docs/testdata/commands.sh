#!/usr/bin/env bash
# The programs that a block of shell in the docs may call. The test runs this file and then the block, in a scratch
# folder. ROOT is the checkout, BUILT holds both commands, and a line in the file FAILURES fails the block.
# shellcheck disable=SC2317 # the block calls these functions
set -euo pipefail

system_path=$BUILT:$PATH
# shellcheck disable=SC2123 # only the functions below are commands
PATH=/nonexistent

fail() {
  echo "$*" >>"$FAILURES"
  return 1
}
command_not_found_handle() { fail "$1 is not in docs/testdata/commands.sh"; }
run() {
  PATH=$system_path type -P "$1" >/dev/null || fail "not installed: $1"
  PATH=$system_path command "$@" || fail "exit status $?: $*"
}
define() { eval "function $1 { $2; }"; }

# These are run.
for name in ffprobe gdalinfo vips vipsthumbnail cat ls mkdir head tail grep; do
  define "$name" "run $name \"\$@\""
done
gpuresize() {
  # The self-test takes seconds, so go test -short only parses its flags.
  [[ $SHORT != true || $* != *--self-test* ]] || set -- --help "$@"
  run gpuresize "$@"
}
function bin/gpuresize { gpuresize "$@"; }
ffmpeg() { run ffmpeg -y -nostdin -v error "$@"; }

# These would open a window. The player's input is decoded, and the viewer's flags are parsed.
ffplay() { ffmpeg -i "${!#}" -f null -; }
gpuresize-view() { run gpuresize-view --help "$@" >/dev/null; }
function bin/gpuresize-view { gpuresize-view "$@"; }

# These build, test or time the project, which CI does itself. Their targets, steps, packages and tests must exist.
make() { run make --dry-run --directory "$ROOT" "$@" >/dev/null; }
function .ci/run {
  local step
  for step; do grep -q "^step_$step()" "$ROOT/.ci/run"; done
}
go() {
  local dir=$ROOT word previous='' names
  if [[ $1 == -C ]]; then
    dir+=/$2
    shift 2
  fi
  run go help "$1" >/dev/null
  for word; do
    case $previous:$word in
    -run:^\$ | -bench:. | -o:*) ;;
    -run:* | -bench:* | -fuzz:*)
      names=${word%%/*}
      grep -rqE --include '*_test.go' "^func (\w*(${names//[\^\$]/}))" "$dir"
      ;;
    *:./*) ls "$dir/${word%...}" >/dev/null ;;
    *:github.com/gpuresize/gpuresize/*@*) word=${word%@*} && ls "$ROOT/${word#*/*/*/}" >/dev/null ;;
    esac
    previous=$word
  done
}
for name in "$ROOT"/scripts/*.sh; do
  case ${name##*/} in
  with-driver.sh) define "scripts/${name##*/}" 'shift; "$@"' ;;
  with-*) define "scripts/${name##*/}" '"$@"' ;;
  *) define "scripts/${name##*/}" : ;;
  esac
done
sudo() { "$@"; }
xvfb-run() { "$@"; }

# These would change the system or need a network, so only the line's syntax is checked.
for name in apt apt-get git curl; do define "$name" :; done
