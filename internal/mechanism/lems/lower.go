package lems

import (
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/ir"
)

// A lowering turns one top-level component into a mechanism. Formulas are worked out in SI
// units, as LEMS defines them, and converted where they meet the cell.
type lowering struct {
	model      *Model
	mechanism  *ir.Mechanism
	ion        string      // that the density carries or the pool holds; "" is none
	instances  []*instance // each before those inside it
	order      []ir.Symbol // the fields that blocks assign
	parameters map[string]ir.Symbol
	remembered frame             // values that the cell had at the start
	used       []*xmldoc.Element // the top-level elements that the mechanism is made from
	centred    bool              // whether it is for the second-order method
	nesting    int
	warnings   diag.List
	err        error // the first; work goes on with zeros until it is convenient to stop
}

func (l *lowering) fail(err error) *ir.Expr {
	if l.err == nil {
		l.err = err
	}
	return ir.Zero
}

func (l *lowering) use(e *xmldoc.Element) {
	if !slices.Contains(l.used, e) {
		l.used = append(l.used, e)
	}
}

// addField adds a field under a name that is an identifier and that no other field has.
func (l *lowering) addField(f ir.Field) ir.Symbol {
	f.Name = xmldoc.Identifier(f.Name)
	for {
		if _, taken := l.mechanism.Field(f.Name); !taken {
			l.mechanism.Fields = append(l.mechanism.Fields, f)
			return ir.Symbol{Quantity: ir.Variable, Name: f.Name}
		}
		f.Name += "_"
	}
}

// parameter returns a parameter of the mechanism in SI units, adding it if it is new.
func (l *lowering) parameter(name, dimension string, si float64) *ir.Expr {
	display := displayUnits[dimension]
	if _, ok := l.parameters[name]; !ok {
		l.parameters[name] = l.addField(ir.Field{Name: name, Role: ir.Parameter, Default: FromSI(si, dimension), Unit: display.symbol})
	}
	return ir.Mul(ir.Var(l.parameters[name]), ir.Const(math.Pow10(display.power)))
}

// StandardIons are the ions that formulas can name, with their charges. "ca2" is a second pool of calcium.
var StandardIons = map[string]int{"na": 1, "k": 1, "ca": 2, "ca2": 2, "cl": -1}

func (l *lowering) readIon(q ir.Quantity, ion string) *ir.Expr {
	if !slices.ContainsFunc(l.mechanism.Ions, func(i ir.Ion) bool { return i.Name == ion }) {
		l.mechanism.Ions = append(l.mechanism.Ions, ir.Ion{Name: ion})
	}
	return ir.Var(ir.Symbol{Quantity: q, Name: ion})
}

// fromCell returns what the cell offers to its components under a name, or nil.
func (l *lowering) fromCell(name string) *ir.Expr {
	area := ir.Mul(ir.Read(ir.Area), ir.Const(1e-12))
	switch name {
	case "v":
		return ir.Mul(ir.Read(ir.Voltage), ir.Const(1e-3))
	case "t":
		return ir.Mul(ir.Read(ir.Time), millisecond)
	case "temperature":
		return ir.Add(ir.Read(ir.Celsius), ir.Const(273.15))
	case "surfaceArea":
		return area
	case "vShift":
		return l.parameter(name, "voltage", 0)
	case "weight":
		return l.parameter(name, "none", 1)
	}
	for ion := range StandardIons {
		stem := strings.TrimSuffix(ion, "2")
		switch pool := ion[len(stem):]; name {
		case stem + "Conc" + pool:
			return l.readIon(ir.IonInside, ion)
		case stem + "ConcExt" + pool:
			return l.readIon(ir.IonOutside, ion)
		case "i" + strings.ToUpper(ion[:1]) + ion[1:]:
			return ir.Mul(ir.Mul(l.readIon(ir.IonCurrent, ion), ir.Const(-10)), area) // from outward mA/cm²
		}
	}
	return l.fromOwnIon(name)
}

