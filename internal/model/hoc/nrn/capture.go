package nrn

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/model/hoc/lang"
	"cablescope/internal/model/nrncell"
)

// A Capture is one cell as it was when a run began.
type Capture struct {
	Cell   nrncell.Cell // it has no sections if the script made none
	Cells  []Tree       // every cell that there was
	Root   string       // which of them this is
	Bare   bool         // it has no mechanisms and no point processes
	Notes  diag.List
	Faults diag.List

	// Unready says that the script ended well, but a run could not then be started. A button may do what is missing.
	Unready bool

	w        *World
	led      bool // the document's run includes the steps that init() took
	index    map[*section]int
	used     []*mechanism
	names    map[*lang.Object]string
	starts   map[*mechanism][]string // the states that do not start where INITIAL puts them
	clamps   map[*point]*clampHistory
	inputs   map[*netCon]*input
	finished []func()
}

// A Tree is the sections that are connected to one root.
type Tree struct {
	Root     string
	Sections int
}

func (c *Capture) note(d diag.Diagnostic) { c.Notes = addOnce(c.Notes, d) }

func (c *Capture) refusef(at diag.Pos, format string, args ...any) {
	c.Faults = addOnce(c.Faults, diag.Errorf("hoc-unsupported", at, format, args...))
}

// finish completes what depends on how the run went.
func (c *Capture) finish() {
	c.Cell.Duration = math.Round(c.Cell.Duration*1e6) / 1e6
	for _, f := range c.finished {
		f()
	}
	c.finished = nil
}

// capture describes the chosen cell.
func (w *World) capture() {
	c := &Capture{w: w, index: map[*section]int{}, names: map[*lang.Object]string{}, clamps: map[*point]*clampHistory{}, inputs: map[*netCon]*input{}}
	c.leadIn()
	w.flush()
	c.starts = w.restatedStates()
	c.Faults = slices.Clone(w.Faults)
	if root := c.chooseTree(); root != nil {
		c.describeTree(root)
	}
	w.run.captured = c
}

func (c *Capture) describeTree(root *section) {
	w := c.w
	sections := slices.DeleteFunc(w.all(), func(s *section) bool { _, ok := c.index[s]; return !ok })
	for i, s := range sections {
		c.index[s] = i
	}
	c.Bare = true
	for _, s := range sections {
		c.Cell.Sections = append(c.Cell.Sections, c.describe(s, root.owner))
	}
	c.nameObjects(root.owner)
	c.describeProtocol(root)
	c.describeMechanisms()
	c.describeSettings()
}

// chooseTree lists the cells, and marks the sections of the one that was asked
// for. Unasked, that is the one being accessed, unless it is bare and another is not.
func (c *Capture) chooseTree() (chosen *section) {
	w, best := c.w, -1
	for _, root := range w.all() {
		if root.parent != nil {
			continue
		}
		tree, rank := root.subtree(), 0
		c.Cells = append(c.Cells, Tree{root.Name(), len(tree)})
		if slices.ContainsFunc(tree, func(s *section) bool { return len(s.inserted) > 1 }) {
			rank += 4
		}
		if len(tree) > 1 {
			rank += 2
		}
		if w.Default().(*section).root() == root {
			rank += 1 + rank/4*2
		}
		if root.Name() == w.run.root {
			rank = 100
		}
		if rank > best {
			chosen, best = root, rank
		}
	}
	if chosen != nil {
		c.Root = chosen.Name()
		for _, s := range chosen.subtree() {
			c.index[s] = 0
		}
	}
	return chosen
}

// column returns one slot's values along a section.
func column(s *section, in *insertion, slot int) nrncell.Values {
	values := make(nrncell.Values, s.nseg)
	for i := range values {
		values[i] = *instance{in.mechanism, in.segment(i), s, i}.cell(slot)
	}
	if !slices.ContainsFunc(values, func(x float64) bool { return x != values[0] }) {
		return values[:1]
	}
	return values
}

