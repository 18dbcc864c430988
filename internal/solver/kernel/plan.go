package kernel

import (
	"fmt"
	"slices"
	"strconv"

	"cablescope/internal/mechanism/ir"
)

// A plan groups a model into units that each get their own code.
type plan struct {
	*Model
	dt    float64
	exact bool

	edges    []edge  // see [laneOrder]
	classes  []*unit // CVs that carry the same density mechanisms
	points   []*unit // one for each of Model.Points
	position []int32 // of each CV among the edges
	class    []int32 // of each CV
	rank     []int32 // of each CV among the members of its class

	shared []ir.Symbol // the values of a CV that samples or point mechanisms use

	aligned map[*ir.Mechanism]*ir.Mechanism // see [plan.mechanism]
}

// A unit is a set of members, CVs or point instances, that run the same code
// two at a time.
type unit struct {
	members   []int32
	densities []int // for a class, indices into Model.Densities
	inputs    []input
}

// An input is a number that stays fixed through a run.
type input struct {
	symbol ir.Symbol
	values Values // for each member, or one for all
}

func (in input) varies() bool { return len(in.values) > 1 }

// pairs counts the members two by two. An odd one out is paired with a copy.
func (u *unit) pairs() int { return (len(u.members) + 1) / 2 }

// The kernel's own symbols.
var (
	symFaces        = scratch("faces")        // µS, the sum of a CV's axial conductances
	symCapacitance  = scratch("capacitance")  // F/m²
	symVoltage0     = scratch("voltage0")     // mV, initially
	symWeight       = scratch("weight")       // of a point's currents
	symMultiplicity = scratch("multiplicity") // of a point
	symTotalCurrent = scratch("current")
	symTotalSlope   = scratch("slope")
	symVoltage      = ir.Symbol{Quantity: ir.Voltage}
	symPeer         = ir.Symbol{Quantity: ir.PeerVoltage}
	symDt           = ir.Symbol{Quantity: ir.Dt}
	symTime         = ir.Symbol{Quantity: ir.Time}
)

func scratch(name string) ir.Symbol { return ir.Symbol{Quantity: ir.Scratch, Name: name} }

// field names a field of the owner-th mechanism of a unit. Densities count as
// in the model, with the reversal methods after them.
func field(owner int, name string) ir.Symbol {
	return ir.Symbol{Quantity: ir.Variable, Name: strconv.Itoa(owner) + "." + name}
}

func cover(owner int) ir.Symbol { return field(owner, "%") }

// about names a value that goes with a symbol.
func about(what string, s ir.Symbol) ir.Symbol {
	return scratch(what + " " + string('a'+rune(s.Quantity)) + s.Name)
}

// initial and rest name the inputs that go with an ion's quantity.
func initial(s ir.Symbol) ir.Symbol { return about("initial", s) }
func rest(s ir.Symbol) ir.Symbol    { return about("rest", s) }

func nernstRule(ion string) ir.Symbol { return scratch("nernst " + ion) }

func newPlan(m *Model, dt float64, exact bool) *plan {
	p := &plan{Model: m, dt: dt, exact: exact, aligned: map[*ir.Mechanism]*ir.Mechanism{}}
	p.edges, p.position = laneOrder(m.Parent)
	p.classify()
	p.gatherClassInputs()
	for _, point := range m.Points {
		p.points = append(p.points, p.pointUnit(point))
	}
	p.findShared()
	return p
}

// classify sorts the CVs into classes, each in the order of the solve.
func (p *plan) classify() {
	sets := [][]int{nil} // the distinct lists of densities, as they grow
	set := make([]int32, len(p.Parent))
	for d, density := range p.Densities {
		grown := make([]int32, len(sets))
		for _, cv := range density.CVs {
			if old := set[cv]; grown[old] == 0 {
				grown[old], sets = int32(len(sets)), append(sets, append(slices.Clip(sets[old]), d))
			}
			set[cv] = grown[set[cv]]
		}
	}
	sizes, classOf := make([]int, len(sets)), make([]int32, len(sets))
	for _, s := range set {
		sizes[s]++
	}
	for s, size := range sizes {
		if size > 0 {
			classOf[s] = int32(len(p.classes))
			p.classes = append(p.classes, &unit{densities: sets[s], members: make([]int32, 0, size)})
		}
	}
	p.class, p.rank = set, make([]int32, len(set))
	for _, e := range p.edges {
		if e != idle {
			p.class[e.cv] = classOf[set[e.cv]]
			u := p.classes[p.class[e.cv]]
			p.rank[e.cv], u.members = int32(len(u.members)), append(u.members, e.cv)
		}
	}
}

