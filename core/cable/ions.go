package cable

import (
	"cmp"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/solver/kernel"
)

func uses(m *ir.Mechanism, ion string) bool {
	return slices.ContainsFunc(m.Ions, func(i ir.Ion) bool { return i.Name == ion })
}

func writes(m *ir.Mechanism, s ir.Symbol) bool {
	return slices.ContainsFunc(m.Writes, func(w ir.Write) bool { return w.To == s })
}

// anyMechanism reports whether a test holds for any mechanism lowered so far.
func (l *lowering) anyMechanism(test func(*ir.Mechanism) bool) bool {
	return slices.ContainsFunc(l.out.Densities, func(d kernel.Density) bool { return test(d.Mechanism) }) ||
		slices.ContainsFunc(l.out.Points, func(p kernel.Point) bool { return test(p.Mechanism) }) ||
		slices.ContainsFunc(l.out.Reversals, func(r kernel.Use) bool { return test(r.Mechanism) })
}

func (l *lowering) ionUsed(ion string) bool {
	return l.anyMechanism(func(m *ir.Mechanism) bool { return uses(m, ion) })
}

// tracked reports whether an ion's value is part of the simulation, which as
// in Arbor takes a mechanism that reads or writes a concentration, or that uses the ion.
func (l *lowering) tracked(s ir.Symbol) bool {
	return l.anyMechanism(func(m *ir.Mechanism) bool {
		return writes(m, s) || s.Quantity == ir.IonReversal && uses(m, s.Name) || uses(m, s.Name) && slices.Contains(ir.Symbols(m.Expressions()...), s)
	})
}

// ionSupport marks the CVs where a density or point mechanism uses an ion.
func (l *lowering) ionSupport(ion string) []bool {
	support := make([]bool, len(l.out.Parent))
	l.eachUse(func(m *ir.Mechanism, cvs []int32) {
		if uses(m, ion) {
			for _, cv := range cvs {
				support[cv] = true
			}
		}
	})
	return support
}

func (l *lowering) lowerIons() error {
	if err := l.lowerReversals(); err != nil {
		return err
	}
	for _, species := range l.properties.Ions {
		ion := kernel.Ion{Name: species.Name, Charge: species.Charge}
		err := inOrder(
			func() (err error) {
				ion.Reversal, err = l.average(l.layer(IonReversalPotential, ion.Name))
				return err
			},
			func() (err error) {
				ion.Inside, ion.InsideRest, err = l.concentration(&ion, IonInternalConcentration, ir.Symbol{Quantity: ir.IonInside, Name: ion.Name})
				return err
			},
			func() (err error) {
				ion.Outside, ion.OutsideRest, err = l.concentration(&ion, IonExternalConcentration, ir.Symbol{Quantity: ir.IonOutside, Name: ion.Name})
				return err
			},
			func() error { return l.applyNernst(&ion) })
		if err != nil {
			return err
		}
		if l.ionUsed(ion.Name) {
			l.out.Ions = append(l.out.Ions, ion)
		}
	}
	return nil
}

// concentration returns a concentration's initial mean over each CV, and the
// part of that mean that comes from where no mechanism writes it.
func (l *lowering) concentration(ion *kernel.Ion, q Quantity, s ir.Symbol) (mean, rest kernel.Values, err error) {
	y := l.layer(q, s.Name)
	if mean, err = l.average(y); err != nil {
		return nil, nil, err
	}
	var pools []coat
	for i, d := range l.out.Densities {
		if writes(d.Mechanism, s) {
			pools = append(pools, l.densities[i].coats...)
		}
	}
	if len(pools) == 0 {
		return mean, kernel.Values{0}, nil
	}
	if err := l.checkOverlap("a mechanism that writes the "+y.name, pools); err != nil && !l.out.Neuron {
		return nil, nil, err
	} else if err != nil {
		ion.Chained = true // as NEURON allows
	}
	// The rest is the mean of a layer that is 0 under the pools.
	pooled := label.Join(regions(pools)...)
	y.coats = slices.Clone(y.coats)
	for i, c := range y.coats {
		y.coats[i].region = label.Difference(c.region, pooled)
	}
	y.coats = append(y.coats, coat{region: pooled})
	average, err := l.gather(y)
	return mean, average.Complete(y.base), err
}

// reversalMethods returns each ion's method: the cell's, or else the global one.
func (l *lowering) reversalMethods() (map[string]Mechanism, error) {
	methods := map[string]Mechanism{}
	for _, ion := range l.properties.Ions {
		methods[ion.Name] = ion.ReversalMethod
	}
	for _, item := range l.Decor.Defaults {
		if r, ok := item.(ReversalMethod); ok {
			if err := l.checkIon(r.Ion, r.Mechanism.At); err != nil {
				return nil, err
			}
			methods[r.Ion] = r.Mechanism
		}
	}
	return methods, nil
}

func (l *lowering) lowerReversals() error {
	methods, err := l.reversalMethods()
	if err != nil {
		return err
	}
	var done []string
	var at diag.Pos
	names := map[string]string{}
	for _, ion := range l.properties.Ions {
		method := methods[ion.Name]
		if method.Name == "" {
			continue
		}
		use, err := l.resolve(method, ir.Reversal, method.At)
		if err != nil {
			return err
		}
		names[ion.Name], at = method.Name, cmp.Or(at, method.At)
		if !slices.Contains(done, method.Name) && l.ionUsed(ion.Name) {
			for _, p := range method.Parameters {
				use.Values[p.Name] = kernel.Values{p.Value}
			}
			done, l.out.Reversals = append(done, method.Name), append(l.out.Reversals, use)
		}
	}
	return diag.At(at, l.catalogue.CheckReversals(names))
}
