package picture

import (
	"errors"
	"fmt"

	"github.com/gpuresize/gpuresize/internal/core/limit"
)

// The classes of a file that cannot be read, for errors.Is. Their text is not part of any message.
var (
	ErrUnknownFormat = errors.New("unknown format")
	ErrUnsupported   = errors.New("unsupported kind of file")
	ErrDamaged       = errors.New("damaged file")
	ErrLimit         = limit.ErrExceeded
)

// A RefusalError is shown to the user as it is, because it names both the cause and the remedy. It belongs to one of
// the classes. Any other error of a decoder is reported as damage.
type RefusalError struct {
	error
	class error
}

// Unwrap returns the cause and the class.
func (e RefusalError) Unwrap() []error { return []error{e.error, e.class} }

// Classify returns a [RefusalError] of the given class, with the text of err.
func Classify(class, err error) error { return RefusalError{err, class} }

// Refusef formats a [RefusalError] for a valid file of a kind that is not supported.
func Refusef(format string, args ...any) error {
	return Classify(ErrUnsupported, fmt.Errorf(format, args...))
}

// Limitf formats a [RefusalError] for a file that is over a limit on size, memory or work.
func Limitf(format string, args ...any) error { return Classify(ErrLimit, fmt.Errorf(format, args...)) }

// Damagedf formats a [RefusalError] for a damaged file.
func Damagedf(format string, args ...any) error {
	return Classify(ErrDamaged, fmt.Errorf(format, args...))
}
