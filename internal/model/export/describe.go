package export

import (
	"cmp"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/csvout"
	"cablescope/internal/format"
	"cablescope/internal/model"
)

// A shape is a morphology as it was exported, kept for the next point.
type shape struct {
	from      *label.Scope
	minRadius float64
	scope     *label.Scope // after widening
	path      string
}

// A translation turns one model into Arbor's terms. It keeps the first error
// that it meets, and what it returns after that does not matter.
type translation struct {
	*exporter
	model      cable.Model
	settings   cable.Settings
	scope      *label.Scope
	labels     *labels
	sites      names                              // the labels of placed items
	targets    map[string][]string                // for a label that events reach, one label for each of its synapses
	catalogues map[string]string                  // the catalogue behind each prefix in use
	nernst     map[string]map[morph.Cable]float64 // for an ion, 1 on the cables where NEURON computes its potential
	err        error
}

func (t *translation) fail(err error) {
	if t.err == nil {
		t.err = err
	}
}

// must returns the value, and keeps the error.
func must[T any](value T, err error) func(*translation) T {
	return func(t *translation) T {
		t.fail(err)
		return value
	}
}

// describe stores a document's ACC files, and returns its entry for simulation.json.
func (e *exporter) describe(doc *model.Document) (fields, error) {
	m, settings, err := e.session.Build(doc, e.sources)
	if err != nil {
		return nil, err
	}
	if !(settings.Duration > 0 && settings.Dt > 0 && settings.SampleInterval >= 0) {
		return nil, diag.Errorf("model-value", diag.Pos{}, `a model needs a "duration" and a "dt" above zero, in ms`)
	}
	if settings.Method == cable.SecondOrder {
		e.report(diag.Warningf("export-method", diag.Pos{},
			"Arbor has only the first-order method, so the script gives the answers of --method first-order; to match the model's own, it needs a much shorter dt, which --dt sets"))
	}
	if err := e.session.Simulator.Check(m); err != nil {
		return nil, err
	}
	cell, err := e.session.Cell(doc, e.sources)
	if err == nil {
		err = e.storeShape(m)
	}
	if err != nil {
		return nil, err
	}
	t := &translation{exporter: e, model: m, settings: settings, scope: e.shape.scope, targets: map[string][]string{}, catalogues: map[string]string{}}
	t.labels = newLabels(t, cell.Listed)
	t.adoptConventions()
	decor := t.decor()
	out := fields{
		"morphology": encode(e.shape.path), "cv_policy": encode(t.policy()),
		"duration": encode(settings.Duration), "dt": encode(settings.Dt),
		"events": encode(t.events()), "junctions": encode(t.junctions()), "probes": encode(t.probes()),
	}
	out["properties"] = encode(t.properties())
	labels := t.labels.dict()
	if t.err != nil {
		return nil, t.err
	}
	for key, part := range map[string]acc.Component{"decor": {Decor: &decor}, "labels": {Labels: labels}} {
		out[key] = encode(e.store(key+".acc", must(part.Format())(t)))
	}
	return out, t.err
}

func (e *exporter) storeShape(m cable.Model) error {
	if e.shape.from == m.Scope && e.shape.minRadius == m.MinRadius {
		return nil
	}
	wide, err := format.Transform(m.Scope.Morphology(), func(p morph.Point) morph.Point {
		p.Radius = max(p.Radius, m.MinRadius)
		return p
	})
	if err != nil {
		return err
	}
	content, err := (&acc.Component{Morphology: wide}).Format()
	e.shape = shape{m.Scope, m.MinRadius, label.Bind(wide, m.Scope.Dict()), e.store("morphology.acc", content)}
	return err
}

type object = map[string]any

func (t *translation) properties() object {
	p, ions := t.model.Properties, []object{}
	for _, ion := range p.Ions {
		ions = append(ions, object{"name": plain(ion.Name), "charge": ion.Charge, "inside": ion.Inside, "outside": ion.Outside, "reversal_potential": ion.ReversalPotential})
	}
	return object{
		"membrane_potential": p.MembranePotential, "temperature": p.Temperature,
		"axial_resistivity": p.AxialResistivity, "membrane_capacitance": p.MembraneCapacitance,
		"ions": ions, "voltage_limit": p.VoltageLimit, "coalesce_synapses": p.CoalesceSynapses,
		"catalogues": t.catalogues,
	}
}

// events lists every time, so that a random schedule is the same in both simulators.
func (t *translation) events() []object {
	events := []object{}
	for _, e := range t.model.Events {
		for targets, n := t.targets[e.Target], 0; n < len(targets); n++ {
			schedule, shared := e.Train(n)
			reached := targets[n : n+1]
			if shared {
				reached, n = targets, len(targets)
			}
			times, err := schedule.Before(t.settings.Duration)
			if t.fail(diag.At(e.At, err)); len(times) > 0 {
				events = append(events, object{"targets": reached, "weight": e.Weight, "times": times})
			}
		}
	}
	return events
}

func (t *translation) junctions() []object {
	junctions := []object{}
	for _, c := range t.model.Connections {
		junctions = append(junctions, object{"between": []string{t.sites.of(c.Between[0]), t.sites.of(c.Between[1])}, "weight": c.Weight})
	}
	return junctions
}

// probes gives, for each probe, the arguments of the calls that make it in Arbor.
func (t *translation) probes() []object {
	probes := []object{}
	for _, p := range t.model.Probes {
		info, _ := p.Kind.Info()
		calls, rest := [][]string{{}}, []string{}
		switch split, ok := t.targets[p.Target]; {
		case info.Locset:
			calls = [][]string{{t.labels.rewrite(p.Locset.String())}}
		case info.Target && ok:
			calls = [][]string{}
			for _, target := range split {
				calls = append(calls, []string{target})
			}
		case info.Target:
			calls = [][]string{{t.sites.of(p.Target)}}
		}
		if info.Ion {
			rest = []string{plain(p.Ion)}
		} else if info.State {
			m := t.resolve(p.Mechanism)
			rest = []string{m.name, m.field(p.State)}
		}
		for i := range calls {
			calls[i] = append(calls[i], rest...)
		}
		title := csvout.Safe(p.Name)
		if info.Unit != "" {
			title += " (" + info.Unit + ")"
		}
		probes = append(probes, object{
			"name": p.Name, "title": title, "kind": strings.ReplaceAll(string(t.probeKind(p)), "-", "_"), "arguments": calls,
			"interval": cmp.Or(p.Interval, t.settings.SampleInterval, t.settings.Dt),
		})
	}
	return probes
}

func (t *translation) probeKind(p cable.Probe) cable.ProbeKind {
	switch p.Kind {
	case cable.ProbeCVVoltage:
		t.report(diag.Warningf("export-probe", p.At, "Arbor has no probe of kind %s; %q records the voltage interpolated at its sites instead", p.Kind, p.Name))
		return cable.ProbeVoltage
	case cable.ProbeTotalIonCurrentDensity, cable.ProbeTotalIonCurrentCell, cable.ProbeTotalCurrentCell:
		if placed[cable.Clamp](t.model.Decor) {
			t.report(diag.Warningf("export-probe", p.At, "in Arbor the probe %q also counts a clamp's current, so it will differ where a clamp injects", p.Name))
		}
	}
	return p.Kind
}
