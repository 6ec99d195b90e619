// Command gpuresize resizes images and Y4M video, on a GPU where there is one and else on the CPU's vector units.
//
//	gpuresize [flags] IN OUT
//	gpuresize [flags] IN... -o DIR
//
// Run "gpuresize --help" for examples and flags.
package main

import (
	_ "github.com/gpuresize/gpuresize/imagefile/heif"
	"github.com/gpuresize/gpuresize/internal/app/cli"
)

func main() { cli.Main() }
