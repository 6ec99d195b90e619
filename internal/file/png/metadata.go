package png

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
)

// A LimitError names metadata that is larger than the caller allows.
type LimitError string

func (e LimitError) Error() string { return "its " + string(e) + " is over the limit" }

// errMalformed reports an invalid ancillary chunk. The image can be decoded without it.
var errMalformed = errors.New("malformed chunk")

// colorChunkSize returns the length of a chunk of Metadata.Color, or 0 for any other.
func colorChunkSize(name string) int {
	return map[string]int{"gAMA": 4, "cHRM": 32, "sRGB": 1, "cICP": 4}[name]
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

// read parses the current chunk if it is metadata, and otherwise skips it. Text chunks are thus never inflated.
func (m *Metadata) read(c *chunkReader, limit int) error {
	switch c.name {
	case "iCCP":
		return m.readProfile(c, limit)
	case "eXIf":
		return m.readEXIF(c, limit)
	case "pHYs":
		return m.readDensity(c)
	}
	size := colorChunkSize(c.name)
	if size == 0 || slices.ContainsFunc(m.Color, func(chunk []byte) bool { return string(chunk[:4]) == c.name }) {
		return c.finish()
	}
	data, err := c.readSized(size, size)
	if err == nil {
		m.Color = append(m.Color, append([]byte(c.name), data...))
	}
	return err
}

func (m *Metadata) readProfile(c *chunkReader, limit int) error {
	const tooLarge = LimitError("colour profile")
	if c.remaining > limit {
		return tooLarge
	}
	data, err := c.appendTo(nil)
	if err != nil || m.ICC != nil {
		return err
	}
	// The profile name ends in a zero byte. The compression method follows, and 0 means deflate.
	_, data, _ = bytes.Cut(data, []byte{0})
	if len(data) == 0 || data[0] != 0 {
		return errMalformed
	}
	inflate := func(w io.Writer) (int64, error) {
		z, err := zlib.NewReader(bytes.NewReader(data[1:]))
		if err != nil {
			return 0, err
		}
		return io.Copy(w, io.LimitReader(z, int64(limit)+1))
	}
	// A dry run finds the size without taking memory for it.
	size, err := inflate(io.Discard)
	switch {
	case size > int64(limit):
		return tooLarge
	case err != nil || size == 0:
		return errMalformed
	}
	profile := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = inflate(profile)
	m.ICC = profile.Bytes()
	return err
}

func (m *Metadata) readEXIF(c *chunkReader, limit int) error {
	if c.remaining > limit {
		return LimitError("EXIF block")
	}
	data, err := c.appendTo(nil)
	if err != nil || m.EXIF != nil {
		return err
	}
	// Some programs copy JPEG's prefix along with the block.
	data = bytes.TrimPrefix(data, []byte("Exif\x00\x00"))
	if !bytes.HasPrefix(data, []byte("II*\x00")) && !bytes.HasPrefix(data, []byte("MM\x00*")) {
		return errMalformed
	}
	m.EXIF = data
	return nil
}

func (m *Metadata) readDensity(c *chunkReader) error {
	data, err := c.readSized(9, 9)
	if err != nil {
		return err
	}
	d := Density{X: be.Uint32(data), Y: be.Uint32(data[4:]), PerMetre: data[8] == 1}
	if max(d.X, d.Y) > maxInt || data[8] > 1 {
		return errMalformed
	}
	if d.X > 0 && d.Y > 0 {
		m.Density = d
	}
	return nil
}

func (m *Metadata) write(c *chunkWriter) {
	if len(m.ICC) > 0 {
		data := bytes.NewBufferString("ICC profile\x00\x00")
		z := zlib.NewWriter(data)
		_, _ = z.Write(m.ICC) // a Buffer does not fail
		_ = z.Close()
		c.write("iCCP", data.Bytes())
	}
	for _, chunk := range m.Color {
		// A file may not have both, and the profile is the one that viewers follow.
		if name := string(chunk[:4]); name != "sRGB" || len(m.ICC) == 0 {
			c.write(name, chunk[4:])
		}
	}
	if d := m.Density; d != (Density{}) {
		unit := []byte{0}
		if d.PerMetre {
			unit[0] = 1
		}
		c.write("pHYs", appendInts(nil, int(d.X), int(d.Y)), unit)
	}
	if len(m.EXIF) > 0 {
		c.write("eXIf", m.EXIF)
	}
}
