package png

// Xcode stores the PNGs of an iOS app in a variant that starts with a CgBI chunk. Its pixels are a bare deflate stream, with
// neither zlib's header nor its checksum. Its colour is in the order blue, green, red, and is premultiplied by alpha.

// appleChunk is the name of the chunk that marks the variant.
const appleChunk = "CgBI"

// revertApple makes a row of RGBA pixels standard. A sample has one byte, or two if wide.
func revertApple(row []byte, wide, premultiplied bool) {
	depth := pictureLayout(Layout{Wide: wide}).Depth
	for n, white := 4*depth.Size(), depth.Max(); len(row) >= n; row = row[n:] {
		rgb, alpha := [3]uint32{depth.Sample(row, 2), depth.Sample(row, 1), depth.Sample(row, 0)}, depth.Sample(row, 3)
		for c, v := range rgb {
			if premultiplied && alpha != 0 && alpha != white {
				v = (min(v, alpha)*white + alpha/2) / alpha
			}
			depth.SetSample(row, c, v)
		}
	}
}
