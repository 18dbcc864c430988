package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
	w "cablescope/internal/solver/wasmbin"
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

// chooseColumns picks the subexpressions to table, in the order they are used. They are the
// largest that depend on the voltage alone and call an elementary function, but for those that solve a scheme.
func chooseColumns(a *algebra, roots []*ir.Expr, solving map[*ir.Expr]bool) []*ir.Expr {
	costly := ir.Memo(func(e *ir.Expr, costly func(*ir.Expr) bool) bool {
		return !a.fixed(e) && (transcendental(e) || slices.ContainsFunc(e.Args, costly))
	})
	columns := frontier(roots, func(e *ir.Expr) bool { return a.level(e) == perVoltage && !solving[e] })
	if columns = slices.DeleteFunc(columns, func(e *ir.Expr) bool { return !costly(e) }); len(columns)%2 == 1 {
		columns = append(columns, ir.Zero)
	}
	return columns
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
			for lane, both := range em.transpose(first, second) {
				em.Get(knot).Get(both).Mem(w.V128Store, lane*knotSize+i*8)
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

// rowsOf returns two locals with the numbers of the rows for a pair of voltages. Adding the rounder leaves
// them in the low bits. They wrap only beyond 10⁸ mV, and a voltage that is not a number spoils any line.
func (em *emitter) rowsOf(voltage w.Local) (indices [2]w.Local) {
	em.Get(voltage)
	em.eval(ir.Const(rowsPerMillivolt))
	rounded := mulAdd(em.Func, func() { em.eval(ir.Const(rounder + tableRows/2)) }).Keep(w.V128)
	for lane := range indices {
		indices[lane] = em.Get(rounded).Lane(w.I32x4ExtractLane, 2*lane).Keep(w.I32)
	}
	return indices
}

// lookUp takes the rows for a pair of CVs. If both are good it runs
// the code that body writes, which is told how to load each column.
func (em *emitter) lookUp(t *table, voltage w.Local, indices [2]w.Local, body func(columns map[*ir.Expr]func())) {
	em.Int(tableRows).Get(indices[0]).Get(indices[1]).Op(w.I32Or, w.I32GtU).If(func() {
		var rows [2]w.Local
		for lane := range rows {
			rows[lane] = em.Get(indices[lane]).Int(t.rowSize()).Op(w.I32Mul).Keep(w.I32)
			touch(em.Func, rows[lane], t.base+t.rowSize())
		}
		voltages, known := em.transpose(voltage, voltage), map[int][2]w.Local{}
		// twoColumns works out a pair of columns where the first of them is wanted.
		twoColumns := func(pair int) [2]w.Local {
			if _, ok := known[pair]; !ok {
				var lines [2]w.Local
				for lane, row := range rows {
					em.Get(row).Mem(w.V128Load, t.base+pair*columnPairSize+vectorSize).Get(voltages[lane])
					lines[lane] = mulAdd(em.Func, func() { em.Get(row).Mem(w.V128Load, t.base+pair*columnPairSize) }).Keep(w.V128)
				}
				known[pair] = em.transpose(lines[0], lines[1])
			}
			return known[pair]
		}
		columns := map[*ir.Expr]func(){}
		for i, column := range t.columns {
			columns[column] = func() { em.Get(twoColumns(i / 2)[i%2]) }
		}
		marks := em.Get(rows[0]).Mem(w.F64Load, t.base).Get(rows[1]).Mem(w.F64Load, t.base).Op(w.F64Add).Keep(w.F64)
		em.Get(marks).Get(marks).Op(w.F64Ge).If(func() { body(columns) }) // unless it is NaN
	})
}
