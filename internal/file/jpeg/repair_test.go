package jpeg

import (
	"bytes"
	"image"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// changedRows returns the first row in which two grey images or luma planes differ, and the row after the last.
func changedRows(a, b image.Image) (from, to int) {
	for y := range a.Bounds().Dy() {
		row := func(m image.Image) []byte {
			if planar, ok := m.(*image.YCbCr); ok {
				return planar.Y[y*planar.YStride:][:planar.Rect.Dx()]
			}
			return m.(*image.Gray).Pix[y*m.Bounds().Dx():][:m.Bounds().Dx()]
		}
		if !bytes.Equal(row(a), row(b)) {
			if to == 0 {
				from = y
			}
			to = y + 1
		}
	}
	return from, to
}

func TestReadsAFileThatIsAFewBytesShort(t *testing.T) {
	for _, name := range testFiles {
		whole := testFile(t, name)
		want, _ := mustDecode(t, whole)
		for _, tail := range []string{"", "\xff\xd9"} {
			for missing := 1; missing <= 4; missing++ {
				got, d := mustDecode(t, slices.Concat(whole[:len(whole)-2-missing], []byte(tail)))
				require.Len(t, d.Warnings, 1, name)
				assert.Contains(t, d.Warnings[0], "last few bytes", name)
				if from, to := changedRows(want, got); to > 0 {
					assert.GreaterOrEqual(t, from, want.Bounds().Dy()-16, name)
				}
			}
		}
	}
}

func TestRefusesAFileThatLacksAVisiblePart(t *testing.T) {
	for _, name := range testFiles {
		whole, step := testFile(t, name), 1
		if testing.Short() {
			step = 37
		}
		for n := len(whole) * 9 / 10; n >= 0; n -= step {
			_, _, err := decode(whole[:n])
			require.ErrorIs(t, err, io.ErrUnexpectedEOF, "%s cut at %d of %d", name, n, len(whole))
		}
	}

	whole := testFile(t, "baseline")
	half := whole[:len(whole)*2/3]
	for name, tail := range map[string][]byte{"an end marker": {0xff, markerEOI}, "zeros": make([]byte, 5000)} {
		_, _, err := decode(slices.Concat(half, tail))
		require.ErrorIs(t, err, io.ErrUnexpectedEOF, "followed by %s", name)
	}

	// Half of a band is a visible part, even of a tall picture with restart markers.
	tall := encode(t, noise(image.Pt(160, 640), image.YCbCrSubsampleRatio420, 1), Options{Quality: 50})
	_, _, err := decode(slices.Concat(tall[:len(tall)-len(tall)/80], []byte{0xff, markerEOI}))
	assert.ErrorIs(t, err, io.ErrUnexpectedEOF)
}

func TestConcealsOneBadInterval(t *testing.T) {
	whole := encode(t, noise(image.Pt(64, 96), image.YCbCrSubsampleRatio420, 1), Options{Quality: 80})
	want, _ := mustDecode(t, whole)
	start := func(interval int) int { return find(whole, markerRST0+byte(interval-1)) + 2 }
	const noCode = "\xff\x00\xff\x00\xff\x00\xff\x00"
	for name, c := range map[string]struct {
		data     []byte
		interval int
	}{
		"an invalid code":      {insert(whole, start(2)+40, noCode), 2},
		"in the last":          {insert(whole, start(5)+40, noCode), 5},
		"bytes are missing":    {slices.Concat(whole[:start(2)+40], whole[start(3)-2:]), 2},
		"a false marker":       {insert(whole, start(2)+40, "\xff\xc4"), 2},
		"one in the last":      {insert(whole, start(5)+40, "\xff\xc4"), 5},
		"the whole is missing": {slices.Concat(whole[:start(2)-2], whole[start(3)-2:]), 2},
		"its marker is hit":    {patch(whole, markerRST0+1, 0, 0x12), 2},
		"a wrong number":       {patch(whole, markerRST0+1, 1, markerRST0+5), 2},
	} {
		t.Run(name, func(t *testing.T) {
			got, d := mustDecode(t, c.data)
			require.NotEmpty(t, d.Warnings)
			assert.Contains(t, d.Warnings[len(d.Warnings)-1], "a strip of the picture")
			if from, to := changedRows(want, got); to > 0 {
				assert.GreaterOrEqual(t, from, 16*c.interval)
				assert.LessOrEqual(t, to, 16*c.interval+16)
			}
		})
	}

	for name, data := range map[string][]byte{
		"two bad intervals":     insert(insert(whole, start(4)+40, noCode), start(2)+40, noCode),
		"two missing intervals": slices.Concat(whole[:start(2)-2], whole[start(4)-2:]),
		"bad and then cut":      insert(whole, start(5)+40, noCode)[:start(5)+90],
	} {
		_, _, err := decode(data)
		assert.Error(t, err, name)
	}
}

func TestConcealsABadIntervalOfAProgressiveFile(t *testing.T) {
	whole := testFile(t, "progressive-restarts")
	want, _ := mustDecode(t, whole)
	got, d := mustDecode(t, insert(whole, bytes.LastIndex(whole, []byte{0xff, markerRST0 + 1})+2, "\xff\x00\xff\x00\xff\x00"))
	assert.Len(t, d.Warnings, 1)
	from, to := changedRows(want, got)
	assert.LessOrEqual(t, to-from, 16)

	// Without restart markers the damage has no end.
	whole = testFile(t, "progressive")
	err := discard(open(t, insert(whole, len(whole)-200, "\xff\x00\xff\x00\xff\x00\xff\x00")))
	assert.ErrorIs(t, err, picture.ErrDamaged)
}
