package cable

import (
	"cmp"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/solver/kernel"
)

// Conventions say which simulator to follow where Arbor and NEURON differ. The
// value is its name in a model document, and the zero value means Arbor.
type Conventions string

// The conventions. Under NEURON's, reversal potentials follow the concentrations
// that mechanisms use, an ion that a mechanism names is created, cnexp takes the
// true exponential, INITIAL runs once, a TABLE bounds its argument, an event
// arrives at the nearest step, and a clamp is read in the middle of each.
const (
	ArborConventions  Conventions = "arbor"
	NeuronConventions Conventions = "neuron"
)

// An IonStyle overrides, on a region, when NEURON's conventions compute an ion's
// reversal potential. Where styles overlap, the later holds.
type IonStyle struct {
	Ion    string
	Region label.Region
	Nernst NernstRule
	At     diag.Pos
}

// A NernstRule says when a reversal potential comes from the Nernst equation.
type NernstRule string

// The rules. Without an [IonStyle] the rule is NernstAlways where a mechanism
// writes a concentration, and NernstAtStart where one only reads it.
const (
	NernstNever   NernstRule = "never"
	NernstAtStart NernstRule = "start"
	NernstAlways  NernstRule = "always"
)

var kernelRules = map[NernstRule]float64{NernstNever: kernel.NernstNever, NernstAtStart: kernel.NernstAtStart, NernstAlways: kernel.NernstAlways}

// adoptConventions chooses how mechanisms are compiled, and adds the ions that NEURON would create.
func (l *lowering) adoptConventions() error {
	switch p := l.properties; cmp.Or(p.Conventions, ArborConventions) {
	case NeuronConventions:
	case ArborConventions:
		if len(p.IonStyles) > 0 {
			return diag.Errorf("cable-ion", p.IonStyles[0].At, `ion styles need "conventions": "neuron"; under Arbor's, give the ion a reversal potential method`)
		}
		return nil
	default:
		return diag.Errorf("cable-value", diag.Pos{}, "there are no conventions %q; use %q or %q", p.Conventions, ArborConventions, NeuronConventions)
	}
	l.out.Neuron, l.catalogue, l.properties = true, l.catalogue.AsNeuron(), new(*l.properties)
	for _, name := range l.Decor.mechanismNames() {
		m, _, err := l.catalogue.Resolve(name)
		if err != nil {
			continue // it is reported where it is painted or placed
		}
		for _, used := range m.Ions {
			ion, known := l.properties.Ion(used.Name)
			if !known {
				ion = Ion{Name: used.Name, Inside: 1, Outside: 1}
			}
			if ion.Charge == 0 {
				ion.Charge = cmp.Or(used.Charge, l.catalogue.Charge(used.Name))
				l.properties.AddIon(ion)
			}
		}
	}
	return nil
}

// mechanismNames lists the mechanisms that are painted or placed, once each.
func (d Decor) mechanismNames() (names []string) {
	seen := map[string]bool{}
	add := func(m Mechanism) {
		if !seen[m.Name] {
			seen[m.Name], names = true, append(names, m.Name)
		}
	}
	for _, p := range d.Paintings {
		if item, ok := p.Item.(Density); ok {
			add(item.Mechanism)
		}
	}
	for _, p := range d.Placements {
		switch item := p.Item.(type) {
		case Synapse:
			add(item.Mechanism)
		case Junction:
			add(item.Mechanism)
		}
	}
	return names
}

// eachUse calls f for each density and point mechanism, with its CVs.
func (l *lowering) eachUse(f func(m *ir.Mechanism, cvs []int32)) {
	for _, d := range l.out.Densities {
		f(d.Mechanism, d.CVs)
	}
	for _, p := range l.out.Points {
		f(p.Mechanism, p.CVs)
	}
}