func (l *lowering) fromOwnIon(name string) *ir.Expr {
	if l.ion == "" {
		return nil
	}
	switch name {
	case "ionInside":
		return l.readIon(ir.IonInside, l.ion)
	case "ionOutside":
		return l.readIon(ir.IonOutside, l.ion)
	case "ionCharge":
		return l.readIon(ir.IonCharge, l.ion)
	case "initialConcentration", "initialExtConcentration":
		if s, ok := l.parameters[name]; ok {
			return ir.Var(s)
		}
	}
	return nil
}

// remember keeps a concentration's initial value in a field.
func (l *lowering) remember(name string, q ir.Quantity) {
	s := l.addField(ir.Field{Name: name, Role: ir.Assigned, Unit: "mM"})
	l.parameters[name], l.remembered[s], l.order = s, l.readIon(q, l.ion), append(l.order, s)
}

func (l *lowering) lower(e *xmldoc.Element, kind *componentType) {
	isPool := kind.is(Pool)
	if isPool {
		l.remember("initialConcentration", ir.IonInside)
		l.remember("initialExtConcentration", ir.IonOutside)
	}
	root := l.instantiate(e, kind, nil, "")
	if l.err != nil {
		return
	}
	m := l.mechanism
	switch {
	case isPool:
		l.writeConcentrations(root)
	case kind.is(Density):
		l.densityCurrent(root)
	default:
		m.Kind = ir.Point
		l.addCurrent(product(root.exposed("i"), ir.Const(-1e9)))
		l.fromCell("weight")
		m.Receive = l.block(l.receive())
	}
	m.Init = l.block(l.start())
	rates, next := l.advance()
	m.Derivatives, m.Step = l.block(rates), l.block(next)
	for _, a := range slices.Concat(m.Init, m.Step) {
		if a.Value.Depth > ir.MaxDepth {
			root.bounded(a.Value)
		}
	}
}

// addCurrent adds an outward current in the kernel's units.
func (l *lowering) addCurrent(i *ir.Expr) {
	slope := ir.Differentiator(ir.Symbol{Quantity: ir.Voltage})(i)
	l.mechanism.Currents = []ir.Current{{Ion: l.ion, Value: i, Conductance: slope}}
}

func (l *lowering) densityCurrent(root *instance) {
	if l.ion != "" {
		l.readIon(ir.IonCurrent, l.ion)
	}
	if d := root.kind.dynamics; d != coreTypes()["channelDensity"].dynamics && d != coreTypes()["channelDensityNernst"].dynamics {
		l.addCurrent(product(root.exposed("iDensity"), ir.Const(-0.1)))
		return
	}
	// An ohmic current goes to the kernel as g·(v − e), in S/cm² and mV.
	g := ir.Mul(product(root.exposed("condDensity"), ir.Const(1e-4)), root.exposed("open"))
	if root.kind.is("channelDensityNernst") {
		g = ir.Mul(g, ir.Less(ir.Zero, l.fromOwnIon("ionOutside")))
	}
	drive := ir.Sub(ir.Read(ir.Voltage), product(root.exposed("erev"), ir.Const(1e3)))
	l.mechanism.Currents = []ir.Current{{Ion: l.ion, Value: ir.Mul(g, drive), Conductance: g}}
}

// writeConcentrations makes a pool set the inner concentration, and the outer one if it can change it.
func (l *lowering) writeConcentrations(root *instance) {
	write := func(q ir.Quantity, name string) {
		l.mechanism.Writes = append(l.mechanism.Writes, ir.Write{To: ir.Symbol{Quantity: q, Name: l.ion}, Value: root.exposed(name)})
	}
	write(ir.IonInside, "concentration")
	const outer = "extConcentration"
	d := root.kind.dynamics
	changes := func(a assignment) bool { return a.state == outer && a.value.text != "initialExtConcentration" }
	changed := slices.ContainsFunc(slices.Concat(d.rates, d.start), changes) ||
		slices.ContainsFunc(d.conditions, func(c condition) bool { return slices.ContainsFunc(c.then, changes) })
	if v := d.variable(outer); v != nil && (changed || !v.state) {
		write(ir.IonOutside, outer)
	}
}
