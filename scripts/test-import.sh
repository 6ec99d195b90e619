#!/usr/bin/env bash
# Makes a Git repository of a copy of the tree, and has a new module fetch the library from it with "go get".
# That is how users get it: with no replace directive, and with only the files that a module's archive keeps.
#
# usage: test-import.sh COPY
set -euo pipefail

readonly module=github.com/gpuresize/gpuresize
repository=$(realpath "$1")
git -C "$repository" init --quiet --initial-branch main
git -C "$repository" add --all
git -C "$repository" -c user.name=test -c user.email=test@example.invalid commit --quiet --message 'Copy the tree'

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/program"
cd "$scratch/program"

# Git may open only local repositories. The copy goes into a module cache of its own, and all else comes from the user's.
GOPROXY=file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)
export GOPROXY GOMODCACHE=$scratch/modules GOPRIVATE=$module GOSUMDB=off GOFLAGS="${GOFLAGS:-} -modcacherw"
export GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1
export GIT_CONFIG_KEY_0=url.file://$repository.insteadOf GIT_CONFIG_VALUE_0=https://$module

cat >main.go <<END
package main

import (
	"context"
	"log"
	"os"

	"$module"
	"$module/auto"
	"$module/ebitenresize"
	"$module/imagefile"
)

var _ = ebitenresize.New

func main() {
	resizer := auto.New(auto.Config{})
	defer resizer.Close()
	opts := &imagefile.Options{Size: gpuresize.Size{Width: 150}, Resizer: resizer}
	if _, err := imagefile.Resize(context.Background(), os.Stdout, os.Stdin, opts); err != nil {
		log.Fatal(err)
	}
}
END
go mod init example.invalid/program 2>/dev/null
go get "$module@main" "$module/ebitenresize@main" . 2>&1 | sed '/^go: downloading/d'
# As a dependency, the library shares no compiled package with the checkout, so it is not optimised.
go build -gcflags="$module/...=-N -l -dwarf=false" -o program
"$repository/scripts/with-display.sh" ./program <"$repository/testdata/coffee.png" >small.png
pngcheck small.png | grep 150x100
