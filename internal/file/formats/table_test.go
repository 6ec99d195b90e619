package formats

import (
	"image"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/heif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// allLayouts returns every layout that a Picture can have. Floats have no alpha.
func allLayouts() []picture.Layout {
	layouts := []picture.Layout{{Depth: picture.DepthFloat}, {Color: true, Depth: picture.DepthFloat}}
	for i := range 8 {
		layouts = append(layouts, picture.Layout{Color: i&1 != 0, Alpha: i&2 != 0, Depth: picture.Depth(i / 4)})
	}
	return layouts
}

func TestEveryRowIsConsistent(t *testing.T) {
	for _, f := range table {
		t.Run(f.name, func(t *testing.T) {
			require.NotEmpty(t, f.extensions)
			for _, extension := range f.extensions {
				assert.Same(t, f, find(extension), "%q must be in lower case, and in no other row", extension)
			}
			if f.writable() {
				assert.Same(t, f, find(f.name), "a name from Names must be an extension, for ParseFormat")
			}
			assert.False(t, f.codec.Match(""))
			hasStills := f.kind == kindStill || f.kind == kindReadOnly
			if hasStills {
				assert.Equal(t, kindStill, f.DefaultOutput(false).kind)
			}

			size := image.Pt(5, 3)
			for _, l := range allLayouts() {
				l = f.Fit(l)
				require.Equal(t, l, f.Fit(l), "Fit must keep a layout that it returned")
				p := noise(t, l, size, 1)
				if _, onlyReads := f.codec.(heif.Codec); !hasStills || onlyReads {
					require.ErrorContains(t, f.Encode(io.Discard, p, picture.EncodeOptions{}), "cannot be written as "+f.name)
					continue
				}
				data := encode(t, f, p)
				var matches []*Format
				for _, row := range table {
					if row.codec.Match(string(data[:min(len(data), picture.HeadSize)])) {
						matches = append(matches, row)
					}
				}
				require.Len(t, matches, 1, "%s", l)
				assert.Equal(t, size, mustDecode(t, data).Image.Bounds().Size(), "%s", l)
			}
		})
	}
}

func TestY4MIsNotReadAsAStill(t *testing.T) {
	_, err := NewReader(strings.NewReader("YUV4MPEG2 W2 H2\n"))
	require.EqualError(t, err, "Y4M is a video, not a still")
}

func TestOutputPathReplacesOnlyAReadOnlyExtension(t *testing.T) {
	for path, want := range map[string]string{
		"a/b.pbm": "a/b.pgm", "b.PBM": "b.pgm", "b.JPG": "b.JPG", "b.avif": "b.jpg", "a.pbm/b": "a.pbm/b", "pbm": "pbm",
	} {
		assert.Equal(t, want, OutputPath(path, func() bool { return false }))
	}
}
