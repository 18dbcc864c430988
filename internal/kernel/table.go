package kernel

import (
	"slices"

	"cablescope/internal/ir"
	w "cablescope/internal/wasmbin"
)

// A table gives, for each 1/16 mV from −128 to 128 mV, a straight line for each
// of a class's functions of voltage. A row holds its columns two by two: both
// intercepts, then both slopes.
const (
	rowsPerMillivolt = 16
	tableRows        = 4096
	tableKnots       = tableRows + 4 // each row is fitted to four knots; the count must be even
	columnPairSize   = 2 * vectorSize
	tableBudget      = 128 << 20 // bytes, past which further classes use their formulas
)

type table struct {
	columns []*ir.Expr // an even number
	base    int
	inputs  []int // the pool entries that its values depend on
}

func (t *table) rowSize() int     { return len(t.columns) / 2 * columnPairSize }
func (t *table) scratchSize() int { return tableKnots * len(t.columns) * 8 }

// Costs, in about the time of one vector addition.
const (
	lookupCost   = 5
	divisionCost = 4

	// fewestSolved is the number of columns from which a group is taken to be a
	// solved kinetic scheme, whose rates may be cheaper to look up than its factors.
	fewestSolved = 8
)

func transcendental(e *ir.Expr) bool {
	return e.Op == ir.OpExp || e.Op == ir.OpLog || e.Op == ir.OpSin || e.Op == ir.OpExprelr || e.Op == ir.OpPow
}

// frontier lists the topmost nodes under the roots for which stop is true.
func frontier(roots []*ir.Expr, stop func(*ir.Expr) bool) []*ir.Expr {
	var found []*ir.Expr
	visit := ir.Memo(func(e *ir.Expr, visit func(*ir.Expr) bool) bool {
		if stop(e) {
			found = append(found, e)
		} else {
			for _, a := range e.Args {
				visit(a)
			}
		}
		return true
	})
	for _, e := range roots {
		visit(e)
	}
	return found
}

// chooseColumns picks the subexpressions to table, in the order they are used.
// They are the largest that depend on the voltage alone, unless it is cheaper
// to table only the rates beneath them.
func chooseColumns(a *algebra, roots []*ir.Expr) []*ir.Expr {
	// calls lists the elementary functions of the voltage beneath a node.
	calls := ir.Memo(func(e *ir.Expr, calls func(*ir.Expr) []*ir.Expr) (found []*ir.Expr) {
		if a.fixed(e) {
			return nil
		} else if transcendental(e) {
			return []*ir.Expr{e}
		}
		for _, arg := range e.Args {
			found = union(found, calls(arg))
		}
		return found
	})
	type group struct{ columns, calls []*ir.Expr }
	var groups []group
	for _, e := range frontier(roots, func(e *ir.Expr) bool { return a.level(e) == perVoltage }) {
		if len(calls(e)) == 0 {
			continue
		}
		g := group{[]*ir.Expr{e}, calls(e)}
		groups = slices.DeleteFunc(groups, func(other group) bool {
			joined := len(union(other.calls, g.calls)) < len(other.calls)+len(g.calls)
			if joined {
				g = group{append(other.columns, g.columns...), union(other.calls, g.calls)}
			}
			return joined
		})
		groups = append(groups, g)
	}
	chosen := map[*ir.Expr]bool{}
	for _, g := range groups {
		if len(g.columns) >= fewestSolved {
			if rates, cost := ratesOf(a, g.columns, calls); cost < lookupCost*len(g.columns) {
				g.columns = rates
			}
		}
		for _, e := range g.columns {
			chosen[e] = true
		}
	}
	columns := frontier(roots, func(e *ir.Expr) bool { return chosen[e] })
	if len(columns)%2 == 1 {
		columns = append(columns, ir.Zero)
	}
	return columns
}

