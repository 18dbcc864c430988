package nrn

import (
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/model/hoc/lang"
	"cablescope/internal/model/nrncell"
)

// A rangeVariable is a mechanism's variable, with a value in each segment.
type rangeVariable struct {
	w          *World
	m          *mechanism
	name       string
	slot, size int
}

func (r *rangeVariable) in(s *section, index int) (*insertion, int) {
	in := s.find(r.m)
	if in == nil {
		r.w.Failf("%s is used in %s, which does not have %s inserted", r.name, s.Name(), r.m.Name)
	}
	return in, r.slot + r.w.CheckIndex(r.name, index, r.size)
}

func (r *rangeVariable) isDiam() bool { return r.m == r.w.membrane && r.slot == slotDiam }

func (r *rangeVariable) Get(of lang.Section, x float64, index int) float64 {
	s := of.(*section)
	in, slot := r.in(s, index)
	if x == lang.Whole {
		x = 0.5
	}
	if r.isDiam() && s.has3d() {
		r.w.measure(s)
	} else if !in.given[slot] || in.isIon() && (in.style.atStart || in.style.resets) {
		r.w.beforeReading()
	}
	return in.segment(s.segmentAt(x))[slot]
}

func (r *rangeVariable) Update(of lang.Section, x float64, index int, change func(float64) float64) {
	s := of.(*section)
	from, to := 0, s.nseg
	if x != lang.Whole {
		from, to = s.segmentAt(x), s.segmentAt(x)+1
	}
	r.set(s, index, from, to, func(_ int, old float64) float64 { return change(old) })
}

func (r *rangeVariable) Taper(of lang.Section, index int, from, to, first, last float64) {
	s := of.(*section)
	if from > to {
		r.w.Failf("a taper goes from the lesser position to the greater")
	}
	r.set(s, index, 0, s.nseg, func(i int, old float64) float64 {
		if x := s.centre(i); x < from || x > to {
			return old
		} else if to > from {
			return first + (last-first)*(x-from)/(to-from)
		}
		return first
	})
}

func (r *rangeVariable) set(s *section, index, from, to int, value func(segment int, old float64) float64) {
	in, slot := r.in(s, index)
	r.w.beforeChange()
	if r.isDiam() && s.has3d() {
		r.w.measure(s)
	}
	r.w.Spend((to - from) / 4)
	differs := false
	for i := from; i < to; i++ {
		p := &in.segment(i)[slot]
		old := *p
		*p = value(i, old)
		differs = differs || *p != old
	}
	if r.isDiam() {
		r.w.rediameter(s)
	}
	if differs && r.m == r.w.membrane && slot != slotV {
		r.w.changed()
	} else if differs {
		r.w.changedIn(s)
	}
}

// A slotPlace is a GLOBAL, or a variable of a point process.
type slotPlace struct {
	w    *World
	m    *mechanism
	p    *point
	slot int
}

func (s slotPlace) cell() *float64 {
	if shared := s.m.shared[s.slot]; shared != nil {
		return shared
	}
	return &s.p.values[s.slot]
}

func (s slotPlace) Get() float64 {
	if !s.m.given[s.slot] {
		s.w.beforeReading()
	}
	return *s.cell()
}

func (s slotPlace) Set(x float64) {
	if s.w.beforeChange(); *s.cell() != x {
		*s.cell() = x
		if s.p != nil && s.m.Name == "IClamp" && s.w.run.recording {
			s.w.run.captured.reclamp(s.p, s.w.t)
		} else {
			s.w.changed()
		}
	}
}

// A point is a point process, or an artificial cell.
type point struct {
	*mechanism
	object  *lang.Object
	values  []float64
	section *section // nil if it is nowhere
	x       float64
	at      diag.Pos

	played *vector // the times of a VecStim
	noise  *random // of a NetStim
}

func (p *point) value(name string) float64 { return p.values[p.slots[name]] }

