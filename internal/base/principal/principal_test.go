package principal

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestAxesAreTheEigenvectors(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 1200 {
		var m Moment
		if trial < 200 { // of points, in a plane or not
			for range 3 + trial%7 {
				m.Add(r3.Vec{X: random.NormFloat64(), Y: 5 * random.NormFloat64(), Z: float64(trial%2) * random.NormFloat64()}, random.Float64())
			}
		} else { // any symmetric matrix
			for i := range 3 {
				for j := range i + 1 {
					m[3*i+j] = random.NormFloat64()
					m[3*j+i] = m[3*i+j]
				}
			}
		}
		axes, ok := m.Axes()
		var eigen mat.EigenSym
		if !eigen.Factorize(mat.NewSymDense(3, m[:]), true) || !ok {
			t.Fatalf("%v has no axes", m)
		}
		var vectors mat.Dense // by rising eigenvalue
		eigen.VectorsTo(&vectors)
		for i, got := range axes {
			want := r3.Vec{X: vectors.At(0, 2-i), Y: vectors.At(1, 2-i), Z: vectors.At(2, 2-i)}
			if r3.Norm(r3.Cross(got, want)) > 1e-9 || math.Abs(math.Abs(r3.Dot(got, want))-1) > 1e-12 {
				t.Errorf("axis %d of %v is %v, want %v", i, m, got, want)
			}
		}
	}
}

func TestAMomentThatIsNotFiniteHasNoAxes(t *testing.T) {
	var m Moment
	m.Add(r3.Vec{X: 1e200}, 1)
	if axes, ok := m.Axes(); ok {
		t.Errorf("got %v", axes)
	}
}
