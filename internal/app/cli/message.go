package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
)

// printMessage prints one line on standard error. Every message goes through here, since any may quote a file's name or content.
func (p *process) printMessage(text string) {
	fmt.Fprintln(p.stderr, "gpuresize: "+message.Printable(text))
}

// printOnce prints a message only the first time. It is for what may hold for every file of a batch.
func (p *process) printOnce(text string) {
	if !slices.Contains(p.printed, text) {
		p.printed = append(p.printed, text)
		p.printMessage(text)
	}
}

// printError prints an error, unless a signal caused it.
func (p *process) printError(err error) {
	if !errors.Is(err, atomicfile.ErrAbandoned) { // whoever sent the signal knows why
		p.printMessage(err.Error())
	}
}
