// Package message words the errors and messages of the commands. It has one file.
package message

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
)

// A UsageError is an error in the command line, as opposed to a file that failed.
type UsageError struct{ Err error }

func (e UsageError) Error() string { return e.Err.Error() }

// Usagef formats a [UsageError].
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// WithName puts a file's name before an error, in place of the system call and path that package os puts there. That path
// may be a temporary one.
func WithName(name string, err error) error {
	switch e := err.(type) { //nolint:errorlint // a wrapped error has context that must stay
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// TrimPrefix drops the library's prefix from an error, where the command's own words say the same.
func TrimPrefix(err error) error {
	if err == nil {
		return nil
	}
	for _, kind := range []error{gpuresize.ErrInvalidOptions, gpu.ErrUnavailable} {
		if text, found := strings.CutPrefix(err.Error(), kind.Error()+": "); found {
			return errors.New(text)
		}
	}
	return err
}

// Printable escapes, as Go would, whatever a terminal might act on and not show.
func Printable(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		if r == utf8.RuneError && size == 1 || unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			piece = strings.Trim(strconv.QuoteToASCII(piece), `"`)
		}
		out.WriteString(piece)
		text = text[size:]
	}
	return out.String()
}

// Plural returns a count and its noun, such as "1 file" or "2 files".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
