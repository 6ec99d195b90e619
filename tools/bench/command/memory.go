//go:build linux

package main

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

func (b *bench) memoryTable() {
	row := timing.Table("Peak memory with --backend cpu", "Job", "Two pictures, MB", "Peak, MB", "vips's, MB")
	for _, small := range []image.Point{fullHD, {6072, 3416}} {
		large, picture := small.Mul(2), b.mosaic(small, 0)
		for _, format := range []struct {
			name, extension string
			bytesPerPixel   float64
		}{{"PNG", ".png", 4}, {"JPEG", ".jpg", 1.5}} {
			save("small"+format.extension, picture)
			pictures := format.bytesPerPixel * float64(small.X*small.Y+large.X*large.Y)
			job := func(from, to image.Point, in, out string, scale float64) {
				in, out = in+format.extension, out+format.extension
				ours := measure(0, b.binary, fmt.Sprint(in, " ", out, " --backend cpu -s ", scale))
				theirs := measure(0, "vips", fmt.Sprint("resize ", in, " vips", format.extension, " ", scale, " --kernel cubic"))
				row(fmt.Sprintf("%s, %dx%d to %dx%d", format.name, from.X, from.Y, to.X, to.Y),
					megabytes(int64(pictures)), megabytes(ours.Peak), megabytes(theirs.Peak))
			}
			job(small, large, "small", "large", 2)
			job(large, small, "large", "back", 0.5)
		}
	}
}

func (b *bench) rejectionsTable() {
	row := timing.Table("Refusals, at the default limits", "Input", "File, kB", "ms", "Peak, MB")
	for _, job := range []struct {
		name string
		data []byte
	}{
		{"A PNG header of 60000x60000", pngWith(60000)},
		{"A GIF of 10,000 frames of 4000x4000", longGIF()},
		{"A PNG profile that inflates to 1 GiB", pngWith(1, chunk("iCCP", append([]byte("x\x00\x00"), deflatedZeros(1<<30)...)))},
	} {
		timing.Check(os.WriteFile("refused", job.data, 0o600))
		if output := measure(1, b.binary, "refused out.gif").Output; !strings.Contains(output, "limit") {
			log.Fatalf("bench: %s is refused for another reason than a limit: %s", job.name, output)
		}
		wall, _, peak := b.repeat(1, "refused out.gif")
		row(job.name, fmt.Sprintf("%.1f", float64(len(job.data))/1000), timing.Milliseconds(wall), megabytes(peak))
	}
}

func chunk(kind string, data []byte) []byte {
	out := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(data))), []byte(kind), data)
	return binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE(out[4:]))
}

// pngWith returns a grey square with the data of one pixel.
func pngWith(side uint32, chunks ...[]byte) []byte {
	header := append(bytes.Repeat(binary.BigEndian.AppendUint32(nil, side), 2), 8, 0, 0, 0, 0)
	return slices.Concat([]byte("\x89PNG\r\n\x1a\n"), chunk("IHDR", header), slices.Concat(chunks...),
		chunk("IDAT", deflatedZeros(2)), chunk("IEND", nil))
}

func deflatedZeros(n int) []byte {
	var data bytes.Buffer
	w, zeros := timing.Must(zlib.NewWriterLevel(&data, zlib.BestSpeed)), make([]byte, 1<<20)
	for ; n > 0; n -= len(zeros) {
		timing.Must(w.Write(zeros[:min(n, len(zeros))]))
	}
	timing.Check(w.Close())
	return data.Bytes()
}

func longGIF() []byte {
	const frames = 10_000
	palette := color.Palette{color.Black, color.White}
	var data bytes.Buffer
	timing.Check(gif.EncodeAll(&data, &gif.GIF{
		Image: slices.Repeat([]*image.Paletted{image.NewPaletted(image.Rect(0, 0, 1, 1), palette)}, frames),
		Delay: make([]int, frames), Config: image.Config{ColorModel: palette, Width: 4000, Height: 4000},
	}))
	return data.Bytes()
}
