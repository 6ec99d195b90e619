package cli

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A slowWriter makes a video long, by one pause.
type slowWriter struct{ pause time.Duration }

func (w *slowWriter) Write(p []byte) (int, error) {
	time.Sleep(w.pause)
	w.pause = 0
	return len(p), nil
}

func TestALongVideoShowsItsProgressOnATerminal(t *testing.T) {
	video := "YUV4MPEG2 W5 H3 F25:1 C420p10\n" + strings.Repeat("FRAME\n"+strings.Repeat("\x00", 2*(15+2*6)), 40)
	for name, c := range map[string]struct {
		stdin      io.Reader
		flag, want string
	}{
		"a file": {strings.NewReader(video), "-v", `frames +2% .*\( ?1/40\)`},
		"a pipe": {io.MultiReader(strings.NewReader(video)), "-v", `frames \(1/-\)`},
		"quiet":  {strings.NewReader(video), "-q", `^$`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			master, terminal := openTerminal(t)
			p := &process{stdin: c.stdin, stdout: &slowWriter{frameProgressDelay}, stderr: terminal}
			require.Equal(t, exitOK, p.run([]string{"-", "-", "--backend=cpu", c.flag}))
			require.NoError(t, terminal.Close())
			sent, _ := io.ReadAll(master) // it ends with EIO
			assert.Regexp(t, c.want, string(sent))
			for _, line := range screenOf(string(sent)) {
				assert.Regexp(t, `^gpuresize: [^|]*$`, line, "the bar is wiped before a message")
			}
		})
	}
}
