package main

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/tools/internal/photo"

	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

func TestCompetitorsPassThePictureCheckAndOtherKernelsFailIt(t *testing.T) {
	b := &bench{photo: timing.Must(photo.Load("../../" + photo.Sample))}
	j := b.job(jobSpec{conformance.RGBA, image.Pt(600, 400), image.Pt(900, 600)})
	j.runner(1)()
	want := split(j.dst)
	for i, prepare := range []func(*job) competitor{zimgLimited, zimgFull, swscale, xDraw, disintegration} {
		e := prepare(j)
		e.run()
		require.NoError(t, samePicture(e.result(), want), "competitor %d", i+1)
	}
	for _, j.opts.Method = range []gpuresize.Method{gpuresize.Bilinear(), gpuresize.Mitchell(1.0/3, 1.0/3), gpuresize.Lanczos(3)} {
		j.runner(1)()
		assert.Error(t, samePicture(split(j.dst), want), j.opts.Method)
	}
}
