//go:build !cgo || nogpu || !(linux || windows || freebsd || darwin) || android || ios

package main

import "log"

func main() { log.Fatal("the player needs OpenGL: build it with cgo and without the nogpu tag") }
