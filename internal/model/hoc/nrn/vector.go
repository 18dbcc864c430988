package nrn

import (
	"cmp"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/model/hoc/lang"
)

// A vector is an object of the class Vector.
type vector struct {
	x     []float64
	label string

	records  bool
	clock    bool    // what it records is t
	interval float64 // ms between its samples; 0 is every step
	invented bool    // it holds what a skipped run would have recorded
	plays    []*playing
}

// Elements implements [lang.Array].
func (v *vector) Elements() []float64 { return v.x }

// A playing is a vector that drives a variable during a run.
type playing struct {
	into       *lang.Pointer // nil for a statement
	times      *vector
	interval   float64
	continuous bool
	at         diag.Pos
}

type vectorMethods = map[string]func(v *vector, c *lang.Call) lang.Value

func (w *World) vectorAt(c *lang.Call, i int) *vector {
	return w.consult(lang.Native[*vector](c, i, "Vector"))
}

// consult notes that the script is about to use a vector's elements.
func (w *World) consult(v *vector) *vector {
	if w.Spend(len(v.x) / 16); v.invented {
		w.readResult()
	}
	return v
}

func (w *World) newVector(x []float64) lang.Value {
	w.Allocate(len(x), 8)
	return lang.Obj(w.Wrap(w.vectorClass, &vector{x: x}))
}

func (w *World) resize(v *vector, n int) {
	if n < 0 {
		w.Failf("a Vector cannot have a size of %d", n)
	} else if n > cap(v.x) {
		w.Allocate(n+cap(v.x)/2, 8)
		v.x = append(make([]float64, 0, n+cap(v.x)/2), v.x...)
	}
	old := len(v.x)
	w.Spend(max(n-old, 0) / 64)
	v.x = v.x[:n]
	clear(v.x[min(old, n):])
}

func (w *World) replace(v *vector, x []float64) {
	w.resize(v, len(x))
	copy(v.x, x)
}

// span returns the elements from one argument's index to the next one's, or all of them.
func span(x []float64, c *lang.Call, i int) (part []float64, start int) {
	if !c.Has(i) || len(x) == 0 {
		return x, 0
	}
	start, end := c.Index(i, len(x)), c.IntOr(i+1, -1)
	if end == -1 {
		end = len(x) - 1
	}
	return x[start:max(start, c.CheckIndex(c.Name, end, len(x))+1)], start
}

// values returns the numbers and the elements of the vectors among the arguments, from one on.
func (w *World) values(c *lang.Call, from int) (all []float64) {
	for i := from; c.Has(i); i++ {
		if c.IsObj(i) {
			w.Allocate(len(w.vectorAt(c, i).x), 8)
			all = append(all, w.vectorAt(c, i).x...)
		} else {
			all = append(all, c.Num(i))
		}
	}
	return all
}

func (w *World) defineVector() {
	table := vectorMethods{}
	for name, change := range w.vectorEdits() {
		table[name] = func(v *vector, c *lang.Call) lang.Value { change(v, c); return lang.Obj(c.This) }
	}
	for _, more := range []vectorMethods{w.vectorQueries(), w.vectorFiles()} {
		for name, f := range more {
			table[name] = f
		}
	}
	for name, f := range table {
		if !slices.Contains([]string{"size", "append", "get", "set", "resize", "record", "label", "printf", "vwrite", "fwrite", "buffer_size"}, name) {
			table[name] = func(v *vector, c *lang.Call) lang.Value { return f(w.consult(v), c) }
		}
	}
	for _, name := range []string{"plot", "line", "mark", "ploterr"} {
		table[name] = func(_ *vector, c *lang.Call) lang.Value { return lang.Obj(c.This) }
	}
	w.vectorClass = w.Define(&lang.Class{
		Name: "Vector", Methods: methods(table),
		New: func(c *lang.Call) any {
			v := new(vector)
			w.resize(v, c.IntOr(0, 0))
			for i := range v.x {
				v.x[i] = c.NumOr(1, 0)
			}
			return v
		},
		Field: func(o *lang.Object, name string, indexes []int) (lang.Value, bool) {
			v := o.Native.(*vector)
			if name != "x" {
				return lang.Value{}, false
			} else if v.invented {
				w.readResult()
			}
			i := append(indexes, 0)[0]
			if i == -1 { // which NEURON lets through, as the last
				i = len(v.x) - 1
			}
			return lang.Value{Ref: &v.x[w.CheckIndex("the Vector", i, len(v.x))]}, true
		},
	})
}

