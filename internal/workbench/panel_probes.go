package workbench

import (
	"cmp"
	"fmt"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

var probeTitles = map[cable.ProbeKind]string{
	cable.ProbeVoltage:                "Voltage",
	cable.ProbeCVVoltage:              "Voltage of the CV",
	cable.ProbeAxialCurrent:           "Axial current",
	cable.ProbeIonCurrentDensity:      "Current density of an ion",
	cable.ProbeTotalIonCurrentDensity: "Ionic current density",
	cable.ProbeIonInside:              "Inside concentration",
	cable.ProbeIonOutside:             "Outside concentration",
	cable.ProbeDensityState:           "State of a channel",
	cable.ProbePointState:             "State of a synapse",
	cable.ProbePointStateCell:         "State of every synapse",
	cable.ProbeVoltageCell:            "Voltage",
	cable.ProbeIonCurrentCell:         "Current of an ion",
	cable.ProbeTotalIonCurrentCell:    "Ionic current",
	cable.ProbeTotalCurrentCell:       "Membrane current",
	cable.ProbeStimulusCurrentCell:    "Stimulus current",
	cable.ProbeIonInsideCell:          "Inside concentration",
	cable.ProbeIonOutsideCell:         "Outside concentration",
	cable.ProbeDensityStateCell:       "State of a channel",
}

func probeOptions() (options []form.Option) {
	for _, info := range cable.ProbeKinds() {
		option := form.Option{Value: string(info.Kind), Label: cmp.Or(probeTitles[info.Kind], string(info.Kind)), Group: "At locations, as traces"}
		if info.Cables {
			option.Label, option.Group = option.Label+" everywhere", "On the whole cell, as colour"
		}
		options = append(options, option)
	}
	return options
}

func probeID(i int) string { return fmt.Sprintf("probe-%d", i) }

func (b *Bench) probeNames() (names []string) {
	for _, p := range b.doc().Probes {
		names = append(names, p.Name)
	}
	return names
}

func (b *Bench) addProbe(kind cable.ProbeKind, at string) {
	p := b.withKind(model.Probe{Name: freshName("probe", b.probeNames()), At: at}, kind)
	b.showTab("run")
	b.Form.ShowRow("probes", len(b.doc().Probes))
	b.reveal("probes", probeID(len(b.doc().Probes)))
	b.edit(func(d *model.Document) { d.Probes = with(d.Probes, p) })
}

// withKind returns a probe with just the fields that a kind needs, filled in sensibly.
func (b *Bench) withKind(old model.Probe, kind cable.ProbeKind) model.Probe {
	info, _ := kind.Info()
	p := model.Probe{Name: old.Name, Kind: kind}
	if info.Locset {
		p.At = cmp.Or(old.At, b.cell.shape.Site)
	}
	if info.Ion {
		p.Ion = cmp.Or(old.Ion, "na")
	}
	if info.Target {
		p.Target = cmp.Or(placedLabels[cable.Synapse](b.ownDecor())...)
	}
	if info.State {
		for _, name := range b.probedMechanisms(kind) {
			if state := cmp.Or(b.stateNames(name)...); p.State == "" {
				p.Mechanism, p.State = name, state
			}
		}
	}
	if info.Cables {
		p.Interval = filmInterval(b.doc(), b.cell.check.CVs.Count)
	}
	return p
}

// probedMechanisms lists the mechanisms on the cell whose states a kind of probe can record.
func (b *Bench) probedMechanisms(kind cable.ProbeKind) (names []string) {
	points := kind == cable.ProbePointState || kind == cable.ProbePointStateCell
	for _, value := range b.ownDecor().values {
		painting, _ := value.(cable.Painting)
		placement, _ := value.(cable.Placement)
		density, _ := painting.Item.(cable.Density)
		synapse, _ := placement.Item.(cable.Synapse)
		name := density.Mechanism.Name
		if points {
			name = synapse.Mechanism.Name
		}
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (b *Bench) stateNames(mechanism string) (names []string) {
	info, _ := b.mechanismInfo(mechanism)
	for _, f := range slices.Concat(info.States, info.Assigned) {
		names = append(names, f.Name)
	}
	return names
}

func (b *Bench) probeBlocks() []form.Block {
	return append(b.paged("probes", len(b.doc().Probes), b.probeCard),
		addField("add-probe", "Record something else", probeOptions(), func(kind string) { b.addProbe(cable.ProbeKind(kind), "") }),
		form.Buttons{b.pickButton(form.Button{ID: "place-probe", Label: "Place a voltage probe", Icon: "target"}, "place a probe", func(at string) { b.place("probe", at) })})
}

func (b *Bench) probeCard(i int) form.Card {
	p := b.doc().Probes[i]
	return form.Card{
		ID: probeID(i), Title: p.Name, Detail: cmp.Or(shortExpression(p.At), p.Target, "everywhere"),
		Fault: bare(b.faults(probeSource(i), nil)), Marked: b.underPointer(p.At), Point: b.pointAt(p.At),
		Remove: func() { b.edit(func(d *model.Document) { d.Probes = without(d.Probes, i) }) },
		Body:   func() []form.Block { return b.probeForm(i) },
	}
}

func (b *Bench) probeForm(i int) []form.Block {
	p, id := b.doc().Probes[i], probeID(i)
	set := func() {
		b.edit(func(d *model.Document) { d.Probes = replaced(d.Probes, i, func(old *model.Probe) { *old = p }) })
	}
	choice := func(key, name string, at *string, values []string) form.Field {
		return form.ChoiceField(id+"-"+key, name, *at, form.Options(values...), func(value string) {
			if *at = value; key == "mechanism" {
				p.State = cmp.Or(b.stateNames(value)...)
			}
			set()
		})
	}
	blocks := []form.Block{
		nameField(id+"-name", "Name", p.Name, b.probeNames(), func(name string) { p.Name = name; set() }),
		form.ChoiceField(id+"-kind", "Records", string(p.Kind), probeOptions(), func(kind string) {
			p = b.withKind(p, cable.ProbeKind(kind))
			set()
		}),
	}
	info, _ := p.Kind.Info()
	if info.Locset {
		blocks = append(blocks, b.locsetField(id+"-at", "Locations", p.At, func(l label.Locset) { p.At = l.String(); set() }))
	}
	if info.Target {
		blocks = append(blocks, choice("target", "Synapse", &p.Target, placedLabels[cable.Synapse](b.ownDecor())))
	}
	if info.Ion {
		blocks = append(blocks, choice("ion", "Ion", &p.Ion, ionNames(b.doc())))
	}
	if info.State {
		blocks = append(blocks, choice("mechanism", "Mechanism", &p.Mechanism, b.probedMechanisms(p.Kind)), choice("state", "State", &p.State, b.stateNames(p.Mechanism)))
	}
	var interval *float64
	if p.Interval > 0 {
		interval = new(p.Interval)
	}
	return append(blocks, form.OptionalField(id+"-interval", "Sample every", "ms", interval, "as the run", func(x *float64) {
		p.Interval = valueOr(x, 0)
		set()
	}, form.Positive))
}
