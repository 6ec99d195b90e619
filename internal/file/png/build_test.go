package png

import (
	"bytes"
	"fmt"
	"image"
	"math/rand/v2"
	"slices"

	"github.com/klauspost/compress/zlib"
	"github.com/stretchr/testify/require"
)

const testLimit = 1 << 16

func chunk(name string, parts ...[]byte) []byte {
	var out bytes.Buffer
	(&chunkWriter{w: &out}).write(name, parts...)
	return out.Bytes()
}

var end = chunk("IEND")

// file puts a signature and an IHDR before the chunks.
func file(h header, chunks ...[]byte) []byte {
	data := h.bytes()
	if h.interlaced {
		data[12] = 1
	}
	return slices.Concat([]byte(Signature), chunk("IHDR", data), slices.Concat(chunks...))
}

func deflated(data ...byte) []byte {
	var out bytes.Buffer
	z, _ := zlib.NewWriterLevel(&out, zlib.HuffmanOnly)
	_, _ = z.Write(data)
	_ = z.Close()
	return out.Bytes()
}

// corrupted returns data with its last byte changed, which in a chunk or a zlib stream is part of the checksum.
func corrupted(data []byte) []byte {
	data = bytes.Clone(data)
	data[len(data)-1] ^= 1
	return data
}

func randomBytes(random *rand.Rand, n int) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(random.Uint32())
	}
	return data
}

func decode(data []byte) (f *File, warnings []string, err error) {
	d, err := Open(bytes.NewReader(data), testLimit, func(format string, args ...any) {
		warnings = append(warnings, fmt.Sprintf(format, args...))
	})
	if err == nil {
		f, err = d.Decode()
	}
	return f, warnings, err
}

func mustDecode(t require.TestingT, data []byte) *File {
	f, warnings, err := decode(data)
	require.NoError(t, err)
	require.Empty(t, warnings)
	return f
}

// A small grey picture, and its parts.
var (
	grey       = header{size: image.Pt(2, 2), depth: 8}
	greyStream = deflated(filterNone, 1, 2, filterUp, 2, 2)
	greyData   = chunk("IDAT", greyStream)
	greyImage  = &image.Gray{Pix: []byte{1, 2, 3, 4}, Stride: 2, Rect: image.Rect(0, 0, 2, 2)}
)
