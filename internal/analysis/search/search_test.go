package search

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func problem(n int, seed uint64, residuals func(x []float64) []float64) Problem {
	return Problem{
		Start: slices.Repeat([]float64{0.1}, n), Seed: seed, Budget: 600 * n, Negligible: 1e-8, Step: 1e-5,
		Generation: func(e Evolution) ([][]float64, error) { return Next(e), nil },
		Inverse:    func(m []float64) ([][]float64, error) { return Invert(m), nil },
		Residuals: func(points [][]float64) (all [][]float64, _ error) {
			for _, x := range points {
				if slices.Min(x) < 0 || slices.Max(x) > 1 {
					return nil, errors.New("a point is outside the cube")
				}
				all = append(all, residuals(x))
			}
			return all, nil
		},
	}
}

func TestItFindsKnownMinima(t *testing.T) {
	for name, c := range map[string]struct {
		n         int
		residuals func(x []float64) []float64
	}{
		"Rosenbrock's valley": {12, func(x []float64) (r []float64) {
			for i := 1; i < len(x); i++ {
				a, b := 4*x[i-1]-2, 4*x[i]-2
				r = append(r, 10*(b-a*a), 1-a, (1-b)/10)
			}
			return r
		}},
		"many dips": {2, func(x []float64) []float64 {
			return []float64{3 * (x[0] - 0.75), 3 * (x[1] - 0.75), math.Sin(20*(x[0]-0.75)) / 2, math.Sin(20*(x[1]-0.75)) / 2}
		}},
		"failures about the start": {3, func(x []float64) []float64 {
			if x[0] < 0.4 {
				return nil
			}
			return []float64{x[0] - 0.75, x[1] - x[0], x[2] - x[1]}
		}},
	} {
		for seed := range uint64(5) {
			r, err := Minimise(problem(c.n, seed, c.residuals))
			if want := slices.Repeat([]float64{0.75}, c.n); err != nil || floats.Distance(r.Point, want, 2) > 1e-3 || r.Exhausted {
				t.Errorf("%s, seed %d: %+v, %v", name, seed, r, err)
			}
		}
	}
}

// Steps have no slope, so only the evolution can find their foot.
func TestItFindsTheFootOfAStaircase(t *testing.T) {
	r, err := Minimise(problem(4, 0, func(x []float64) (r []float64) {
		for _, c := range x {
			r = append(r, math.Round(20*(c-0.75)))
		}
		return r
	}))
	if err != nil || r.Loss != 0 {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestWallsAndSpreads(t *testing.T) {
	// The first coordinate wants to leave the cube, the second is fixed, and only the sum of the last two matters.
	r, err := Minimise(problem(4, 0, func(x []float64) []float64 { return []float64{x[0] - 1.5, 10 * (x[1] - 0.3), x[2] + x[3] - 1} }))
	if err != nil || r.Point[0] != 1 || math.Abs(r.Loss-0.25) > 1e-4 {
		t.Fatalf("%+v, %v", r, err)
	}
	if want := math.Sqrt(0.02*0.25) / 10; math.Abs(r.Spread[1]-want) > 1e-5 || r.Spread[2] < 10 || r.Spread[3] < 10 {
		t.Errorf("the spreads are %v, and the second should be %v", r.Spread, want)
	}
}

func TestAProblemWithNoResiduals(t *testing.T) {
	if _, err := Minimise(problem(2, 0, func([]float64) []float64 { return nil })); !errors.Is(err, ErrNoPoint) {
		t.Error(err)
	}
}
