package cable

import (
	"context"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/mechanism/gating"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/solver/kernel"
)

// Settle runs a model for the settings' duration without its current clamps and
// events, and linearises it about the state that it reaches.
//
// With gating, the states of each mechanism follow a small change in voltage, so
// the cell can resonate. Without, they stay as they are at rest. Concentrations and
// reversal potentials stay fixed either way. A cell with gap junctions is not a
// tree, and is refused.
func (s *Simulator) Settle(ctx context.Context, m Model, settings Settings, gating bool) (*Rest, error) {
	if len(m.Connections) > 0 {
		return nil, diag.Errorf("cable-loop", m.Connections[0].At, "impedance is solved on a tree, and a gap junction makes a loop; remove the junctions")
	}
	if err := settings.check(); err != nil {
		return nil, err
	}
	m = m.Unstimulated()
	l, err := s.lower(ctx, &m)
	if err != nil {
		return nil, err
	}
	w := &settling{lowering: l, samplers: map[kernel.Signal]*sampler{}, end: math.Ceil(settings.Duration/settings.Dt) * settings.Dt}
	voltage, slope := kernel.Signal{Kind: kernel.Voltage}, kernel.Signal{Kind: kernel.TotalSlope}
	w.watch(voltage, nil, driftSamples)
	w.watch(slope, nil, 1)
	if gating {
		w.watchGates()
	}
	if err := w.run(ctx, &s.engine, settings); err != nil {
		return nil, err
	}
	r := &Rest{mesh: l.mesh, face: l.out.Face}
	for i, area := range l.mesh.Area {
		late := w.samplers[voltage].traces[0].Values[i][driftSamples*9/10:]
		r.Voltage, r.Drift = append(r.Voltage, w.last(voltage, i)), max(r.Drift, slices.Max(late)-slices.Min(late))
		r.capacitance, r.conductance = append(r.capacitance, l.out.Capacitance.At(i)*area*1e-3), append(r.conductance, 0)
		if area > 0 {
			r.conductance[i] = w.last(slope, i) * area * toNanoamps
		}
	}
	r.gates, err = w.gates(ctx)
	return r, err
}

// driftSamples is how many times the voltage is sampled while the cell settles.
const driftSamples = 20

// A settling is a run that records the state at its end.
type settling struct {
	*lowering
	end      float64 // ms
	samplers map[kernel.Signal]*sampler
	order    []*sampler // beside out.Recordings
	gated    []gated
}

// A gated is a mechanism whose states affect its current.
type gated struct {
	*gating.Linear
	kernel.Use
	field          kernel.Signal // of one of its fields, without the name
	cvs            []int32
	toMicrosiemens func(instance int) float64
}

// watch records a signal at the given sites, or at every CV, at the start and so many times after.
func (w *settling) watch(signal kernel.Signal, sites []int32, times int) {
	if w.samplers[signal] != nil {
		return
	}
	if sites == nil {
		sites = upTo(len(w.out.Parent))
	}
	terms, trace := make([]kernel.Term, len(sites)), &Trace{Name: "resting state", Locations: make([]morph.Location, len(sites))}
	for i, site := range sites {
		terms[i] = kernel.Term{Signal: w.signal(signal), Site: site, Weight: 1, Last: true}
		if signal.Kind != kernel.PointField {
			trace.Locations[i] = w.mesh.Middle(int(site))
		}
	}
	w.samplers[signal] = &sampler{interval: w.end / float64(times), traces: []*Trace{trace}, width: len(sites), own: true}
	w.order, w.out.Recordings = append(w.order, w.samplers[signal]), append(w.out.Recordings, terms)
}

func upTo(n int) []int32 {
	all := make([]int32, n)
	for i := range all {
		all[i] = int32(i)
	}
	return all
}

// last returns the final value of a watched signal at the i-th of its sites.
func (w *settling) last(signal kernel.Signal, i int) float64 {
	values := w.samplers[signal].traces[0].Values[i]
	return values[len(values)-1]
}

