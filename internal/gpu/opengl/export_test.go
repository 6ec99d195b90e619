//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package opengl

func (d *Dedicated) AsksAboutResets() bool { return d.resetStatus != nil }

// SetResetStatus answers in the driver's place.
func (d *Dedicated) SetResetStatus(status uint32) { d.resetStatus = func() uint32 { return status } }
