package cable

import (
	"maps"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/nmodl"
	"cablescope/internal/solver/kernel"
)

const forNeuronsResult = `for NEURON's result, choose its conventions ("conventions": "neuron")`

// mechanismNotes passes on what was left out of the mechanisms in use, and names the files that could not be compiled.
func (r *reviewer) mechanismNotes() {
	r.eachUse(func(m *ir.Mechanism, _ []int32) {
		for _, d := range m.Notes {
			r.warn(d.Code, d.Pos, "%s", d.Message)
		}
	})
	faults := r.catalogue.Faults()
	for _, name := range slices.Sorted(maps.Keys(faults)) {
		d := diag.From(faults[name])[0]
		r.warn("mechanism-unused", d.Pos, "the cell does not use %q, which cannot be compiled: %s", name, d.Message)
	}
}

// conventions warns where a mechanism that was written for NEURON behaves otherwise under Arbor's conventions.
func (r *reviewer) conventions() {
	if r.out.Neuron {
		return
	}
	for i := range r.out.Ions {
		r.fixedReversal(&r.out.Ions[i])
	}
	for _, d := range r.out.Densities {
		if m := d.Mechanism; m.ForNeuron && len(d.CVs) > 0 {
			r.repeatedInitial(d)
			r.overshoot(d)
		}
	}
}

func (r *reviewer) fixedReversal(ion *kernel.Ion) {
	rules := r.nernstRules(ion.Name)
	r.eachUse(func(m *ir.Mechanism, cvs []int32) {
		if rules == nil || !m.ForNeuron || !slices.Contains(ir.Symbols(m.Expressions()...), ir.Symbol{Quantity: ir.IonReversal, Name: ion.Name}) {
			return
		}
		if slices.ContainsFunc(cvs, func(cv int32) bool {
			return rules[cv] == kernel.NernstAlways || rules[cv] == kernel.NernstAtStart && math.Abs(r.nernst(ion, int(cv))-ion.Reversal.At(int(cv))) > 0.01
		}) {
			r.warn(nmodl.CodeConventions, m.At, `%q reads e%s, which is fixed here, whereas NEURON would compute it from the concentrations; give the ion the method "nernst/%s" or, %s`,
				m.Name, ion.Name, ion.Name, forNeuronsResult)
		}
	})
}

// initially gives the values that a mechanism reads on its first CV, once it has been initialised there.
func (r *reviewer) initially(d kernel.Density, changed map[ir.Symbol]float64) map[ir.Symbol]float64 {
	cv := int(d.CVs[0])
	values := map[ir.Symbol]float64{
		{Quantity: ir.Voltage}: r.out.Voltage.At(cv), {Quantity: ir.Celsius}: r.out.Celsius.At(cv), {Quantity: ir.Dt}: r.settings.Dt,
		{Quantity: ir.Diameter}: r.out.Diameter.At(cv), {Quantity: ir.Area}: r.out.Area.At(cv),
	}
	for _, ion := range r.out.Ions {
		for q, x := range map[ir.Quantity]float64{ir.IonInside: ion.Inside.At(cv), ir.IonOutside: ion.Outside.At(cv), ir.IonReversal: ion.Reversal.At(cv), ir.IonCharge: float64(ion.Charge)} {
			values[ir.Symbol{Quantity: q, Name: ion.Name}] = x
		}
	}
	for name, given := range d.Values {
		values[ir.Symbol{Name: name}] = given.At(0)
	}
	maps.Copy(values, changed)
	before := maps.Clone(values)
	evaluate := ir.Evaluator(func(s ir.Symbol) float64 { return before[s] })
	for _, a := range d.Mechanism.Init {
		values[ir.Symbol{Name: a.Field}] = evaluate(a.Value)
	}
	return values
}

func evaluateWith(values map[ir.Symbol]float64, e *ir.Expr) float64 {
	return ir.Evaluator(func(s ir.Symbol) float64 { return values[s] })(e)
}

func (r *reviewer) repeatedInitial(d kernel.Density) {
	for _, w := range d.Mechanism.Writes {
		once := evaluateWith(r.initially(d, nil), w.Value)
		if twice := evaluateWith(r.initially(d, map[ir.Symbol]float64{w.To: once}), w.Value); math.Abs(twice-once) > 1e-9*math.Abs(once) {
			r.warn(nmodl.CodeConventions, d.Mechanism.At, "Arbor runs INITIAL twice, which starts the concentration that %q writes at %.4g mM, not at %.4g mM; %s",
				d.Mechanism.Name, twice, once, forNeuronsResult)
		}
	}
}

// overshoot looks for a gate that one step takes beyond its goal: one whose next value falls as its present value rises.
func (r *reviewer) overshoot(d kernel.Density) {
	if len(d.Mechanism.Derivatives) == 0 || !(r.settings.Dt > 0) {
		return
	}
	values := r.initially(d, nil)
	for _, a := range d.Mechanism.Step {
		if !slices.ContainsFunc(d.Mechanism.Derivatives, func(rate ir.Assign) bool { return rate.Field == a.Field }) {
			continue
		}
		slope, _, linear := ir.Affine(a.Value, ir.Symbol{Name: a.Field})
		for v := -80.1; linear && v < 40; v += 20 {
			if values[ir.Symbol{Quantity: ir.Voltage}] = v; evaluateWith(values, slope) < -0.5 {
				r.warn(nmodl.CodeConventions, d.Mechanism.At, "the time constant of %s in %q is far below the step at %.0f mV, so Arbor's cnexp makes it ring; use a shorter dt or, %s",
					a.Field, d.Mechanism.Name, v, forNeuronsResult)
				return
			}
		}
	}
}
