package export

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/mechanism/ir"
)

func (t *translation) decor() (out cable.Decor) {
	t.defaults(&out)
	for _, p := range t.model.Decor.Paintings {
		switch item := p.Item.(type) {
		case cable.Property:
			t.paintProperty(&out, p.Region, item)
		case cable.Density:
			t.density(&out, p.Region, item)
		}
	}
	t.placements(&out)
	t.checkPools()
	return out
}

func (t *translation) property(p cable.Property) cable.Property {
	p.Ion, p.Scale = plain(p.Ion), t.labels.scale(p.Scale)
	return p
}

// defaults keeps the last default of each kind. Arbor takes no scale on a
// default, so one with a scale is also painted wherever nothing else is.
func (t *translation) defaults(out *cable.Decor) {
	var properties []cable.Property
	methods := map[string]cable.Mechanism{}
	for _, ion := range t.model.Properties.Ions {
		methods[ion.Name] = ion.ReversalMethod
	}
	for _, item := range t.model.Decor.Defaults {
		switch x := item.(type) {
		case cable.Property:
			properties = append(slices.DeleteFunc(properties, func(p cable.Property) bool { return sameQuantity(p, x) }), x)
		case cable.ReversalMethod:
			methods[x.Ion] = x.Mechanism
		}
	}
	for _, p := range t.withReversals(properties) {
		if !p.Scale.IsZero() {
			rest := label.All()
			for _, painting := range t.model.Decor.Paintings {
				if other, ok := painting.Item.(cable.Property); ok && sameQuantity(p, other) {
					rest = label.Difference(rest, painting.Region)
				}
			}
			t.paintProperty(out, rest, p)
		}
		p.Scale = label.Scale{}
		out.SetDefault(t.property(p))
	}
	for _, ion := range slices.Sorted(maps.Keys(methods)) {
		if methods[ion].Name != "" {
			m, _ := t.mechanism(methods[ion])
			out.SetDefault(cable.ReversalMethod{Ion: plain(ion), Mechanism: m})
		}
	}
}

// withReversals adds an ion's reversal potential beside any other default for
// that ion. Without it, Arbor 0.11 takes the potential as 0 mV.
func (t *translation) withReversals(defaults []cable.Property) []cable.Property {
	for _, ion := range t.model.Properties.Ions {
		reversal := cable.Property{Quantity: cable.IonReversalPotential, Ion: ion.Name, Value: ion.ReversalPotential}
		if slices.ContainsFunc(defaults, func(p cable.Property) bool { return p.Ion == ion.Name }) &&
			!slices.ContainsFunc(defaults, func(p cable.Property) bool { return sameQuantity(p, reversal) }) {
			defaults = append(defaults, reversal)
		}
	}
	return defaults
}

func sameQuantity(a, b cable.Property) bool { return a.Quantity == b.Quantity && a.Ion == b.Ion }

// A varying parameter has a value on each piece of a region, given the CV's
// cable and the region's that the piece is part of.
type varying struct {
	name  string
	value func(ofCV, ofRegion morph.Cable) float64
}

