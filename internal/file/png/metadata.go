package png

import (
	"bytes"
	"errors"
	"io"
	"math"

	"github.com/klauspost/compress/zlib"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Metadata is the content of the ancillary chunks that are kept.
type Metadata = picture.Metadata

// holds is the metadata that PNG can store.
const holds = picture.HoldsICC | picture.HoldsColorTags | picture.HoldsEXIF | picture.HoldsXMP | picture.HoldsIPTC |
	picture.HoldsComments | picture.HoldsText | picture.HoldsResolution | picture.HoldsPixelShape

// A LimitError names metadata that is larger than the caller allows.
type LimitError string

func (e LimitError) Error() string { return "its " + string(e) + " is over the limit" }

var (
	// errMalformed reports an invalid ancillary chunk. The image can be decoded without it.
	errMalformed = errors.New("malformed chunk")
	errTooLarge  = errors.New("the data inflates past the limit")
)

// A colorChunk is a chunk of fixed size that states the colour space, and the field that holds its data.
type colorChunk struct {
	name string
	size int
	data *[]byte
}

func colorChunks(m *Metadata) [6]colorChunk {
	t := &m.Color
	return [...]colorChunk{
		{"cICP", 4, &t.CICP},
		{"mDCV", 24, &t.MasteringDisplay},
		{"cLLI", 8, &t.LightLevel},
		{"gAMA", 4, &t.Gamma},
		{"cHRM", 32, &t.Chromaticities},
		{"sRGB", 1, &t.SRGB},
	}
}

// readSized returns the data of an ancillary chunk, which must have from minSize to maxSize bytes.
func (c *chunkReader) readSized(minSize, maxSize int) ([]byte, error) {
	if c.remaining >= minSize && c.remaining <= maxSize {
		return c.appendTo(nil)
	}
	if err := c.finish(); err != nil {
		return nil, err
	}
	return nil, errMalformed
}

// A metadataReader gathers Metadata from chunks. Of two chunks for one field, the first counts.
type metadataReader struct {
	Metadata
	// texts counts the text chunks so far, storedTextSize their bytes, and textSize those bytes and all that was inflated.
	texts, storedTextSize, textSize int
	inflater                        io.Reader
}

func setOnce(field *[]byte, data []byte) {
	if *field == nil {
		*field = data
	}
}

// read parses the current chunk if it is metadata, and otherwise skips it.
func (r *metadataReader) read(c *chunkReader, limit int) error {
	switch c.name {
	case "iCCP":
		return r.readProfile(c, limit)
	case "eXIf":
		return r.readEXIF(c, limit)
	case "pHYs":
		return r.readResolution(c)
	case "tEXt", "zTXt", "iTXt":
		return r.readText(c, limit)
	case "caBX":
		r.Drop(picture.CredentialsDropped)
	}
	for _, chunk := range colorChunks(&r.Metadata) {
		if chunk.name == c.name && *chunk.data == nil {
			data, err := c.readSized(chunk.size, chunk.size)
			if err == nil {
				*chunk.data = data
			}
			return err
		}
	}
	return c.finish()
}

// inflate returns the content of a zlib stream. Size is how much it has inflated, even if it then failed.
func (r *metadataReader) inflate(stream []byte, limit int) (data []byte, size int, err error) {
	start := func() (err error) {
		if z, ok := r.inflater.(zlib.Resetter); ok {
			return z.Reset(bytes.NewReader(stream), nil)
		}
		r.inflater, err = zlib.NewReader(bytes.NewReader(stream))
		return err
	}
	if start() != nil {
		return nil, 0, errMalformed
	}
	// A dry run finds the size without taking memory for it.
	n, err := io.Copy(io.Discard, io.LimitReader(r.inflater, int64(limit)+1))
	switch size = int(n); {
	case size > limit:
		return nil, size, errTooLarge
	case err != nil || start() != nil:
		return nil, size, errMalformed
	}
	data = make([]byte, size)
	_, err = io.ReadFull(r.inflater, data)
	return data, size, err
}

func deflate(data []byte) []byte {
	var out bytes.Buffer
	z := zlib.NewWriter(&out)
	_, _ = z.Write(data) // a Buffer does not fail
	_ = z.Close()
	return out.Bytes()
}

func (r *metadataReader) readProfile(c *chunkReader, limit int) error {
	const tooLarge = LimitError("colour profile")
	if c.remaining > limit {
		return tooLarge
	}
	data, err := c.appendTo(nil)
	if err != nil || r.ICC != nil {
		return err
	}
	// The profile name ends in a zero byte. The compression method follows, and 0 means deflate.
	_, data, _ = bytes.Cut(data, []byte{0})
	if len(data) == 0 || data[0] != 0 {
		return errMalformed
	}
	profile, size, err := r.inflate(data[1:], limit)
	switch {
	case errors.Is(err, errTooLarge):
		return tooLarge
	case err != nil || size == 0:
		return errMalformed
	}
	r.ICC = profile
	return nil
}

func (r *metadataReader) readEXIF(c *chunkReader, limit int) error {
	if c.remaining > limit {
		return LimitError("EXIF block")
	}
	data, err := c.appendTo(nil)
	if err != nil {
		return err
	}
	return r.addEXIF(data)
}

func (r *metadataReader) addEXIF(data []byte) error {
	// Some programs copy JPEG's prefix along with the block.
	data = bytes.TrimPrefix(data, []byte("Exif\x00\x00"))
	if r.EXIF == nil && !bytes.HasPrefix(data, []byte("II*\x00")) && !bytes.HasPrefix(data, []byte("MM\x00*")) {
		return errMalformed
	}
	setOnce(&r.EXIF, data)
	return nil
}

// The units of pHYs.
const (
	unitNone = iota
	unitMetre
)

func (r *metadataReader) readResolution(c *chunkReader) error {
	data, err := c.readSized(9, 9)
	if err != nil {
		return err
	}
	switch x, y, unit := float64(be.Uint32(data)), float64(be.Uint32(data[4:])), data[8]; {
	case max(x, y) > maxInt || unit > unitMetre:
		return errMalformed
	case x == 0 || y == 0:
	case unit == unitMetre:
		r.Resolution = picture.Resolution{X: x / picture.InchesPerMetre, Y: y / picture.InchesPerMetre}
	default:
		r.Resolution = picture.Resolution{X: x, Y: y, Relative: true}
	}
	return nil
}

// writeResolution writes nothing for a resolution that pHYs cannot hold.
func writeResolution(c *chunkWriter, r picture.Resolution) {
	scale, unit := 1.0, byte(unitNone)
	switch {
	case !r.Relative:
		scale, unit = picture.InchesPerMetre, unitMetre
	case r.X != math.Trunc(r.X) || r.Y != math.Trunc(r.Y):
		scale = 1e6 / max(r.X, r.Y)
	}
	if x, y := math.Round(r.X*scale), math.Round(r.Y*scale); min(x, y) >= 1 && max(x, y) <= maxInt {
		c.write("pHYs", appendInts(nil, int(x), int(y)), []byte{unit})
	}
}

func writeMetadata(c *chunkWriter, m Metadata) {
	if len(m.ICC) > 0 {
		c.write("iCCP", []byte("ICC profile\x00\x00"), deflate(m.ICC))
		m.Color.SRGB = nil // A file may not have both, and the profile is the one that viewers follow.
	}
	for _, chunk := range colorChunks(&m) {
		if len(*chunk.data) == chunk.size {
			c.write(chunk.name, *chunk.data)
		}
	}
	writeResolution(c, m.Resolution)
	if len(m.EXIF) > 0 {
		c.write("eXIf", m.EXIF)
	}
	writeTexts(c, &m)
}