func (p *point) instance() instance {
	if p.section == nil {
		return instance{p.mechanism, p.values, nil, 0}
	}
	return instance{p.mechanism, p.values, p.section, p.section.segmentAt(p.x)}
}

func pointOf(o *lang.Object) *point {
	if o == nil {
		return nil
	}
	p, _ := o.Native.(*point)
	return p
}

func (w *World) locatePoint(p *point, c *lang.Call) {
	w.beforeChange()
	if old := p.section; old != nil {
		w.Spend(len(old.points) / 16)
		old.points = slices.DeleteFunc(old.points, func(q *point) bool { return q == p })
	}
	at := w.nodeAt(c, 0)
	p.section, p.x, at.points = at.section, at.x, append(at.points, p)
	w.needIons(p.section, p.mechanism)
	w.changed()
}

func (w *World) definePointClass(m *mechanism) {
	table := map[string]func(*point, *lang.Call) lang.Value{
		"loc":     func(p *point, c *lang.Call) lang.Value { w.locatePoint(p, c); return lang.Num(p.x) },
		"has_loc": func(p *point, _ *lang.Call) lang.Value { return lang.Bool(p.section != nil) },
		"get_loc": func(p *point, _ *lang.Call) lang.Value {
			if p.section == nil {
				w.Failf("%s is not in any section", p.object)
			}
			w.Push(p.section)
			return lang.Num(p.x)
		},
	}
	for _, name := range slices.Concat(m.Routines, m.Tables) {
		table[name] = func(p *point, c *lang.Call) lang.Value { return w.callRoutine(p.instance(), name, c) }
	}
	for _, name := range m.Tables {
		table["table_"+name] = func(_ *point, c *lang.Call) lang.Value { return w.setTable(m, name, c) }
	}
	w.addSourceMethods(m, table)
	m.class = w.Define(&lang.Class{
		Name: m.Name, Methods: methods(table),
		New: func(c *lang.Call) any {
			w.prepare(m)
			w.Allocate(len(m.defaults), 8)
			p := &point{mechanism: m, object: c.This, values: slices.Clone(m.defaults), at: w.At()}
			if c.IsNum(0) && !m.artificial {
				w.locatePoint(p, c)
			}
			return p
		},
		Field: func(o *lang.Object, name string, indexes []int) (lang.Value, bool) {
			slot, ok := m.slots[name]
			if !ok || len(indexes) > 0 {
				slot, ok = m.slots[elementName(name, append(indexes, 0)[0])]
			}
			return lang.Value{Ref: slotPlace{w, m, o.Native.(*point), slot}}, ok
		},
	})
}

func (h host) SetPointer(pointer, _ *lang.Pointer) {
	// A mechanism that has a POINTER does not compile, and that is reported if the cell uses it.
	_, isSlot := pointer.Place.(slotPlace)
	if _, isRange := pointer.Place.(*lang.RangePlace); !isSlot && !isRange {
		h.Failf("setpointer needs a mechanism's POINTER")
	}
}

// defineRoutines lets scripts call a mechanism's FUNCTIONs and PROCEDUREs, and fill its tables.
func (w *World) defineRoutines(m *mechanism, suffix string) {
	if suffix == "" && m.Name != "nothing" {
		return
	}
	for _, name := range slices.Concat(m.Routines, m.Tables) {
		w.Func(name+suffix, func(c *lang.Call) lang.Value {
			if w.prepare(m); m.latest.mechanism == nil || len(m.latest.values) != len(m.defaults) {
				m.latest = instance{mechanism: m, values: slices.Clone(m.defaults)}
			}
			return w.callRoutine(m.latest, name, c)
		})
	}
	for _, name := range m.Tables {
		w.Func("table_"+name+suffix, func(c *lang.Call) lang.Value { return w.setTable(m, name, c) })
	}
	w.Func("setdata"+suffix, do(func(c *lang.Call) {
		if at := w.nodeAt(c, 0); at.find(m) != nil {
			m.latest = instance{m, at.find(m).segment(at.segmentAt(at.x)), at.section, at.segmentAt(at.x)}
		}
	}))
	w.Var("usetable"+suffix, new(1.0))
}

