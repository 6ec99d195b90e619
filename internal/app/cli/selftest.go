package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/selftest"
)

// selfTestFlags are the flags that mean something with --self-test.
var selfTestFlags = []string{"self-test", "device", "threads", "json", "verbose", "quiet"}

// checkSelfTestArgs refuses whatever --self-test would ignore.
func checkSelfTestArgs(f *pflag.FlagSet) (err error) {
	if f.NArg() > 0 {
		return fmt.Errorf("--self-test takes no files, but got %q; to check the GPU on a file, use --verify", f.Arg(0))
	}
	f.Visit(func(flag *pflag.Flag) {
		if !slices.Contains(selfTestFlags, flag.Name) {
			err = cmp.Or(err, fmt.Errorf("--self-test and --%s do not go together; give one of them", flag.Name))
		}
	})
	return err
}

func (p *process) executeSelfTest(s *config, suite selftest.Suite) error {
	var bar *progress
	r := selftest.Run(selftest.Config{
		Suite: suite, Device: s.backend.Device, Threads: s.cores(),
		Progress: func(done, total int) {
			if bar == nil {
				bar = p.newProgress(total, s.quiet)
			}
			bar.set(done)
		},
	})
	bar.hide()
	r.Program = versionText()
	var err error
	switch {
	case s.json:
		err = p.printJSON(r)
	case !s.quiet:
		if _, err = io.WriteString(p.stdout, r.Text(s.verbose)); err != nil {
			err = message.WithName("standard output", err)
		}
	}
	return cmp.Or(r.Err(), err)
}
