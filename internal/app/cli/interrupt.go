package cli

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// onInterrupt arranges for cleanUp to run when the process is told to stop, and for the process then to die of that
// signal, which is what makes a shell's loop stop too. The function that it returns replaces os.Exit, and waits
// while a signal is being handled.
func onInterrupt(cleanUp func()) (exit func(status int)) {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	var exiting sync.Mutex
	exit = func(status int) {
		exiting.Lock()
		os.Exit(status)
	}
	go func() {
		s := <-signals
		exiting.Lock()
		cleanUp()
		signal.Stop(signals)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
			time.Sleep(time.Second) // another thread may be the one that takes the signal
		}
		// Windows cannot raise a signal, so it gets the status that shells give to Ctrl-C.
		os.Exit(130)
	}()
	return exit
}