// ratesOf returns the largest subexpressions with one elementary function
// each, less any scaling, and the cost of getting from them to the columns. A
// rate such as x/(eˣ − 1) stays whole, since its parts would cancel.
func ratesOf(a *algebra, columns []*ir.Expr, calls func(*ir.Expr) []*ir.Expr) (rates []*ir.Expr, cost int) {
	rates = frontier(columns, func(e *ir.Expr) bool {
		if a.fixed(e) || e.Op == ir.OpVar {
			return false
		}
		last := e.Args[len(e.Args)-1]
		linear := e.Op == ir.OpNeg || e.Op == ir.OpDiv && a.fixed(last) ||
			(e.Op == ir.OpAdd || e.Op == ir.OpSub || e.Op == ir.OpMul) && slices.ContainsFunc(e.Args, a.fixed)
		switch {
		case len(calls(e)) == 1 && !linear:
			cost += lookupCost
			return true
		case e.Op == ir.OpDiv:
			cost += divisionCost
		default:
			cost++
		}
		return false
	})
	return rates, cost
}

func union(a, b []*ir.Expr) []*ir.Expr {
	a = slices.Clip(a)
	for _, e := range b {
		if !slices.Contains(a, e) {
			a = append(a, e)
		}
	}
	return a
}

// fillFunc writes the function that computes a class's table: first the exact
// values at the knots, into scratch memory, and then the rows.
func (c *compiler) fillFunc(u *unitCode) *w.Func {
	t, em := u.table, c.unitEmitter(u, c.module.Func(nil))
	knotSize := len(t.columns) * 8
	knot, end, v := em.Local(w.I32), em.Local(w.I32), em.Local(w.V128)
	em.bound[u.intern(ir.Var(symVoltage))] = v
	const first = (-tableRows/2 - 1.5) / rowsPerMillivolt // so that round voltages, where rates are often 0/0, are no knots
	em.eval(ir.Const(first)).Float(first+1.0/rowsPerMillivolt).Lane(w.F64x2ReplaceLane, 1).Set(v)
	word(em.Func, scratchAt).Tee(knot).Int(t.scratchSize()).Op(w.I32Add).Set(end)
	em.Until(knot, end, 2*knotSize, func() {
		em.touchPool()
		touch(em.Func, knot, 2*knotSize)
		em.expect(t.columns...)
		for i := 0; i < len(t.columns); i += 2 {
			em.push(t.columns[i])
			em.push(t.columns[i+1])
			second, first := em.Keep(w.V128), em.Keep(w.V128)
			for lane := range 2 {
				em.Get(knot)
				em.interleave(first, second, lane)
				em.Mem(w.V128Store, lane*knotSize+i*8)
			}
		}
		em.Get(v)
		em.eval(ir.Const(2.0 / rowsPerMillivolt)).Op(w.F64x2Add).Set(v)
	})
	em.Int(t.base).Int(knotSize).Call(c.fitFunc())
	t.inputs = em.pooled
	return em.Func
}

