package nrn

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"cablescope/internal/model/hoc/lang"
)

func total(x []float64, f func(float64) float64) (sum float64) {
	for _, value := range x {
		sum += f(value)
	}
	return sum
}

func sum(x []float64) float64     { return total(x, func(x float64) float64 { return x }) }
func squares(x []float64) float64 { return total(x, func(x float64) float64 { return x * x }) }
func mean(x []float64) float64    { return sum(x) / float64(max(len(x), 1)) }

func variance(x []float64) float64 {
	m := mean(x)
	return total(x, func(x float64) float64 { return (x - m) * (x - m) }) / float64(max(len(x)-1, 1))
}

// extreme returns the index of the least element times a sign, or −1.
func extreme(x []float64, sign float64) int {
	best := min(len(x)-1, 0)
	for i := range x {
		if sign*x[i] < sign*x[best] {
			best = i
		}
	}
	return best
}

// vectorQueries are the methods that leave a vector as it is.
func (w *World) vectorQueries() vectorMethods {
	part := func(v *vector, c *lang.Call) lang.Value {
		x, _ := span(v.x, c, 0)
		return w.newVector(slices.Clone(x))
	}
	paired := func(v *vector, c *lang.Call, f func(a, b float64) float64) (sum float64) {
		other := w.vectorAt(c, 0).x
		for i := range min(len(v.x), len(other)) {
			sum += f(v.x[i], other[i])
		}
		return sum
	}
	table := vectorMethods{
		"size":        func(v *vector, _ *lang.Call) lang.Value { return lang.Num(len(v.x)) },
		"buffer_size": func(v *vector, c *lang.Call) lang.Value { return lang.Num(max(cap(v.x), c.IntOr(0, 0))) },
		"get":         func(v *vector, c *lang.Call) lang.Value { return lang.Num(v.x[c.Index(0, len(v.x))]) },
		"c":           part, "cl": part, "at": part,
		"ind": func(v *vector, c *lang.Call) lang.Value { return w.newVector(w.picked(v, w.vectorAt(c, 0))) },
		"label": func(v *vector, c *lang.Call) lang.Value {
			if c.Has(0) {
				v.label = c.Str(0)
			}
			return lang.Value{Ref: &v.label}
		},
		"contains": func(v *vector, c *lang.Call) lang.Value {
			return lang.Bool(slices.ContainsFunc(v.x, func(x float64) bool { return math.Abs(x-c.Num(0)) <= w.Epsilon }))
		},
		"indwhere": func(v *vector, c *lang.Call) lang.Value { return lang.Num(slices.IndexFunc(v.x, w.test(c))) },
		"eq": func(v *vector, c *lang.Call) lang.Value {
			return lang.Bool(slices.EqualFunc(v.x, w.vectorAt(c, 0).x, func(a, b float64) bool { return math.Abs(a-b) <= w.Epsilon }))
		},
		"dot": func(v *vector, c *lang.Call) lang.Value {
			return lang.Num(paired(v, c, func(a, b float64) float64 { return a * b }))
		},
		"meansqerr": func(v *vector, c *lang.Call) lang.Value {
			return lang.Num(paired(v, c, func(a, b float64) float64 { return (a - b) * (a - b) }) / float64(max(len(v.x), 1)))
		},
		"reduce": func(v *vector, c *lang.Call) lang.Value {
			x, _ := span(v.x, c, 2)
			return lang.Num(c.NumOr(1, 0) + total(x, func(x float64) float64 { return w.Invoke(nil, c.Str(0), lang.Num(x)).Num }))
		},
		"sortindex": func(v *vector, c *lang.Call) lang.Value {
			w.Spend(len(v.x))
			order := make([]float64, len(v.x))
			for i := range order {
				order[i] = float64(i)
			}
			slices.SortStableFunc(order, func(a, b float64) int { return cmp.Compare(v.x[int(a)], v.x[int(b)]) })
			if !c.Has(0) {
				return w.newVector(order)
			}
			w.replace(w.vectorAt(c, 0), order)
			return lang.Obj(c.Obj(0))
		},
		"histogram": func(v *vector, c *lang.Call) lang.Value {
			bin := func(x float64) int { return int(max(-1, min(math.Floor((x-c.Num(0))/c.Num(2))+1, 1e9))) }
			counts := new(vector)
			w.resize(counts, bin(c.Num(1))+1)
			for _, x := range v.x {
				if i := bin(x); i >= 0 && i < len(counts.x) {
					counts.x[i]++
				}
			}
			return w.newVector(counts.x)
		},
	}
	for name, f := range map[string]func([]float64) float64{
		"sum": sum, "sumsq": squares, "mean": mean, "var": variance,
		"mag":    func(x []float64) float64 { return math.Sqrt(squares(x)) },
		"stdev":  func(x []float64) float64 { return math.Sqrt(variance(x)) },
		"stderr": func(x []float64) float64 { return math.Sqrt(variance(x) / float64(max(len(x), 1))) },
		"median": func(x []float64) float64 {
			w.Spend(len(x))
			return mean(slices.Sorted(slices.Values(x))[max(len(x)-1, 0)/2 : min(len(x)/2+1, len(x))])
		},
	} {
		table[name] = func(v *vector, c *lang.Call) lang.Value { x, _ := span(v.x, c, 0); return lang.Num(f(x)) }
	}
	for name, sign := range map[string]float64{"min": 1, "max": -1} {
		table[name] = func(v *vector, c *lang.Call) lang.Value {
			if x, _ := span(v.x, c, 0); len(x) > 0 {
				return lang.Num(x[extreme(x, sign)])
			}
			return lang.Num(0)
		}
		table[name+"_ind"] = func(v *vector, c *lang.Call) lang.Value {
			x, start := span(v.x, c, 0)
			return lang.Num(start + extreme(x, sign))
		}
	}
	return table
}