// add gives the unit an input: the values at the indices, one for each member.
func (u *unit) add(symbol ir.Symbol, from Values, indices []int32) {
	first := from.At(int(indices[0]))
	values := Values{first}
	if len(from) > 1 && slices.ContainsFunc(indices, func(i int32) bool { return from[i] != first }) {
		values = make(Values, len(indices))
		for member, i := range indices {
			values[member] = from[i]
		}
	}
	u.inputs = append(u.inputs, input{symbol, values})
}

// addUse adds the parameters and globals of a mechanism.
func (u *unit) addUse(owner int, use Use, indices []int32) {
	for _, f := range use.Mechanism.Fields {
		if f.Role == ir.Parameter || f.Role == ir.Global {
			values := use.Values[f.Name]
			if values == nil {
				values = Values{f.Default}
			}
			u.add(field(owner, f.Name), values, indices)
		}
	}
}

// addSurroundings adds what any mechanism may read of the CVs it is on.
func (p *plan) addSurroundings(u *unit, cvs []int32) {
	u.add(ir.Symbol{Quantity: ir.Dt}, Values{p.dt}, cvs)
	u.add(ir.Symbol{Quantity: ir.Area}, p.Area, cvs)
	u.add(ir.Symbol{Quantity: ir.Diameter}, p.Diameter, cvs)
	u.add(ir.Symbol{Quantity: ir.Celsius}, p.Celsius, cvs)
	u.add(symVoltage0, p.Voltage, cvs)
	for _, ion := range p.Ions {
		u.add(ir.Symbol{Quantity: ir.IonCharge, Name: ion.Name}, Values{float64(ion.Charge)}, cvs)
	}
}

// faces returns the sum of each CV's axial conductances.
func (p *plan) faces() Values {
	faces := make(Values, len(p.Parent))
	for cv := 1; cv < len(faces); cv++ {
		faces[cv] += p.Face.At(cv)
		faces[p.Parent[cv]] += p.Face.At(cv)
	}
	return faces
}

// findMembers notes, for each member of the classes that have a density, its index among the density's values.
func (p *plan) findMembers(density Density, indices [][]int32) {
	for i, cv := range density.CVs {
		indices[p.class[cv]][p.rank[cv]] = int32(i)
	}
}

func (p *plan) gatherClassInputs() {
	faces, indices := p.faces(), make([][]int32, len(p.classes))
	for c, u := range p.classes {
		indices[c] = make([]int32, len(u.members))
		p.addSurroundings(u, u.members)
		u.add(symFaces, faces, u.members)
		u.add(symCapacitance, p.Capacitance, u.members)
		for _, ion := range p.Ions {
			inside, outside, reversal := ionSymbols(ion.Name)
			u.add(initial(inside), ion.Inside, u.members)
			u.add(initial(outside), ion.Outside, u.members)
			u.add(initial(reversal), ion.Reversal, u.members)
			u.add(rest(inside), ion.InsideRest, u.members)
			u.add(rest(outside), ion.OutsideRest, u.members)
			if ion.Nernst != nil {
				u.add(nernstRule(ion.Name), ion.Nernst, u.members)
			}
		}
		for r, use := range p.Reversals {
			u.addUse(len(p.Densities)+r, use, u.members)
		}
	}
	for d, density := range p.Densities {
		p.findMembers(density, indices)
		for c, u := range p.classes {
			if slices.Contains(u.densities, d) {
				u.add(cover(d), density.Cover, indices[c])
				u.addUse(d, density.Use, indices[c])
			}
		}
	}
}

