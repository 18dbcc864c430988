package gating

import (
	"math"
	"slices"

	"cablescope/internal/ir"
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
	m := make([][]float64, len(group))
	for k, i := range group {
		for _, j := range group {
			m[k] = append(m[k], -evaluate(s.slopes[i][j]))
		}
	}
	conserved = len(group) > 1
	for j := range m {
		sum, size := 0.0, 0.0
		for _, row := range m {
			sum, size = sum+row[j], size+math.Abs(row[j])
		}
		conserved, pull = conserved && math.Abs(sum) <= 1e-8*size, max(pull, 1e-10*size, 1e-12)
	}
	if conserved {
		m[0] = slices.Repeat([]float64{1}, len(group))
		return factorise(m), true, 0
	}
	for k := range m {
		m[k][k] += pull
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

// factorise overwrites m with its LU factors, by partial pivoting, and returns a
// function that replaces b by m⁻¹·b. It spares the page the size of gonum/mat.
func factorise(m [][]float64) func(b []float64) {
	swaps := make([]int, len(m))
	for k := range m {
		swaps[k] = k
		for i := k; i < len(m); i++ {
			if math.Abs(m[i][k]) > math.Abs(m[swaps[k]][k]) {
				swaps[k] = i
			}
		}
		m[k], m[swaps[k]] = m[swaps[k]], m[k]
		for _, row := range m[k+1:] {
			row[k] /= m[k][k]
			for j := k + 1; j < len(m); j++ {
				row[j] -= row[k] * m[k][j]
			}
		}
	}
	return func(b []float64) {
		for k, other := range swaps {
			b[k], b[other] = b[other], b[k]
		}
		for i, row := range m {
			for j := range i {
				b[i] -= row[j] * b[j]
			}
		}
		for i, row := range slices.Backward(m) {
			for j := i + 1; j < len(m); j++ {
				b[i] -= row[j] * b[j]
			}
			b[i] /= row[i]
		}
	}
}