// nernstRules gives NEURON's rule for an ion on each CV, before any style. There
// is none where a mechanism computes the potential itself.
func (l *lowering) nernstRules(ion string) kernel.Values {
	symbol := func(q ir.Quantity) ir.Symbol { return ir.Symbol{Quantity: q, Name: ion} }
	if slices.ContainsFunc(l.out.Reversals, func(r kernel.Use) bool { return writes(r.Mechanism, symbol(ir.IonReversal)) }) {
		return nil
	}
	rules := make(kernel.Values, len(l.out.Parent))
	var own []int32
	l.eachUse(func(m *ir.Mechanism, cvs []int32) {
		var rule float64
		switch {
		case writes(m, symbol(ir.IonReversal)):
			own = append(own, cvs...)
		case writes(m, symbol(ir.IonInside)) || writes(m, symbol(ir.IonOutside)):
			rule = kernel.NernstAlways
		case slices.ContainsFunc(m.Ions, func(i ir.Ion) bool { return i.Name == ion && i.Concentration }):
			rule = kernel.NernstAtStart
		}
		for _, cv := range cvs {
			rules[cv] = max(rules[cv], rule)
		}
	})
	for _, cv := range own {
		rules[cv] = kernel.NernstNever
	}
	return rules
}

// nernst gives the potential of an ion's initial concentrations on a CV.
func (l *lowering) nernst(ion *kernel.Ion, cv int) float64 {
	return ir.Nernst(ir.Const(ion.Inside.At(cv)), ir.Const(ion.Outside.At(cv)), ir.Const(float64(ion.Charge)), ir.Const(l.out.Celsius.At(cv))).Value
}

// applyNernst gives an ion its rules, and the initial potentials that they call for.
func (l *lowering) applyNernst(ion *kernel.Ion) error {
	if !l.out.Neuron || !l.ionUsed(ion.Name) {
		return nil
	}
	rules := l.nernstRules(ion.Name)
	for _, style := range l.properties.IonStyles {
		if style.Ion != ion.Name {
			continue
		} else if rules == nil {
			return diag.Errorf("cable-ion", style.At, "%s has both a style and a reversal potential method; keep one", ion.Name)
		}
		pieces, err := l.cover(coat{region: style.Region, at: style.At})
		if err != nil {
			return err
		}
		for _, p := range pieces {
			rules[p.CV] = kernelRules[style.Nernst]
		}
	}
	if rules == nil || slices.Max(rules) == kernel.NernstNever {
		return nil
	}
	potentials := make(kernel.Values, len(rules))
	for cv, rule := range rules {
		if potentials[cv] = ion.Reversal.At(cv); rule != kernel.NernstNever {
			potentials[cv] = l.nernst(ion, cv)
		}
	}
	ion.Nernst, ion.Reversal = rules, potentials
	return nil
}

func (l *lowering) checkIonStyles() error {
	for _, style := range l.properties.IonStyles {
		if _, known := kernelRules[style.Nernst]; !known {
			return diag.Errorf("cable-ion", style.At, `"nernst" is %q, and must be %q, %q or %q`, style.Nernst, NernstNever, NernstAtStart, NernstAlways)
		} else if err := l.checkIon(style.Ion, style.At); err != nil {
			return err
		}
	}
	return nil
}

// connections counts the connections that reach each label, and numbers each of the model's events among those of its label.
func (l *lowering) connections() (counts map[string]int, numbers []int) {
	counts = map[string]int{}
	for _, e := range l.Events {
		if !e.SameConnection || counts[e.Target] == 0 {
			counts[e.Target]++
		}
		numbers = append(numbers, counts[e.Target]-1)
	}
	return counts, numbers
}

// connected gives a synapse's mechanism room for the most connections that reach one of its instances.
func (l *lowering) connected(name string) (*ir.Mechanism, error) {
	counts, _ := l.connections()
	most := 1
	for _, p := range l.Decor.Placements {
		if s, ok := p.Item.(Synapse); ok && s.Mechanism.Name == name {
			most = max(most, counts[p.Label])
		}
	}
	return l.catalogue.Connected(name, most)
}
