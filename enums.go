package gpuresize

import (
	"fmt"
	"strings"
)

// An Edge says how the source is extended past its borders.
type Edge uint8

// Each comment shows what lies to the left of the row a b c d.
const (
	EdgeReflect     Edge = iota // c b a
	EdgeMirror                  // d c b
	EdgeClamp                   // a a a
	EdgeWrap                    // b c d, for tiling textures
	EdgeExtrapolate             // 2a-d 2a-c 2a-b, so that ramps stay ramps
	EdgeTrim                    // nothing: the remaining weights are scaled up. For kernels only.
)

// A Grid says how the output's samples line up with the source's.
type Grid uint8

// The grids.
const (
	GridCenters Grid = iota // the outer borders of the pixels coincide, as pictures need
	GridCorners             // the first and last samples coincide, as grids of data need
)

// A Siting says where subsampled chroma lies between luma samples.
type Siting uint8

// The sitings.
const (
	SitingCenter  Siting = iota // midway, as in JPEG
	SitingLeft                  // on the leftmost luma sample, and midway vertically, as in MPEG-2 and H.264
	SitingTopLeft               // on the top left luma sample, as in BT.2020
)

// A Matrix is the standard by which YCbCr converts to RGB. It changes no primaries and no transfer curve.
type Matrix uint8

// The matrices.
const (
	MatrixBT601  Matrix = iota // JPEG and standard-definition video
	MatrixBT709                // high-definition video
	MatrixBT2020               // ultra-high-definition video, with non-constant luminance
)

var (
	edgeNames   = enumNames[Edge]{"edge", []string{"reflect", "mirror", "clamp", "wrap", "extrapolate", "trim"}}
	gridNames   = enumNames[Grid]{"grid", []string{"centers", "corners"}}
	sitingNames = enumNames[Siting]{"siting", []string{"center", "left", "top-left"}}
	matrixNames = enumNames[Matrix]{"matrix", []string{"bt601", "bt709", "bt2020"}}
)

// String returns the edge's name, such as "reflect".
func (e Edge) String() string { return edgeNames.name(e) }

// MarshalText returns the edge's name.
func (e Edge) MarshalText() ([]byte, error) { return edgeNames.marshal(e) }

// UnmarshalText reads an edge's name, in any letter case.
func (e *Edge) UnmarshalText(text []byte) error { return edgeNames.unmarshal(e, text) }

// String returns "centers" or "corners".
func (g Grid) String() string { return gridNames.name(g) }

// MarshalText returns the grid's name.
func (g Grid) MarshalText() ([]byte, error) { return gridNames.marshal(g) }

// UnmarshalText reads a grid's name, in any letter case.
func (g *Grid) UnmarshalText(text []byte) error { return gridNames.unmarshal(g, text) }

// String returns "center", "left" or "top-left".
func (s Siting) String() string { return sitingNames.name(s) }

// MarshalText returns the siting's name.
func (s Siting) MarshalText() ([]byte, error) { return sitingNames.marshal(s) }

// UnmarshalText reads a siting's name, in any letter case.
func (s *Siting) UnmarshalText(text []byte) error { return sitingNames.unmarshal(s, text) }

// String returns "bt601", "bt709" or "bt2020".
func (m Matrix) String() string { return matrixNames.name(m) }

// MarshalText returns the matrix's name.
func (m Matrix) MarshalText() ([]byte, error) { return matrixNames.marshal(m) }

// UnmarshalText reads a matrix's name, in any letter case.
func (m *Matrix) UnmarshalText(text []byte) error { return matrixNames.unmarshal(m, text) }

// enumNames holds the text names of one enumeration's values.
type enumNames[T ~uint8] struct {
	option string
	values []string
}

func (n enumNames[T]) name(v T) string {
	if int(v) < len(n.values) {
		return n.values[v]
	}
	return fmt.Sprintf("%s(%d)", n.option, uint8(v))
}

func (n enumNames[T]) check(v T) error {
	if int(v) < len(n.values) {
		return nil
	}
	return n.unknown(n.name(v))
}

func (n enumNames[T]) marshal(v T) ([]byte, error) {
	if err := n.check(v); err != nil {
		return nil, err
	}
	return []byte(n.values[v]), nil
}

func (n enumNames[T]) unmarshal(v *T, text []byte) error {
	for i, name := range n.values {
		if strings.EqualFold(strings.TrimSpace(string(text)), name) {
			*v = T(i)
			return nil
		}
	}
	return n.unknown(string(text))
}

func (n enumNames[T]) unknown(text string) error {
	return fmt.Errorf("%w: unknown %s %q; use one of %s", ErrInvalidOptions, n.option, text, strings.Join(n.values, ", "))
}
