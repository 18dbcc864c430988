package cable

import "math"

// TimeConstant returns the slowest time constant, in ms, with which the voltage
// returns to rest while every state is held: Rall's τ₀, which for a uniform membrane
// is its capacitance over its conductance. It is NaN if the voltage does not return.
//
// The rates of the modes are the eigenvalues λ of G·v = λ·C·v. G − λ·C is positive
// definite just when λ is below the least of them, and eliminating the tree from its
// terminals tests that in linear time, by the signs of the pivots. Bisection does the rest.
func (r *Rest) TimeConstant() float64 {
	const slowest, fastest, halvings = 1e-9, 1e9, 50 // per ms
	subtree := make([]float64, len(r.face))          // µS, that each CV presents with all beyond it
	belowAll := func(rate float64) bool {
		for i := range subtree {
			subtree[i] = r.conductance[i] - rate*r.capacitance[i]
		}
		for i := len(subtree) - 1; i > 0; i-- {
			pivot := r.face[i] + subtree[i]
			if !(pivot > 0) {
				return false
			}
			subtree[r.mesh.Parent[i]] += r.face[i] * subtree[i] / pivot
		}
		return subtree[0] > 0
	}
	low, high := slowest, fastest
	if !belowAll(low) {
		return math.NaN()
	}
	for range halvings {
		if middle := math.Sqrt(low * high); belowAll(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return 1 / low
}
