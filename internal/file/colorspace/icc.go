package colorspace

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/kovidgoyal/imaging/prism/meta/icc"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

const (
	headerSize   = 128
	tagEntrySize = 12
)

var errDamagedProfile = errors.New("the colour profile is damaged")

// Channels returns 1 for a grey profile, 3 for RGB and 4 for CMYK. It returns 0 for any other, and for what is no profile.
func Channels(profile []byte) int {
	const spaceAt, signatureAt = 16, 36
	if len(profile) < headerSize || string(profile[signatureAt:][:4]) != "acsp" {
		return 0
	}
	return map[string]int{"GRAY": 1, "RGB": 3, "CMYK": 4}[string(bytes.TrimRight(profile[spaceAt:][:4], " "))]
}

// A parsedProfile is a profile and its space.
type parsedProfile struct {
	data  []byte
	space *Space
}

// latest saves parsing a profile again, and refilling its table, for each file of a batch.
var latest atomic.Pointer[parsedProfile]

// parseProfile returns the space of an ICC profile, with the perceptual intent and black point compensation.
func parseProfile(data []byte) (s *Space, err error) {
	if p := latest.Load(); p != nil && bytes.Equal(p.data, data) {
		return p.space, nil
	}
	channels := Channels(data)
	if channels == 0 || !hasSoundSizes(data) {
		return nil, errDamagedProfile
	}
	defer recoverAsDamage(&err)
	p, err := icc.DecodeProfile(bytes.NewReader(data))
	if err != nil {
		return nil, errDamagedProfile // The library's message may hold a stack trace.
	}
	if channels == 4 || channels == 3 && p.TagTable.Has(icc.AToB0TagSignature) {
		s, err = tableSpace(p, channels)
	} else {
		s, err = curveSpace(p, channels)
	}
	if err != nil {
		return nil, fmt.Errorf("%w, or of a kind that cannot be applied", errDamagedProfile)
	}
	latest.Store(&parsedProfile{bytes.Clone(data), s})
	return s, nil
}

// recoverAsDamage is deferred around calls of the library, which indexes by a profile's offsets without checking all of them.
func recoverAsDamage(err *error) {
	if recover() != nil {
		*err = errDamagedProfile
	}
}

// toSRGB returns the library's conversion of one colour to sRGB samples.
func toSRGB(p *icc.Profile, channels int) (func(in [4]float64) vector, error) {
	const compensateBlack, clip, mapGamut, optimize = true, true, false, true
	pipeline, err := p.CreateTransformerToSRGB(icc.PerceptualRenderingIntent, compensateBlack, channels, clip, mapGamut, optimize)
	return func(in [4]float64) vector {
		var out [4]float64
		pipeline.TransformGeneral(out[:], in[:])
		return vector(out[:3])
	}, err
}

func tableSpace(p *icc.Profile, channels int) (*Space, error) {
	convert, err := toSRGB(p, channels)
	return &Space{table: sync.OnceValues(func() (_ *table, err error) {
		defer recoverAsDamage(&err)
		return newTable(channels, convert), nil
	})}, err
}

// curveSpace measures the curves and the matrix of a grey or matrix profile, one channel at a time. It subtracts black,
// which is black point compensation.
func curveSpace(p *icc.Profile, channels int) (*Space, error) {
	s := &Space{name: "Converted profile", toXYZ: srgbToXYZ}
	if channels == 1 {
		convert, err := toSRGB(p, channels)
		if err != nil {
			return nil, err
		}
		c := sampled(func(v float64) float64 { return pixel.DecodeSRGB(convert([4]float64{v})[1]) })
		s.curves = [3]curve{c, c, c}
		return s, nil
	}
	pipeline, err := p.CreateTransformerToPCS(icc.PerceptualRenderingIntent, channels, true)
	if err != nil {
		return nil, err
	}
	xyz := func(channel int, v float64) (out vector) {
		var in vector
		in[channel] = v
		out[0], out[1], out[2] = pipeline.Transform(in[0], in[1], in[2])
		return out
	}
	black := xyz(0, 0)
	for i := range s.curves {
		primary := xyz(i, 1).minus(black)
		s.curves[i] = sampled(func(v float64) float64 { return xyz(i, v).minus(black).dot(primary) / primary.dot(primary) })
		for row, v := range primary {
			s.toXYZ[row][i] = v * d50[row] / (d50[row] - black[row])
		}
	}
	if !s.toXYZ.within(maxMatrixEntry, matrix{}) || !s.toXYZ.inverse().within(1e3, matrix{}) {
		return nil, errDamagedProfile
	}
	return s, nil
}

