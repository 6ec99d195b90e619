package glcontext

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// Info describes a device.
type Info struct {
	Number        int
	Name, Version string
	Software      bool
	// Err says why the device cannot be used.
	Err error
}

// List opens each device in turn, hardware first, and runs check on the thread of each that has OpenGL 4.3.
// It fails only if there is no device.
func List(check func(engine.Device) error) (list []Info, err error) {
	if err := precheck(true); err != nil {
		return nil, err
	}
	t := &Thread{worker: startWorker()}
	defer t.stop()
	t.Do(func() {
		for c := range candidates(true) {
			if !c.isDevice {
				err = cmp.Or(err, c.knownError())
				continue
			}
			info := t.try(c, true, check)
			if info.Err == nil {
				t.release()
			}
			info.Number, info.Name = len(list)+1, cmp.Or(info.Name, c.name)
			list = append(list, info)
		}
	})
	if len(list) == 0 {
		return nil, cmp.Or(err, errors.New("there is no OpenGL device"))
	}
	return list, nil
}

// knownError returns why the candidate gives no context, or nil if it is not known to fail.
func (c candidate) knownError() error {
	if c.err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", c.name, c.err)
}

// StartDevice is Start for the device that List gives that number, be it hardware or software.
func StartDevice(number int, accept func(engine.Device) error) (*Thread, error) {
	if err := precheck(true); err != nil {
		return nil, err
	}
	count := 0
	t, err := start(true, accept, func(yield func(candidate) bool) {
		for c := range candidates(true) {
			if !c.isDevice {
				continue
			}
			if count++; count == number {
				yield(c)
				return
			}
		}
	})
	if number > 0 && count == number {
		return t, err
	}
	list, err := List(func(engine.Device) error { return nil })
	if err != nil {
		return nil, fmt.Errorf("there is no device %d: %w", number, err)
	}
	var names []string
	for _, info := range list {
		names = append(names, fmt.Sprintf("%d for %s", info.Number, info.Name))
	}
	return nil, fmt.Errorf("there is no device %d; use %s", number, strings.Join(names, ", or "))
}