func (w *settling) run(ctx context.Context, engine *kernel.Engine, settings Settings) (err error) {
	settings.Duration, settings.Progress = w.end+settings.Dt, nil // no sample is taken at the duration itself
	r := &runner{lowering: w.lowering, Settings: settings, samplers: w.order, result: &Result{CVCount: len(w.out.Parent)}}
	if err := allocate(r.samplers, settings.Duration); err != nil {
		return err
	}
	if r.run, err = engine.Start(&w.out, settings.Dt, settings.Exact); err != nil {
		return err
	}
	return r.finish(ctx)
}

// watchGates records all that the mechanisms' derivatives read.
func (w *settling) watchGates() {
	add := func(g gated, sites []int32) {
		if g.Linear = gating.Linearise(g.Mechanism); g.Linear == nil || len(sites) == 0 {
			return
		}
		w.gated = append(w.gated, g)
		for _, symbol := range g.Reads() {
			if signal, ok := g.signal(symbol); ok && signal.Kind == kernel.IonValue {
				w.watch(signal, nil, 1)
			} else if ok {
				w.watch(signal, sites, 1)
			}
		}
	}
	for i, d := range w.out.Densities {
		scale := func(j int) float64 { return d.Cover.At(j) * w.mesh.Area[d.CVs[j]] * toNanoamps }
		add(gated{Use: d.Use, field: kernel.Signal{Kind: kernel.DensityField, Index: i}, cvs: d.CVs, toMicrosiemens: scale}, d.CVs)
	}
	for i, p := range w.out.Points {
		add(gated{Use: p.Use, field: kernel.Signal{Kind: kernel.PointField, Index: i}, cvs: p.CVs, toMicrosiemens: p.Weight.At}, upTo(len(p.CVs)))
	}
}

// signal returns the signal that gives a symbol, if it is a field or an ion's value that can change.
func (g gated) signal(symbol ir.Symbol) (kernel.Signal, bool) {
	if symbol.OfIon() {
		return kernel.Signal{Kind: kernel.IonValue, Symbol: symbol}, symbol.Quantity != ir.IonCharge
	}
	f, _ := g.Mechanism.Field(symbol.Name)
	g.field.Symbol = symbol
	return g.field, symbol.Quantity == ir.Variable && (f.Role == ir.State || f.Role == ir.Assigned)
}

// value returns what one instance of a mechanism reads for a symbol, at rest.
func (w *settling) value(g gated, instance int, symbol ir.Symbol) float64 {
	cv := int(g.cvs[instance])
	if signal, ok := g.signal(symbol); ok && signal.Kind == kernel.IonValue {
		return w.last(signal, cv)
	} else if ok {
		return w.last(signal, instance)
	}
	switch symbol.Quantity {
	case ir.Variable:
		if values := g.Values[symbol.Name]; values != nil {
			return values.At(instance)
		}
		f, _ := g.Mechanism.Field(symbol.Name)
		return f.Default
	case ir.IonCharge:
		ion, _ := w.properties.Ion(symbol.Name)
		return float64(ion.Charge)
	case ir.Celsius:
		return w.out.Celsius.At(cv)
	case ir.Diameter:
		return w.out.Diameter.At(cv)
	case ir.Area:
		return w.out.Area.At(cv)
	case ir.Time:
		return w.end
	}
	return w.last(kernel.Signal{Kind: kernel.Voltage}, cv)
}

func (w *settling) gates(ctx context.Context) ([]gate, error) {
	var gates []gate
	for _, g := range w.gated {
		for i, cv := range g.cvs {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			response := g.At(func(symbol ir.Symbol) float64 { return w.value(g, i, symbol) })
			gates = append(gates, gate{response, cv, g.toMicrosiemens(i)})
		}
	}
	return gates, nil
}