// sampled returns a curve that interpolates samples of c, so that the library is not called later. Its segments end on the
// 8-bit levels. A linear curve becomes the identity, which also holds for floats past 1.
func sampled(c curve) curve {
	const segments = 255 * 16
	if c.resembles(identity) {
		return identity
	}
	samples := make([]float64, segments+2)
	for i := range segments + 1 {
		samples[i] = clamp(c(float64(i) / segments))
	}
	return func(v float64) float64 {
		v = clamp(v) * segments
		i := int(v)
		return samples[i] + (v-float64(i))*(samples[i+1]-samples[i])
	}
}

// hasSoundSizes checks the counts that the library allocates by, or loops over, before it compares them with the data.
func hasSoundSizes(profile []byte) bool {
	size := float64(len(profile))
	count := number(profile, headerSize)
	if headerSize+4+count*tagEntrySize > size {
		return false
	}
	for i := range int(count) {
		entry := profile[headerSize+4+i*tagEntrySize:]
		start, length := number(entry, 4), number(entry, 8)
		if start+length > size {
			return false
		}
		// The tags that the library parses are the curves and the tables.
		name := string(entry[:4])
		if parsed := name[1:] == "TRC" || name[:3] == "A2B" || name[:3] == "B2A"; parsed {
			if count > maxTags || !isSoundTag(profile[int(start):][:int(length)]) {
				return false
			}
		}
	}
	return true
}

const (
	// maxTags is the limit of Little CMS.
	maxTags = 100
	// maxIrregularPoints bounds a curve that is not increasing, which the library inverts in quadratic time. It is the
	// standard's limit on the curves of a lut16Type.
	maxIrregularPoints = 4096
)

func isSoundTag(tag []byte) bool {
	const inputsAt, outputsAt, lut16SizesAt, maxChannels = 8, 9, 48, 4
	if len(tag) < 12 {
		return false
	}
	fewChannels := max(tag[inputsAt], tag[outputsAt]) <= maxChannels
	switch string(tag[:4]) {
	case "mft1":
		return fewChannels
	case "mft2":
		sizes := uint32(number(tag, lut16SizesAt))
		return fewChannels && max(sizes>>16, sizes&0xffff) <= maxIrregularPoints
	case "mAB ", "mBA ":
		for _, offsetAt := range []int{12, 20, 28} { // of the B, M and A curves
			if offset := number(tag, offsetAt); offset > float64(len(tag)) || !areSoundCurves(tag[int(offset):], maxChannels) {
				return false
			}
		}
		return fewChannels
	case "curv", "para":
		return areSoundCurves(tag, 1)
	}
	return false
}

// areSoundCurves checks up to count consecutive curves at the start of data.
func areSoundCurves(data []byte, count int) bool {
	const pointsAt = 12
	for ; count > 0 && len(data) >= pointsAt; count-- {
		size := pointsAt
		switch string(data[:4]) {
		case "curv":
			points := number(data, 8)
			if pointsAt+2*points > float64(len(data)) {
				return false
			}
			if size += 2 * int(points); points > maxIrregularPoints && !isIncreasing(data[pointsAt:size]) {
				return false
			}
		case "para":
			size += 4 * map[uint16]int{0: 1, 1: 3, 2: 4, 3: 5, 4: 7}[binary.BigEndian.Uint16(data[8:])]
		default:
			return true
		}
		data = data[min((size+3)&^3, len(data)):]
	}
	return true
}

func isIncreasing(points []byte) bool {
	for ; len(points) >= 4; points = points[2:] {
		if binary.BigEndian.Uint16(points) > binary.BigEndian.Uint16(points[2:]) {
			return false
		}
	}
	return true
}
