//go:build !js || full

package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

func init() { Next, Invert = replay, invert }

func invert(matrix []float64) (rows [][]float64) {
	n := int(math.Sqrt(float64(len(matrix))))
	var factors mat.Cholesky
	if !factors.Factorize(mat.NewSymDense(n, matrix)) {
		return nil
	}
	var inverse mat.SymDense
	_ = factors.InverseTo(&inverse) // an ill-conditioned step is judged by its loss, and such a spread is worth reporting
	for i := range n {
		rows = append(rows, mat.Row(nil, i, &inverse))
	}
	return rows
}

// replay runs gonum's CMA-ES from its seed, and answers it with the losses that are known.
// What it asks for after those is the next generation, which does not depend on the answers
// within it. So the optimiser keeps nothing between generations, and any worker can run it.
func replay(e Evolution) (generation [][]float64) {
	const deviation = 0.3 // of the first generation about the centre
	n, asked := len(e.Centre), 0
	var covariance mat.Cholesky
	covariance.Factorize(mat.NewDiagDense(n, slices.Repeat([]float64{deviation * deviation}, n)))
	method := &optimize.CmaEsChol{Population: Population(n), InitStepSize: 1, InitCholesky: &covariance, Src: rand.NewPCG(e.Seed, 0)}
	loss := func(x []float64) float64 {
		if asked++; asked <= len(e.Losses) {
			return e.Losses[asked-1]
		}
		if len(generation) < method.Population {
			generation = append(generation, folded(x))
		}
		return 0
	}
	// It ends at the limit, or has converged; either way the points say all that matters.
	_, _ = optimize.Minimize(optimize.Problem{Func: loss}, e.Centre,
		&optimize.Settings{FuncEvaluations: len(e.Losses) + method.Population, Converger: optimize.NeverTerminate{}}, method)
	return generation
}

// folded mirrors a point in the walls of the cube until it is inside, since the optimiser knows no bounds.
func folded(x []float64) []float64 {
	inside := make([]float64, len(x))
	for i := range x {
		inside[i] = math.Abs(math.Remainder(x[i], 2))
	}
	return inside
}
