package nmodl

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// Printed is a mechanism in Arbor's dialect.
type Printed struct {
	Text string

	// Names gives the printed name of every field. It differs from the field's
	// own where Arbor reserves that, or where it is not an identifier.
	Names map[string]string

	// Initial lists extra parameters, each of which must be set to the initial
	// concentration that its symbol names. In Arbor a pool cannot read the
	// concentration that it writes.
	Initial map[string]ir.Symbol
}

// reserved holds the words that a variable cannot have as its name in Arbor,
// besides its functions: keywords, built-in values, the names of the blocks in
// its compiler, and the names in the C++ that it generates.
var reserved = strings.Fields(`
	TITLE NEURON UNITS PARAMETER CONSTANT ASSIGNED WHITE_NOISE STATE BREAKPOINT DERIVATIVE KINETIC LINEAR
	PROCEDURE FUNCTION INITIAL NET_RECEIVE POST_EVENT UNITSOFF UNITSON SUFFIX VOLTAGE_PROCESS POINT_PROCESS
	JUNCTION_PROCESS NONSPECIFIC_CURRENT USEION READ WRITE VALENCE RANGE LOCAL CONSERVE SOLVE THREADSAFE
	GLOBAL COMPARTMENT METHOD STEADYSTATE FROM TO IF ELSE CONDUCTANCE WATCH COMMENT ENDCOMMENT
	if else cnexp sparse stochastic abs v v_peer t dt celsius diam area current_ conductivity_
	initial breakpoint net_receive post_event init advance_state compute_currents write_ions
	net_rec_api post_event_api exp_pade_11 exp_pade_22
	width n_detectors vec_ci vec_v vec_i vec_g temperature_degC diam_um area_um2 time_since_spike
	node_index peer_index multiplicity weight events mechanism_id random_numbers`)

type printer struct {
	Printed
	m       *ir.Mechanism
	taken   map[string]bool
	symbols map[ir.Symbol]string // the printed name of each value that is read
	out     strings.Builder
}

// Print writes a mechanism as NMODL that Arbor's compiler accepts, and that
// gives the same answers there. The time step is printed as plain assignments,
// already integrated, so that no answer depends on a solver of Arbor's.
func Print(m *ir.Mechanism, name string) (Printed, error) {
	p := &printer{taken: map[string]bool{}, symbols: map[ir.Symbol]string{}}
	p.Names, p.Initial = map[string]string{}, map[string]ir.Symbol{}
	if err := checkPrintable(m, name); err != nil {
		return Printed{}, err
	}
	for _, word := range slices.Concat(reserved, arborFunctions) {
		p.taken[word] = true
	}
	for _, e := range externals {
		p.symbols[ir.Symbol{Quantity: e.quantity}] = e.name
	}
	for _, ion := range m.Ions {
		for i, name := range ionNames(ion.Name) {
			p.taken[name], p.symbols[ir.Symbol{Quantity: ionQuantities[i], Name: ion.Name}] = true, name
		}
		p.taken[ion.Name+"d"], p.taken["ion_"+ion.Name], p.taken["ion_"+ion.Name+"_index"] = true, true, true
	}
	p.adapt(m)
	p.declarations(name)
	p.blocks()
	p.Text = p.out.String()
	return p.Printed, nil
}

func checkPrintable(m *ir.Mechanism, name string) error {
	refuse := func(format string, args ...any) error {
		return diag.Errorf("export-mechanism", m.At, "the mechanism %q cannot be written for Arbor: %s", name, fmt.Sprintf(format, args...))
	}
	if !IsName(name) || slices.Contains(reserved, name) || slices.Contains(arborFunctions, name) {
		return refuse("its name is reserved there, or is not an identifier")
	}
	for _, ion := range m.Ions {
		if !IsName(ion.Name) {
			return refuse("the name of the ion %q is not an identifier", ion.Name)
		}
	}
	c := *m
	c.Derivatives = nil
	read := ir.Symbols(c.Expressions()...)
	switch loops := func(e *ir.Expr) bool { return e.Op == ir.OpLoop }; {
	case m.Due != nil:
		return refuse("it sends events to itself")
	case slices.Contains(read, fieldSymbol(Seed)):
		return refuse("it draws random numbers")
	case m.Connections > 1:
		return refuse("it keeps a state for each connection; place one synapse for each")
	case slices.ContainsFunc(ir.Nodes(c.Rewrite(ir.Unroller()).Expressions()...), loops):
		return refuse("it has a loop whose bounds are not constant")
	case m.Kind == ir.Density && slices.ContainsFunc(m.Writes, func(w ir.Write) bool { return w.To.Quantity == ir.IonReversal }):
		return refuse("it writes a reversal potential, and has a state or a current")
	}
	if m.Kind == ir.Reversal && slices.Contains(read, ir.Symbol{Quantity: ir.Time}) {
		return refuse("a reversal potential cannot depend on time there")
	}
	for _, i := range m.Currents {
		if slices.Contains(read, ir.Symbol{Quantity: ir.IonCurrent, Name: i.Ion}) {
			return refuse("it both reads and writes i%s; split it into a pump that writes the current and a pool that reads it", i.Ion)
		}
	}
	return nil
}

