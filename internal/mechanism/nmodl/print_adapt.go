package nmodl

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// adapt sets p.m to a mechanism that behaves as the original does, but asks for
// nothing that Arbor lacks. It also names the fields.
func (p *printer) adapt(original *ir.Mechanism) {
	c := *original
	c.Derivatives, c.Fields = nil, slices.Clone(c.Fields)
	factor := 1.0
	if c.Kind != ir.Density {
		factor = 0.1
	}
	p.m = scaleIonCurrents(c.Rewrite(ir.Unroller()), factor) // a copy, whose blocks can be changed
	p.nameFields()
	p.completeInit()
	p.keepTime()
	for _, w := range original.Writes {
		if w.To.Quantity != ir.IonReversal {
			p.keepConcentration(w)
		}
	}
	if p.m.Kind == ir.Point && p.m.FieldNames(ir.State) == nil {
		// Arbor takes a synapse with no states to be linear, and merges its instances.
		p.m.Init = append(p.m.Init, ir.Assign{Field: p.addField("unused", ir.State).Symbol.Name, Value: ir.Zero})
	}
}

// nameFields lets every field that can keep its name do so, before any is renamed.
func (p *printer) nameFields() {
	for _, w := range p.m.Writes { // Arbor writes a concentration from the state of that name
		if f, _ := p.m.Field(w.Value.Symbol.Name); w.Value.Op == ir.OpVar && w.Value.Symbol.Quantity == ir.Variable &&
			w.To.Quantity != ir.IonReversal && f.Role == ir.State && p.Names[f.Name] == "" {
			p.Names[f.Name] = p.symbols[w.To]
		}
	}
	for _, renaming := range []bool{false, true} {
		for _, f := range p.m.Fields {
			if p.Names[f.Name] == "" && (renaming || IsName(f.Name) && !p.taken[f.Name]) {
				p.Names[f.Name] = p.fresh(f.Name)
			}
		}
	}
	for field, name := range p.Names {
		p.symbols[fieldSymbol(field)] = name
	}
}

// addField adds a field under a name that no front end can have used.
func (p *printer) addField(name string, role ir.Role) *ir.Expr {
	s := fieldSymbol(" " + name)
	p.m.Fields, p.symbols[s] = append(p.m.Fields, ir.Field{Name: s.Name, Role: role}), p.fresh(name)
	return ir.Var(s)
}

// replace substitutes one value for a symbol in Init, and another elsewhere.
func (p *printer) replace(s ir.Symbol, inInit, elsewhere *ir.Expr) {
	init, early := p.m.Init, substitute(s, inInit)
	p.m = p.m.Rewrite(substitute(s, elsewhere))
	for i, a := range init {
		p.m.Init[i].Value = early(a.Value)
	}
}

func substitute(s ir.Symbol, value *ir.Expr) func(*ir.Expr) *ir.Expr {
	return ir.Substituter(func(other ir.Symbol) *ir.Expr {
		if other == s {
			return value
		}
		return nil
	})
}

// after gives an expression of the fields as a block leaves them.
func after(block ir.Block) func(*ir.Expr) *ir.Expr {
	values := map[ir.Symbol]*ir.Expr{}
	for _, a := range block {
		values[fieldSymbol(a.Field)] = a.Value
	}
	return ir.Substituter(func(s ir.Symbol) *ir.Expr { return values[s] })
}

// completeInit makes Init assign every field and read none, since in Arbor they
// start as NaN.
func (p *printer) completeInit() {
	var defaults, complete ir.Block
	for _, f := range p.m.Fields {
		if f.Role == ir.State || f.Role == ir.Assigned {
			defaults = append(defaults, ir.Assign{Field: f.Name, Value: ir.Const(f.Default)})
		}
	}
	fromDefaults, initial := after(defaults), after(p.m.Init)
	for _, a := range defaults {
		complete = append(complete, ir.Assign{Field: a.Field, Value: fromDefaults(initial(ir.Var(fieldSymbol(a.Field))))})
	}
	p.m.Init = complete
}

// keepTime gives a mechanism that reads t, which Arbor does not offer, a clock of its own.
func (p *printer) keepTime() {
	now := ir.Symbol{Quantity: ir.Time}
	if !slices.Contains(ir.Symbols(p.m.Expressions()...), now) {
		return
	}
	clock := p.addField("clock", ir.State)
	stepped := substitute(now, ir.Sub(clock, ir.Read(ir.Dt)))
	for i, a := range p.m.PostEvent {
		p.m.PostEvent[i].Value = stepped(a.Value)
	}
	p.replace(now, ir.Zero, clock)
	p.m.Init = append(p.m.Init, ir.Assign{Field: clock.Symbol.Name, Value: ir.Zero})
	p.m.Step = append(p.m.Step, ir.Assign{Field: clock.Symbol.Name, Value: ir.Add(clock, ir.Read(ir.Dt))})
}

// keepConcentration holds a written concentration in a state, which also stands
// for it wherever the mechanism reads it.
func (p *printer) keepConcentration(w ir.Write) {
	name, state := p.symbols[w.To], w.Value
	if state.Op != ir.OpVar || state.Symbol.Quantity != ir.Variable || p.symbols[state.Symbol] != name {
		delete(p.taken, name)
		state = p.addField(name, ir.State)
		for _, block := range []*ir.Block{&p.m.Init, &p.m.Step} {
			*block = append(*block, ir.Assign{Field: state.Symbol.Name, Value: after(*block)(w.Value)})
		}
	}
	initial := ir.Zero
	if slices.ContainsFunc(p.m.Init, func(a ir.Assign) bool { return a.Value.Reads(w.To) }) {
		initial = p.addField(name+"_initial", ir.Parameter)
		p.Initial[p.symbols[initial.Symbol]] = w.To
	}
	p.replace(w.To, initial, state)
}
