//go:build !cgo || nogpu || !(linux || windows || freebsd || darwin) || android || ios

package main

import (
	"log"

	"github.com/gpuresize/gpuresize/gpu"
)

// In a build without OpenGL, New says why there is none.
func main() {
	_, err := gpu.New(gpu.Config{})
	log.SetFlags(0)
	log.Fatal(err)
}
