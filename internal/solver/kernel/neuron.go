package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// pooled lists the concentrations that one of a class's mechanisms writes.
func (b classBuilder) pooled(owner int) []ir.Write {
	return slices.DeleteFunc(slices.Clone(b.Densities[owner].Mechanism.Writes), func(w ir.Write) bool { return w.To.Quantity == ir.IonReversal })
}

func (b classBuilder) chained(w ir.Write) bool {
	return w.Value.Op == ir.OpVar && slices.ContainsFunc(b.Ions, func(ion Ion) bool { return ion.Name == w.To.Name && ion.Chained })
}

// poolsFirst runs the mechanisms that write concentrations, then between, and
// then the others, which so see what the first have written.
func (b classBuilder) poolsFirst(s state, run func(owner int), between func()) {
	var done, others []int
	for _, owner := range b.unit.densities {
		writes := b.pooled(owner)
		if len(writes) == 0 {
			others = append(others, owner)
			continue
		}
		chain := slices.DeleteFunc(writes, func(w ir.Write) bool { return !b.chained(w) })
		for _, w := range chain {
			s[field(owner, w.Value.Symbol.Name)] = s.value(w.To)
		}
		run(owner)
		if len(chain) == 0 {
			done = append(done, owner)
			b.concentrations(s, done...)
			continue
		}
		for _, w := range b.pooled(owner) {
			s[w.To] = s.reader(owner)(w.Value)
		}
	}
	between()
	for _, owner := range others {
		run(owner)
	}
}

// followNernst renews the reversal potential of each ion that the class pools,
// where the ion's rule is at least that one.
func (b classBuilder) followNernst(s state, rule float64) {
	for _, ion := range b.Ions {
		pools := func(owner int) bool {
			return slices.ContainsFunc(b.pooled(owner), func(w ir.Write) bool { return w.To.Name == ion.Name })
		}
		if ion.Nernst == nil || !slices.ContainsFunc(b.unit.densities, pools) {
			continue
		}
		inside, outside, reversal := ionSymbols(ion.Name)
		potential := ir.Nernst(s.value(inside), s.value(outside), ir.Var(ir.Symbol{Quantity: ir.IonCharge, Name: ion.Name}), ir.Read(ir.Celsius))
		s[reversal] = ir.Select(ir.LessEq(ir.Const(rule), ir.Var(nernstRule(ion.Name))), potential, s.value(reversal))
	}
}
