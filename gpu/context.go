package gpu

import "github.com/gpuresize/gpuresize/internal/gpu/engine"

// A host is the application's context. Its methods are those of opengl.Guest, which a build without OpenGL lacks.
type host interface {
	Renderer() string
	Enter() error
	Source(engine.Texture) error
	Target(engine.Texture) error
	Leave()
	Close()
}
