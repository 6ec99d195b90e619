//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// passState is what dispatches change in the context. Under a threaded driver each query waits for the driver's
// thread, so it asks only for what a call really changes, and for no detail of a binding that is empty.
// Its methods that start with "use" save a kind of state before its first change. On a nil passState they do nothing.
type passState struct {
	*features
	// ownSampler goes on each unit that is used.
	ownSampler uint32

	program, activeUnit int32
	// programDeleted says that the application has deleted its program, which lasts only until another takes its place.
	programDeleted int32
	units          [len(engine.SamplerNames)]unitState
	uniform        blockBinding

	usesCompute, usesTransfers bool
	// image is image unit 0.
	image     imageBinding
	storage   blockBinding
	transfers transferState
	raster    rasterState
}

func (s *passState) save() {
	gl.GetIntegerv(gl.CURRENT_PROGRAM, &s.program)
	if s.programDeleted = gl.FALSE; s.program != 0 {
		gl.GetProgramiv(uint32(s.program), gl.DELETE_STATUS, &s.programDeleted)
	}
	gl.GetIntegerv(gl.ACTIVE_TEXTURE, &s.activeUnit)
	s.uniform.save(&uniformBlock)
}

func (s *passState) useCompute() {
	if s != nil && !s.usesCompute {
		s.usesCompute = true
		s.image.save()
		s.storage.save(&storageBlock)
	}
}

func (s *passState) useTransfers() {
	if s != nil && !s.usesTransfers {
		s.usesTransfers = true
		s.transfers.saveAndReset(s.es)
	}
}

func (s *passState) restore() {
	// A deleted program's name may by now belong to one of the engine's, which is not flagged for deletion.
	if s.programDeleted == gl.TRUE {
		if s.programDeleted = gl.FALSE; gl.IsProgram(uint32(s.program)) {
			gl.GetProgramiv(uint32(s.program), gl.DELETE_STATUS, &s.programDeleted)
		}
		if s.programDeleted == gl.FALSE {
			s.program = 0
		}
	}
	gl.UseProgram(uint32(s.program))
	for unit := range s.units {
		s.units[unit].restore(uint32(unit))
	}
	gl.ActiveTexture(uint32(s.activeUnit))
	s.uniform.restore(&uniformBlock)
	if s.usesCompute {
		s.image.restore()
		s.storage.restore(&storageBlock)
	}
	if s.usesTransfers {
		s.transfers.restore()
	}
	s.usesCompute, s.usesTransfers = false, false
	s.raster.restore(s.features)
}

// textureTargets lists the binding points for a plain texture and for an array, with the query for each.
var textureTargets = [...]struct{ target, query uint32 }{
	{gl.TEXTURE_2D, gl.TEXTURE_BINDING_2D}, {gl.TEXTURE_2D_ARRAY, gl.TEXTURE_BINDING_2D_ARRAY},
}

// unitState is the part of a texture unit that has been changed.
type unitState struct {
	sampler  int32
	textures [len(textureTargets)]int32
	saved    [len(textureTargets)]bool
}

func (u *unitState) used() bool { return u.saved != [len(textureTargets)]bool{} }

// useUnit saves one of the textureTargets of the active unit, before it is first changed.
func (s *passState) useUnit(unit uint32, kind int) {
	if s == nil {
		return
	}
	u := &s.units[unit]
	if !u.used() {
		gl.GetIntegerv(gl.SAMPLER_BINDING, &u.sampler)
		gl.BindSampler(unit, s.ownSampler)
	}
	if !u.saved[kind] {
		gl.GetIntegerv(textureTargets[kind].query, &u.textures[kind])
		u.saved[kind] = true
	}
}

func (u *unitState) restore(unit uint32) {
	if !u.used() {
		return
	}
	gl.ActiveTexture(gl.TEXTURE0 + unit)
	gl.BindSampler(unit, uint32(u.sampler))
	for kind, saved := range u.saved {
		if saved {
			gl.BindTexture(textureTargets[kind].target, uint32(u.textures[kind]))
		}
	}
	*u = unitState{}
}

type imageBinding struct{ name, level, layered, layer, access, format int32 }

