package nrn

import (
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/nmodl"
	"cablescope/internal/model/hoc/lang"
)

// A netCon carries events from a voltage or a point process to a point process. Either end may be missing.
type netCon struct {
	object           *lang.Object
	watched          node
	source, target   *point
	slot             int // the variable of the source that is watched, or −1 for its own events
	weights          [8]float64
	delay, threshold float64
	off              bool
	events           []float64 // ms, from its event method
	at               diag.Pos
}

func (p *point) alive() bool { return p != nil && !p.object.Dead }

// cellOf returns the object that owns a section, or nil.
func cellOf(s *section) *lang.Object {
	if s == nil {
		return nil
	}
	return s.owner
}

func (p *point) objectOrNil() *lang.Object {
	if !p.alive() {
		return nil
	}
	return p.object
}

func (nc *netCon) postCell() *lang.Object {
	if !nc.target.alive() {
		return nil
	}
	return cellOf(nc.target.section)
}

func (w *World) newNetCon(c *lang.Call) any {
	nc := &netCon{object: c.This, slot: -1, threshold: c.NumOr(2, 10), delay: c.NumOr(3, 1), at: w.At()}
	nc.weights[0] = c.NumOr(4, 0)
	if !c.IsPointer(0) {
		if nc.source = pointOf(c.Obj(0)); nc.source == nil && c.Obj(0) != nil {
			w.Failf("the source of a NetCon is a point process, an address or nil, and %s is none", c.Obj(0))
		}
	} else if r, ok := c.Pointer(0).Place.(*lang.RangePlace); ok {
		nc.watched = node{r.Section.(*section), r.X}
	} else if s, ok := c.Pointer(0).Place.(slotPlace); ok {
		nc.source, nc.slot = s.p, s.slot
	}
	if nc.target = pointOf(c.Obj(1)); nc.target == nil && c.Obj(1) != nil {
		w.Failf("the target of a NetCon is a point process or nil, and %s is neither", c.Obj(1))
	}
	return nc
}

func (w *World) defineNetCon() {
	w.Define(&lang.Class{
		Name: "NetCon", New: w.newNetCon,
		Field: func(o *lang.Object, name string, indexes []int) (lang.Value, bool) {
			switch nc := o.Native.(*netCon); name {
			case "weight":
				return lang.Value{Ref: &nc.weights[w.CheckIndex("weight", append(indexes, 0)[0], len(nc.weights))]}, true
			case "delay":
				return lang.Value{Ref: &nc.delay}, true
			case "threshold":
				return lang.Value{Ref: &nc.threshold}, true
			}
			return lang.Value{}, false
		},
		Methods: methods(map[string]func(*netCon, *lang.Call) lang.Value{
			"valid": func(nc *netCon, _ *lang.Call) lang.Value {
				return lang.Bool(nc.target.alive() && (nc.source.alive() || nc.watched.section != nil && !nc.watched.deleted))
			},
			"active": func(nc *netCon, c *lang.Call) lang.Value {
				was := !nc.off
				nc.off = c.NumOr(0, lang.Bool(was).Num) == 0
				return lang.Bool(was)
			},
			"event": func(nc *netCon, c *lang.Call) lang.Value {
				w.Allocate(1, 16)
				if nc.events = append(nc.events, c.Num(0)); w.run.recording {
					w.run.captured.addEvent(nc, c.Num(0))
				}
				return lang.Num(1)
			},
			"record": func(_ *netCon, c *lang.Call) lang.Value {
				if c.IsObj(0) && c.Obj(0) != nil {
					lang.Native[*vector](c, 0, "Vector").invented = true
				}
				return lang.Num(0)
			},
			"wcnt":     func(*netCon, *lang.Call) lang.Value { return lang.Num(1) },
			"syn":      func(nc *netCon, _ *lang.Call) lang.Value { return lang.Obj(nc.target.objectOrNil()) },
			"pre":      func(nc *netCon, _ *lang.Call) lang.Value { return lang.Obj(nc.source.objectOrNil()) },
			"precell":  func(nc *netCon, _ *lang.Call) lang.Value { return lang.Obj(cellOf(nc.watched.section)) },
			"postcell": func(nc *netCon, _ *lang.Call) lang.Value { return lang.Obj(nc.postCell()) },
			"setpost":  func(nc *netCon, c *lang.Call) lang.Value { nc.target = pointOf(c.Obj(0)); return lang.Num(0) },
			"preloc": func(nc *netCon, _ *lang.Call) lang.Value {
				if nc.watched.section == nil {
					return lang.Num(-1)
				}
				w.Push(nc.watched.section)
				return lang.Num(nc.watched.x)
			},
			"postloc": func(nc *netCon, _ *lang.Call) lang.Value {
				if !nc.target.alive() || nc.target.section == nil {
					return lang.Num(-1)
				}
				w.Push(nc.target.section)
				return lang.Num(nc.target.x)
			},
		}),
	})
}