func ionSymbols(ion string) (inside, outside, reversal ir.Symbol) {
	return ir.Symbol{Quantity: ir.IonInside, Name: ion}, ir.Symbol{Quantity: ir.IonOutside, Name: ion}, ir.Symbol{Quantity: ir.IonReversal, Name: ion}
}

func (p *plan) pointUnit(point Point) *unit {
	u := &unit{members: make([]int32, len(point.CVs))}
	for i := range u.members {
		u.members[i] = int32(i)
	}
	p.addSurroundings(u, point.CVs)
	u.add(symWeight, point.Weight, u.members)
	u.add(symMultiplicity, point.Multiplicity, u.members)
	u.addUse(0, point.Use, u.members)
	return u
}

// sampled returns the symbol under which a unit stores a signal, if any does.
func (s Signal) sampled() (ir.Symbol, bool) {
	switch s.Kind {
	case IonValue:
		return s.Symbol, true
	case TotalCurrent:
		return symTotalCurrent, true
	case TotalSlope:
		return symTotalSlope, true
	case DensityField:
		return field(s.Index, s.Symbol.Name), true
	case PointField:
		return field(0, s.Symbol.Name), true
	}
	return ir.Symbol{}, false
}

// findShared lists what the classes must keep in memory for others to use.
func (p *plan) findShared() {
	share := func(s ir.Symbol) {
		if !slices.Contains(p.shared, s) {
			if p.shared = append(p.shared, s); p.SecondOrder && isTotal(s) {
				p.shared = append(p.shared, slopeOf(s), driveOf(s))
			}
		}
	}
	for _, signal := range p.Signals {
		if s, ok := signal.sampled(); ok && signal.Kind != PointField {
			share(s)
		}
	}
	for _, point := range p.Points {
		for _, s := range ir.Symbols(point.Mechanism.Expressions()...) {
			if s.OfIon() && s.Quantity != ir.IonCharge {
				share(s)
			}
		}
		for _, current := range point.Mechanism.Currents {
			if current.Ion != "" {
				share(ir.Symbol{Quantity: ir.IonCurrent, Name: current.Ion})
			}
		}
	}
}

// sampledFields lists the fields of a point that are recorded.
func (p *plan) sampledFields(point int) []ir.Symbol {
	var fields []ir.Symbol
	for _, signal := range p.Signals {
		if s, _ := signal.sampled(); signal.Kind == PointField && signal.Index == point {
			fields = append(fields, s)
		}
	}
	return fields
}

// key is equal for two plans only if they can share a compiled program. It
// names mechanisms by address, so the program must keep them alive.
func (p *plan) key() (string, []*ir.Mechanism) {
	var mechanisms []*ir.Mechanism
	key := fmt.Append(nil, p.exact, p.Neuron, p.SecondOrder)
	list := func(symbols []ir.Symbol) { // not by %v, whose code a browser would then optimise during the first run
		for _, s := range symbols {
			key = strconv.AppendQuote(append(key, '$', byte(s.Quantity)), s.Name)
		}
	}
	list(p.shared)
	name := func(kind byte, use Use) {
		key, mechanisms = fmt.Appendf(key, " %c%p", kind, use.Mechanism), append(mechanisms, use.Mechanism)
	}
	for _, ion := range p.Ions {
		key = fmt.Append(strconv.AppendQuote(key, ion.Name), ion.Nernst != nil, ion.Chained)
	}
	for _, d := range p.Densities {
		name('d', d.Use)
	}
	for _, use := range p.Reversals {
		name('r', use)
	}
	for i, point := range p.Points {
		name('p', point.Use)
		list(p.sampledFields(i))
	}
	for _, u := range slices.Concat(p.classes, p.points) {
		key = append(key, ';')
		for _, d := range u.densities {
			key = append(strconv.AppendInt(key, int64(d), 10), ',')
		}
		for _, in := range u.inputs {
			key = append(key, byte('0'+min(len(in.values), 2)))
		}
	}
	return string(key), mechanisms
}
