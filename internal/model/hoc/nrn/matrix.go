package nrn

import (
	"slices"

	"cablescope/internal/model/hoc/lang"
)

// A matrix is an object of the class Matrix, which scripts use as a table.
type matrix struct {
	rows, columns int
	x             []float64 // by rows
}

func (w *World) reshape(m *matrix, rows, columns int) {
	if rows < 0 || columns < 0 {
		w.Failf("a Matrix cannot be %d by %d", rows, columns)
	}
	w.Allocate(rows, 8*max(columns, 1))
	x := make([]float64, rows*columns)
	for i := range min(rows, m.rows) {
		copy(x[i*columns:(i+1)*columns], m.x[i*m.columns:(i+1)*m.columns])
	}
	*m = matrix{rows, columns, x}
}

func (w *World) cell(m *matrix, row, column int) *float64 {
	return &m.x[w.CheckIndex("the Matrix's rows", row, m.rows)*m.columns+w.CheckIndex("the Matrix's columns", column, m.columns)]
}

// line returns the cells of a row or a column.
func (w *World) line(m *matrix, index int, isRow bool) (cells []*float64) {
	for k := 0; isRow && k < m.columns; k++ {
		cells = append(cells, w.cell(m, index, k))
	}
	for k := 0; !isRow && k < m.rows; k++ {
		cells = append(cells, w.cell(m, k, index))
	}
	w.Spend(len(cells) / 4)
	return cells
}

// result puts numbers in the vector that an argument gives, or else in a new one.
func (w *World) result(c *lang.Call, i int, x []float64) lang.Value {
	if !c.Has(i) {
		return w.newVector(x)
	}
	w.replace(w.vectorAt(c, i), x)
	return lang.Obj(c.Obj(i))
}

func (w *World) defineMatrix() {
	var class *lang.Class
	table := map[string]func(*matrix, *lang.Call) lang.Value{
		"nrow":   func(m *matrix, _ *lang.Call) lang.Value { return lang.Num(m.rows) },
		"ncol":   func(m *matrix, _ *lang.Call) lang.Value { return lang.Num(m.columns) },
		"getval": func(m *matrix, c *lang.Call) lang.Value { return lang.Num(*w.cell(m, c.Int(0), c.Int(1))) },
		"setval": func(m *matrix, c *lang.Call) lang.Value { *w.cell(m, c.Int(0), c.Int(1)) = c.Num(2); return c.Args[2] },
		"resize": func(m *matrix, c *lang.Call) lang.Value { w.reshape(m, c.Int(0), c.Int(1)); return lang.Obj(c.This) },
		"zero":   func(m *matrix, c *lang.Call) lang.Value { w.Spend(len(m.x) / 64); clear(m.x); return lang.Obj(c.This) },
		"printf": func(*matrix, *lang.Call) lang.Value { return lang.Num(0) },
		"fprint": func(*matrix, *lang.Call) lang.Value { return lang.Num(0) },
		"c": func(m *matrix, _ *lang.Call) lang.Value {
			w.Allocate(len(m.x), 8)
			return lang.Obj(w.Wrap(class, &matrix{m.rows, m.columns, slices.Clone(m.x)}))
		},
		"transpose": func(m *matrix, _ *lang.Call) lang.Value {
			t := new(matrix)
			w.reshape(t, m.columns, m.rows)
			for i, x := range m.x {
				*w.cell(t, i%m.columns, i/m.columns) = x
			}
			return lang.Obj(w.Wrap(class, t))
		},
		"muls": func(m *matrix, c *lang.Call) lang.Value {
			w.Spend(len(m.x) / 8)
			for i := range m.x {
				m.x[i] *= c.Num(0)
			}
			return lang.Obj(c.This)
		},
		"mulv": func(m *matrix, c *lang.Call) lang.Value {
			v, product := w.vectorAt(c, 0).x, make([]float64, m.rows)
			w.Spend(len(m.x) / 8)
			for i, x := range m.x {
				product[i/m.columns] += x * v[w.CheckIndex("the Vector", i%m.columns, len(v))]
			}
			return w.result(c, 1, product)
		},
		"scanf": func(m *matrix, c *lang.Call) lang.Value {
			f := w.fileAt(c, 0)
			if c.Has(1) {
				w.reshape(m, c.Int(1), c.Int(2))
			} else {
				w.reshape(m, int(min(w.scanNumber(f), 1e9)), int(min(w.scanNumber(f), 1e9)))
			}
			for i := range m.x {
				m.x[i] = w.scanNumber(f)
			}
			return lang.Num(0)
		},
	}
	for name, isRow := range map[string]bool{"row": true, "col": false} {
		table["get"+name] = func(m *matrix, c *lang.Call) lang.Value {
			var x []float64
			for _, cell := range w.line(m, c.Int(0), isRow) {
				x = append(x, *cell)
			}
			return w.result(c, 1, x)
		}
		table["set"+name] = func(m *matrix, c *lang.Call) lang.Value {
			x := w.values(c, 1)
			for k, cell := range w.line(m, c.Int(0), isRow) {
				if k < len(x) || c.IsNum(1) {
					*cell = x[min(k, len(x)-1)]
				}
			}
			return lang.Obj(c.This)
		}
	}
	class = w.Define(&lang.Class{
		Name: "Matrix", Methods: methods(table),
		New: func(c *lang.Call) any { m := new(matrix); w.reshape(m, c.IntOr(0, 1), c.IntOr(1, 1)); return m },
		Field: func(o *lang.Object, name string, indexes []int) (lang.Value, bool) {
			if indexes = append(indexes, 0, 0); name == "x" {
				return lang.Value{Ref: w.cell(o.Native.(*matrix), indexes[0], indexes[1])}, true
			}
			return lang.Value{}, false
		},
	})
}