// describe names the sections of the cell's own object without that object's name.
func (c *Capture) describe(s *section, cell *lang.Object) nrncell.Section {
	c.w.measure(s)
	c.w.Spend(s.nseg * len(s.inserted))
	bare := s.inserted[0]
	d := nrncell.Section{
		Name: s.Name(), Parent: -1, ParentX: s.parentX, End: int(lang.Bool(s.flipped).Num), Nseg: s.nseg, L: s.length, Ra: s.ra,
		Diam: column(s, bare, slotDiam), Cm: column(s, bare, slotCm), V: column(s, bare, slotV),
		Mechanisms: map[string]map[string]nrncell.Values{}, Ions: map[string]nrncell.Ion{},
	}
	if s.owner == cell {
		d.Name = s.name
	}
	if s.parent != nil {
		d.Parent = c.index[s.parent]
	}
	// Stretching leaves the points a little off the path lengths that NEURON goes by, which is beneath notice.
	for _, p := range s.shape {
		d.Points = append(d.Points, [4]float64{shortest(p.x), shortest(p.y), shortest(p.z), shortest(p.d)})
	}
	if s.rall != 1 {
		c.refusef(diag.Pos{}, "%s has a rallbranch of %g, which is not supported", s.Name(), s.rall)
	}
	for _, in := range s.inserted[1:] {
		switch {
		case in.isIon():
			ion := nrncell.Ion{Reversal: column(s, in, slotReversal), Inside: column(s, in, slotInside), Outside: column(s, in, slotOutside), Style: in.style.bits()}
			if in.style.resets {
				ion.Inside, ion.Outside = nrncell.Values{*in.shared[slotInside0]}, nrncell.Values{*in.shared[slotOutside0]}
			}
			d.Ions[strings.TrimSuffix(in.Name, "_ion")] = ion
		case in.Name == "extracellular":
			c.checkExtracellular(s, in)
		case c.use(in.mechanism, in.at):
			d.Mechanisms[in.Name] = map[string]nrncell.Values{}
			for name, slot := range c.parameters(in.mechanism) {
				d.Mechanisms[in.Name][name] = column(s, in, slot)
			}
		}
	}
	return d
}

// shortest returns the double that a single-precision number was most likely read from.
func shortest(x float32) float64 {
	for scale := 1.0; scale <= 1e6; scale *= 10 {
		if rounded := math.Round(float64(x)*scale) / scale; float32(rounded) == x {
			return rounded
		}
	}
	return float64(x)
}

func (c *Capture) checkExtracellular(s *section, in *insertion) {
	grounded := slices.Min(column(s, in, in.slots["xg[0]"])) >= 1e8 && slices.Min(column(s, in, in.slots["xg[1]"])) >= 1e8
	if grounded && slices.Equal(column(s, in, in.slots["e_extracellular"]), nrncell.Values{0}) {
		c.note(diag.Notef("hoc-extracellular", in.at, "extracellular is left out; with the values that it has, the outside stays at 0 mV"))
	} else {
		c.refusef(in.at, "extracellular is not supported, and here it changes the voltage outside the cell")
	}
}

// use notes that the cell has a mechanism, and reports whether that can be simulated.
func (c *Capture) use(m *mechanism, at diag.Pos) bool {
	if c.Bare = false; !slices.Contains(c.used, m) {
		c.used = append(c.used, m)
		for _, d := range diag.From(m.fault) {
			d.Message += fmt.Sprintf(" (the cell uses %s, from %s)", m.Name, at)
			c.Faults = append(c.Faults, d)
		}
		if m.rivals != nil {
			d := diag.Warningf("hoc-rival", diag.Pos{File: m.file}, "%s is taken from this file; %s defines it differently", m.Name, m.rivals[0])
			if strings.HasPrefix(m.rivals[0], path.Dir(m.file)+"/") || path.Dir(m.file) == "." {
				d.Severity = diag.Note // the other is put away below it
			}
			c.note(d)
		}
	}
	return m.compiled != nil
}

// parameters gives the slot of each value that an instance is described by.
func (c *Capture) parameters(m *mechanism) map[string]int {
	slots := map[string]int{}
	for _, name := range m.compiled.FieldNames(ir.Parameter) {
		slots[name] = m.slots[name]
	}
	for _, state := range c.starts[m] {
		slots[startName(state)] = m.slots[state]
	}
	return slots
}

func startName(state string) string {
	return strings.NewReplacer("[", "_", "]", "").Replace(state) + "_at_start"
}

