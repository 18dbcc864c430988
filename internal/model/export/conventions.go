package export

import (
	"cmp"
	"maps"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/ir"
)

// adoptConventions prepares a model that follows NEURON. Most of the differences
// are already in its compiled mechanisms, which are all written out.
//
// That leaves the reversal potentials. In Arbor a method holds on the whole cell,
// whereas NEURON decides place by place. So each mechanism computes the Nernst
// potential itself, where a parameter tells it to.
func (t *translation) adoptConventions() {
	p := t.model.Properties
	if p.Conventions != cable.NeuronConventions {
		return
	}
	t.report(diag.Notef("export-conventions", diag.Pos{},
		"the mechanisms are written out with NEURON's conventions; Arbor times events, clamps and concentrations in its own way, so the results agree only to within about one step"))
	all := must(t.session.Simulator.Species(t.model))(t)
	p.Ions, t.nernst = nil, map[string]map[morph.Cable]float64{}
	for _, s := range all {
		if p.Ions = append(p.Ions, s.Ion); s.Frozen {
			t.fail(diag.Errorf("export-conventions", diag.Pos{}, `Arbor cannot compute the reversal potential of %s only at the start, where a pool changes it; make its style "always" or "never"`, s.Name))
		}
		if len(s.Nernst.Cables) > 0 {
			t.nernst[s.Name] = byCable(s.Nernst)
		}
	}
	for _, probe := range t.model.Probes {
		if t.nernst[probe.Ion] != nil && (probe.Kind == cable.ProbeIonReversal || probe.Kind == cable.ProbeIonReversalCell) {
			t.report(diag.Warningf("export-probe", probe.At, "in Arbor the probe %q gives the fixed potential, not the one that the mechanisms compute; probe the concentrations instead", probe.Name))
		}
	}
}

func byCable(f cable.Field) map[morph.Cable]float64 {
	values := map[morph.Cable]float64{}
	for i, c := range f.Cables {
		values[c] = f.Values[i]
	}
	return values
}

// withNernst gives a mechanism a switch for each potential that it reads and that
// NEURON may compute. It returns the model's name for the ion of each switch.
func (t *translation) withNernst(origin catalogue.Origin) (_ catalogue.Origin, switches map[string]string) {
	switches = map[string]string{}
	for _, s := range ir.Symbols(origin.Mechanism.Expressions()...) {
		ion := cmp.Or(origin.Ions[s.Name], s.Name)
		if s.Quantity != ir.IonReversal || t.nernst[ion] == nil || origin.Mechanism.Kind == ir.Reversal {
			continue
		}
		read := func(q ir.Quantity) *ir.Expr { return ir.Var(ir.Symbol{Quantity: q, Name: s.Name}) }
		name := "nernst " + s.Name // which no source can have used
		potential := ir.Select(ir.Var(ir.Symbol{Name: name}), ir.Nernst(read(ir.IonInside), read(ir.IonOutside), read(ir.IonCharge), ir.Read(ir.Celsius)), ir.Var(s))
		m := origin.Mechanism.Rewrite(ir.Substituter(func(other ir.Symbol) *ir.Expr {
			if other == s {
				return potential
			}
			return nil
		}))
		m.Fields = append(slices.Clip(m.Fields), ir.Field{Name: name, Role: ir.Parameter})
		origin.Name, origin.Mechanism, switches[name] = origin.Name+" "+name, m, ion
	}
	return origin, switches
}

// point translates the mechanism of a synapse or junction.
func (t *translation) point(p cable.Placement, m cable.Mechanism) cable.Mechanism {
	out, r := t.mechanism(m)
	connections := 0
	for _, e := range t.model.Events {
		if e.Target == p.Label && !e.SameConnection {
			connections++
		}
	}
	if r.own.Connections > 0 && connections > 1 {
		t.fail(diag.Errorf("export-mechanism", p.At, "%q keeps a state for each of the %d connections to %q, which Arbor cannot; place one synapse for each", m.Name, connections, p.Label))
	}
	for _, name := range slices.Sorted(maps.Keys(r.switches)) {
		var values []float64
		for _, at := range must(t.scope.Locations(p.Locset))(t) {
			for c, value := range t.nernst[r.switches[name]] {
				if c.Branch == at.Branch && c.Prox <= at.Pos && (at.Pos < c.Dist || c.Dist == 1) {
					values = append(values, value)
				}
			}
		}
		if values = slices.Compact(values); len(values) > 1 {
			t.fail(diag.Errorf("export-conventions", p.At, "the reversal potential of %s is computed at some sites of %q and fixed at others; place the two groups apart", r.switches[name], p.Label))
		} else if len(values) == 1 {
			out.Parameters = withParameter(out.Parameters, r.field(name), values[0])
		}
	}
	return out
}
