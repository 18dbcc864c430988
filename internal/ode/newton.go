package ode

import (
	"slices"

	"cablescope/internal/ir"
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
	if p.work = n * (n + p.size) / 4; p.work > maxWork {
		return nil, ErrTooLarge
	}
	p.jacobian = newMatrix(n)
	for j, s := range unknowns {
		d := ir.Differentiator(s)
		for i, r := range residuals {
			if slope := d(r); !slope.Is(0) {
				p.jacobian[i][j] = slope
			}
		}
	}
	degree := degreeIn(unknowns)
	p.linear = !slices.ContainsFunc(residuals, func(r *ir.Expr) bool { return degree(r) > 1 })
	return p, nil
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
			d[i] = degree(a)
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

// solve takes Newton iterations from start. A linear problem needs only one,
// which is shortest from zero.
func (p *problem) solve(start []*ir.Expr, iterations int) ([]*ir.Expr, error) {
	x := slices.Clone(start)
	if p.linear {
		x, iterations = slices.Repeat([]*ir.Expr{ir.Zero}, len(start)), 1
	}
	for range iterations {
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
			rhs[i] = ir.Neg(at(p.residuals[i]))
			switch {
			case p.linear:
				rhs[i] = ir.Add(rhs[i], ir.Mul(ir.Neg(p.shift[i]), start[i]))
			case x[i] != start[i]:
				rhs[i] = ir.Add(rhs[i], ir.Mul(p.shift[i], ir.Sub(x[i], start[i])))
			}
		}
		change, err := p.eliminate(m, rhs)
		if err != nil {
			return nil, err
		}
		for i := range x {
			if x[i] = ir.Add(x[i], change[i]); x[i].Depth > ir.MaxDepth {
				return nil, ErrTooLarge
			}
		}
	}
	return x, nil
}