// density paints a mechanism. Where Arbor would not give each CV the same
// parameters as here, it paints the CVs one by one.
func (t *translation) density(out *cable.Decor, where label.Region, d cable.Density) {
	m, r := t.mechanism(d.Mechanism)
	cables, perCV := must(t.scope.Cables(where))(t), t.model.Properties.ScaleEachCV && len(d.Scales) > 0
	if r.own.Kind == ir.Reversal {
		t.fail(diag.Errorf("export-conventions", d.Mechanism.At, "Arbor cannot paint %q, which writes a reversal potential; make it the ion's method", d.Mechanism.Name))
	}
	onBranch := byBranch(cables)
	perCV = perCV || slices.ContainsFunc(d.Scales, func(s cable.ParameterScale) bool { return t.tabled(s.Scale) })
	var parameters []varying
	set := func(name string, byCV map[morph.Cable]float64) {
		var values []float64
		for c, value := range byCV {
			if slices.ContainsFunc(onBranch[c.Branch], func(painted morph.Cable) bool { return painted.Prox < c.Dist && c.Prox < painted.Dist }) {
				values = append(values, value)
			}
		}
		if values = slices.Compact(values); len(values) == 1 {
			m.Parameters = withParameter(m.Parameters, name, values[0])
		} else if len(values) > 1 {
			perCV, parameters = true, append(parameters, varying{name, func(c, _ morph.Cable) float64 { return byCV[c] }})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.printed.Initial)) {
		set(name, t.initialConcentration(r, r.printed.Initial[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(r.switches)) {
		set(r.field(name), t.nernst[r.switches[name]])
	}
	if !perCV {
		scales := slices.Clone(d.Scales)
		for i, s := range scales {
			scales[i] = cable.ParameterScale{Name: r.field(s.Name), Scale: t.labels.scale(s.Scale)}
		}
		out.Paint(t.labels.region(where), cable.Density{Mechanism: m, Scales: scales})
		return
	}
	for _, s := range d.Scales {
		scale, base := must(t.scope.Scale(s.Scale))(t), parameterValue(d.Mechanism, r.own, s.Name)
		parameters = append(parameters, varying{r.field(s.Name), func(ofCV, ofRegion morph.Cable) float64 {
			if t.model.Properties.ScaleEachCV {
				return base * scale(ofCV)
			}
			return base * scale(ofRegion)
		}})
	}
	t.report(diag.Notef("export-explicit", d.Mechanism.At, "%q is painted CV by CV, since Arbor would not vary it along a branch; export again if you change the CV policy", d.Mechanism.Name))
	t.paintEachCV(out, onBranch, m, parameters)
}

func parameterValue(m cable.Mechanism, source *ir.Mechanism, name string) (value float64) {
	for _, f := range source.Fields {
		if f.Name == name {
			value = f.Default
		}
	}
	for _, p := range m.Parameters {
		if p.Name == name {
			value = p.Value
		}
	}
	return value
}

// initialConcentration gives a concentration on each cable of each CV.
func (t *translation) initialConcentration(r resolved, s ir.Symbol) map[morph.Cable]float64 {
	quantity := cable.IonInternalConcentration
	if s.Quantity == ir.IonOutside {
		quantity = cable.IonExternalConcentration
	}
	return byCable(must(t.session.Simulator.PropertyField(t.model, quantity, cmp.Or(r.ions[s.Name], s.Name)))(t))
}

func byBranch(cables []morph.Cable) map[int][]morph.Cable {
	onBranch := map[int][]morph.Cable{}
	for _, c := range cables {
		onBranch[c.Branch] = append(onBranch[c.Branch], c)
	}
	return onBranch
}

// eachPiece visits a region's part of each cable of each CV.
func (t *translation) eachPiece(onBranch map[int][]morph.Cable, visit func(piece, ofCV, ofRegion morph.Cable)) {
	layout := t.layout()
	if t.err != nil {
		return
	}
	for i := range layout.Len() {
		for _, ofCV := range layout.Cables(i) {
			for _, ofRegion := range onBranch[ofCV.Branch] {
				if piece := (morph.Cable{Branch: ofCV.Branch, Prox: max(ofCV.Prox, ofRegion.Prox), Dist: min(ofCV.Dist, ofRegion.Dist)}); piece.Prox < piece.Dist {
					visit(piece, ofCV, ofRegion)
				}
			}
		}
	}
}

// paintEachCV paints a region's part of each CV, and joins the parts whose values agree.
func (t *translation) paintEachCV(out *cable.Decor, onBranch map[int][]morph.Cable, m cable.Mechanism, parameters []varying) {
	var order []cable.Mechanism
	parts := map[string][]morph.Cable{}
	t.eachPiece(onBranch, func(piece, ofCV, ofRegion morph.Cable) {
		here := m
		for _, p := range parameters {
			here.Parameters = withParameter(here.Parameters, p.name, p.value(ofCV, ofRegion))
		}
		key := fmt.Sprint(here.Parameters)
		if parts[key] == nil {
			order = append(order, here)
		}
		parts[key] = append(parts[key], piece)
	})
	for _, here := range order {
		out.Paint(cableRegion(parts[fmt.Sprint(here.Parameters)]), cable.Density{Mechanism: here})
	}
}

// placements gives each synapse that events reach a label of its own, since an
// event generator in Arbor reaches only one.
func (t *translation) placements(out *cable.Decor) {
	reached, count := map[string]bool{}, map[string]int{}
	for _, e := range t.model.Events {
		reached[e.Target], t.targets[e.Target] = true, nil
	}
	sites := make([][]morph.Location, len(t.model.Decor.Placements))
	for i, p := range t.model.Decor.Placements {
		if _, ok := p.Item.(cable.Synapse); ok && reached[p.Label] {
			sites[i] = must(t.scope.Locations(p.Locset))(t)
			count[p.Label] += len(sites[i])
		}
		t.sites.of(p.Label)
	}
	for i, p := range t.model.Decor.Placements {
		name, item := t.sites.of(p.Label), p.Item
		switch x := item.(type) {
		case cable.Synapse:
			x.Mechanism = t.point(p, x.Mechanism)
			item = x
		case cable.Junction:
			x.Mechanism = t.point(p, x.Mechanism)
			item = x
		}
		if len(sites[i]) == 0 || count[p.Label] == 1 {
			if out.Place(t.labels.locset(p.Locset), item, name); len(sites[i]) == 1 {
				t.targets[p.Label] = []string{name}
			}
			continue
		}
		for _, at := range sites[i] {
			own := t.sites.fresh(fmt.Sprintf("%s.%d", name, len(t.targets[p.Label])))
			out.Place(label.Location(at.Branch, at.Pos), item, own)
			t.targets[p.Label] = append(t.targets[p.Label], own)
		}
	}
	if !placed[cable.Detector](t.model.Decor) {
		t.report(diag.Notef("export-no-detector", diag.Pos{}, "the model has no threshold detector, so the script will record no spikes"))
	}
}

func placed[T cable.Placeable](d cable.Decor) bool {
	return slices.ContainsFunc(d.Placements, func(p cable.Placement) bool {
		_, ok := p.Item.(T)
		return ok
	})
}

// checkPools warns of an ion that is used beyond the pools that write its concentration.
func (t *translation) checkPools() {
	pools, users := map[ir.Symbol][]label.Region{}, map[string][]label.Region{}
	var written []ir.Symbol
	for _, p := range t.model.Decor.Paintings {
		d, ok := p.Item.(cable.Density)
		if !ok {
			continue
		}
		m := t.resolve(d.Mechanism.Name).own
		for _, ion := range m.Ions {
			users[ion.Name] = append(users[ion.Name], p.Region)
		}
		for _, w := range m.Writes {
			if pools[w.To] == nil {
				written = append(written, w.To)
			}
			pools[w.To] = append(pools[w.To], p.Region)
		}
	}
	for _, s := range written {
		bare := must(t.scope.Cables(label.Difference(label.Join(users[s.Name]...), label.Join(pools[s]...))))(t)
		if i := slices.IndexFunc(bare, func(c morph.Cable) bool { return c.Prox < c.Dist }); i >= 0 {
			t.report(diag.Warningf("export-pool", diag.Pos{},
				"the ion %s is used on branch %d, where no pool writes its concentration; there Arbor may let it fall to 0 or NaN, where Cablescope keeps the initial value; paint the pool wherever the ion is used",
				s.Name, bare[i].Branch))
		}
	}
}