// scanColumn reads rows of numbers, and keeps one column, until a count, a sentinel or the end of the file.
func (w *World) scanColumn(v *vector, f *file, rows, column, columns int, sentinel float64) lang.Value {
	var kept []float64
	for read := 0; rows < 0 || read < rows*columns; read++ {
		x, ok := w.source(f).Number()
		if w.Spend(1); !ok || x == sentinel {
			break
		} else if read%max(columns, 1) == column-1 {
			kept = append(kept, x)
		}
	}
	w.replace(v, kept)
	return lang.Num(len(kept))
}

// The precisions of NEURON's binary files.
const (
	singlePrecision = 3
	doublePrecision = 4
)

func (w *World) takeBytes(f *file, n int) []byte {
	s := w.source(f)
	if n < 0 || n > len(s.Text)-s.Offset {
		w.Failf("%s ends too soon", f.name)
	}
	s.Offset += n
	return []byte(s.Text[s.Offset-n : s.Offset])
}

func (w *World) readBinary(v *vector, f *file, n, precision int, order binary.ByteOrder) lang.Value {
	if precision != singlePrecision && precision != doublePrecision {
		w.Failf("%s is in precision %d, and only single (3) and double (4) can be read", f.name, precision)
	}
	size := 4 * (precision - 2)
	data := w.takeBytes(f, n*size)
	w.resize(v, n)
	for i := range v.x {
		if precision == singlePrecision {
			v.x[i] = float64(math.Float32frombits(order.Uint32(data[i*size:])))
		} else {
			v.x[i] = math.Float64frombits(order.Uint64(data[i*size:]))
		}
	}
	return lang.Num(1)
}

func (w *World) writeBinary(v *vector, f *file, header []byte) lang.Value {
	w.Spend(len(v.x) / 8)
	data, _ := binary.Append(header, binary.LittleEndian, v.x) // a slice of numbers always has a size
	w.write(f.writing, string(data))
	return lang.Num(1)
}

func (w *World) vectorFiles() vectorMethods {
	return vectorMethods{
		"scanf": func(v *vector, c *lang.Call) lang.Value {
			rows, at := -1, 1
			if len(c.Args)%2 == 0 {
				rows, at = c.Int(1), 2
			}
			return w.scanColumn(v, w.fileAt(c, 0), rows, c.IntOr(at, 1), c.IntOr(at+1, 1), math.NaN())
		},
		"scantil": func(v *vector, c *lang.Call) lang.Value {
			return w.scanColumn(v, w.fileAt(c, 0), -1, c.IntOr(2, 1), c.IntOr(3, 1), c.Num(1))
		},
		"fread": func(v *vector, c *lang.Call) lang.Value {
			return w.readBinary(v, w.fileAt(c, 0), c.IntOr(1, len(v.x)), c.IntOr(2, doublePrecision), binary.LittleEndian)
		},
		"vread": func(v *vector, c *lang.Call) lang.Value {
			f := w.fileAt(c, 0)
			if s := w.source(f); s.Offset == len(s.Text) {
				return lang.Num(0)
			}
			header, order := w.takeBytes(f, 8), binary.ByteOrder(binary.LittleEndian)
			if header[4] == 0 {
				order = binary.BigEndian
			}
			return w.readBinary(v, f, int(int32(order.Uint32(header))), int(order.Uint32(header[4:])), order)
		},
		"fwrite": func(v *vector, c *lang.Call) lang.Value { return w.writeBinary(v, w.fileAt(c, 0), nil) },
		"vwrite": func(v *vector, c *lang.Call) lang.Value {
			return w.writeBinary(v, w.fileAt(c, 0), binary.LittleEndian.AppendUint64(nil, uint64(len(v.x))|doublePrecision<<32))
		},
		"printf": func(v *vector, c *lang.Call) lang.Value {
			if c.IsObj(0) && !v.invented {
				format, next := lang.Str("%g\t"), 1
				if c.IsStr(1) {
					format, next = c.Args[1], 2
				}
				var out strings.Builder
				x, _ := span(v.x, c, next)
				for _, value := range x {
					one := (&lang.Call{Interpreter: c.Interpreter, Name: c.Name, Args: []lang.Value{format, lang.Num(value)}}).Format(0)
					w.Allocate(len(one), 1)
					out.WriteString(one)
				}
				w.write(w.fileAt(c, 0).writing, out.String()+"\n")
			}
			return lang.Num(len(v.x))
		},
	}
}