func (w *World) callRoutine(of instance, name string, c *lang.Call) lang.Value {
	m := of.mechanism
	p, known := m.routines[name]
	if !known {
		w.Spend(len(m.text))
		if r, err := w.known.Routine(m.catalogueName(), name); err == nil && m.compiled != nil {
			p = w.compile(m, r.Changes, r.Value)
			p.arguments = r.Args
		}
		m.routines[name] = p
	}
	if p == nil {
		w.warnf("hoc-routine", "%s() of %s cannot be evaluated here, so the call did nothing and gave 0", name, m.Name)
		return lang.Num(0)
	}
	w.beforeChange()
	w.run.arguments = w.run.arguments[:0]
	for i := range p.arguments {
		w.run.arguments = append(w.run.arguments, c.Num(i))
	}
	return lang.Num(w.evaluate(p, of)[0])
}

// setTable does table_NAME(y), table_NAME(yVector, xVector) or table_NAME(&y, n, &x or first, last).
func (w *World) setTable(m *mechanism, name string, c *lang.Call) lang.Value {
	t := nrncell.Table{Mechanism: m.Name, Function: name}
	switch {
	case c.IsObj(0):
		t.Y, t.X = slices.Clone(w.vectorAt(c, 0).x), slices.Clone(w.vectorAt(c, 1).x)
	case !c.Has(1):
		t.Y = []float64{c.Num(0)}
	case c.IsPointer(2):
		t.Y, t.X = c.Array(0, c.Int(1)), c.Array(2, c.Int(1))
	default:
		t.Y = c.Array(0, c.Int(1))
		for i := range t.Y {
			t.X = append(t.X, c.Num(2)+(c.Num(3)-c.Num(2))*float64(i)/float64(max(len(t.Y)-1, 1)))
		}
	}
	if len(t.X) > longTable && len(t.X) == len(t.Y) {
		w.Spend(len(t.X) * longTable)
		t.X, t.Y = thinned(t.X, t.Y)
	}
	w.beforeChange()
	w.prepare(m)
	w.Allocate(len(t.Y), 16)
	m.tables = append(slices.DeleteFunc(m.tables, func(old nrncell.Table) bool { return old.Function == name }), t)
	if m.compiled != nil {
		w.Spend(len(m.text) * 4)
		if err := w.known.SetTable(m.Name, name, t.X, t.Y); err != nil {
			w.Failf("%v", err)
		}
		// The fields are the same, and only the expressions have changed.
		var compiled *ir.Mechanism
		if compiled, _, m.fault = w.known.Resolve(m.Name); m.fault == nil {
			m.compiled, m.stages, m.routines = compiled, [stages]*program{}, map[string]*program{}
		}
	}
	return lang.Num(0)
}

// A table of more points than this is thinned, since a compiled mechanism holds a branch for each.
const longTable = 200

// thinned drops the points that lie on a line between their neighbours, to one part in 10⁴.
func thinned(x, y []float64) (keptX, keptY []float64) {
	floor := 1e-3 * max(slices.Max(y), -slices.Min(y))
	straight := func(from, to int) bool {
		for i := from + 1; i < to; i++ {
			line := y[from] + (y[to]-y[from])*(x[i]-x[from])/(x[to]-x[from])
			if !(math.Abs(line-y[i]) <= 1e-4*max(math.Abs(y[i]), floor)) {
				return false
			}
		}
		return true
	}
	for from := 0; from < len(x); {
		keptX, keptY = append(keptX, x[from]), append(keptY, y[from])
		to := from + 1
		for to+1 < len(x) && to-from < longTable && straight(from, to+1) {
			to++
		}
		from = to
	}
	return keptX, keptY
}
