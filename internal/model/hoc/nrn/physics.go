package nrn

import (
	"math"
	"slices"

	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/nmodl"
	"cablescope/internal/model/hoc/lang"
)

// An instance is a mechanism in one segment, or one point process.
type instance struct {
	*mechanism
	values  []float64
	section *section
	segment int
}

func (at instance) cell(slot int) *float64 {
	if shared := at.shared[slot]; shared != nil {
		return shared
	}
	return &at.values[slot]
}

// ion returns the slots of a species in the instance's segment.
func (at instance) ion(m *mechanism) []float64 {
	if at.section != nil && at.segment < at.section.nseg {
		if in := at.section.find(m); in != nil {
			return in.segment(at.segment)
		}
	}
	return slices.Clone(m.defaults)
}

// A program is some of a mechanism's equations, ready to evaluate.
type program struct {
	tape      *ir.Tape
	inputs    []func(instance) float64
	assigns   []int // the slot of each of the first outputs, or −1
	arguments []ir.Symbol
}

// compile prepares a block, and some expressions that are evaluated with it.
func (w *World) compile(m *mechanism, block ir.Block, more ...*ir.Expr) *program {
	p := new(program)
	var roots []*ir.Expr
	for _, a := range block {
		slot, ok := m.slots[a.Field]
		if !ok {
			slot = -1
		}
		roots, p.assigns = append(roots, a.Value), append(p.assigns, slot)
	}
	p.tape = ir.Record(append(roots, more...)...)
	for _, s := range p.tape.Symbols {
		p.inputs = append(p.inputs, w.input(m, p, s))
	}
	return p
}

var ionSlots = map[ir.Quantity]int{ir.IonInside: slotInside, ir.IonOutside: slotOutside, ir.IonReversal: slotReversal, ir.IonCurrent: slotCurrent}

// input returns how to read a symbol.
func (w *World) input(m *mechanism, p *program, s ir.Symbol) func(instance) float64 {
	bare := func(slot int) func(instance) float64 {
		return func(at instance) float64 { return at.ion(w.membrane)[slot] }
	}
	if slot, ok := ionSlots[s.Quantity]; ok {
		ion := w.ion(s.Name, 0)
		return func(at instance) float64 { return at.ion(ion)[slot] }
	}
	switch s.Quantity {
	case ir.Variable:
		if slot, ok := m.slots[s.Name]; ok {
			return func(at instance) float64 { return *at.cell(slot) }
		}
	case ir.Voltage:
		return bare(slotV)
	case ir.Diameter:
		return bare(slotDiam)
	case ir.Area:
		return func(at instance) float64 {
			if at.section == nil || at.segment >= at.section.nseg {
				return 0
			}
			return w.area(at.section, at.segment)
		}
	case ir.Time:
		return func(instance) float64 { return w.t }
	case ir.Dt:
		return func(instance) float64 { return w.dt }
	case ir.Celsius:
		return func(instance) float64 { return w.celsius }
	case ir.IonCharge:
		ion := w.ion(s.Name, 0)
		return func(instance) float64 { return ion.charge }
	case ir.Scratch:
		return func(instance) float64 {
			if i := slices.Index(p.arguments, s); i >= 0 {
				return w.run.arguments[i]
			}
			return 0
		}
	}
	return func(instance) float64 { return 0 }
}

// evaluate makes a program's assignments, and returns its other outputs.
func (w *World) evaluate(p *program, at instance) []float64 {
	for i, read := range p.inputs {
		p.tape.In[i] = read(at)
	}
	out, work := p.tape.Run()
	for i, slot := range p.assigns {
		if slot >= 0 {
			*at.cell(slot) = out[i]
		}
	}
	w.Spend(1 + (work+2*len(p.inputs))/16)
	return out[len(p.assigns):]
}

// The parts of a mechanism's work.
const (
	stageInitial = iota
	stageCurrents
	stageStates
	stageWrites
	stages
)

// stage returns the program for one of them.
func (w *World) stage(m *mechanism, stage int) *program {
	if p := m.stages[stage]; p != nil {
		return p
	}
	var more []*ir.Expr
	c := m.compiled
	for i := 0; stage == stageCurrents && i < len(c.Currents); i++ {
		more = append(more, c.Currents[i].Value, c.Currents[i].Conductance)
	}
	for i := 0; stage == stageWrites && i < len(c.Writes); i++ {
		more = append(more, c.Writes[i].Value)
	}
	m.stages[stage] = w.compile(m, [stages]ir.Block{c.Init, c.Update, c.Step}[stage], more...)
	return m.stages[stage]
}

// A circuit is every segment of every cell, laid out to be evaluated.
type circuit struct {
	sections  []*section
	instances []instance // those that write an ion first, and otherwise in the order of their mechanisms
	clamps    []*point
	within    map[*section][]instance // in the same order

	// The currents are those of this time and temperature, except in the outdated sections.
	summed   [2]float64
	outdated []*section

	nodes  []circuitNode    // each after its parent
	starts map[*section]int // the node of the segment at the attached end
}