// vectorEdits are the methods that change a vector, and return it.
func (w *World) vectorEdits() map[string]func(*vector, *lang.Call) {
	edits := map[string]func(*vector, *lang.Call){
		"resize": func(v *vector, c *lang.Call) { w.resize(v, c.Int(0)) },
		"clear":  func(v *vector, _ *lang.Call) { w.resize(v, 0) },
		"set":    func(v *vector, c *lang.Call) { v.x[c.Index(0, len(v.x))] = c.Num(1) },
		"append": func(v *vector, c *lang.Call) {
			more, n := w.values(c, 0), len(v.x)
			w.resize(v, n+len(more))
			copy(v.x[n:], more)
		},
		"insrt": func(v *vector, c *lang.Call) {
			v.x = slices.Insert(v.x, c.Index(0, len(v.x)+1), w.values(c, 1)...)
			w.Allocate(1, 16)
		},
		"remove": func(v *vector, c *lang.Call) {
			from := c.Index(0, len(v.x))
			v.x = slices.Delete(v.x, from, max(from, c.Index(len(c.Args)-1, len(v.x))+1))
		},
		"fill": func(v *vector, c *lang.Call) {
			part, _ := span(v.x, c, 1)
			for i := range part {
				part[i] = c.Num(0)
			}
		},
		"sin": func(v *vector, c *lang.Call) {
			for i := range v.x {
				v.x[i] = math.Sin(2*math.Pi*c.Num(0)/1000*c.NumOr(2, 1)*float64(i) + c.Num(1))
			}
		},
		"reverse": func(v *vector, _ *lang.Call) { slices.Reverse(v.x) },
		"sort":    func(v *vector, _ *lang.Call) { w.Spend(len(v.x)); slices.Sort(v.x) },
		"rotate": func(v *vector, c *lang.Call) {
			old, by, n := slices.Clone(v.x), c.Int(0), len(v.x)
			for i, x := range old {
				if to := i + by; c.Has(1) && (to < 0 || to >= n) {
					x = 0
				}
				v.x[((i+by)%n+n)%n] = x
			}
		},
		"scale": func(v *vector, c *lang.Call) {
			if len(v.x) > 0 {
				low, high := slices.Min(v.x), slices.Max(v.x)
				for i, x := range v.x {
					v.x[i] = c.Num(0) + (c.Num(1)-c.Num(0))*(x-low)/cmp.Or(high-low, 1)
				}
			}
		},
		"apply": func(v *vector, c *lang.Call) {
			part, _ := span(v.x, c, 1)
			for i, x := range part {
				part[i] = w.Invoke(nil, c.Str(0), lang.Num(x)).Num
			}
		},
		"setrand": func(v *vector, c *lang.Call) { w.randomise(v, c, 0) },
		"addrand": func(v *vector, c *lang.Call) { w.randomise(v, c, 1) },
		"index":   func(v *vector, c *lang.Call) { w.replace(v, w.picked(w.vectorAt(c, 0), w.vectorAt(c, 1))) },
		"where":   func(v *vector, c *lang.Call) { w.filter(v, c, func(_ int, x float64) float64 { return x }) },
		"indvwhere": func(v *vector, c *lang.Call) {
			w.filter(v, c, func(i int, _ float64) float64 { return float64(i) })
		},
		"indgen": w.indgen, "copy": w.copyVector, "deriv": w.derivative, "integral": w.integral, "interpolate": w.interpolate,
		"spikebin": w.spikebin, "record": w.record, "play": w.play,
		"play_remove": func(v *vector, _ *lang.Call) { v.plays, v.records = nil, false },
	}
	for name, op := range map[string]func(a, b float64) float64{
		"add": func(a, b float64) float64 { return a + b }, "sub": func(a, b float64) float64 { return a - b },
		"mul": func(a, b float64) float64 { return a * b }, "div": func(a, b float64) float64 { return a / b },
	} {
		edits[name] = func(v *vector, c *lang.Call) {
			other := w.values(c, 0)
			if len(other) != len(v.x) && !c.IsNum(0) {
				w.Failf("%s needs Vectors of one size, and has %d and %d elements", name, len(v.x), len(other))
			}
			for i := range v.x {
				v.x[i] = op(v.x[i], other[min(i, len(other)-1)])
			}
		}
	}
	for name, f := range map[string]func(float64) float64{
		"abs": math.Abs, "sqrt": math.Sqrt, "log": math.Log, "log10": math.Log10, "tanh": math.Tanh, "floor": math.Floor, "pow": nil,
	} {
		edits[name] = func(v *vector, c *lang.Call) {
			w.replace(v, w.operand(v, c).x)
			for i, x := range v.x {
				if f == nil {
					v.x[i] = math.Pow(x, c.Num(0))
				} else {
					v.x[i] = f(x)
				}
			}
		}
	}
	return edits
}

