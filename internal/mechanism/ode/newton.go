package ode

import (
	"math"
	"slices"
	"strconv"

	"cablescope/internal/mechanism/ir"
)

// A problem is the equations residuals[i](x) − shift[i]·(x[i] − start[i]) = 0.
type problem struct {
	unknowns  []ir.Symbol
	residuals []*ir.Expr
	shift     []*ir.Expr
	jacobian  matrix
	linear    bool
	size      int // nodes in the residuals

	pivoting
	work int
}

// linearise finds the Jacobian of the residuals, and whether it is constant.
func linearise(unknowns []ir.Symbol, residuals []*ir.Expr) (*problem, error) {
	n := len(unknowns)
	p := &problem{unknowns: unknowns, residuals: residuals, shift: slices.Repeat([]*ir.Expr{ir.Zero}, n)}
	p.size = len(ir.Nodes(residuals...))
	if p.work = n * n / 4; p.work > maxWork {
		return nil, ErrTooLarge
	}
	// In a large scheme each residual reads only a few of the unknowns.
	readers, sizes := map[ir.Symbol][]int{}, make([]int, n)
	for i, r := range residuals {
		for _, s := range ir.Symbols(r) {
			readers[s] = append(readers[s], i)
		}
		if sizes[i] = len(ir.Nodes(r)); p.spend(sizes[i] / 4) {
			return nil, ErrTooLarge
		}
	}
	p.jacobian = newMatrix(n)
	for j, s := range unknowns {
		d, work := ir.Differentiator(s), 0
		for _, i := range readers[s] {
			if slope := d(residuals[i]); !slope.Is(0) {
				p.jacobian[i][j] = slope
			}
			work += sizes[i]
		}
		if p.spend(min(work, p.size) / 4) {
			return nil, ErrTooLarge
		}
	}
	degree := degreeIn(unknowns)
	p.linear = !slices.ContainsFunc(residuals, func(r *ir.Expr) bool { return degree(r) > 1 })
	return p, nil
}

// spend counts some work, and reports whether that passes the limit.
func (p *problem) spend(work int) bool {
	p.work += work
	return p.work > maxWork
}

// degreeIn returns a function that gives 0 for an expression that reads none of
// the symbols, 1 for one that is affine in them, and 2 for any other.
func degreeIn(symbols []ir.Symbol) func(*ir.Expr) int {
	return ir.Memo(func(e *ir.Expr, degree func(*ir.Expr) int) int {
		if e.Op == ir.OpVar && slices.Contains(symbols, e.Symbol) {
			return 1
		}
		var d [3]int
		for i, a := range e.Args {
			d[min(i, 2)] = max(d[min(i, 2)], degree(a))
		}
		highest := max(d[0], d[1], d[2])
		switch {
		case highest == 0, e.Op == ir.OpNeg, e.Op == ir.OpAdd, e.Op == ir.OpSub,
			e.Op == ir.OpDiv && d[1] == 0, e.Op == ir.OpSelect && d[0] == 0:
			return highest
		case e.Op == ir.OpMul:
			return min(2, d[0]+d[1])
		}
		return 2
	})
}

// Homogeneous reports whether every expression is a sum of the symbols, each
// times a factor that reads none of them.
func Homogeneous(symbols []ir.Symbol, values ...*ir.Expr) bool {
	degree, atZero := degreeIn(symbols), Substituter(symbols, slices.Repeat([]*ir.Expr{ir.Zero}, len(symbols)))
	return !slices.ContainsFunc(values, func(e *ir.Expr) bool { return degree(e) > 1 || !atZero(e).Is(0) })
}

// solve finds the root from start. A linear problem needs only one iteration,
// which is shortest from zero.
func (p *problem) solve(start []*ir.Expr, iterations ir.Bounds) (x []*ir.Expr, err error) {
	if p.linear {
		x, err = p.correction(slices.Repeat([]*ir.Expr{ir.Zero}, len(start)), start)
	} else {
		x, err = p.iterate(start, iterations)
	}
	if slices.ContainsFunc(x, func(e *ir.Expr) bool { return e.Depth > ir.MaxDepth }) {
		return nil, ErrTooLarge
	}
	return x, err
}

// correction gives the change to x of one Newton iteration.
func (p *problem) correction(x, start []*ir.Expr) ([]*ir.Expr, error) {
	p.work += p.size
	at := Substituter(p.unknowns, x)
	m, rhs := newMatrix(len(x)), make([]*ir.Expr, len(x))
	for i, row := range p.jacobian {
		for j, slope := range row {
			if slope != nil {
				m[i][j] = at(slope)
			}
		}
		if !p.shift[i].Is(0) {
			m.subtract(i, i, p.shift[i])
		}
		if rhs[i] = ir.Neg(at(p.residuals[i])); p.linear {
			rhs[i] = ir.Add(rhs[i], ir.Mul(ir.Neg(p.shift[i]), start[i]))
		} else {
			rhs[i] = ir.Add(rhs[i], ir.Mul(p.shift[i], ir.Sub(x[i], start[i])))
		}
	}
	return p.eliminate(m, rhs)
}

const (
	// Convergence is quadratic, so a relative correction of 1e-6 leaves an error of about 1e-12.
	converged = 1e-6
	// Rounding can keep an ill-conditioned system from that. At the limit, this will do.
	tolerable = 1e-3

	// A rate such as c/(c + K) has a pole just below zero, and a false root beyond it.
	// So at first an iteration takes a positive unknown no further than to a tenth.
	guardedIterations = 5
	// After this many, corrections are halved, which breaks a cycle around a kink.
	wholeIterations = 20
)

// iterate is Newton's method. It gives NaN where it does not converge.
func (p *problem) iterate(start []*ir.Expr, bounds ir.Bounds) ([]*ir.Expr, error) {
	n := len(start)
	symbols := make([]ir.Symbol, n+2)
	for i := range symbols {
		symbols[i] = ir.Symbol{Quantity: ir.Scratch, Name: "iterate " + strconv.Itoa(i)}
	}
	x, count, misfit := variables(symbols[:n]), ir.Var(symbols[n]), ir.Var(symbols[n+1])
	change, err := p.correction(x, start)
	if err != nil {
		return nil, err
	}
	floor := ir.Const(1e-30) // on the size of an unknown, which may be only the rounding error of the others
	for _, s := range start {
		floor = ir.Max(floor, ir.Mul(ir.Abs(s), ir.Const(1e-9)))
	}
	share := ir.Select(ir.Less(count, ir.Const(wholeIterations)), ir.One, ir.Const(0.5))
	next, worst := make([]*ir.Expr, n), ir.Zero
	for i := range next {
		moved := ir.Add(x[i], ir.Mul(share, change[i]))
		guarded := ir.And(ir.Less(count, ir.Const(guardedIterations)), ir.And(ir.Less(floor, x[i]), ir.LessEq(moved, ir.Zero)))
		next[i] = ir.Select(guarded, ir.Mul(x[i], ir.Const(0.1)), moved)
		worst = ir.Max(worst, ir.Div(ir.Abs(change[i]), ir.Add(ir.Abs(moved), floor)))
	}
	while := ir.And(ir.Less(ir.Const(converged), misfit), ir.Less(count, ir.Const(float64(bounds.Limit))))
	results := ir.Repeat(symbols, append(slices.Clip(start), ir.Zero, ir.One), append(next, ir.Add(count, ir.One), worst), while, bounds)
	for i := range n {
		results[i] = ir.Select(ir.Less(ir.Const(tolerable), results[n+1]), ir.Const(math.NaN()), results[i])
	}
	return results[:n], nil
}
