package timing

import "log"

// Check ends a benchmark that has met an error.
func Check(err error) {
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

// Must is Check for a function with a result.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}