// operand takes a first argument that is a vector off the call. Without one, a method works on its own vector.
func (w *World) operand(v *vector, c *lang.Call) *vector {
	if c.IsObj(0) {
		v, c.Args = w.vectorAt(c, 0), c.Args[1:]
	}
	return v
}

func (w *World) picked(from, indexes *vector) (x []float64) {
	for _, i := range indexes.x {
		x = append(x, from.x[w.CheckIndex("the Vector", int(i), len(from.x))])
	}
	return x
}

func (w *World) indgen(v *vector, c *lang.Call) {
	start, step := 0.0, c.NumOr(max(len(c.Args)-1, 0), 1)
	if c.Has(1) {
		start = c.Num(0)
	}
	if c.Has(2) {
		w.resize(v, int(max(-1, min(math.Floor((c.Num(1)-start)/step+1e-9)+1, 1e9))))
	}
	for i := range v.x {
		v.x[i] = start + step*float64(i)
	}
}

func (w *World) copyVector(v *vector, c *lang.Call) {
	from := w.vectorAt(c, 0)
	source := slices.Clone(from.x)
	switch {
	case c.IsObj(2):
		values := w.picked(from, w.vectorAt(c, 1))
		for k, i := range w.vectorAt(c, 2).x[:min(len(values), len(w.vectorAt(c, 2).x))] {
			v.x[w.CheckIndex("the Vector", int(i), len(v.x))] = values[k]
		}
	case c.IsObj(1):
		for _, i := range w.vectorAt(c, 1).x {
			if k := int(i); k >= 0 && k < len(source) && k < len(v.x) {
				v.x[k] = source[k]
			}
		}
	case !c.Has(1):
		w.replace(v, source)
	default:
		at, first := c.Int(1), 2
		if len(c.Args) == 3 {
			at, first = 0, 1
		}
		part, _ := span(source, c, first)
		to, by := max(c.IntOr(4, 1), 1), max(c.IntOr(5, 1), 1)
		n := (len(part) + by - 1) / by
		w.resize(v, max(len(v.x), w.CheckIndex("the Vector", at, math.MaxInt32)+(n-1)*to+1))
		for k := range n {
			v.x[at+k*to] = part[k*by]
		}
	}
}

