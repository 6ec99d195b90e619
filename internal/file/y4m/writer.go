package y4m

import "io"

// chunkSize is how much of a deep frame is converted at a time, so that it is written while still in the cache.
const chunkSize = 256 << 10

// A Writer writes a stream without buffering: a frame has reached the stream when Write returns.
type Writer struct {
	w           io.Writer
	bits        int
	line, chunk []byte
}

// NewWriter writes the header.
func NewWriter(w io.Writer, h Header) (*Writer, error) {
	if _, err := io.WriteString(w, h.line()); err != nil {
		return nil, err
	}
	writer := &Writer{w: w, bits: h.sampling.bits}
	if h.sampling.Is16Bit {
		writer.chunk = make([]byte, chunkSize)
	}
	return writer, nil
}

// Write writes f, which comes from the Writer's Header.
func (w *Writer) Write(f *Frame) error {
	w.line = append(append(append(w.line[:0], frameMarker...), f.Tags...), '\n')
	if _, err := w.w.Write(w.line); err != nil {
		return err
	}
	if !f.Image.Is16Bit {
		_, err := w.w.Write(f.Image.Pix)
		return err
	}
	for pix := f.Image.Pix; len(pix) > 0; {
		chunk := w.chunk[:min(len(pix), chunkSize)]
		narrow(chunk, pix, w.bits)
		if _, err := w.w.Write(chunk); err != nil {
			return err
		}
		pix = pix[len(chunk):]
	}
	return nil
}