// netConList is CVode.netconlist: the connections from a cell, to a cell and to a target. A string matches any.
func (w *World) netConList(c *lang.Call) lang.Value {
	var into *lang.Object
	if c.Has(3) {
		lang.Native[*list](c, 3, "List")
		into = c.Obj(3)
	} else {
		into = w.Wrap(w.listClass, new(list))
	}
	matches := func(i int, objects ...*lang.Object) bool { return c.IsStr(i) || slices.Contains(objects, c.Obj(i)) }
	for _, nc := range natives[*netCon](w) {
		if matches(0, cellOf(nc.watched.section), nc.source.objectOrNil()) && matches(1, nc.postCell()) && matches(2, nc.target.objectOrNil()) {
			w.Invoke(into, "append", lang.Obj(nc.object))
		}
	}
	return lang.Obj(into)
}

// playsTimes recognises VecStim, of which nearly every model that needs one carries a copy.
func (m *mechanism) playsTimes() bool { return m.artificial && slices.Contains(m.Routines, "play") }

// addSourceMethods adds the methods of the point processes that make or count events.
func (w *World) addSourceMethods(m *mechanism, table map[string]func(*point, *lang.Call) lang.Value) {
	add := func(name string, f func(p *point, c *lang.Call)) {
		table[name] = func(p *point, c *lang.Call) lang.Value { f(p, c); return lang.Num(1) }
	}
	switch {
	case m.playsTimes():
		add("play", func(p *point, c *lang.Call) {
			if p.played = nil; c.Has(0) {
				p.played = w.vectorAt(c, 0)
			}
		})
	case m.Name == "APCount":
		add("record", func(_ *point, c *lang.Call) { lang.Native[*vector](c, 0, "Vector").invented = true })
	case m.Name == "NetStim":
		add("seed", func(p *point, c *lang.Call) { p.noise = &random{ids: [3]uint32{word(c, 0), uint32(p.object.Index)}} })
		add("noiseFromRandom", func(p *point, c *lang.Call) { p.noise = lang.Native[*random](c, 0, "Random") })
		add("noiseFromRandom123", func(p *point, c *lang.Call) {
			p.noise = &random{kind: random123, ids: [3]uint32{word(c, 0), word(c, 1), word(c, 2)}}
		})
	}
}

const (
	mostEvents = 1_000_000 // that one source may send within the run
	fewEvents  = 1000      // so many are kept even if the run ends before them
)

func differentDraws(p *point) diag.Diagnostic {
	return diag.Warningf("hoc-random", p.at, "the random intervals of this %s have the same distribution as in NEURON, but are not the same numbers", p.Name)
}

// firingTimes returns a function that gives when a source fires, once the run's length is known. It is nil for a source that cannot be followed.
func (c *Capture) firingTimes(nc *netCon) func(duration float64) []float64 {
	p := nc.source
	fires := p.text == "" || p.artificial || strings.Contains(p.text, "net_event")
	if slot, hasX := p.slots["x"]; nc.slot >= 0 && p.isolated() {
		return c.w.crossings(p, nc.slot, nc.threshold)
	} else if !fires && hasX && p.isolated() { // NEURON watches x in a source that has no events of its own
		return c.w.crossings(p, slot, nc.threshold)
	} else if !fires && !hasX && nc.slot < 0 {
		return func(float64) []float64 { return nil }
	}
	if p.playsTimes() {
		var times []float64
		if p.played != nil {
			times = slices.Clone(p.played.x)
		}
		return func(float64) []float64 { return times }
	} else if e := c.w.emitter(p.mechanism); e != nil {
		if _, draws := e.slots[nmodl.Seed]; draws && p.value("noise") != 0 {
			c.note(differentDraws(p))
		}
		return c.w.emissions(p, e)
	} else if p.Name != "NetStim" {
		return nil
	}
	interval, number, start, noise := p.value("interval"), p.value("number"), p.value("start"), max(0, min(p.value("noise"), 1))
	// Without a stream of the script's choosing, each NetStim has its own.
	stream := random{kind: random123, ids: [3]uint32{uint32(p.object.Index) + 1}}
	if p.noise != nil {
		stream = random{kind: random123, ids: p.noise.ids}
	}
	if noise > 0 && (p.noise == nil || p.noise.kind != random123) {
		c.note(differentDraws(p))
	}
	return func(duration float64) (times []float64) {
		r := stream
		for at := start - (1-noise)*interval; start >= 0 && interval > 0 && float64(len(times)) < min(number, mostEvents); {
			if at += (1 - noise) * interval; noise > 0 {
				at -= noise * interval * math.Log(r.next(c.w.run.randomKey))
			}
			if at > duration && (number > fewEvents) {
				break
			}
			times = append(times, max(at, 0))
		}
		return times
	}
}
