package cubic

import "fmt"

// A Spline passes through points with a continuous slope and curvature.
// Make one with [NewSpline] or [NewClampedSpline], which take linear time and keep none of their arguments.
// Every piece depends on every value, so one NaN among them makes the whole spline NaN.
type Spline struct {
	x knots
	// pieces each run from t = 0 to 1.
	pieces []Curve
}

// NewSpline returns the natural spline through the points (x[i], y[i]), which has no curvature at its ends.
// There must be at least two, in rising order of x.
func NewSpline(x, y []float64) (*Spline, error) { return newSpline(x, y, nil) }

// NewClampedSpline is like [NewSpline], but the spline has the given slopes at its first and last point.
func NewClampedSpline(x, y []float64, firstSlope, lastSlope float64) (*Spline, error) {
	return newSpline(x, y, &[2]float64{firstSlope, lastSlope})
}

func newSpline(x, y []float64, ends *[2]float64) (*Spline, error) {
	if len(x) != len(y) {
		return nil, fmt.Errorf("%w: x has %d knots, and y has %d values", ErrLength, len(x), len(y))
	}
	k, err := newKnots("x", x)
	if err != nil {
		return nil, err
	}
	intervals := make([]interval, len(k)-1)
	for i := range intervals {
		intervals[i] = interval{k.width(i), y[i+1] - y[i]}
	}
	slopes := splineSlopes(intervals, ends)
	s := &Spline{k, make([]Curve, len(intervals))}
	for i, v := range intervals {
		s.pieces[i] = Hermite(y[i], y[i+1], slopes[i]*v.width, slopes[i+1]*v.width)
	}
	return s, nil
}

// splineSlopes returns the slope at each knot, given those at both ends, or for natural ends if that is nil.
// Equal curvature on both sides of each knot makes a tridiagonal system. Its diagonal is twice the rest of its row,
// so elimination needs no pivoting.
func splineSlopes(intervals []interval, ends *[2]float64) []float64 {
	last := len(intervals)
	equation := func(i int) (lower, upper, right float64) { // lower*s[i-1] + 2*s[i] + upper*s[i+1] = right
		switch {
		case i > 0 && i < last:
			lower, upper = intervalWeights(intervals[i-1], intervals[i])
			return lower, upper, 3 * parabolic(intervals[i-1], intervals[i])
		case ends != nil:
			return 0, 0, 2 * ends[i/last]
		case i == 0:
			return 0, 1, 3 * intervals[0].slope()
		default:
			return 1, 0, 3 * intervals[last-1].slope()
		}
	}
	slopes, uppers := make([]float64, last+1), make([]float64, last+1)
	var previous, previousUpper float64
	for i := range slopes {
		lower, upper, right := equation(i)
		diagonal := 2 - lower*previousUpper
		previous, previousUpper = (right-lower*previous)/diagonal, upper/diagonal
		slopes[i], uppers[i] = previous, previousUpper
	}
	for i := last - 1; i >= 0; i-- {
		slopes[i] -= uppers[i] * slopes[i+1]
	}
	return slopes
}

// At returns the value at x.
func (s *Spline) At(x float64) float64 {
	i, t := s.x.locate(x)
	return s.pieces[i].At(t)
}

// Eval returns the value at x, and its first and second derivatives.
func (s *Spline) Eval(x float64) (f, df, ddf float64) {
	i, t := s.x.locate(x)
	f, df, ddf = s.pieces[i].Eval(t)
	width := s.x.width(i)
	return f, df / width, ddf / width / width
}

// Coefficients returns a new slice with a curve for each interval. From knot i to the next, the spline's value at x is
// that of curve i at t = x - knot i.
func (s *Spline) Coefficients() []Curve {
	curves := make([]Curve, len(s.pieces))
	for i, c := range s.pieces {
		width := s.x.width(i)
		curves[i] = Curve{c[0], c[1] / width, c[2] / width / width, c[3] / width / width / width}
	}
	return curves
}