func (m *imageBinding) save() {
	*m = imageBinding{access: gl.READ_ONLY, format: gl.R8} // as in a new context
	if gl.GetIntegeri_v(gl.IMAGE_BINDING_NAME, 0, &m.name); m.name != 0 {
		gl.GetIntegeri_v(gl.IMAGE_BINDING_LEVEL, 0, &m.level)
		gl.GetIntegeri_v(gl.IMAGE_BINDING_LAYERED, 0, &m.layered)
		gl.GetIntegeri_v(gl.IMAGE_BINDING_LAYER, 0, &m.layer)
		gl.GetIntegeri_v(gl.IMAGE_BINDING_ACCESS, 0, &m.access)
		gl.GetIntegeri_v(gl.IMAGE_BINDING_FORMAT, 0, &m.format)
	}
}

func (m *imageBinding) restore() {
	gl.BindImageTexture(0, uint32(m.name), m.level, m.layered != 0, m.layer, uint32(m.access), uint32(m.format))
}

// A blockKind names a kind of indexed buffer binding, of which the shaders use index 0.
type blockKind struct{ target, binding, start, size uint32 }

var (
	uniformBlock = blockKind{gl.UNIFORM_BUFFER, gl.UNIFORM_BUFFER_BINDING, gl.UNIFORM_BUFFER_START, gl.UNIFORM_BUFFER_SIZE}
	storageBlock = blockKind{
		gl.SHADER_STORAGE_BUFFER, gl.SHADER_STORAGE_BUFFER_BINDING, gl.SHADER_STORAGE_BUFFER_START, gl.SHADER_STORAGE_BUFFER_SIZE,
	}
)

type blockBinding struct {
	general, indexed int32
	// size is 0 for a buffer that was bound whole.
	start, size int64
}

func (b *blockBinding) save(kind *blockKind) {
	gl.GetIntegerv(kind.binding, &b.general)
	gl.GetIntegeri_v(kind.binding, 0, &b.indexed)
	if b.size = 0; b.indexed != 0 {
		gl.GetInteger64i_v(kind.size, 0, &b.size)
	}
	if b.size > 0 {
		gl.GetInteger64i_v(kind.start, 0, &b.start)
	}
}

func (b *blockBinding) restore(kind *blockKind) {
	if b.size > 0 {
		gl.BindBufferRange(kind.target, 0, uint32(b.indexed), int(b.start), int(b.size))
	} else {
		gl.BindBufferBase(kind.target, 0, uint32(b.indexed))
	}
	gl.BindBuffer(kind.target, uint32(b.general))
}

// pixelStore is each setting that bears on moving the rows of a plain texture. OpenGL ES lacks the last two.
var pixelStore = [...]uint32{
	gl.UNPACK_SKIP_PIXELS, gl.UNPACK_SKIP_ROWS, gl.UNPACK_ROW_LENGTH, gl.UNPACK_ALIGNMENT,
	gl.PACK_SKIP_PIXELS, gl.PACK_SKIP_ROWS, gl.PACK_ROW_LENGTH, gl.PACK_ALIGNMENT,
	gl.UNPACK_SWAP_BYTES, gl.PACK_SWAP_BYTES,
}

// transferState is what Upload and Download change in the context, or expect to be at its default.
type transferState struct {
	names                     []uint32
	store                     [len(pixelStore)]int32
	unpack, pack, framebuffer int32
}

func (s *transferState) saveAndReset(es bool) {
	if s.names = pixelStore[:]; es {
		s.names = s.names[:len(s.names)-2]
	}
	for i, name := range s.names {
		gl.GetIntegerv(name, &s.store[i])
		if name != gl.UNPACK_ALIGNMENT && name != gl.PACK_ALIGNMENT { // each transfer sets these, and 0 is not valid
			gl.PixelStorei(name, 0)
		}
	}
	gl.GetIntegerv(gl.PIXEL_UNPACK_BUFFER_BINDING, &s.unpack)
	gl.GetIntegerv(gl.PIXEL_PACK_BUFFER_BINDING, &s.pack)
	gl.GetIntegerv(gl.READ_FRAMEBUFFER_BINDING, &s.framebuffer)
	gl.BindBuffer(gl.PIXEL_UNPACK_BUFFER, 0)
	gl.BindBuffer(gl.PIXEL_PACK_BUFFER, 0)
}

func (s *transferState) restore() {
	for i, name := range s.names {
		gl.PixelStorei(name, s.store[i])
	}
	gl.BindBuffer(gl.PIXEL_UNPACK_BUFFER, uint32(s.unpack))
	gl.BindBuffer(gl.PIXEL_PACK_BUFFER, uint32(s.pack))
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, uint32(s.framebuffer))
}
