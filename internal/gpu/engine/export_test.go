package engine

// The least that an engine accepts.
const (
	MinBudget = minBudget
	MinSide   = minSide
	MinBuffer = 4 * (maxTaps + 1)
)