// restatedStates finds the states that init() has left otherwise than a fresh
// start from the present voltages and parameters would, which is how a document starts.
func (w *World) restatedStates() map[*mechanism][]string {
	if w.run.fresh || w.run.stale {
		return nil
	}
	circuit := w.wire()
	var cells []*float64
	var saved []float64
	w.eachState(func(p *float64) { cells, saved = append(cells, p), append(saved, *p) })
	var states [][]float64
	for _, at := range circuit.instances {
		states = append(states, slices.Clone(at.values))
	}
	t := w.t
	w.t = 0
	w.startStates()
	w.t = t
	found := map[*mechanism][]string{}
	for k, at := range circuit.instances {
		for _, f := range at.compiled.Fields {
			if slot := at.slots[f.Name]; f.Role == ir.State && math.Abs(states[k][slot]-at.values[slot]) > 1e-9*math.Abs(at.values[slot])+1e-300 && !slices.Contains(found[at.mechanism], f.Name) {
				found[at.mechanism] = append(found[at.mechanism], f.Name)
			}
		}
	}
	for i, p := range slices.Backward(cells) {
		*p = saved[i]
	}
	return found
}

// withStarts adds to a source a parameter for each of some states, which gives its value at the start.
func withStarts(source string, states []string) string {
	var names, assignments []string
	for _, state := range states {
		names, assignments = append(names, startName(state)), append(assignments, "    "+state+" = "+startName(state)+"\n")
	}
	return source + "\n\n: Added on import, because the script's init() leaves these states at other values than INITIAL does.\n" +
		"NEURON { RANGE " + strings.Join(names, ", ") + " }\nPARAMETER { " + strings.Join(names, " = 0  ") + " = 0 }\n" +
		"AFTER INITIAL {\n" + strings.Join(assignments, "") + "}\n"
}

func (c *Capture) describeMechanisms() {
	cell := &c.Cell
	cell.Globals, cell.Charges = map[string]map[string]float64{}, map[string]int{}
	for _, m := range c.w.mechanisms {
		if m.isIon() && m.charge != 0 {
			cell.Charges[strings.TrimSuffix(m.Name, "_ion")] = int(m.charge)
		}
		if m.compiled == nil || !slices.Contains(c.used, m) {
			continue
		}
		if states := c.starts[m]; states != nil {
			cell.Mods = append(cell.Mods, nrncell.Mod{Name: path.Base(cmp.Or(m.file, m.Name+".mod")), Text: withStarts(m.text, states)})
		} else if m.file != "" {
			cell.Mods = append(cell.Mods, nrncell.Mod{Name: path.Base(m.file), Text: m.text})
		}
		if included := catalogue.Includes(m.file, m.text, beside{c.w, m.file}); cell.Includes == nil && len(included) > 0 {
			cell.Includes = included
		} else {
			maps.Copy(cell.Includes, included)
		}
		cell.Tables = append(cell.Tables, m.tables...)
		cell.Globals[m.Name] = map[string]float64{}
		for _, name := range m.compiled.FieldNames(ir.Global) {
			if shared := m.shared[m.slots[name]]; shared != nil {
				cell.Globals[m.Name][name] = *shared
			}
		}
	}
}

// nameObjects finds what the script calls its objects, and describes its SectionLists.
func (c *Capture) nameObjects(cell *lang.Object) {
	c.Cell.Lists = map[string][]int{}
	visit := func(name string, o *lang.Object) {
		c.w.Spend(1)
		c.names[o] = cmp.Or(c.names[o], name)
		if l, ok := o.Native.(*sectionList); ok && c.Cell.Lists[name] == nil && !strings.Contains(name, "[") {
			for _, s := range l.members {
				if i, ok := c.index[s.(*section)]; ok {
					c.Cell.Lists[name] = append(c.Cell.Lists[name], i)
				}
			}
		}
	}
	if cell != nil {
		c.w.EachObject(cell, visit)
	}
	c.w.EachObject(nil, visit)
}

// defaultDt stands in for a variable step.
const defaultDt = 0.025

func (c *Capture) describeSettings() {
	w := c.w
	c.Cell.Celsius, c.Cell.Dt, c.Cell.SecondOrder = w.celsius, w.dt, w.order != 0 || w.adaptive
	if w.adaptive {
		c.Cell.Dt = min(w.dt, defaultDt)
		c.note(diag.Notef("hoc-cvode", diag.Pos{}, "the script asks for a variable time step; the document has a fixed one of %g ms, with the second-order method", c.Cell.Dt))
	}
	if w.t > w.dt/2 && !c.led {
		c.note(diag.Warningf("hoc-clock", w.At(), "the script's run starts at t = %g ms; the document's starts from the same state at 0, so it runs that much longer before the stimuli", w.t))
	}
	if len(c.Cells) > 1 && w.run.root == "" {
		c.note(diag.Warningf("hoc-cells", diag.Pos{}, "the script makes %d cells or loose sections, and a model is one cell; this is the one with %s", len(c.Cells), c.Root))
	}
}
