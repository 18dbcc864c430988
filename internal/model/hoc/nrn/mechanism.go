package nrn

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/nmodl"
	"cablescope/internal/model/hoc/lang"
	"cablescope/internal/model/nrncell"
)

// A mechanism is a channel, a pool, a point process or an ion. Each instance has a number in each slot.
type mechanism struct {
	nmodl.Outline
	file, text string   // of its source; the file is "" if it is built in
	rivals     []string // other files with the same name in them
	artificial bool
	charge     float64 // of an ion

	slots    map[string]int // by name, with an element of an array as "ca[2]"
	defaults []float64
	shared   []*float64 // for each slot that is a GLOBAL, where it is
	given    []bool     // for each slot, whether it is a script's to set, and not computed

	ions     []*mechanism // beside Outline.Ions
	prepared bool
	compiled *ir.Mechanism // nil if it has no equations, or they cannot be compiled
	fault    error
	stages   [stages]*program
	routines map[string]*program // nil for one that cannot be evaluated
	tables   []nrncell.Table
	latest   instance // what its FUNCTIONs read when a script calls them
	class    *lang.Class

	emitter      *mechanism // see World.emitter
	emitterKnown bool
}

// The slots of the bare membrane, and of an ion.
const (
	slotDiam, slotCm, slotV                                       = 0, 1, 2
	slotReversal, slotInside, slotOutside, slotCurrent, slotSlope = 0, 1, 2, 3, 4
	slotInside0, slotOutside0                                     = 5, 6
)

func (m *mechanism) isIon() bool { return m.Kind == "ion" }

// addSlot returns the slot of a name, which is made if it is new.
func (m *mechanism) addSlot(name string, value float64, global, given bool) int {
	if slot, ok := m.slots[name]; ok {
		return slot
	}
	var shared *float64
	if global {
		shared = new(value)
	}
	m.slots[name] = len(m.defaults)
	m.defaults, m.shared, m.given = append(m.defaults, value), append(m.shared, shared), append(m.given, given)
	return m.slots[name]
}

func elementName(name string, i int) string { return name + "[" + strconv.Itoa(i) + "]" }

// builtin outlines a mechanism that has no NMODL here. Each variable is a name, "name=default" or "name[size]".
func builtin(kind, name, parameters, assigned string) nmodl.Outline {
	o := nmodl.Outline{Kind: kind, Name: name}
	for k, section := range []string{"PARAMETER", "ASSIGNED"} {
		for spelling := range strings.FieldsSeq([]string{parameters, assigned}[k]) {
			v := nmodl.Variable{Section: section}
			spelling, value, _ := strings.Cut(spelling, "=")
			v.Default, _ = strconv.ParseFloat(value, 64)
			var size string
			v.Name, size, _ = strings.Cut(strings.TrimSuffix(spelling, "]"), "[")
			v.Size, _ = strconv.Atoi(size)
			o.Variables = append(o.Variables, v)
		}
	}
	return o
}

// register makes a mechanism's names known to scripts.
func (w *World) register(o nmodl.Outline, suffix string) *mechanism {
	m := &mechanism{Outline: o, slots: map[string]int{}, routines: map[string]*program{}, artificial: o.Kind == "ARTIFICIAL_CELL"}
	for _, use := range o.Ions {
		m.ions = append(m.ions, w.ion(use.Name, use.Valence))
	}
	w.named[o.Name], w.mechanisms = m, append(w.mechanisms, m)
	isPoint := m.artificial || o.Kind == "POINT_PROCESS"
	for _, v := range o.Variables {
		w.Allocate(max(v.Size, 1), 100)
		r := &rangeVariable{w: w, m: m, name: v.Name + suffix, slot: len(m.defaults), size: max(v.Size, 1)}
		if v.Size == 0 {
			r.slot = m.addSlot(v.Name, v.Default, v.Global, v.Section == "PARAMETER")
		}
		for i := range v.Size {
			m.addSlot(elementName(v.Name, i), v.Default, v.Global, v.Section == "PARAMETER")
		}
		if r.slot+r.size > len(m.defaults) { // declared twice
			continue
		} else if v.Global {
			w.Hosted(r.name, func(i int) lang.Value {
				return lang.Value{Ref: slotPlace{w, m, nil, r.slot + w.CheckIndex(r.name, i, r.size)}}
			})
		} else if !isPoint {
			w.Range(r.name, r)
		}
	}
	w.defineRoutines(m, suffix)
	if isPoint {
		w.definePointClass(m)
	}
	return m
}

// ion returns a species, which is made if it is new.
func (w *World) ion(name string, charge float64) *mechanism {
	m := w.named[name+"_ion"]
	if m == nil {
		o := builtin("ion", name+"_ion", "e"+name+" "+name+"i=1 "+name+"o=1", "i"+name+" di"+name+"_dv_")
		if known, ok := map[string][4]float64{"na": {50, 10, 140, 1}, "k": {-77, 54.4, 2.5, 1}, "ca": {132.4579341637009, 5e-5, 2, 2}}[name]; ok {
			for i := range 3 {
				o.Variables[i].Default = known[i]
			}
			charge = known[3]
		}
		for _, v := range o.Variables[slotInside : slotOutside+1] {
			o.Variables = append(o.Variables, nmodl.Variable{Name: v.Name + "0_" + o.Name, Section: "PARAMETER", Default: v.Default, Global: true})
		}
		m = w.register(o, "")
	}
	m.charge = cmp.Or(m.charge, charge)
	return m
}

