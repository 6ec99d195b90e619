package main

import (
	"fmt"
	"slices"

	"github.com/gpuresize/gpuresize/internal/app/message"
)

// say prints one line on standard error. Every message goes through here, since any may quote a file's name or content.
func (p *process) say(text string) {
	fmt.Fprintln(p.stderr, "gpuresize: "+message.Printable(text))
}

// sayOnce is for what may hold for every file of a batch.
func (p *process) sayOnce(text string) {
	if !slices.Contains(p.said, text) {
		p.said = append(p.said, text)
		p.say(text)
	}
}
