package cpu

// monotone is the estimator of the method "monotone". It limits fx and fy, and leaves fxy at 0, so that the patch stays
// within the range of its cell's corners.
func monotone(n *derivativePass, values, slopes []float32, vertical bool) {
	if vertical {
		n.set.LimitSlopes(values, n.at(0, -1), n.at(0, 0), n.at(0, 1))
		clear(slopes)
	} else {
		copy(values, n.at(0, 0))
		n.set.LimitSlopes(slopes, n.at(-1, 0), n.at(0, 0), n.at(1, 0))
	}
}
