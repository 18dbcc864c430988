// Package search finds the point of the unit cube at which a sum of squares is least,
// for residuals that are slow to compute and may be rugged.
//
// It works in rounds. Each explores the cube with CMA-ES (Hansen, "The CMA evolution
// strategy: a tutorial", 2016), which needs no slope, and then descends from its best point
// by Levenberg–Marquardt, which near a minimum needs far fewer points. Points are asked
// for in batches, which a caller may compute in parallel; the answer does not depend on that.
package search

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Problem is what to minimise.
type Problem struct {
	Start  []float64
	Seed   uint64
	Budget int // about the most points to ask for

	// Negligible is a change in the sum of squares that is too small to mean anything.
	Negligible float64
	// Step is the distance over which slopes are taken.
	Step float64

	// Residuals returns, for each point, equally many residuals, or nil if it has none.
	Residuals func(points [][]float64) ([][]float64, error)
	// These answer as [Next] and [Invert] do. They are fields so that they can be computed elsewhere.
	Generation func(Evolution) ([][]float64, error)
	Inverse    func(matrix []float64) ([][]float64, error)
}

// An Evolution is the whole history of one run of CMA-ES, as plain data.
type Evolution struct {
	Centre []float64
	Seed   uint64
	Losses []float64 // of every point so far, in order
}

// Next returns the points of the next generation, or none if the evolution has converged.
// It is nil in a program that does not link the optimiser.
var Next func(Evolution) [][]float64

// Invert returns the rows of the inverse of a symmetric matrix, or none unless it is
// positive definite. It is nil where Next is.
var Invert func(matrix []float64) [][]float64

// Population returns how many points a generation has, in so many dimensions.
func Population(dimensions int) int { return max(16, 2*dimensions) }

// A Result is the best point that was found.
type Result struct {
	Point []float64
	Loss  float64 // its sum of squares
	// Spread is how far each coordinate can move, with the others free to make up for
	// it, before the loss grows by 2%, or by what is negligible if that is more.
	Spread []float64
	// Exhausted says that the budget ended the search, before it had found one minimum twice.
	Exhausted bool
}

// ErrNoPoint is the error of a problem that has residuals at none of the first points.
var ErrNoPoint = errors.New("no point has residuals")

// A trial is a point with what it gave.
type trial struct {
	point, residuals []float64
	loss             float64
}

type searcher struct {
	Problem
	asked int
	best  trial
}

// Minimise searches until the loss is negligible, or rounds stop lowering it, or the budget is spent.
func Minimise(p Problem) (Result, error) {
	const gain, patience = 0.02, 3 // a round must lower the loss by this share, within so many rounds
	s := &searcher{Problem: p, best: trial{loss: math.Inf(1)}}
	if _, err := s.try([][]float64{p.Start}); err != nil {
		return Result{}, err
	}
	settled := false
	for round, idle := 0, 0; !settled && !s.spent(); round++ {
		before := s.best.loss
		found, err := s.explore(round)
		if err == nil && round == 0 { // the start may be better than all the exploring
			found = s.best
		}
		if err == nil && s.best.point == nil {
			err = ErrNoPoint
		}
		if err == nil {
			found, err = s.descend(found)
		}
		if err != nil {
			return Result{}, err
		}
		if idle++; found.loss < (1-gain)*before {
			idle = 0
		}
		settled = s.solved() || idle >= patience || round > 0 && math.Abs(found.loss-before) <= gain*before
	}
	if s.best.point == nil {
		return Result{}, ErrNoPoint
	}
	best := s.best
	spread, err := s.spread(best)
	return Result{Point: best.point, Loss: best.loss, Spread: spread, Exhausted: !settled}, err
}

func (s *searcher) spent() bool { return s.asked >= s.Budget }

// solved reports whether no lower loss would move the answer by more than a small share of its spread.
func (s *searcher) solved() bool { return s.best.loss <= s.Negligible/100 }

// try computes some points, and keeps the best of all.
func (s *searcher) try(points [][]float64) ([]trial, error) {
	residuals, err := s.Residuals(points)
	if err != nil {
		return nil, err
	}
	s.asked += len(points)
	trials := make([]trial, len(points))
	for i, r := range residuals {
		if trials[i] = (trial{points[i], r, Loss(r)}); trials[i].loss < s.best.loss {
			s.best = trials[i]
		}
	}
	return trials, nil
}

// Loss returns the sum of the squares of some residuals, or +Inf if there are none.
func Loss(residuals []float64) float64 {
	if loss := floats.Dot(residuals, residuals); residuals != nil && !math.IsNaN(loss) {
		return loss
	}
	return math.Inf(1)
}

func lowest(trials []trial) trial {
	return slices.MinFunc(trials, func(a, b trial) int { return cmp.Compare(a.loss, b.loss) })
}

// explore runs CMA-ES, for longer in each round, and returns the best point that it met. Rounds
// start in turn from the best point so far and from the middle of the cube.
func (s *searcher) explore(round int) (trial, error) {
	n := len(s.Start)
	e := Evolution{Centre: slices.Repeat([]float64{0.5}, n), Seed: s.Seed*1000 + uint64(round)}
	if round%2 == 0 && s.best.point != nil {
		e.Centre = s.best.point
	}
	found := trial{loss: math.Inf(1)}
	for range (2 + n) * (1 + round) {
		// A share of the budget is kept for the descent.
		if s.solved() || len(e.Losses) > 0 && s.asked > s.Budget*4/5 {
			break
		}
		points, err := s.Generation(e)
		if err != nil || len(points) == 0 {
			return found, err
		}
		trials, err := s.try(points)
		if err != nil {
			return found, err
		}
		for _, t := range trials {
			e.Losses = append(e.Losses, min(t.loss, math.MaxFloat64))
		}
		found = lowest(append(trials, found))
	}
	return found, nil
}