// fresh claims an identifier like name.
func (p *printer) fresh(name string) string {
	name = strings.Map(func(r rune) rune {
		if r < 128 && (isLetter(byte(r)) || isDigit(byte(r))) {
			return r
		}
		return '_'
	}, strings.TrimSuffix(name, "]"))
	if name == "" || !isLetter(name[0]) || name[0] == '_' {
		name = "x" + name
	}
	for p.taken[name] {
		name += "_"
	}
	p.taken[name] = true
	return name
}

func (p *printer) line(format string, args ...any) { fmt.Fprintf(&p.out, format+"\n", args...) }

// comment keeps only printable ASCII, so that the text stays on its line.
func comment(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, text)
}

func (p *printer) declarations(name string) {
	m := p.m
	if m.About != "" {
		p.line(": %s", comment(m.About))
	}
	p.line(": Written by Cablescope for Arbor.\n\nNEURON {")
	p.line("    %s %s", [...]string{"SUFFIX", "POINT_PROCESS", "JUNCTION_PROCESS", "SUFFIX"}[m.Kind], name)
	read := ir.Symbols(m.Expressions()...)
	for _, ion := range m.Ions {
		p.useIon(ion, read)
	}
	if slices.ContainsFunc(m.Currents, func(i ir.Current) bool { return i.Ion == "" }) {
		p.symbols[ir.Symbol{Quantity: ir.IonCurrent}] = p.fresh("i_nonspecific")
		p.line("    NONSPECIFIC_CURRENT %s", p.symbols[ir.Symbol{Quantity: ir.IonCurrent}])
	}
	for _, field := range m.FieldNames(ir.Parameter) {
		p.line("    RANGE %s", p.symbols[fieldSymbol(field)])
	}
	p.line("}")
	p.fields("PARAMETER", ir.Parameter, ir.Global)
	p.fields("STATE", ir.State)
	p.fields("ASSIGNED", ir.Assigned)
}

func (p *printer) useIon(ion ir.Ion, read []ir.Symbol) {
	var reads, writes []string
	for _, q := range ionQuantities {
		s := ir.Symbol{Quantity: q, Name: ion.Name}
		if slices.Contains(read, s) {
			reads = append(reads, p.symbols[s])
		}
		if slices.ContainsFunc(p.m.Writes, func(w ir.Write) bool { return w.To == s }) ||
			q == ir.IonCurrent && slices.ContainsFunc(p.m.Currents, func(i ir.Current) bool { return i.Ion == ion.Name }) {
			writes = append(writes, p.symbols[s])
		}
	}
	text := "    USEION " + ion.Name
	if reads != nil {
		text += " READ " + strings.Join(reads, ", ")
	}
	if writes != nil {
		text += " WRITE " + strings.Join(writes, ", ")
	}
	if charge := (ir.Symbol{Quantity: ir.IonCharge, Name: ion.Name}); slices.Contains(read, charge) {
		p.symbols[charge] = p.fresh("z" + ion.Name)
		text += " VALENCE " + p.symbols[charge]
	}
	p.line("%s", text)
}

func (p *printer) fields(section string, roles ...ir.Role) {
	if p.m.FieldNames(roles...) == nil {
		return
	}
	p.line("\n%s {", section)
	for _, f := range p.m.Fields {
		if !slices.Contains(roles, f.Role) {
			continue
		}
		text := p.symbols[fieldSymbol(f.Name)]
		if section == "PARAMETER" {
			text += " = " + formatNumber(f.Default)
		}
		if f.Unit != "" {
			text += " : " + comment(f.Unit)
		}
		p.line("    %s", text)
	}
	p.line("}")
}

func (p *printer) blocks() {
	m := p.m
	p.block("INITIAL", p.targets(m.Init))
	if len(m.Step) > 0 {
		step := p.fresh("advance")
		p.block("DERIVATIVE "+step, p.targets(m.Step))
		p.block("BREAKPOINT", p.currents(), "SOLVE "+step)
	} else {
		p.block("BREAKPOINT", p.currents())
	}
	for _, event := range []struct {
		keyword, argument string
		quantity          ir.Quantity
		block             ir.Block
	}{{"NET_RECEIVE", "event_weight", ir.Weight, m.Receive}, {"POST_EVENT", "spike_age", ir.SpikeAge, m.PostEvent}} {
		if len(event.block) > 0 {
			argument := p.fresh(event.argument)
			p.symbols[ir.Symbol{Quantity: event.quantity}] = argument
			p.block(event.keyword+"("+argument+")", p.targets(event.block))
		}
	}
}

// A target is a name and its next value. A current also has a conductance.
type target struct {
	name               string
	value, conductance *ir.Expr
}

func (p *printer) targets(block ir.Block) (list []target) {
	for _, a := range block {
		list = append(list, target{name: p.symbols[fieldSymbol(a.Field)], value: a.Value})
	}
	return list
}

// currents lists what BREAKPOINT assigns, with one current for each ion.
func (p *printer) currents() []target {
	list := p.targets(p.m.Update)
	for _, i := range p.m.Currents {
		name := p.symbols[ir.Symbol{Quantity: ir.IonCurrent, Name: i.Ion}]
		if k := slices.IndexFunc(list, func(t target) bool { return t.name == name }); k >= 0 {
			list[k] = target{name, ir.Add(list[k].value, i.Value), ir.Add(list[k].conductance, i.Conductance)}
		} else {
			list = append(list, target{name, i.Value, i.Conductance})
		}
	}
	for _, w := range p.m.Writes {
		if w.To.Quantity == ir.IonReversal {
			list = append(list, target{name: p.symbols[w.To], value: w.Value})
		}
	}
	return list
}
