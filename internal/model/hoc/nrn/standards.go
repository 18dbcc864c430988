package nrn

import (
	"slices"

	"cablescope/internal/mechanism/nmodl"
	"cablescope/internal/model/hoc/lang"
)

// A standard is an object of the class MechanismStandard: a set of values for one mechanism's variables.
type standard struct {
	*mechanism
	variables []nmodl.Variable
	values    map[int]float64 // by slot
}

// hocName returns what a script calls one of the mechanism's variables.
func (s *standard) hocName(w *World, v nmodl.Variable) string {
	if s.class != nil && !v.Global || w.RangeNamed(v.Name+"_"+s.Name) == nil && w.KindOf(v.Name+"_"+s.Name) != lang.Hosted {
		return v.Name
	}
	return v.Name + "_" + s.Name
}

func (s *standard) firstSlot(v nmodl.Variable) int {
	if v.Size > 0 {
		return s.slots[elementName(v.Name, 0)]
	}
	return s.slots[v.Name]
}

func (w *World) standardSlot(s *standard, c *lang.Call, indexAt int) int {
	for _, v := range s.variables {
		if s.hocName(w, v) == c.Str(0) {
			return s.firstSlot(v) + w.CheckIndex(v.Name, c.IntOr(indexAt, 0), max(v.Size, 1))
		}
	}
	w.Failf("%s has no variable %s of this kind", s.Name, c.Str(0))
	return 0
}

// counterparts returns the places that a standard's values are copied from or to: those of
// another standard, of a point process, or of the accessed section.
func (w *World) counterparts(s *standard, c *lang.Call, each func(slot int, place lang.Place)) {
	for slot := range s.values {
		switch {
		case s.shared[slot] != nil:
			each(slot, slotPlace{w, s.mechanism, nil, slot})
		case c.IsObj(0) && pointOf(c.Obj(0)) != nil && pointOf(c.Obj(0)).mechanism == s.mechanism:
			each(slot, slotPlace{w, s.mechanism, pointOf(c.Obj(0)), slot})
		case c.IsObj(0):
			other := lang.Native[*standard](c, 0, "MechanismStandard or a "+s.Name)
			x := other.values[slot]
			each(slot, lang.Cell{P: &x})
			if other.mechanism == s.mechanism {
				other.values[slot] = x
			}
		default:
			at := &lang.RangePlace{Variable: &rangeVariable{w, s.mechanism, s.Name, slot, 1}, Section: w.Section(), X: lang.Whole}
			if c.Has(0) {
				at.X = w.CheckPosition(c.Num(0))
			}
			each(slot, at)
		}
	}
}

func (w *World) newStandard(c *lang.Call) any {
	s := &standard{mechanism: w.named[c.Str(0)], values: map[int]float64{}}
	if s.mechanism == nil {
		w.Failf("there is no mechanism %s; its .mod file must be opened with the script", c.Str(0))
	}
	kind := c.IntOr(1, 1)
	for _, v := range s.Variables {
		section := slices.Index([]string{"", "PARAMETER", "ASSIGNED", "STATE"}, v.Section)
		isDiam := s.mechanism == w.membrane && v.Name == "diam"
		if v.Global != (kind == -1) || kind > 0 && section != kind || s.mechanism == w.membrane && isDiam != (c.Str(0) == "morphology") {
			continue
		}
		s.variables = append(s.variables, v)
		for i := range max(v.Size, 1) {
			w.Allocate(1, 32)
			s.values[s.firstSlot(v)+i] = v.Default
		}
	}
	return s
}

// A mechanismMenu is an object of the class MechanismType.
type mechanismMenu struct {
	all      []*mechanism
	selected int
	found    []*point // by pp_begin
}

func (w *World) defineStandards() {
	zero := lang.Num(0)
	w.Define(&lang.Class{Name: "MechanismStandard", Inert: true, New: w.newStandard, Methods: methods(map[string]func(*standard, *lang.Call) lang.Value{
		"count": func(s *standard, _ *lang.Call) lang.Value { return lang.Num(len(s.variables)) },
		"get":   func(s *standard, c *lang.Call) lang.Value { return lang.Num(s.values[w.standardSlot(s, c, 1)]) },
		"set":   func(s *standard, c *lang.Call) lang.Value { s.values[w.standardSlot(s, c, 2)] = c.Num(1); return zero },
		"name": func(s *standard, c *lang.Call) lang.Value {
			if c.IntOr(1, -1) == -1 {
				c.SetStr(0, s.Name)
				return zero
			}
			v := s.variables[c.Index(1, len(s.variables))]
			c.SetStr(0, s.hocName(w, v))
			return lang.Num(max(v.Size, 1))
		},
		"in": func(s *standard, c *lang.Call) lang.Value {
			w.counterparts(s, c, func(slot int, place lang.Place) { s.values[slot] = place.Get() })
			return zero
		},
		"out": func(s *standard, c *lang.Call) lang.Value {
			w.counterparts(s, c, func(slot int, place lang.Place) { place.Set(s.values[slot]) })
			return zero
		},
	})})
	next := func(menu *mechanismMenu, _ *lang.Call) lang.Value {
		if len(menu.found) == 0 {
			return lang.Obj(nil)
		}
		first := menu.found[0]
		menu.found = menu.found[1:]
		return lang.Obj(first.object)
	}
	w.Define(&lang.Class{
		Name: "MechanismType", Inert: true,
		New: func(c *lang.Call) any {
			w.Allocate(len(w.mechanisms), 8)
			return &mechanismMenu{all: slices.DeleteFunc(slices.Clone(w.mechanisms), func(m *mechanism) bool { return (m.class != nil) != (c.Num(0) == 1) })}
		},
		Methods: methods(map[string]func(*mechanismMenu, *lang.Call) lang.Value{
			"count": func(menu *mechanismMenu, _ *lang.Call) lang.Value { return lang.Num(len(menu.all)) },
			"select": func(menu *mechanismMenu, c *lang.Call) lang.Value {
				if !c.IsStr(0) {
					menu.selected = c.Index(0, len(menu.all))
				} else if i := slices.Index(menu.all, w.named[c.Str(0)]); i >= 0 {
					menu.selected = i
				}
				return zero
			},
			"selected": func(menu *mechanismMenu, c *lang.Call) lang.Value {
				if c.Has(0) {
					c.SetStr(0, menu.all[menu.selected].Name)
				}
				return lang.Num(menu.selected)
			},
			"make": func(menu *mechanismMenu, c *lang.Call) lang.Value {
				if m := menu.all[menu.selected]; m.class != nil {
					c.SetObj(0, w.Instantiate(m.class, lang.Num(0.5)))
				} else {
					w.insert(w.accessed(), m)
				}
				return zero
			},
			"remove": func(menu *mechanismMenu, _ *lang.Call) lang.Value {
				host{w}.Insert(w.Section(), menu.all[menu.selected].Name, true)
				return zero
			},
			"is_artificial": func(menu *mechanismMenu, c *lang.Call) lang.Value {
				return lang.Bool(menu.all[c.Index(0, len(menu.all))].artificial)
			},
			"pp_next": next,
			"pp_begin": func(menu *mechanismMenu, c *lang.Call) lang.Value {
				w.Live()
				menu.found = slices.DeleteFunc(slices.Clone(w.accessed().points), func(p *point) bool { return !p.alive() || p.mechanism != menu.all[menu.selected] })
				return next(menu, c)
			},
		}),
	})
}
