package timing

import "log"

// Check exits the program if err is not nil.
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
