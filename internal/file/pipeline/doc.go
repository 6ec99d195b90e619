// Package pipeline takes one picture or animation from file to file: limits, orientation, an optional filter,
// flattening, resizing, normalising, padding and encoding. Programs that save through it get the same pixels from the
// same options.
//
// Each stage wraps a picture.Stream in another, so that rows flow from the decoder to the encoder in bands. A stage that
// needs the whole picture reads it into memory. A still and each frame of an animation pass through the same stages.
//
// Read job.go first, which has the calls, and then stages.go, which has the stages in order. The other files are:
//
//   - options.go: what the caller asks for. limits.go has what is refused by default.
//   - geometry.go: sizes and crops, on which side of the resize a picture is turned, and when a JPEG is decoded smaller.
//   - denoise.go: the denoise of the method "neural" that suits a JPEG.
//   - memory.go: what is held whole, and the estimate of a job's memory.
//   - resize.go: the resize stage, whole or in bands. window.go holds the source rows of a band.
//   - exact.go: samples and palettes that are kept where the resize only copies.
//   - samples.go: signed and 32-bit integers, and floats with alpha. nodata.go has missing samples.
//   - prefetch.go: the goroutines that let the decoder, the resize and the encoder work at once.
//   - color.go, filter.go, normalize.go and pad.go: the optional stages.
//   - output.go: the writer and the pixels that an encoder gets. timer.go times the stages.
//
// # Decompression bombs
//
// In some files a few bytes can stand for any number of pixels. Unless MaxPixels is given, they are refused past these limits,
// in which a side under 64 counts as 64. The constants are in limits.go, and those of PNG and WebP in their packages.
//
//	File                                What                      At most       Plus, for each byte of the file
//	A sparse still                      pixels                    16,777,216    1,000
//	Any other still PNG                 pixels                    134,217,728   2,000
//	An animation                        pixels in the canvas      8,388,608     100
//	An animation                        canvas times frames       1.1 billion   10,000
//	An animation                        frames                    3,000         1/200
//	An animated WebP                    pixels in stored frames   25,000,000    1,000
//
// The sparse stills are GIF, WebP, HEIC, AVIF, RLE BMP, an interlaced PNG, a TIFF with over 128 MiB of samples, and a PNG or
// TIFF with a side over 131,072. A WebP's first frame counts twice, since it is decoded twice.
//
// Limits are checked from the header. In a file that does not stream, the orientation is known only once it is decoded. So a
// crop, and an output that is too large only one way up, are checked then.
//
// # Memory
//
// The decoder, the resize and the encoder work at once, on bands of a few megabytes, and the pixels are those of resizing the
// whole picture. docs/memory.md lists what is held whole. These buffers come on top:
//
//   - The PNG encoder takes about 5 MB for each further thread, up to 8 threads.
//   - The JPEG encoder holds up to 8 MiB of symbols, to fit its Huffman tables.
//   - The WebP encoder holds the file, and an animation to GIF up to 24 MiB of resized frames.
//   - HEIC and AVIF hold the file and the decoder's planes.
//   - Any JPEG with several scans is held as coded, as a progressive one is.
//   - A tiled or planar TIFF has a decompressor for each tile in a row, where that is less than the row's pixels.
//   - With nearest, an orientation that flips holds the source, even if the output is smaller.
//   - A no-data value holds 4 source rows for each unit of a strong shrink's factor, or 6 with lanczos.
//   - A PNG from a pipe is read ahead by up to 16 MiB, to find metadata after the pixels. Later metadata gets a warning.
package pipeline
