package figure

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestEigenvectorsAgreeWithLAPACK(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		var m [9]float64
		for i := range 3 {
			for j := range i + 1 {
				m[3*i+j] = rng.NormFloat64()
				m[3*j+i] = m[3*i+j]
			}
		}
		var eigen mat.EigenSym
		var want mat.Dense
		eigen.Factorize(mat.NewSymDense(3, m[:]), true)
		eigen.VectorsTo(&want)
		for i, got := range eigenvectors(&m) {
			if cos := r3.Dot(got, r3.Vec{X: want.At(0, 2-i), Y: want.At(1, 2-i), Z: want.At(2, 2-i)}); math.Abs(math.Abs(cos)-1) > 1e-12 {
				t.Fatalf("axis %d of %v is %v", i, m, got)
			}
		}
	}
}
