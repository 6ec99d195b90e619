// Command gpuresize-view shows two resampling methods side by side, touches a picture up, and saves it or its settings.
//
//	gpuresize-view [flags] [PICTURE]
//
// Press ? in the window for the keys.
//
// Start with flags.go, which builds the configuration. The application is in internal/app/viewer.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/pflag"

	_ "github.com/gpuresize/gpuresize/imagefile/heif"
	"github.com/gpuresize/gpuresize/internal/app/viewer"
	"github.com/gpuresize/gpuresize/internal/app/viewer/window"
)

const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func init() { runtime.LockOSThread() } //nolint:gochecknoinits // GLFW needs the main thread, which only init is sure to be on.

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends it at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run runs the command and returns its exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	config, err := parseArgs(args, stdout)
	status := exitUsage
	if err == nil {
		config.Viewer.Saved, config.Viewer.Errors = stdout, stderr
		err, status = window.Run(ctx, config), exitFailed
	}
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case err == nil, errors.Is(err, pflag.ErrHelp):
		return 0
	}
	fmt.Fprintln(stderr, "gpuresize-view: "+viewer.Sanitize(err.Error()))
	return status
}
