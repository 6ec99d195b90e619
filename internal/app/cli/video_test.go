package cli

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/backend"
)

// A clip is a pixel format, spelled out apart from package y4m. Chroma sample (i, j) lies at luma position
// (across*i + x, down*j + y). Across is 0 for mono.
type clip struct {
	tag          string
	bits         int
	across, down int
	x, y         float64
}

var smallClip = clip{"420jpeg", 8, 2, 2, 0.5, 0.5}

var clips = []clip{
	smallClip,
	{"420mpeg2", 8, 2, 2, 0, 0.5},
	{"420paldv", 8, 2, 2, 0, 0},
	{"411", 8, 4, 1, 0, 0},
	{"422", 8, 2, 1, 0, 0},
	{"444", 8, 1, 1, 0, 0},
	{"mono", 8, 0, 0, 0, 0},
	{"420p10", 10, 2, 2, 0, 0.5},
	{"422p10", 10, 2, 1, 0, 0},
	{"444p10", 10, 1, 1, 0, 0},
	{"mono10", 10, 0, 0, 0, 0},
	{"420p12", 12, 2, 2, 0, 0.5},
	{"mono16", 16, 0, 0, 0, 0},
}

// planes returns each plane's sampling, in the fields that describe chroma.
func (c clip) planes() []clip {
	if luma := (clip{across: 1, down: 1}); c.across > 0 {
		return []clip{luma, c, c}
	}
	return []clip{{across: 1, down: 1}}
}

func (c clip) size(width, height int) (int, int) {
	return (width + c.across - 1) / c.across, (height + c.down - 1) / c.down
}

func (c clip) frameBytes(width, height int) (n int) {
	for _, p := range c.planes() {
		w, h := p.size(width, height)
		n += w * h * ((c.bits + 7) / 8)
	}
	return n
}

func (c clip) noisy(width, height, frames int) string {
	n := c.frameBytes(width, height)
	pix := noise(n * frames)
	for i := 1; c.bits > 8 && i < len(pix); i += 2 {
		pix[i] >>= 16 - c.bits
	}
	var stream strings.Builder
	fmt.Fprintf(&stream, "YUV4MPEG2 W%d H%d F25:1 C%s\n", width, height, c.tag)
	for i := range frames {
		stream.WriteString("FRAME\n" + string(pix[i*n:][:n]))
	}
	return stream.String()
}

// samples returns those of all frames, in the stream's order.
func (c clip) samples(t *testing.T, stream string, width, height int) (all []float64) {
	_, rest, _ := strings.Cut(stream, "\n")
	for n := c.frameBytes(width, height); rest != ""; rest = rest[n:] {
		var marked bool
		rest, marked = strings.CutPrefix(rest, "FRAME\n")
		require.True(t, marked && len(rest) >= n)
		for pix := []byte(rest[:n]); len(pix) > 0; pix = pix[(c.bits+7)/8:] {
			if c.bits > 8 {
				all = append(all, float64(binary.LittleEndian.Uint16(pix)))
			} else {
				all = append(all, float64(pix[0]))
			}
		}
	}
	return all
}

// catmullRom filters a row of n samples with clamped edges, at a position and with a step between outputs.
func catmullRom(n int, position, step float64, sample func(int) float64) float64 {
	var sum, total float64
	widening := max(step, 1)
	for i := int(position - 2*widening - 1); i <= int(position+2*widening+1); i++ {
		var w float64
		if d := math.Abs(float64(i)-position) / widening; d < 1 {
			w = (1.5*d-2.5)*d*d + 1
		} else if d < 2 {
			w = ((-0.5*d+2.5)*d-4)*d + 2
		}
		sum, total = sum+w*sample(min(max(i, 0), n-1)), total+w
	}
	return sum / total
}

