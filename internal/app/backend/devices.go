package backend

import (
	"fmt"
	"io"
	"strings"

	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/app/message"
)

// ListDevices prints a line for each OpenGL device, as --devices does.
func ListDevices(stdout io.Writer) error {
	devices, err := offscreen.Devices()
	if err != nil {
		return fmt.Errorf("no OpenGL device: %w; the CPU does the resizing", message.TrimPrefix(err))
	}
	var text strings.Builder
	for _, d := range devices {
		text.WriteString(message.Printable(describeDevice(d)) + "\n")
	}
	if _, err := io.WriteString(stdout, text.String()); err != nil {
		return message.WithName("standard output", err)
	}
	return nil
}

func describeDevice(d offscreen.DeviceInfo) string {
	line := fmt.Sprintf("%d: %s", d.Number, d.Name)
	if d.Version != "" {
		line += "; OpenGL " + d.Version
	}
	if d.Software {
		line += "; software"
	}
	if d.Err != nil {
		line += "; unusable: " + strings.TrimPrefix(d.Err.Error(), d.Name+": ")
	}
	return line
}