// beside gives the files that a source may include.
type beside struct {
	w      *World
	source string
}

func (b beside) ReadFile(name string) ([]byte, error) {
	for _, candidate := range []string{"/" + path.Join(path.Dir(b.source), path.Base(name)), "/" + path.Join(path.Dir(b.source), name), "/" + name} {
		if found, ok := b.w.locate(candidate); ok {
			return b.w.disk.Read(found)
		}
	}
	return nil, fs.ErrNotExist
}

// remoteness orders .mod files by how far they are from the script, for when several have one SUFFIX.
func remoteness(file, entry string) int {
	steps := 0
	for folder := path.Dir(entry); folder != "." && !strings.HasPrefix(file, folder+"/"); folder = path.Dir(folder) {
		steps += 1000
	}
	return steps + strings.Count(file, "/")
}

func (w *World) defineMechanisms(entry string) {
	w.known = new(catalogue.Catalogue).AsNeuron()
	w.membrane = w.register(builtin("SUFFIX", "capacitance", "diam=500 cm=1", "v=-65 i_cap i_membrane_"), "")
	w.named["morphology"] = w.membrane
	w.register(builtin("SUFFIX", "extracellular", "xraxial[2]=1e9 xg[2]=1e9 xc[2] e_extracellular", "vext[2] i_membrane"), "")
	for _, o := range []nmodl.Outline{
		builtin("POINT_PROCESS", "IClamp", "del dur amp", "i"),
		builtin("POINT_PROCESS", "VClamp", "dur[3] amp[3] gain=1e5 rstim=1 tau1=0.001 tau2", "i e vo vi e0 vo0 vi0 fac"),
		builtin("POINT_PROCESS", "APCount", "thresh=-20", "n time firing"),
		builtin("POINT_PROCESS", "PointProcessMark", "", ""),
		builtin("ARTIFICIAL_CELL", "NetStim", "interval=10 number=10 start=50 noise", ""),
		builtin("ARTIFICIAL_CELL", "IntFire1", "tau=10 refrac=5", "m"),
		builtin("ARTIFICIAL_CELL", "IntFire2", "taum=10 taus=20 ib", "m i"),
		builtin("ARTIFICIAL_CELL", "IntFire4", "taue=5 taui1=10 taui2=20 taum=50", "m e i1 i2"),
	} {
		w.register(o, "_"+o.Name)
	}
	for _, name := range nrncell.Builtins {
		text := w.known.Text(nrncell.CatalogueName(name))
		w.register(nmodl.ReadOutline(text, nil), "_"+name).text = text
	}
	sources := slices.DeleteFunc(slices.Clone(w.disk.Names), func(name string) bool { return !strings.EqualFold(path.Ext(name), ".mod") })
	slices.SortStableFunc(sources, func(a, b string) int { return remoteness(a, entry) - remoteness(b, entry) })
	for _, file := range sources {
		if err := w.Catch(func() { w.offer(file) }); err != nil {
			w.note(diag.Warningf("hoc-file", diag.Pos{File: file}, "this mechanism cannot be read: %v", diag.From(err)[0].Message))
		}
	}
	w.defineIonFunctions()
}

func (w *World) offer(file string) {
	text := w.readText(file)
	w.Spend(len(text) / 4)
	o := nmodl.ReadOutline(text, func(name string) (string, error) {
		data, err := beside{w, file}.ReadFile(name)
		return string(data), err
	})
	if o.Name == "" {
		o.Name, o.Kind = strings.TrimSuffix(path.Base(file), path.Ext(file)), "SUFFIX"
	}
	if have := w.named[o.Name]; have != nil && o.Name != "nothing" {
		if have.file != "" && have.text != text {
			have.rivals = append(have.rivals, file)
		}
		return
	}
	suffix := "_" + o.Name
	if o.Name == "nothing" {
		suffix = ""
	}
	m := w.register(o, suffix)
	m.file, m.text = file, text
}

func (m *mechanism) catalogueName() string {
	if m.file == "" {
		return nrncell.CatalogueName(m.Name)
	}
	return m.Name
}

// prepare compiles a mechanism before its first instance is made, and gives a slot to each of its hidden fields.
func (w *World) prepare(m *mechanism) {
	if m.prepared {
		return
	}
	if m.prepared = true; m.text == "" || m.artificial {
		return
	}
	w.Spend(len(m.text) * 4)
	if m.file != "" {
		_, m.fault = w.known.Offer(m.file, m.text, beside{w, m.file})
	}
	if m.fault == nil {
		m.compiled, _, m.fault = w.known.Resolve(m.catalogueName())
	}
	if m.fault != nil {
		m.compiled = nil
		return
	}
	for _, f := range m.compiled.Fields {
		slot := m.addSlot(f.Name, f.Default, f.Role == ir.Global, false)
		m.given[slot] = f.Role == ir.Parameter || f.Role == ir.Global
	}
}

