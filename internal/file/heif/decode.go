package heif

import (
	"cmp"
	"context"
	"errors"
	"image"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Library decodes the primary picture of a file. It passes the planes to use, and frees them when that returns.
type Library func(file []byte, threads int, use func(*Planes) error) error

// A MissingError is a Library's way to say what must be installed. It completes the words "HEIC cannot be read without".
type MissingError string

func (e MissingError) Error() string { return string(e) }

var library Library = func([]byte, int, func(*Planes) error) error {
	return MissingError(`libheif; install it, and add to the program: import _ "github.com/gpuresize/gpuresize/imagefile/heif"`)
}

// Register sets the library. Call it while the program is initialised.
func Register(l Library) { library = l }

var errDerivation = errors.New("its picture is derived from too many others")

// A decoder is a file whose header has been read.
type decoder struct {
	*container
	geometry
	// name is the format's, for messages.
	name string
	in   *picture.Source
	// chain has the primary picture last, after any that it merely transforms.
	chain []*item
	// alpha is nil for an opaque picture.
	alpha *item
}

func newDecoder(name string, in *picture.Source) (*decoder, error) {
	file, err := in.ReaderAt()
	if err != nil {
		return nil, err
	}
	d := &decoder{name: name, in: in}
	switch d.container, err = readContainer(file); {
	case err != nil:
		return nil, err
	case d.primary == nil && d.hasSequence:
		return nil, picture.Refusef("%s without a still picture cannot be read; convert it, as with: ffmpeg -i IN OUT.gif", name)
	case d.primary == nil:
		return nil, errors.New("it has no primary picture")
	}
	// An identity picture is another one, with further transformations.
	chain := []*item{d.primary}
	for chain[0].kind == "iden" && len(chain[0].references["dimg"]) > 0 {
		if chain = slices.Insert(chain, 0, chain[0].references["dimg"][0]); len(chain) > maxDerivation {
			return nil, errDerivation
		}
	}
	d.chain = chain
	if d.crop.Max = sizeOf(chain[0]); d.crop.Empty() {
		return nil, errors.New("its picture has no size")
	}
	for _, it := range chain {
		if err := d.apply(it); err != nil {
			return nil, err
		}
	}
	if i := slices.IndexFunc(d.order, func(it *item) bool { return it.refersTo("auxl", d.primary) && isAlpha(it) }); i >= 0 {
		d.alpha = d.order[i]
	}
	return d, nil
}

func (d *decoder) decode() (*picture.Picture, error) {
	if d.file.Size() > math.MaxInt32 {
		return nil, picture.Limitf("it is over the limit of 2 GiB for %s; convert it to TIFF", d.name)
	}
	if err := d.checkWork(); err != nil {
		return nil, err
	}
	file := make([]byte, d.file.Size())
	if _, err := io.ReadFull(io.NewSectionReader(d.file, 0, d.file.Size()), file); err != nil {
		return nil, err
	}
	for _, it := range append(d.chain, cmp.Or(d.alpha, d.primary)) {
		hideTransformations(it)
	}
	copy(file[d.metaAt:], d.meta)
	p, color, err := d.runLibrary(file)
	if missing, ok := errors.AsType[MissingError](err); ok {
		return nil, picture.Refusef("%s cannot be read without %w", d.name, missing)
	} else if err != nil {
		return nil, err
	}
	d.warnOfOtherImages()
	p.Metadata = d.metadata(color)
	return p, nil
}

// runLibrary returns the pixels, and the colour that their bitstream states. The library cannot be interrupted, so once the
// context is done it is left to finish on its own goroutine, which shares nothing that changes.
func (d *decoder) runLibrary(file []byte) (*picture.Picture, *Color, error) {
	ctx, threads := cmp.Or(d.in.Context, context.Background()), cmp.Or(max(d.in.Threads, 0), runtime.GOMAXPROCS(0))
	premultiplied := d.alpha != nil && d.primary.refersTo("prem", d.alpha)
	var p *picture.Picture
	var color *Color
	done := make(chan error, 1)
	go func(crop image.Rectangle) {
		done <- panics.Catch(func() error {
			return library(file, threads, func(planes *Planes) (err error) {
				color = planes.Color
				p, err = planes.picture(ctx, crop, premultiplied)
				return err
			})
		})
	}(d.crop)
	select {
	case err := <-done:
		return p, color, err
	case <-ctx.Done():
		return nil, nil, ctx.Err()
	}
}