// test returns the comparison that a call names, such as ">=", x or "[)", low, high.
func (w *World) test(c *lang.Call) func(float64) bool {
	op, a, eps := c.Str(0), c.Num(1), w.Epsilon
	b := c.NumOr(2, a)
	if same, ok := map[string]string{"==": "[]", ">": "(*", ">=": "[*", "<": "*)", "<=": "*]"}[op]; ok {
		op, b = same, a
	} else if op == "!=" {
		return func(x float64) bool { return math.Abs(x-a) > eps }
	} else if !slices.Contains([]string{"[]", "[)", "(]", "()"}, op) {
		w.Failf("%q is not a comparison", op)
	}
	return func(x float64) bool {
		return (op[0] == '*' || x > a+eps || op[0] == '[' && x >= a-eps) && (op[1] == '*' || x < b-eps || op[1] == ']' && x <= b+eps)
	}
}

func (w *World) filter(v *vector, c *lang.Call, keep func(i int, x float64) float64) {
	from := w.operand(v, c)
	passes := w.test(c)
	var kept []float64
	for i, x := range from.x {
		if passes(x) {
			kept = append(kept, keep(i, x))
		}
	}
	w.replace(v, kept)
}

func (w *World) derivative(v *vector, c *lang.Call) {
	x := w.operand(v, c).x
	dx, n := c.NumOr(0, 1), len(x)
	var slopes []float64
	for i := range n {
		low, high := max(i-1, 0), min(i+1, n-1)
		if c.NumOr(1, 2) == 1 {
			low = i
		}
		if high > low {
			slopes = append(slopes, (x[high]-x[low])/(dx*float64(high-low)))
		}
	}
	w.replace(v, slopes)
}

func (w *World) integral(v *vector, c *lang.Call) {
	w.replace(v, w.operand(v, c).x)
	for i := 1; i < len(v.x); i++ {
		v.x[i] = v.x[i-1] + v.x[i]*c.NumOr(0, 1)
	}
}

func (w *World) interpolate(v *vector, c *lang.Call) {
	at, xs, ys := w.vectorAt(c, 0).x, w.vectorAt(c, 1).x, v.x
	if c.Has(2) {
		ys = w.vectorAt(c, 2).x
	}
	if len(xs) == 0 || len(ys) < len(xs) {
		w.Failf("interpolate has %d abscissae and %d values", len(xs), len(ys))
	}
	result := make([]float64, len(at))
	for k, x := range at {
		i, _ := slices.BinarySearch(xs, x)
		if result[k] = ys[min(i, len(xs)-1)]; i > 0 && i < len(xs) {
			result[k] = ys[i-1] + (ys[i]-ys[i-1])*(x-xs[i-1])/(xs[i]-xs[i-1])
		}
	}
	w.replace(v, result)
}

func (w *World) spikebin(v *vector, c *lang.Call) {
	x := slices.Clone(w.operand(v, c).x)
	w.resize(v, len(x))
	for i := range x {
		v.x[i] = lang.Bool(x[i] >= c.Num(0) && (i == 0 || x[i-1] < c.Num(0))).Num
	}
}

// skipOwner drops the point process that record and play may be given first.
func skipOwner(c *lang.Call) {
	if c.IsObj(0) && c.Has(1) {
		c.Args = c.Args[1:]
	}
}

func (w *World) record(v *vector, c *lang.Call) {
	skipOwner(c)
	v.records, v.clock, v.interval = true, c.Pointer(0).Place == lang.Cell{P: &w.t}, 0
	if c.IsNum(1) {
		v.interval = c.Num(1)
	}
}

func (w *World) play(v *vector, c *lang.Call) {
	skipOwner(c)
	p := &playing{at: w.At(), continuous: c.IsObj(2) || c.NumOr(2, 0) != 0}
	if c.IsPointer(0) {
		p.into = c.Pointer(0)
	}
	if c.IsObj(1) {
		p.times = w.vectorAt(c, 1)
	} else {
		p.interval = c.Num(1)
	}
	v.plays = []*playing{p} // a vector plays into one variable
}
