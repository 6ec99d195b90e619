//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package opengl

import "github.com/go-gl/gl/all-core/gl"

// passState is what a dispatch from one source changes in the context.
type passState struct {
	program, activeUnit int32
	// programDeleted says that the application has deleted its program, which lasts only until another takes its place.
	programDeleted          int32
	plain, layered, sampler int32 // of texture unit 0
	// image is image unit 0.
	image   struct{ name, level, layered, layer, access, format int32 }
	uniform blockBindings
	storage blockBindings
}

func (s *passState) save() {
	gl.GetIntegerv(gl.CURRENT_PROGRAM, &s.program)
	if s.programDeleted = gl.FALSE; s.program != 0 {
		gl.GetProgramiv(uint32(s.program), gl.DELETE_STATUS, &s.programDeleted)
	}
	gl.GetIntegerv(gl.ACTIVE_TEXTURE, &s.activeUnit)
	gl.ActiveTexture(gl.TEXTURE0)
	gl.GetIntegerv(gl.TEXTURE_BINDING_2D, &s.plain)
	gl.GetIntegerv(gl.TEXTURE_BINDING_2D_ARRAY, &s.layered)
	gl.GetIntegerv(gl.SAMPLER_BINDING, &s.sampler)
	gl.GetIntegeri_v(gl.IMAGE_BINDING_NAME, 0, &s.image.name)
	gl.GetIntegeri_v(gl.IMAGE_BINDING_LEVEL, 0, &s.image.level)
	gl.GetIntegeri_v(gl.IMAGE_BINDING_LAYERED, 0, &s.image.layered)
	gl.GetIntegeri_v(gl.IMAGE_BINDING_LAYER, 0, &s.image.layer)
	gl.GetIntegeri_v(gl.IMAGE_BINDING_ACCESS, 0, &s.image.access)
	gl.GetIntegeri_v(gl.IMAGE_BINDING_FORMAT, 0, &s.image.format)
	s.uniform.save(&uniformBlocks)
	s.storage.save(&storageBlocks)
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
	gl.ActiveTexture(gl.TEXTURE0)
	gl.BindTexture(gl.TEXTURE_2D, uint32(s.plain))
	gl.BindTexture(gl.TEXTURE_2D_ARRAY, uint32(s.layered))
	gl.BindSampler(0, uint32(s.sampler))
	gl.ActiveTexture(uint32(s.activeUnit))
	m := &s.image
	gl.BindImageTexture(0, uint32(m.name), m.level, m.layered != 0, m.layer, uint32(m.access), uint32(m.format))
	s.uniform.restore(&uniformBlocks)
	s.storage.restore(&storageBlocks)
}

// A blockKind names a kind of indexed buffer binding, and how many of them the shaders use.
type blockKind struct{ target, binding, start, size, count uint32 }

var (
	uniformBlocks = blockKind{gl.UNIFORM_BUFFER, gl.UNIFORM_BUFFER_BINDING, gl.UNIFORM_BUFFER_START, gl.UNIFORM_BUFFER_SIZE, 1}
	storageBlocks = blockKind{
		gl.SHADER_STORAGE_BUFFER, gl.SHADER_STORAGE_BUFFER_BINDING,
		gl.SHADER_STORAGE_BUFFER_START, gl.SHADER_STORAGE_BUFFER_SIZE, 2,
	}
)

type blockBindings struct {
	general int32
	indexed [2]struct {
		buffer      int32
		start, size int64
	}
}

func (b *blockBindings) save(kind *blockKind) {
	gl.GetIntegerv(kind.binding, &b.general)
	for i := range kind.count {
		gl.GetIntegeri_v(kind.binding, i, &b.indexed[i].buffer)
		gl.GetInteger64i_v(kind.start, i, &b.indexed[i].start)
		gl.GetInteger64i_v(kind.size, i, &b.indexed[i].size)
	}
}

func (b *blockBindings) restore(kind *blockKind) {
	for i := range kind.count {
		// A buffer that was bound whole has no size.
		if at := &b.indexed[i]; at.buffer == 0 || at.size <= 0 {
			gl.BindBufferBase(kind.target, i, uint32(at.buffer))
		} else {
			gl.BindBufferRange(kind.target, i, uint32(at.buffer), int(at.start), int(at.size))
		}
	}
	gl.BindBuffer(kind.target, uint32(b.general))
}

// pixelStore is each setting that bears on moving the rows of a plain texture.
var pixelStore = [...]uint32{
	gl.UNPACK_SWAP_BYTES, gl.UNPACK_SKIP_PIXELS, gl.UNPACK_SKIP_ROWS, gl.UNPACK_ROW_LENGTH, gl.UNPACK_ALIGNMENT,
	gl.PACK_SWAP_BYTES, gl.PACK_SKIP_PIXELS, gl.PACK_SKIP_ROWS, gl.PACK_ROW_LENGTH, gl.PACK_ALIGNMENT,
}

// transferState is what Upload and Download change in the context, or expect to be at its default.
type transferState struct {
	store                     [len(pixelStore)]int32
	unpack, pack, framebuffer int32
}

func (s *transferState) saveAndReset() {
	for i, name := range pixelStore {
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
	for i, name := range pixelStore {
		gl.PixelStorei(name, s.store[i])
	}
	gl.BindBuffer(gl.PIXEL_UNPACK_BUFFER, uint32(s.unpack))
	gl.BindBuffer(gl.PIXEL_PACK_BUFFER, uint32(s.pack))
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, uint32(s.framebuffer))
}
