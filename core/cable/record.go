package cable

import (
	"cmp"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/solver/fvm"
	"cablescope/internal/solver/kernel"
)

// From the kernel's mA/cm², to A/m² and to nA on each µm².
const (
	toAmpsPerSquareMetre = 10
	toNanoamps           = 1e-2
)

// A recorder finds the sites of one probe, and the terms that give each one's value.
type recorder struct {
	*lowering
	Probe
	info  ProbeInfo
	trace Trace
	terms []kernel.Term
}

// record resolves a probe.
func (l *lowering) record(p Probe) (*recorder, error) {
	r := &recorder{lowering: l, Probe: p}
	if err := r.check(); err != nil {
		return nil, diag.At(p.At, err)
	}
	r.trace = Trace{Name: p.Name, Kind: p.Kind, Unit: r.info.Unit}
	return r, diag.At(p.At, r.resolve())
}

func (r *recorder) check() error {
	var known bool
	if r.info, known = r.Kind.Info(); !known {
		var kinds []string
		for _, k := range probeKinds {
			kinds = append(kinds, string(k.Kind))
		}
		return diag.Errorf("cable-probe", r.At, "there is no probe kind %q%s", r.Kind, suggest.Hint(string(r.Kind), kinds))
	}
	for _, f := range []struct {
		key           string
		needed, given bool
	}{
		{"at", r.info.Locset, !r.Locset.IsZero()}, {"target", r.info.Target, r.Target != ""}, {"ion", r.info.Ion, r.Ion != ""},
		{"mechanism", r.info.State, r.Mechanism != ""}, {"state", r.info.State, r.State != ""},
	} {
		if f.needed && !f.given {
			return diag.Errorf("cable-probe", r.At, "the probe %q is of kind %s, which needs %q", r.Name, r.Kind, f.key)
		} else if f.given && !f.needed {
			return diag.Errorf("cable-probe", r.At, "the probe %q is of kind %s, which takes no %q", r.Name, r.Kind, f.key)
		}
	}
	switch {
	case r.info.Ion:
		return r.checkIon(r.Ion, r.At)
	case r.info.State:
		return r.checkState()
	}
	return nil
}

func (r *recorder) checkState() error {
	if r.info.Target {
		if err := checkLabel[Synapse](r.lowering, "synapse", r.Target, r.At); err != nil {
			return err
		}
	}
	m, _, err := r.catalogue.Resolve(r.Mechanism)
	if err != nil {
		return err
	}
	if states := m.FieldNames(ir.State, ir.Assigned); !slices.Contains(states, r.State) {
		return diag.Errorf("cable-probe", r.At, "%q has no state %q%s", r.Mechanism, r.State, suggest.Hint(r.State, states))
	}
	if f, _ := m.Field(r.State); f.Role == ir.Assigned {
		r.info.Unit = f.Unit
	}
	return nil
}

func (r *recorder) resolve() error {
	ion := func(q ir.Quantity) kernel.Signal {
		return kernel.Signal{Kind: kernel.IonValue, Symbol: ir.Symbol{Quantity: q, Name: r.Ion}}
	}
	switch r.Kind {
	case ProbeVoltage:
		return r.blends(r.axial.Voltage)
	case ProbeAxialCurrent:
		return r.blends(r.axial.Current)
	case ProbeCVVoltage, ProbeVoltageCell:
		return r.values(kernel.Signal{Kind: kernel.Voltage}, false)
	case ProbeTotalIonCurrentDensity, ProbeTotalIonCurrentCell:
		return r.values(kernel.Signal{Kind: kernel.TotalCurrent}, true)
	case ProbeIonCurrentDensity, ProbeIonCurrentCell:
		return r.values(ion(ir.IonCurrent), true)
	case ProbeIonInside, ProbeIonInsideCell:
		return r.values(ion(ir.IonInside), false)
	case ProbeIonOutside, ProbeIonOutsideCell:
		return r.values(ion(ir.IonOutside), false)
	case ProbeIonReversal, ProbeIonReversalCell:
		return r.values(ion(ir.IonReversal), false)
	case ProbeDensityState, ProbeDensityStateCell:
		return r.densityStates()
	case ProbePointState, ProbePointStateCell:
		r.pointStates()
	default:
		r.netCurrents()
	}
	return nil
}

// signal returns the index of a signal, added on first use.
func (l *lowering) signal(s kernel.Signal) int32 {
	i := slices.Index(l.out.Signals, s)
	if i < 0 {
		i, l.out.Signals = len(l.out.Signals), append(l.out.Signals, s)
	}
	return int32(i)
}

func (r *recorder) add(s kernel.Signal, site int32, weight float64) {
	r.terms = append(r.terms, kernel.Term{Signal: r.signal(s), Site: site, Weight: weight})
}

