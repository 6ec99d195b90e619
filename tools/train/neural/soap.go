package main

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// A soap is the optimiser SOAP (Vyas and others, 2024) for one matrix: Adam, in the eigenvectors of the covariances of the
// gradient's rows and of its columns.
type soap struct {
	gradient, momentum, variance *mat.Dense
	covariance                   [2]*mat.SymDense
	basis                        [2]*mat.Dense
	rotated, update, half        mat.Dense
	steps                        int
}

const (
	momentumDecay = 0.93
	varianceDecay = 0.99
)

func newSoap(rows, columns int) *soap {
	matrix := func() *mat.Dense { return mat.NewDense(rows, columns, nil) }
	return &soap{
		gradient: matrix(), momentum: matrix(), variance: matrix(),
		covariance: [2]*mat.SymDense{mat.NewSymDense(rows, nil), mat.NewSymDense(columns, nil)},
		basis:      [2]*mat.Dense{mat.NewDense(rows, rows, nil), mat.NewDense(columns, columns, nil)},
	}
}

// refresh computes the bases anew, and carries the variances over to them.
func (s *soap) refresh() {
	var overlap [2]mat.Dense
	for side, covariance := range s.covariance {
		var eigen mat.EigenSym
		if !eigen.Factorize(covariance, true) {
			panic("the gradient is not finite")
		}
		var basis mat.Dense
		eigen.VectorsTo(&basis)
		overlap[side].Mul(s.basis[side].T(), &basis)
		overlap[side].MulElem(&overlap[side], &overlap[side])
		s.basis[side] = &basis
	}
	s.transform(s.variance, overlap[0].T(), s.variance, &overlap[1])
}

func (s *soap) transform(dst *mat.Dense, left, m, right mat.Matrix) {
	s.half.Mul(left, m)
	dst.Mul(&s.half, right)
}

// step moves values against the gradient.
func (s *soap) step(values, gradient []float32, rate float64) {
	g, momentum, variance := s.gradient.RawMatrix().Data, s.momentum.RawMatrix().Data, s.variance.RawMatrix().Data
	for i, v := range gradient {
		g[i] = float64(v)
		momentum[i] += (1 - momentumDecay) * (g[i] - momentum[i])
	}
	for side, m := range [...]mat.Matrix{s.gradient, s.gradient.T()} {
		s.covariance[side].ScaleSym(0.995, s.covariance[side])
		s.covariance[side].SymRankK(s.covariance[side], 1, m)
	}
	// The covariances change fastest at the start.
	if s.steps%100 == 0 || s.steps < 300 && s.steps%20 == 0 || s.steps < 10 {
		s.refresh()
	}
	s.steps++
	s.transform(&s.rotated, s.basis[0].T(), s.gradient, s.basis[1])
	s.transform(&s.update, s.basis[0].T(), s.momentum, s.basis[1])
	update, unbias := s.update.RawMatrix().Data, 1/(1-math.Pow(varianceDecay, float64(s.steps)))
	for i, v := range s.rotated.RawMatrix().Data {
		variance[i] += (1 - varianceDecay) * (v*v - variance[i])
		update[i] /= math.Sqrt(variance[i]*unbias) + 1e-9
	}
	s.transform(&s.update, s.basis[0], &s.update, s.basis[1].T())
	for i, v := range s.update.RawMatrix().Data {
		values[i] -= float32(rate * v)
	}
}