// requireEverySampling holds noise of odd sizes, borders included, to positions worked out here.
func requireEverySampling(t *testing.T, backendFlag string) {
	const width, height = 13, 9
	for _, c := range clips {
		for _, to := range []struct {
			width, height int
			crop          gpuresize.Crop
		}{
			{31, 20, gpuresize.Crop{Width: width, Height: height}},
			{8, 5, gpuresize.Crop{X: 1.25, Y: 1, Width: 11, Height: 7.5}},
		} {
			stream := c.noisy(width, height, 5)
			o := runWith(strings.NewReader(stream), "-", "-", backendFlag, "--edge=clamp",
				fmt.Sprintf("--size=%dx%d", to.width, to.height),
				fmt.Sprintf("--crop=%g,%g,%g,%g", to.crop.X, to.crop.Y, to.crop.Width, to.crop.Height))
			require.Equal(t, outcome{stdout: o.stdout}, o)

			var want []float64
			stepX, stepY := to.crop.Width/float64(to.width), to.crop.Height/float64(to.height)
			for in := c.samples(t, stream, width, height); len(in) > 0; {
				for _, p := range c.planes() {
					w, h := p.size(width, height)
					outW, outH := p.size(to.width, to.height)
					for i := range outW * outH {
						x := (to.crop.X + (float64(i%outW*p.across)+p.x+0.5)*stepX - 0.5 - p.x) / float64(p.across)
						y := (to.crop.Y + (float64(i/outW*p.down)+p.y+0.5)*stepY - 0.5 - p.y) / float64(p.down)
						v := catmullRom(h, y, stepY, func(row int) float64 {
							return catmullRom(w, x, stepX, func(column int) float64 { return in[row*w+column] })
						})
						want = append(want, min(max(v, 0), float64(int(1)<<c.bits-1)))
					}
					in = in[w*h:]
				}
			}
			tolerance := 1.0
			if c.bits > 8 {
				tolerance = 0.5 + 2/float64(int(1)<<(16-c.bits)) // rounding, after 2 levels of 16 bits
			}
			got := c.samples(t, o.stdout, to.width, to.height)
			require.Len(t, got, len(want))
			require.InDeltaSlice(t, want, got, tolerance, "%s to %v", c.tag, to)
		}
	}
}

func TestVideoSamples(t *testing.T) { requireEverySampling(t, "--backend=cpu") }

func TestAVideoAtItsOwnSizeIsCopied(t *testing.T) {
	for _, c := range clips {
		stream := c.noisy(7, 5, 3)
		assert.Equal(t, outcome{stdout: stream}, runWith(strings.NewReader(stream), "-", "-", "--backend=cpu", "-s1"), c.tag)
	}
}

func TestAVideoKeepsItsTagsAndItsShape(t *testing.T) {
	const tags = " Cmono XCOLORRANGE=FULL Xfuture\n"
	for flags, want := range map[string]string{
		"":                           "W1440 H1152 F30000:1001 Ip A16:15",
		"--size 768x576":             "W768 H576 F30000:1001 Ip A1:1",
		"--size 100x100 --fit cover": "W100 H100 F30000:1001 Ip A1:1",
		"--crop 0,0,360,576 -s 1":    "W360 H576 F30000:1001 Ip A16:15",
		"--width 101":                "W101 H81 F30000:1001 Ip A108:101",
	} {
		o := runWith(strings.NewReader("YUV4MPEG2 W720 H576 F30000:1001 Ip A16:15"+tags), strings.Fields("- - --backend cpu "+flags)...)
		assert.Equal(t, outcome{stdout: "YUV4MPEG2 " + want + tags}, o, flags)
	}
	o := runWith(strings.NewReader("YUV4MPEG2 W1 H1 Cmono\nFRAME Xa\n1FRAME\n2"), "-", "-", "--backend=cpu")
	assert.Equal(t, "YUV4MPEG2 W2 H2 Cmono\nFRAME Xa\n1111FRAME\n2222", o.stdout)
}

func TestAVideosReport(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.png", smallClip.noisy(6, 4, 3)) // the content decides
	o := run("in.png out.y4m -v --json")
	r := o.record(t)
	want := record{Input: "in.png", Output: "out.y4m", Width: 12, Height: 8, Method: "patch", Backend: backend.CPU, MS: r.MS}
	assert.Equal(t, want, r)
	assert.Contains(t, o.stderr, "in.png (6x4) -> out.y4m (12x8, 3 frames), patch on the CPU")
}

func TestAMismatchInAVideoNamesItsFrame(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.y4m", "YUV4MPEG2 W1 H1 Cmono\nFRAME\n\x00FRAME\nMFRAME\nM")
	var stderr strings.Builder
	c, j := converterFor(t, &process{stderr: &stderr}, "in.y4m", "out.y4m", "--verify")
	c.Backends.Primary = &idleBackend{}
	_, err := c.Convert(j)
	assert.Equal(t, exitMismatch, c.exitStatus(err))
	assert.Regexp(t, "in.y4m: .*stops before frame 2.*the largest difference is 77", stderr.String())
	assert.Equal(t, []string{"in.y4m"}, folder(t))
}

func TestAntiRingingLimitsEachPlaneOfAVideo(t *testing.T) {
	const step = "\x28\x28\xc8\xc8" // 40 and 200
	stream := "YUV4MPEG2 W8 H2 F25:1 C420jpeg\nFRAME\n" + strings.Repeat(step, 6)
	for flag, want := range map[string]bool{"--anti-ring=0": false, "--anti-ring=1": true} {
		o := runWith(strings.NewReader(stream), "-", "-", "--backend=cpu", "--scale=3", flag)
		samples := smallClip.samples(t, o.stdout, 24, 6)
		for _, plane := range [][]float64{samples[:144], samples[144:180], samples[180:]} {
			assert.Equal(t, want, slices.Min(plane) == 40 && slices.Max(plane) == 200, flag)
		}
	}
}
