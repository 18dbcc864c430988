package panels

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/recipe"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// probeForms adds and edits the probes.
type probeForms struct{ kit }

var probeTitles = map[cable.ProbeKind]string{
	cable.ProbeVoltage:                "Voltage",
	cable.ProbeCVVoltage:              "Voltage of the CV",
	cable.ProbeAxialCurrent:           "Axial current",
	cable.ProbeIonCurrentDensity:      "Current density of an ion",
	cable.ProbeTotalIonCurrentDensity: "Ionic current density",
	cable.ProbeIonInside:              "Inside concentration",
	cable.ProbeIonReversal:            "Reversal potential",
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
	cable.ProbeIonReversalCell:        "Reversal potential",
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

func (b probeForms) addProbe(kind cable.ProbeKind, at string) {
	p := b.withKind(model.Probe{At: at}, kind)
	p.Name = edit.FreshName(probeName(p), b.probeNames())
	b.Shell.ShowTab("run")
	b.Form.ShowRow("probes", len(b.Work.Doc().Probes))
	b.reveal("probes", probeID(len(b.Work.Doc().Probes)))
	b.Work.Edit(func(d *model.Document) { d.Probes = edit.With(d.Probes, p) })
}

// probeName says what a new probe records.
func probeName(p model.Probe) string {
	title := strings.ToLower(cmp.Or(probeTitles[p.Kind], "probe"))
	if p.State != "" {
		return p.State
	}
	return strings.TrimSpace(p.Ion + " " + strings.TrimSuffix(title, " of an ion"))
}

// changingIon returns an ion for which a kind of probe will show something: one whose
// current or concentration a mechanism on the cell writes.
func (b probeForms) changingIon(kind cable.ProbeKind) string {
	wanted := []string{"inside", "outside"}
	switch kind {
	case cable.ProbeIonCurrentDensity, cable.ProbeIonCurrentCell:
		wanted = []string{"current"}
	case cable.ProbeIonOutside, cable.ProbeIonOutsideCell:
		slices.Reverse(wanted)
	}
	for _, what := range wanted {
		for _, name := range b.probedMechanisms(cable.ProbeDensityState) {
			info, _ := b.Cell.MechanismInfo(name)
			if i := slices.IndexFunc(info.Ions, func(ion mech.Ion) bool { return slices.Contains(ion.Writes, what) }); i >= 0 {
				return info.Ions[i].Name
			}
		}
	}
	return "na"
}

// withKind returns a probe with just the fields that a kind needs, filled in sensibly.
func (b probeForms) withKind(old model.Probe, kind cable.ProbeKind) model.Probe {
	info, _ := kind.Info()
	p := model.Probe{Name: old.Name, Kind: kind}
	if info.Locset {
		p.At = cmp.Or(old.At, b.Cell.Shape.Site)
	}
	if info.Ion {
		p.Ion = cmp.Or(old.Ion, b.changingIon(kind))
	}
	if info.Target {
		p.Target = cmp.Or(edit.PlacedLabels[cable.Synapse](b.Work.OwnDecor())...)
	}
	if info.State {
		for _, name := range b.probedMechanisms(kind) {
			if state := cmp.Or(b.stateNames(name)...); p.State == "" {
				p.Mechanism, p.State = name, state
			}
		}
	}
	if info.Cables {
		p.Interval = workbench.FilmInterval(b.Work.Doc(), b.Cell.Check.CVs.Count)
	}
	return p
}

// probedMechanisms lists the mechanisms on the cell whose states a kind of probe can record.
func (b probeForms) probedMechanisms(kind cable.ProbeKind) (names []string) {
	points := kind == cable.ProbePointState || kind == cable.ProbePointStateCell
	for _, value := range b.Work.OwnDecor().Values {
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

func (b probeForms) stateNames(mechanism string) (names []string) {
	info, _ := b.Cell.MechanismInfo(mechanism)
	for _, f := range slices.Concat(info.States, info.Assigned) {
		names = append(names, f.Name)
	}
	return names
}

func (b probeForms) blocks() []form.Block {
	return append(b.paged("probes", len(b.Work.Doc().Probes), b.probeCard),
		addField("add-probe", "Record something else", probeOptions(), func(kind string) { b.addProbe(cable.ProbeKind(kind), "") }),
		form.Buttons{b.Stage.PickButton(form.Button{ID: "place-probe", Label: "Place a voltage probe", Icon: "target"}, "place a probe", func(at string) { b.addProbe(cable.ProbeVoltage, at) })})
}

func (b probeForms) probeCard(i int) form.Card {
	p := b.Work.Doc().Probes[i]
	return form.Card{
		ID: probeID(i), Title: p.Name, Detail: cmp.Or(recipe.Spot(p.At), p.Target, "everywhere"),
		Fault: ops.Bare(b.Cell.Faults(edit.ProbeSource(i), nil)), Marked: b.Stage.UnderPointer(p.At), Point: b.Stage.PointAt(p.At),
		Remove: func() { b.Work.Edit(func(d *model.Document) { d.Probes = edit.Without(d.Probes, i) }) },
		Body:   func() []form.Block { return b.probeForm(i) },
	}
}

func (b probeForms) probeForm(i int) []form.Block {
	p, id := b.Work.Doc().Probes[i], probeID(i)
	set := func() {
		b.Work.Edit(func(d *model.Document) { d.Probes = edit.Replaced(d.Probes, i, func(old *model.Probe) { *old = p }) })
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
		blocks = append(blocks, choice("target", "Synapse", &p.Target, edit.PlacedLabels[cable.Synapse](b.Work.OwnDecor())))
	}
	if info.Ion {
		blocks = append(blocks, choice("ion", "Ion", &p.Ion, edit.IonNames(b.Work.Doc())))
	}
	if info.State {
		blocks = append(blocks, choice("mechanism", "Mechanism", &p.Mechanism, b.probedMechanisms(p.Kind)), choice("state", "State", &p.State, b.stateNames(p.Mechanism)))
	}
	var interval *float64
	if p.Interval > 0 {
		interval = new(p.Interval)
	}
	return append(blocks, form.OptionalField(id+"-interval", "Sample every", "ms", interval, "as the run", func(x *float64) {
		p.Interval = edit.ValueOr(x, 0)
		set()
	}, form.Positive))
}
