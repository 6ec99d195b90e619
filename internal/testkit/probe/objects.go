//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package probe

import (
	"github.com/go-gl/gl/all-core/gl"
)

// ObjectCounts is the number of objects in a context, as the driver reports them.
type ObjectCounts struct {
	Textures, Buffers, Framebuffers, Programs, Shaders, Fences int
	// Bytes is the storage of the textures and buffers.
	Bytes int
	// Mipmapped counts the textures whose minification filter needs mipmaps.
	Mipmapped int
}

// CountObjects counts the objects in the context, and must run on its thread. It changes what is bound, as any
// command of the device may.
func (p *Probe) CountObjects() (c ObjectCounts) {
	// A driver gives out either rising names or the lowest free one, so none in use is far past a new one.
	var texture, buffer uint32
	gl.GenTextures(1, &texture)
	gl.DeleteTextures(1, &texture)
	gl.GenBuffers(1, &buffer)
	gl.DeleteBuffers(1, &buffer)
	for name := range max(texture, buffer) + 1024 {
		if gl.IsTexture(name) {
			c.addTexture(name)
		}
		if gl.IsBuffer(name) {
			var size int32
			gl.BindBuffer(gl.COPY_READ_BUFFER, name)
			gl.GetBufferParameteriv(gl.COPY_READ_BUFFER, gl.BUFFER_SIZE, &size)
			gl.BindBuffer(gl.COPY_READ_BUFFER, 0)
			c.Buffers, c.Bytes = c.Buffers+1, c.Bytes+int(size)
		}
		c.Framebuffers += one(gl.IsFramebuffer(name))
		c.Programs += one(gl.IsProgram(name))
		c.Shaders += one(gl.IsShader(name))
	}
	for f := range p.fences {
		c.Fences += one(gl.IsSync(uintptr(f)))
	}
	return c
}

func one(exists bool) int {
	if exists {
		return 1
	}
	return 0
}

func (c *ObjectCounts) addTexture(name uint32) {
	// OpenGL 4.3 tells a texture's target only by refusing any other, which must stay out of the log.
	gl.Disable(gl.DEBUG_OUTPUT)
	defer gl.Enable(gl.DEBUG_OUTPUT)
	target := uint32(gl.TEXTURE_2D)
	if gl.BindTexture(target, name); gl.GetError() != gl.NO_ERROR {
		target = gl.TEXTURE_2D_ARRAY
		gl.BindTexture(target, name)
	}
	get := func(property uint32) int {
		var value int32
		gl.GetTexLevelParameteriv(target, 0, property, &value)
		return int(value)
	}
	bits := get(gl.TEXTURE_RED_SIZE) + get(gl.TEXTURE_GREEN_SIZE) + get(gl.TEXTURE_BLUE_SIZE) + get(gl.TEXTURE_ALPHA_SIZE)
	var filter int32
	gl.GetTexParameteriv(target, gl.TEXTURE_MIN_FILTER, &filter)
	c.Textures++
	c.Bytes += get(gl.TEXTURE_WIDTH) * get(gl.TEXTURE_HEIGHT) * get(gl.TEXTURE_DEPTH) * bits / 8
	c.Mipmapped += one(filter != gl.NEAREST && filter != gl.LINEAR)
}

// startLog keeps the debug output of every severity but mere notification.
func startLog() {
	gl.Enable(gl.DEBUG_OUTPUT)
	gl.Enable(gl.DEBUG_OUTPUT_SYNCHRONOUS)
	gl.DebugMessageControl(gl.DONT_CARE, gl.DONT_CARE, gl.DONT_CARE, 0, nil, true)
	gl.DebugMessageControl(gl.DONT_CARE, gl.DONT_CARE, gl.DEBUG_SEVERITY_NOTIFICATION, 0, nil, false)
}

// Warnings must run on the context's thread. It returns and forgets the driver's debug output, of which the driver
// keeps the earliest messages.
func (p *Probe) Warnings() (messages []string) {
	var longest, length int32
	gl.GetIntegerv(gl.MAX_DEBUG_MESSAGE_LENGTH, &longest)
	text := make([]byte, longest)
	for gl.GetDebugMessageLog(1, longest, nil, nil, nil, nil, &length, &text[0]) > 0 {
		messages = append(messages, string(text[:length-1]))
	}
	return messages
}