func (h host) Insert(of lang.Section, name string, remove bool) {
	s, m := of.(*section), h.named[name]
	switch {
	case m == nil:
		var known []string
		for _, m := range h.mechanisms {
			known = append(known, m.Name)
		}
		h.Failf("there is no mechanism %s; its .mod file must be opened with the script%s", name, suggest.Hint(name, known))
	case m.class != nil:
		h.Failf("%s is a point process; make one with new %s(0.5)", name, name)
	case !remove:
		h.insert(s, m)
	case m != h.membrane && !m.isIon() && s.find(m) != nil:
		h.beforeChange()
		s.inserted = slices.DeleteFunc(s.inserted, func(in *insertion) bool { return in.mechanism == m })
		h.changed()
	}
}

func (w *World) insert(s *section, m *mechanism) *insertion {
	if in := s.find(m); in != nil {
		return in
	}
	w.beforeChange()
	w.prepare(m)
	w.Allocate(s.nseg, 8*len(m.defaults)+100)
	in := &insertion{mechanism: m, values: slices.Repeat(m.defaults, s.nseg), at: w.At()}
	if s.inserted = append(s.inserted, in); m.isIon() {
		for i := range s.nseg {
			in.segment(i)[slotInside], in.segment(i)[slotOutside] = *m.shared[slotInside0], *m.shared[slotOutside0]
		}
	} else {
		m.latest = instance{m, in.segment(0), s, 0}
	}
	w.needIons(s, m)
	w.changed()
	return in
}

// An ionStyle says who sets an ion's concentrations and reversal potential in a section, and when.
type ionStyle struct {
	concentration, reversal    int // 0 unused, 1 a parameter, 2 computed, 3 a state
	atStart, everyStep, resets bool
}

func (s ionStyle) bits() int {
	bit := func(b bool) int { return int(lang.Bool(b).Num) }
	return s.concentration + 4*bit(s.resets) + 8*s.reversal + nrncell.NernstAtStart*bit(s.atStart) + nrncell.NernstEveryStep*bit(s.everyStep)
}

// needIons adds a mechanism's ions to a section, and raises their styles to what it does with them.
func (w *World) needIons(s *section, m *mechanism) {
	for k, use := range m.Ions {
		level := func(names ...string) int {
			named := func(name string) bool { return slices.Contains(names, name) }
			if slices.ContainsFunc(use.Write, named) {
				return 3
			}
			return int(lang.Bool(slices.ContainsFunc(use.Read, named)).Num)
		}
		style := &w.insert(s, m.ions[k]).style
		style.concentration, style.reversal = max(style.concentration, level(use.Name+"i", use.Name+"o")), max(style.reversal, level("e"+use.Name))
		if style.concentration > 0 {
			style.reversal = max(style.reversal, 2)
		}
		style.resets = style.concentration == 3
		style.atStart = style.reversal == 2
		style.everyStep = style.atStart && style.resets
	}
}

func (w *World) defineIonFunctions() {
	species := func(c *lang.Call) *mechanism {
		m := w.named[c.Str(0)]
		if m == nil || !m.isIon() {
			w.Failf("%s is not an ion, such as \"ca_ion\"", c.Str(0))
		}
		return m
	}
	w.Func("ismembrane", func(c *lang.Call) lang.Value { return lang.Bool(w.accessed().find(w.named[c.Str(0)]) != nil) })
	w.Func("ion_charge", number(func(c *lang.Call) float64 { return species(c).charge }))
	w.Func("ion_register", do(func(c *lang.Call) { w.ion(c.Str(0), c.Num(1)) }))
	w.Func("ion_style", number(func(c *lang.Call) int {
		in := w.accessed().find(species(c))
		if in == nil {
			return -1
		}
		old := in.style
		if c.Has(1) {
			w.beforeChange()
			in.style = ionStyle{c.Index(1, 4), c.Index(2, 4), c.Num(3) != 0, c.Num(4) != 0, c.Num(5) != 0}
		}
		return old.bits()
	}))
	w.Func("nernst", number(func(c *lang.Call) float64 {
		if !c.IsStr(0) {
			return w.nernst(c.Num(0), c.Num(1), c.Num(2))
		}
		s, m := w.accessed(), w.named[strings.TrimPrefix(c.Str(0), "e")+"_ion"]
		if m == nil || s.find(m) == nil {
			w.Failf("nernst() takes the name of a reversal potential that %s has, such as \"eca\"", s.Name())
		}
		w.beforeReading()
		ion := s.find(m).segment(s.segmentAt(w.CheckPosition(c.NumOr(1, 0.5))))
		return w.nernst(ion[slotInside], ion[slotOutside], m.charge)
	}))
	w.Func("ghk", number(func(c *lang.Call) float64 { return w.ghk(c.Num(0), c.Num(1), c.Num(2), c.Num(3)) }))
}
