package gpu

import "github.com/gpuresize/gpuresize/internal/gpu/engine"

// An appContext is the application's context. Its methods are those of opengl.Embedded, which a build without OpenGL lacks.
type appContext interface {
	Renderer() string
	Enter() error
	Source(t engine.Texture, withoutAlpha bool) error
	Target(engine.Texture) error
	Framebuffer() (engine.Framebuffer, error)
	Leave()
	Close()
}