// A circuitNode is a segment, or an end of a section.
type circuitNode struct {
	parent               int      // −1 at a root
	v                    *float64 // mV
	axial                float64  // µS to the parent
	area, capacitance    float64  // µm², nF
	current, conductance float64  // nA outward, µS
}

func (c *circuit) index(n node) int {
	for n.along(n.x) == 0 && n.parent != nil {
		n = n.joint()
	}
	if n.along(n.x) == 0 {
		return c.starts[n.section] - 1
	}
	return c.starts[n.section] + int(n.along(n.x)*float64(n.nseg))
}

// wire returns the circuit as the cells now are.
func (w *World) wire() *circuit {
	points := natives[*point](w)
	if c := w.run.circuit; c != nil && w.run.wired == len(points) {
		return c
	}
	c := &circuit{starts: map[*section]int{}, within: map[*section][]instance{}, summed: [2]float64{math.NaN()}}
	byMechanism := map[*mechanism][]instance{}
	for _, root := range w.all() {
		if root.parent == nil {
			c.sections = append(c.sections, root.subtree()...)
		}
	}
	for _, s := range c.sections {
		w.Spend(s.nseg * len(s.inserted))
		w.addNodes(c, s)
		for _, in := range s.inserted {
			for i := 0; in.compiled != nil && i < s.nseg; i++ {
				byMechanism[in.mechanism] = append(byMechanism[in.mechanism], instance{in.mechanism, in.segment(i), s, i})
			}
		}
	}
	for _, p := range points {
		if p.section != nil && p.compiled != nil {
			byMechanism[p.mechanism] = append(byMechanism[p.mechanism], p.instance())
		} else if p.section != nil && p.Name == "IClamp" {
			c.clamps = append(c.clamps, p)
		}
	}
	for _, writers := range []bool{true, false} {
		for _, m := range w.mechanisms {
			if m.compiled != nil && len(m.compiled.Writes) > 0 == writers {
				c.instances = append(c.instances, byMechanism[m]...)
			}
		}
	}
	for _, at := range c.instances {
		c.within[at.section] = append(c.within[at.section], at)
	}
	w.run.circuit, w.run.wired = c, len(points)
	return c
}

func (w *World) addNodes(c *circuit, s *section) {
	parent := len(c.nodes)
	if s.parent == nil {
		c.nodes = append(c.nodes, circuitNode{parent: -1, v: new(s.bare(s.inward(0))[slotV])})
	} else {
		parent = c.index(s.joint())
	}
	c.starts[s] = len(c.nodes)
	for k := range s.nseg + 1 {
		bare := s.bare(s.inward(min(k, s.nseg-1)))
		n := circuitNode{parent: parent, v: &bare[slotV], axial: 1 / w.resistance(s, k)}
		if k < s.nseg {
			n.area = w.area(s, s.inward(k))
			n.capacitance = bare[slotCm] * n.area * 1e-5
		} else {
			n.v = new(bare[slotV])
		}
		parent, c.nodes = len(c.nodes), append(c.nodes, n)
	}
}

// eachIon visits the slots of every ion in every segment.
func (w *World) eachIon(c *circuit, visit func(in *insertion, ion []float64)) {
	for _, s := range c.sections {
		for _, in := range s.inserted {
			for i := 0; in.isIon() && i < s.nseg; i++ {
				visit(in, in.segment(i))
			}
		}
	}
	w.Spend(len(c.nodes) / 2)
}

// thermal returns RT/F in mV.
func (w *World) thermal() float64 { return 1000 * 8.31446261815324 * (w.celsius + 273.15) / faraday }

const faraday = 96485.33212331001 // C/mol

func (w *World) nernst(inside, outside, charge float64) float64 {
	switch {
	case charge == 0:
		return 0
	case inside <= 0:
		return 1e6
	case outside <= 0:
		return -1e6
	}
	return w.thermal() / charge * math.Log(outside/inside)
}

// ghk is the Goldman–Hodgkin–Katz current for a permeability of 1 cm/s, in mA/cm².
func (w *World) ghk(v, inside, outside, charge float64) float64 {
	bernoulli := func(x float64) float64 {
		if math.Abs(x) < 1e-4 {
			return 1 - x/2
		}
		return x / math.Expm1(x)
	}
	x := charge * v / w.thermal()
	return 1e-3 * charge * faraday * (inside*bernoulli(-x) - outside*bernoulli(x))
}

func (w *World) reverse(in *insertion, ion []float64) {
	ion[slotReversal] = w.nernst(ion[slotInside], ion[slotOutside], in.charge)
}

// writeIons sets what an instance writes to its ions.
func (w *World) writeIons(at instance, starting bool) {
	if len(at.compiled.Writes) == 0 {
		return
	}
	for i, value := range w.evaluate(w.stage(at.mechanism, stageWrites), at) {
		to := at.compiled.Writes[i].To
		if in := at.section.find(w.named[to.Name+"_ion"]); in != nil {
			if in.segment(at.segment)[ionSlots[to.Quantity]] = value; starting && in.style.atStart {
				w.reverse(in, in.segment(at.segment))
			}
		}
	}
}

