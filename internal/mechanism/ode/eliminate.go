package ode

import (
	"errors"
	"math"

	"cablescope/internal/mechanism/ir"
)

// ErrSingular reports equations that do not determine their unknowns.
var ErrSingular = errors.New("the equations do not determine every unknown")

// A matrix is square, with nil for each entry that is always zero.
type matrix [][]*ir.Expr

func newMatrix(n int) matrix {
	m, entries := make(matrix, n), make([]*ir.Expr, n*n)
	for i := range m {
		m[i] = entries[i*n : (i+1)*n]
	}
	return m
}

func (m matrix) subtract(i, j int, amount *ir.Expr) {
	if m[i][j] == nil {
		m[i][j] = ir.Zero
	}
	if m[i][j] = ir.Sub(m[i][j], amount); m[i][j].Is(0) {
		m[i][j] = nil
	}
}

// pivoting says how pivots are chosen. The compiled code has no branches, so
// the choice is made once.
type pivoting struct {
	// With an estimate, the pivot is the largest entry of the sparsest column.
	estimate func(*ir.Expr) float64
	// Without one, it is the diagonal entry that fills in least, and rows
	// marked last come last. That is stable for an implicit step of a kinetic
	// scheme, whose columns are diagonally dominant. Of equals, it is the one that
	// waits least for the others, so a chain is taken from both ends at once.
	last []bool
}

// An elimination is Gaussian elimination in progress.
type elimination struct {
	m                   matrix
	rowDone, columnDone []bool
}

// count gives the entries that remain in each row and column.
func (e *elimination) count() (rows, columns []int) {
	rows, columns = make([]int, len(e.m)), make([]int, len(e.m))
	for i, row := range e.m {
		for j, entry := range row {
			if entry != nil && !e.rowDone[i] && !e.columnDone[j] {
				rows[i]++
				columns[j]++
			}
		}
	}
	return rows, columns
}

// choose returns the next pivot, or a row of -1 if there is none.
func (p pivoting) choose(e *elimination) (row, column int) {
	rows, columns := e.count()
	column, least, shallowest := -1, math.MaxInt, int32(0)
	for j, count := range columns {
		cost, depth := count, int32(0)
		if p.estimate == nil {
			if cost = (rows[j] - 1) * (count - 1); p.last[j] {
				cost += len(rows) * len(rows)
			}
			if e.m[j][j] != nil {
				depth = e.m[j][j].Depth
			}
		}
		if !e.columnDone[j] && (cost < least || cost == least && depth < shallowest) {
			column, least, shallowest = j, cost, depth
		}
	}
	row, largest := -1, 0.0
	for i := range e.m {
		switch entry := e.m[i][column]; {
		case entry == nil || e.rowDone[i]:
		case p.estimate == nil:
			if i == column {
				row = i
			}
		case row < 0 || math.Abs(p.estimate(entry)) > largest:
			row, largest = i, math.Abs(p.estimate(entry))
		}
	}
	return row, column
}

// eliminate solves m·x = rhs with one division for each unknown. It overwrites
// m and rhs.
func (p *problem) eliminate(m matrix, rhs []*ir.Expr) ([]*ir.Expr, error) {
	type pivot struct{ row, column int }
	n := len(m)
	e := &elimination{m, make([]bool, n), make([]bool, n)}
	pivots := make([]pivot, n)
	for k := range pivots {
		if p.work += n * n / 64; p.work > maxWork {
			return nil, ErrTooLarge
		}
		row, column := p.choose(e)
		if row < 0 {
			return nil, ErrSingular
		}
		e.rowDone[row], e.columnDone[column] = true, true
		pivots[k] = pivot{row, column}
		reciprocal := ir.Div(ir.One, m[row][column])
		rhs[row] = ir.Mul(rhs[row], reciprocal)
		for j, entry := range m[row] {
			if entry != nil && !e.columnDone[j] {
				m[row][j] = ir.Mul(entry, reciprocal)
			}
		}
		for i := range m {
			if e.rowDone[i] || m[i][column] == nil {
				continue
			}
			factor := m[i][column]
			rhs[i] = ir.Sub(rhs[i], ir.Mul(factor, rhs[row]))
			for j, entry := range m[row] {
				if entry != nil && !e.columnDone[j] {
					m.subtract(i, j, ir.Mul(factor, entry))
					p.work += 2
				}
			}
		}
	}
	x := make([]*ir.Expr, n)
	for k := n - 1; k >= 0; k-- {
		pivot := pivots[k]
		sum := rhs[pivot.row]
		for j, entry := range m[pivot.row] {
			if entry != nil && x[j] != nil {
				sum = ir.Sub(sum, ir.Mul(entry, x[j]))
			}
		}
		x[pivot.column] = sum
	}
	return x, nil
}
