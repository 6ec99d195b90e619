package trailer

import (
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

// images have only their structure. Package pipeline tests real files of every format.
var images = []string{
	"\xff\xd8\xff\xe1\x00\x06\xff\xd8\xff\xd9\xff\xda\x00\x02data\xff\x00\xff\xd0\xff\xff\xd9",
	"\x89PNG\r\n\x1a\n\x00\x00\x00\x04tEXtIEND1234\x00\x00\x00\x00IEND1234",
	"GIF89a1234\x80bgsixsix!\xfe\x01;\x00,12345678\x00\x02\x02;;\x00;",
	"RIFF\x06\x00\x00\x00WEBP12",
	"BM\x14\x00\x00\x00........\x28\x00\x00\x00..",
	"P1 # Picture\n2 1\n0 1\n", "P4 9 2\nabcd", "P6 1 1 65535\nabcdef", "Pf 1 1 -1.0\nabcd",
	"P7\nWIDTH 1\nHEIGHT 2\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nabcd",
}

func TestContents(t *testing.T) {
	const video = "\x00\x00\x00\x18ftypisom"
	for data, want := range map[string]Contents{
		"": {}, "\x00\xff\xff\r\n": {}, "x": {Unknown: true}, "ftypheic": {Unknown: true},
		video:                                {Video: true},
		strings.Repeat("x", 4090) + video:    {Video: true},
		images[0] + video:                    {Images: 1, Video: true},
		images[0][:9]:                        {Images: 1},
		strings.Join(images, ""):             {Images: len(images)},
		strings.Join(images, "\x00\xff"):     {Images: len(images)},
		strings.Repeat(images[3], MaxImages): {Images: MaxImages},

		strings.Repeat(images[3], MaxImages+5): {Images: MaxImages, More: true},
	} {
		assert.Equal(t, want, Read(strings.NewReader(data)), "%.40q", data)
		assert.Equal(t, want, Read(iotest.OneByteReader(strings.NewReader(data))), "%.40q", data)
	}
}

func FuzzRead(f *testing.F) {
	for _, image := range images {
		f.Add(image + image)
	}
	f.Fuzz(func(t *testing.T, data string) {
		alloctest.Check(t, len(data), func() int {
			require.Equal(t, Read(strings.NewReader(data)), Read(iotest.HalfReader(strings.NewReader(data))))
			return 0
		})
	})
}