// startStates runs every INITIAL block.
func (w *World) startStates() {
	c := w.wire()
	c.summed[0] = math.NaN()
	w.eachIon(c, func(in *insertion, ion []float64) {
		if ion[slotCurrent] = 0; in.style.resets {
			ion[slotInside], ion[slotOutside] = *in.shared[slotInside0], *in.shared[slotOutside0]
		}
		if in.style.atStart {
			w.reverse(in, ion)
		}
	})
	for _, at := range c.instances {
		for _, f := range at.compiled.Fields {
			if f.Role == ir.State {
				*at.cell(at.slots[f.Name]) = f.Default
			}
		}
		w.evaluate(w.stage(at.mechanism, stageInitial), at)
		w.writeIons(at, true)
	}
}

// refreshCurrents is fcurrent. Some scripts call it for each segment in turn, so it leaves alone what has not changed.
func (w *World) refreshCurrents() {
	c := w.wire()
	if c.summed != [2]float64{w.t, w.celsius} {
		w.sumCurrents()
	}
	for _, s := range c.outdated {
		w.sumSection(c, s)
	}
	c.outdated = nil
}

func (w *World) sumSection(c *circuit, s *section) {
	w.Spend(s.nseg * len(s.inserted) / 8)
	for _, in := range s.inserted {
		for i := 0; in.isIon() && i < s.nseg; i++ {
			ion := in.segment(i)
			if ion[slotCurrent], ion[slotSlope] = 0, 0; in.style.everyStep {
				w.reverse(in, ion)
			}
		}
	}
	nodes := c.nodes[c.starts[s]:]
	for _, at := range c.within[s] {
		n := &nodes[s.inward(at.segment)]
		// From the mechanism's own units to nA, and to mA/cm².
		whole, density := n.area*1e-2, 1.0
		if at.class != nil {
			whole, density = 1, 1/whole
		}
		out := w.evaluate(w.stage(at.mechanism, stageCurrents), at)
		for k, current := range at.compiled.Currents {
			n.current, n.conductance = n.current+out[2*k]*whole, n.conductance+out[2*k+1]*whole
			if i := slices.IndexFunc(at.Ions, func(use nmodl.IonUse) bool { return use.Name == current.Ion }); i >= 0 {
				ion := at.ion(at.ions[i])
				ion[slotCurrent], ion[slotSlope] = ion[slotCurrent]+out[2*k]*density, ion[slotSlope]+out[2*k+1]*density
			}
		}
	}
}

// sumCurrents computes every current, and each node's total.
func (w *World) sumCurrents() *circuit {
	c := w.wire()
	for i := range c.nodes {
		c.nodes[i].current, c.nodes[i].conductance = 0, 0
	}
	for _, s := range c.sections {
		w.sumSection(c, s)
	}
	c.summed, c.outdated = [2]float64{w.t, w.celsius}, nil
	for _, p := range c.clamps {
		i := p.value("amp") * lang.Bool(w.t >= p.value("del") && w.t < p.value("del")+p.value("dur")).Num
		p.values[p.slots["i"]] = i
		c.nodes[c.index(node{p.section, p.x})].current -= i
	}
	return c
}

// solveTree solves the circuit's linear system in place, by Hines's elimination.
// diagonal holds each node's own admittance, without the axial conductances.
func solveTree[T float64 | complex128](c *circuit, diagonal, rhs []T, of func(float64) T) {
	for i, n := range slices.Backward(c.nodes) {
		if n.parent >= 0 {
			g := of(n.axial)
			share := g / (diagonal[i] + g)
			diagonal[n.parent] += share * diagonal[i]
			rhs[n.parent] += share * rhs[i]
		}
	}
	for i, n := range c.nodes {
		if g := of(n.axial); n.parent >= 0 {
			rhs[i] = (rhs[i] + g*rhs[n.parent]) / (diagonal[i] + g)
		} else {
			rhs[i] /= diagonal[i]
		}
	}
}

// simulateStep takes one step of backward Euler.
func (w *World) simulateStep() {
	w.t += w.dt / 2
	c := w.sumCurrents()
	diagonal, v := make([]float64, len(c.nodes)), make([]float64, len(c.nodes))
	for i, n := range c.nodes {
		diagonal[i] = n.capacitance/w.dt + n.conductance
		v[i] = diagonal[i]**n.v - n.current
	}
	solveTree(c, diagonal, v, func(x float64) float64 { return x })
	for i, n := range c.nodes {
		*n.v = v[i]
	}
	w.t += w.dt / 2
	for _, at := range c.instances {
		w.evaluate(w.stage(at.mechanism, stageStates), at)
		w.writeIons(at, false)
	}
}
