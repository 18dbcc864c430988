// Package principal finds the directions in which points in space are most spread out.
package principal

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Moment is a symmetric 3×3 matrix of second moments, row by row.
type Moment [9]float64

// Add adds weight·v·vᵀ.
func (m *Moment) Add(v r3.Vec, weight float64) {
	a := [3]float64{v.X, v.Y, v.Z}
	for i := range m {
		m[i] += weight * a[i/3] * a[i%3]
	}
}

// Axes diagonalises the matrix M by Jacobi's method, and returns its eigenvectors, from the
// greatest eigenvalue. Each pair of axes a and b is turned by θ, where
// tan 2θ = 2·aᵀMb / (aᵀMa − bᵀMb). It reports false if M is not finite.
//
// Package mat would do the same, but add about 150 kB to the page's download.
func (m *Moment) Axes() (axes [3]r3.Vec, ok bool) {
	axes = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	if trace := m[0] + m[4] + m[8]; math.IsNaN(trace) || math.IsInf(trace, 0) {
		return axes, false
	}
	form := func(a, b r3.Vec) float64 {
		row := func(i int) float64 { return m[i]*b.X + m[i+1]*b.Y + m[i+2]*b.Z }
		return r3.Dot(a, r3.Vec{X: row(0), Y: row(3), Z: row(6)})
	}
	const sweeps = 12 // convergence is quadratic, and six are usually enough
	for range sweeps {
		for _, pair := range [...][2]int{{0, 1}, {0, 2}, {1, 2}} {
			a, b := axes[pair[0]], axes[pair[1]]
			r := r3.NewRotation(math.Atan2(2*form(a, b), form(a, a)-form(b, b))/2, r3.Cross(a, b))
			axes[pair[0]], axes[pair[1]] = r.Rotate(a), r.Rotate(b)
		}
	}
	return axes, true
}