// fitFunc returns the function fit(row, knotSize), which turns knots into rows.
//
// Each line has the mean of the cubic through four knots, so its error has no
// bias. Where the third difference shows a jump, a kink or a pole, the row is
// marked with a NaN, and the formula is used in its place.
func (c *compiler) fitFunc() *w.Func {
	if c.fit != nil {
		return c.fit
	}
	const row, knotSize = 0, 1
	em := c.newEmitter(c.module.Func([]w.Type{w.I32, w.I32}))
	c.fit = em.Func
	knot, rowStart, knotEnd, rows := em.Local(w.I32), em.Local(w.I32), em.Local(w.I32), em.Local(w.I32)
	word(em.Func, scratchAt).Set(knot).Int(tableRows)
	em.Until(rows, em.Keep(w.I32), 1, func() {
		em.Get(rows).Op(w.F64ConvertI32U, w.F64x2Splat)
		v := em.hold(ir.Mul(ir.Sub(em.named(), ir.Const(tableRows/2)), ir.Const(1.0/rowsPerMillivolt)))
		em.Get(row).Set(rowStart).Get(knot).Get(knotSize).Op(w.I32Add).Set(knotEnd)
		em.Until(knot, knotEnd, vectorSize, func() {
			em.touchPool()
			var y [4]*ir.Expr
			for i := range y {
				em.Get(knot).Get(knotSize).Int(i).Op(w.I32Mul, w.I32Add).Mem(w.V128Load, 0)
				y[i] = em.named()
			}
			inner, outer, rise := em.hold(ir.Add(y[1], y[2])), ir.Add(y[0], y[3]), em.hold(ir.Sub(y[2], y[1]))
			slope := em.hold(ir.Mul(rise, ir.Const(rowsPerMillivolt)))
			mean := ir.Add(ir.Mul(inner, half), ir.Mul(ir.Sub(inner, outer), ir.Const(1.0/24)))
			em.Get(row)
			em.eval(ir.Sub(mean, ir.Mul(slope, v))).Mem(w.V128Store, 0).Get(row)
			em.eval(slope).Mem(w.V128Store, vectorSize)

			third := ir.Sub(ir.Sub(y[3], y[0]), ir.Mul(rise, ir.Const(3)))
			allowed := ir.Add(ir.Mul(ir.Add(ir.Abs(y[0]), ir.Abs(y[3])), ir.Const(4e-4)), ir.Const(1e-14))
			em.eval(ir.Not(ir.Less(ir.Abs(third), allowed))).Op(w.V128AnyTrue).If(func() {
				em.Get(rowStart).Float(nan.Value).Mem(w.F64Store, 0)
			})
			em.Advance(row, columnPairSize)
		})
	})
	return c.fit
}

// lookUp finds the rows for a pair of CVs, and returns how to load
// each column. If either voltage has no good row, it branches to miss.
func (em *emitter) lookUp(t *table, nodes [2]w.Local, voltage *ir.Expr, miss w.Label) map[*ir.Expr]func() {
	// Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits.
	const rounder = 3 << 51
	em.eval(ir.Add(ir.Mul(voltage, ir.Const(rowsPerMillivolt)), ir.Const(rounder+tableRows/2)))
	index := em.eval(ir.Const(rounder)).Op(w.I64x2Sub).Keep(w.V128)
	var indices, rows, voltages [2]w.Local
	for lane := range 2 {
		indices[lane] = em.Get(index).Lane(w.I64x2ExtractLane, lane).Keep(w.I64)
	}
	em.Get(indices[0]).Get(indices[1]).Op(w.I64Or).Int(tableRows).Op(w.I64ExtendI32U, w.I64GeU).BrIf(miss)
	for lane := range 2 {
		rows[lane] = em.Get(indices[lane]).Op(w.I32WrapI64).Int(t.rowSize()).Op(w.I32Mul).Int(t.base).Op(w.I32Add).Keep(w.I32)
		touch(em.Func, rows[lane], t.rowSize())
		voltages[lane] = splat(em.Func, nodes[lane], nodeVoltage).Keep(w.V128)
	}
	lines := map[int][2]w.Local{} // for each pair of columns, both values at each CV
	line := func(pair int) [2]w.Local {
		values, done := lines[pair]
		for lane := 0; lane < 2 && !done; lane++ {
			em.Get(voltages[lane]).Get(rows[lane]).Mem(w.V128Load, pair*columnPairSize+vectorSize).Op(w.F64x2Mul)
			values[lane] = em.Get(rows[lane]).Mem(w.V128Load, pair*columnPairSize).Op(w.F64x2Add).Keep(w.V128)
		}
		lines[pair] = values
		return values
	}
	first := line(0)
	em.Get(first[0]).Get(first[1]).Op(w.F64x2Add)
	both := em.Keep(w.V128)
	em.Get(both).Lane(w.F64x2ExtractLane, 0).Get(both).Lane(w.F64x2ExtractLane, 0).Op(w.F64Ne).BrIf(miss)

	loaders := map[*ir.Expr]func(){}
	for i, column := range t.columns {
		loaders[column] = func() {
			values := line(i / 2)
			em.interleave(values[0], values[1], i%2)
		}
	}
	return loaders
}
