package gating

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"cablescope/internal/mechanism/ir"
)

// at finds the steady state by Newton's method, and the time constants there.
func (s *system) at(v float64) (steady, tau []float64) {
	s.start(v)
	n := len(s.states)
	steady, tau = slices.Repeat([]float64{math.NaN()}, n), slices.Repeat([]float64{math.NaN()}, n)
	for range 50 {
		moved := false
		for _, group := range s.groups {
			moved = s.improve(group) || moved
		}
		if s.run(s.mechanism.Update); moved {
			continue
		}
		for _, group := range s.groups {
			for k, time := range s.timeConstants(group) {
				steady[group[k]], tau[group[k]] = s.values[s.states[group[k]]], time
			}
		}
		break
	}
	return steady, tau
}

// linearise factorises −J for a group of states. If the group keeps its total,
// J is singular, and the first row becomes the sum of the states instead. Any
// other total is kept by a slight pull, in 1/ms, towards the present values.
func (s *system) linearise(group []int, evaluate func(*ir.Expr) float64) (solve func([]float64), conserved bool, pull float64) {
	m := mat.NewDense(len(group), len(group), nil)
	for k, i := range group {
		for column, j := range group {
			m.Set(k, column, -evaluate(s.slopes[i][j]))
		}
	}
	conserved = len(group) > 1
	for j := range group {
		sum, size := 0.0, 0.0
		for k := range group {
			sum, size = sum+m.At(k, j), size+math.Abs(m.At(k, j))
		}
		conserved, pull = conserved && math.Abs(sum) <= 1e-8*size, max(pull, 1e-10*size, 1e-12)
	}
	if conserved {
		m.SetRow(0, slices.Repeat([]float64{1}, len(group)))
		return factorise(m), true, 0
	}
	for k := range group {
		m.Set(k, k, m.At(k, k)+pull)
	}
	return factorise(m), false, pull
}

// improve takes one Newton step, and reports whether it made a difference.
func (s *system) improve(group []int) (moved bool) {
	evaluate := s.evaluator()
	solve, conserved, _ := s.linearise(group, evaluate)
	change := make([]float64, len(group))
	for k, i := range group {
		change[k] = evaluate(s.rates[i])
	}
	if conserved {
		change[0] = 0
	}
	solve(change)
	size := 0.0
	for k, i := range group {
		s.values[s.states[i]] += change[k]
		size = max(size, math.Abs(s.values[s.states[i]]))
	}
	return slices.ContainsFunc(change, func(x float64) bool { return math.Abs(x) > 1e-5*size+1e-30 })
}

// timeConstants displaces each state by δ, and integrates what follows:
// ∫ exp(J·t)·δ dt = −J⁻¹·δ. In a group that keeps its total, δ moves all of the
// total into that state.
func (s *system) timeConstants(group []int) []float64 {
	solve, conserved, pull := s.linearise(group, s.evaluator())
	times := make([]float64, len(group))
	for k := range group {
		displacement := make([]float64, len(group))
		for j, i := range group {
			if conserved && j != k {
				displacement[j] = -s.values[s.states[i]]
				displacement[k] -= displacement[j]
			}
		}
		if !conserved {
			displacement[k] = 1
		}
		height := displacement[k]
		if conserved {
			displacement[0] = 0
		}
		solve(displacement)
		if times[k] = displacement[k] / height; math.Abs(times[k])*pull > 1e-3 {
			times[k] = math.NaN() // only the pull brings it back
		}
	}
	return times
}

// factorise overwrites a square matrix with its LU factors, and returns a
// function that replaces b by m⁻¹·b. A singular matrix gives values that are not finite.
func factorise(m *mat.Dense) func(b []float64) {
	var lapack gonum.Implementation // mat.LU would also estimate the condition, at several times the cost
	a := m.RawMatrix()
	swaps := make([]int, a.Rows)
	lapack.Dgetf2(a.Rows, a.Cols, a.Data, a.Stride, swaps)
	return func(b []float64) { lapack.Dgetrs(blas.NoTrans, a.Rows, 1, a.Data, a.Stride, swaps, b, 1) }
}
