package engine

import (
	"errors"
	"image"
	"unsafe"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Device is the subset of OpenGL that the engine needs. Commands take effect in the order given: what one writes,
// the next may read. A method without an error reports its failure through Err.
type Device interface {
	Limits() Limits

	// NewProgram takes a compute shader, or a fragment shader if the text has FragmentVersion of the Limits.
	NewProgram(source string) (Program, error)
	DeleteProgram(Program)
	NewBuffer(words []int32) (Buffer, error)
	DeleteBuffer(Buffer)
	NewTexture(Layout, image.Point) (Texture, error)
	DeleteTexture(Texture)

	// Upload and Download move the rectangle r of a plain texture. Samples are in the machine's byte order, and the
	// stride is in bytes and a whole number of pixels.
	Upload(t Texture, r image.Rectangle, pix []byte, stride int)
	Download(t Texture, r image.Rectangle, pix []byte, stride int)
	Dispatch(*Dispatch)
	// Flush submits the commands so far to the GPU, and does not wait for them.
	Flush()

	// Err returns and clears the first failure since it was last called.
	Err() error
}

// ErrShaderRefused is part of the error of NewProgram when the text is at fault, and not memory or the context.
var ErrShaderRefused = errors.New("the driver refused the shader")

// Limits are what the driver allows.
type Limits struct {
	TextureSide  int // texels
	BufferBytes  int
	UniformBytes int
	Groups       int // work groups along an axis of one dispatch, and pixels along one of a viewport
	DrawBuffers  int // layers that one draw writes

	// NoCompute means that every pass must be a fragment shader, and ES that those are for OpenGL ES.
	NoCompute, ES bool
	// No16Bit means that there are no textures of 16-bit integers, and NoFloatTargets that none of floats can be drawn to.
	No16Bit, NoFloatTargets bool
}

// FragmentVersion returns the #version line of fragment shaders.
func (l Limits) FragmentVersion() string {
	if l.ES {
		return "#version 300 es\n"
	}
	return "#version 330 core\n"
}

// A Program is a compiled shader.
type Program uint32

// A Buffer holds a table. The zero Buffer is none.
type Buffer uint32

// A Layout says what a texture holds at each position.
type Layout struct {
	Format pixel.Format
	// Layers is the depth of an array texture, and 0 for a plain one.
	Layers int
}

func (l Layout) bytes(size image.Point) int64 {
	return int64(size.X) * int64(size.Y) * int64(l.Format.Size()*max(l.Layers, 1))
}

// A Texture has one level.
type Texture struct {
	ID uint32
	Layout
	Size image.Point
}

// A Dispatch runs one program over a rectangle of its target.
type Dispatch struct {
	// Shader is the name of the program's file.
	Shader  string
	Program Program
	// Sources has a texture for each unit. One that the program does not read may be zero.
	Sources []Texture
	// Target is the bound draw framebuffer if its ID is 0.
	Target Texture
	// Viewport is what a fragment shader covers, and is empty for a compute shader, which has the Table and the Groups.
	Viewport   image.Rectangle
	Table      Buffer
	Groups     image.Point
	Parameters Parameters
	// RowVectors is how many of the Parameters' Rows are filled.
	RowVectors int
}

// SamplerNames holds the names that fragment shaders give to the sampler of each texture unit.
var SamplerNames = [...][]string{
	{"source"}, {"nodes"}, {"tableX"}, {"tableY"}, {"blueChroma", "plain"}, {"redChroma"}, {"chromaTableX"}, {"chromaTableY"},
}

// The units of SamplerNames.
const (
	sourceUnit = iota
	nodesUnit
	tableUnits
	_
	chromaUnits
	_
	chromaTableUnits
	plainUnit = chromaUnits
)

// Parameters is the std140 uniform block of settings.glsl and compute.glsl, which explain the fields.
type Parameters struct {
	settings
	Chroma [2]settings
	constants
	// Rows is a table for y, of which a program declares as much as Limits.RowVectors says.
	Rows [maxRowVectors][4]int32
}

const (
	settingsVectors = int(3*unsafe.Sizeof(settings{})+unsafe.Sizeof(constants{})) / 16
	// Desktop drivers allow a block of 64 KB or more, and OpenGL promises 16 KB.
	maxRowVectors = 64<<10/16 - settingsVectors
	minRowVectors = 16<<10/16 - settingsVectors
)

// RowVectors returns how much of Parameters.Rows a program may use.
func (l Limits) RowVectors() int {
	return min(max(l.UniformBytes/16-settingsVectors, minRowVectors), maxRowVectors)
}

// BlockBytes returns the size of Parameters up to so many of its Rows.
func BlockBytes(rowVectors int) int { return 16 * (settingsVectors + rowVectors) }

// settings is the struct Settings of the shaders.
type settings struct {
	TargetOrigin, Count      [2]int32
	WindowOrigin, WindowSize [2]int32
	SourceSize, SourceOffset [2]int32
	NodeOrigin               [2]int32
	BeforeFirst, AfterLast   [2]int32
	Taps                     [2]int32
	Strip, Direction         int32
	LoadSteps, StoreSteps    int32
	Skipped, Weighted        int32
	Channel                  int32
	SlopeScale, SlopeBias    float32
	Denoise, Strength        float32
	KeptExcess               float32
}

// constants is the part of Parameters that the planes of a frame share.
type constants struct {
	Stencil         [12]float32
	CorrectionScale [4]float32
	Matrix          [3][4]float32
	Biases          [24]float32
}

func pair(p image.Point) [2]int32 { return [2]int32{int32(p.X), int32(p.Y)} }