// atLocation and onCable finish the value of one site.
func (r *recorder) atLocation(at morph.Location) {
	r.terms[len(r.terms)-1].Last, r.trace.Locations = true, append(r.trace.Locations, at)
}

func (r *recorder) onCable(c morph.Cable) {
	r.terms[len(r.terms)-1].Last, r.trace.Cables = true, append(r.trace.Cables, c)
}

func (r *recorder) blends(blend func(morph.Location) fvm.Blend) error {
	sites, err := r.scope.Locations(r.Locset)
	for _, at := range sites {
		b := blend(at)
		for i, cv := range b.CVs {
			r.add(kernel.Signal{Kind: kernel.Voltage}, cv, b.Weights[i])
		}
		r.atLocation(at)
	}
	return err
}

// values records a signal of the CV at each site. A current is a density at a
// location, and a total on a cable.
func (r *recorder) values(s kernel.Signal, current bool) error {
	exists := func(int32) bool { return true }
	if r.info.Ion {
		support, tracked := r.ionSupport(r.Ion), current || r.tracked(s.Symbol)
		exists = func(cv int32) bool { return tracked && support[cv] }
	}
	weight := func(conversion float64) float64 {
		if current {
			return conversion
		}
		return 1
	}
	if r.info.Cables {
		for _, p := range r.mesh.Pieces {
			if exists(p.CV) && (p.Area > 0 || s.Kind == kernel.Voltage) {
				r.add(s, p.CV, weight(p.Area*toNanoamps))
				r.onCable(p.Cable)
			}
		}
		return nil
	}
	sites, err := r.scope.Locations(r.Locset)
	for _, at := range sites {
		if cv := r.mesh.Host(at); exists(cv) {
			r.add(s, cv, weight(toAmpsPerSquareMetre))
			r.atLocation(at)
		}
	}
	return err
}

func (r *recorder) densityStates() error {
	index := slices.IndexFunc(r.densities, func(d density) bool { return d.name == r.Mechanism })
	if index < 0 {
		return nil
	}
	s := kernel.Signal{Kind: kernel.DensityField, Index: index, Symbol: ir.Symbol{Name: r.State}}
	if r.info.Cables {
		pieces, err := r.pieces(r.densities[index])
		for _, p := range pieces {
			r.add(s, p.CV, 1)
			r.onCable(p.Cable)
		}
		return err
	}
	sites, err := r.scope.Locations(label.RestrictTo(r.Locset, label.Join(regions(r.densities[index].coats)...)))
	for _, at := range sites {
		cv := r.mesh.Host(at)
		if _, there := slices.BinarySearch(r.out.Densities[index].CVs, cv); there {
			r.add(s, cv, 1)
			r.atLocation(at)
		}
	}
	return err
}

func (r *recorder) pointStates() {
	var targets []int
	for target, s := range r.synapses {
		if s.mechanism == r.Mechanism && (!r.info.Target || s.label == r.Target) {
			targets = append(targets, target)
		}
	}
	slices.SortFunc(targets, func(a, b int) int { return cmp.Or(r.synapses[a].at.Compare(r.synapses[b].at), a-b) })
	for _, target := range targets {
		s := r.synapses[target]
		r.add(kernel.Signal{Kind: kernel.PointField, Index: s.point, Symbol: ir.Symbol{Name: r.State}}, int32(s.instance), 1)
		r.atLocation(s.at)
		r.trace.Points = append(r.trace.Points, PointInfo{target, int(r.out.Points[s.point].Multiplicity[s.instance])})
	}
}

// netCurrents records what the clamps inject into each CV. For the total
// current it adds what flows in axially, since both must leave by the membrane.
// A CV's cables share its current by area.
func (r *recorder) netCurrents() {
	voltage, injected := kernel.Signal{Kind: kernel.Voltage}, map[int32][]int32{}
	for _, c := range r.out.Clamps {
		injected[c.CV] = append(injected[c.CV], c.Waveform)
	}
	for _, p := range r.mesh.Pieces {
		if p.Area == 0 {
			continue
		}
		share, faces := p.Area/r.mesh.Area[p.CV], 0.0
		inflow := func(from, face int32) {
			r.add(voltage, from, share*r.out.Face[face])
			faces += r.out.Face[face]
		}
		if r.Kind == ProbeTotalCurrentCell {
			if p.CV > 0 {
				inflow(r.mesh.Parent[p.CV], p.CV)
			}
			for _, child := range r.mesh.Layout.Children(int(p.CV)) {
				inflow(int32(child), int32(child))
			}
		}
		r.add(voltage, p.CV, -share*faces)
		for _, waveform := range injected[p.CV] {
			r.add(kernel.Signal{Kind: kernel.Amplitude}, waveform, share)
		}
		r.onCable(p.Cable)
	}
}
