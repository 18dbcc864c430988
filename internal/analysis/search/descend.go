package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// slopes returns each column of the Jacobian J at a trial, by a difference towards the
// middle of the cube. A column is zero if its point has no residuals.
func (s *searcher) slopes(at trial, step float64) ([][]float64, error) {
	points := make([][]float64, len(at.point))
	for i := range points {
		points[i] = slices.Clone(at.point)
		points[i][i] += math.Copysign(step, 0.5-at.point[i])
	}
	trials, err := s.try(points)
	columns := make([][]float64, len(trials))
	for i, t := range trials {
		if columns[i] = make([]float64, len(at.residuals)); !math.IsInf(t.loss, 0) {
			floats.Scale(1/(t.point[i]-at.point[i]), floats.SubTo(columns[i], t.residuals, at.residuals))
		}
	}
	return columns, err
}

// exactSlopes is as slopes, but with errors of second order, since those of the first would hide
// that some coordinates can make up for one another. It extrapolates from two short steps. A
// coordinate that does nothing within them, as one that acts in jumps may not, has its slope from a long one.
func (s *searcher) exactSlopes(at trial) ([][]float64, error) {
	var by [3][][]float64
	for i, steps := range []float64{0.05, 0.1, 20} {
		var err error
		if by[i], err = s.slopes(at, steps*s.Step); err != nil {
			return nil, err
		}
	}
	short, twice, long := by[0], by[1], by[2]
	for i, column := range long {
		if floats.Norm(short[i], 1) > 0 {
			floats.SubTo(column, floats.ScaleTo(column, 2, short[i]), twice[i])
		}
	}
	return long, nil
}

// flatness returns the rows of (JᵀJ + damping·I)⁻¹, or nil if there is none. The cube gives every
// coordinate one scale, so one damping suits them all.
func (s *searcher) flatness(columns [][]float64, damping float64) ([][]float64, error) {
	n := len(columns)
	curvature := make([]float64, n*n)
	for i, a := range columns {
		for j, b := range columns[:i] {
			curvature[i*n+j] = floats.Dot(a, b)
			curvature[j*n+i] = curvature[i*n+j]
		}
		curvature[i*n+i] = (1+1e-10)*floats.Dot(a, a) + damping
	}
	return s.Inverse(curvature)
}

// descend goes down from a trial by steps δ that solve (JᵀJ + λ·I)·δ = −Jᵀr (Marquardt 1963,
// J. SIAM 11:431). It tries several λ at once. A coordinate that presses on a wall stays there.
func (s *searcher) descend(at trial) (trial, error) {
	const gain, patience = 0.003, 2 // a step must lower the loss by this share, within so many steps
	damping := at.loss
	for idle := 0; idle < patience && at.residuals != nil && !s.spent() && !s.solved(); {
		columns, err := s.slopes(at, s.Step)
		if err != nil {
			return at, err
		}
		downhill := make([]float64, len(columns))
		for i, column := range columns {
			if g := -floats.Dot(column, at.residuals); at.point[i] <= 0 && g < 0 || at.point[i] >= 1 && g > 0 {
				clear(column)
			} else {
				downhill[i] = g
			}
		}
		dampings := []float64{damping / 100, damping / 5, damping * 5, damping * 200}
		points := make([][]float64, len(dampings))
		for k, d := range dampings {
			inverse, err := s.flatness(columns, d)
			if err != nil {
				return at, err
			}
			points[k] = stepFrom(at.point, inverse, downhill)
		}
		trials, err := s.try(points)
		if err != nil {
			return at, err
		}
		next := lowest(trials)
		if idle++; next.loss < (1-gain)*at.loss {
			idle = 0
		}
		if next.loss < at.loss {
			at, damping = next, dampings[slices.IndexFunc(trials, func(t trial) bool { return t.loss == next.loss })]
		} else {
			damping *= 1e5
		}
	}
	return at, nil
}

// stepFrom returns the end of one damped step, kept within the cube.
func stepFrom(point []float64, inverse [][]float64, downhill []float64) []float64 {
	end := slices.Clone(point)
	for i, row := range inverse {
		if x := end[i] + floats.Dot(row, downhill); !math.IsNaN(x) {
			end[i] = min(max(x, 0), 1)
		}
	}
	return end
}

// spread gives [Result.Spread]. Near a minimum the loss grows by δᵀ·JᵀJ·δ, and the farthest that
// coordinate i goes within a growth g is √(g·[(JᵀJ)⁻¹]ᵢᵢ).
func (s *searcher) spread(at trial) ([]float64, error) {
	const far = 100 // widths of the cube: the spread of a coordinate that does nothing
	columns, err := s.exactSlopes(at)
	if err != nil {
		return nil, err
	}
	growth, spread := max(0.02*at.loss, s.Negligible), slices.Repeat([]float64{far}, len(columns))
	inverse, err := s.flatness(columns, growth/(far*far))
	for i, row := range inverse {
		spread[i] = math.Sqrt(growth * row[i])
	}
	return spread, err
}
