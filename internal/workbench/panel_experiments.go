package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/internal/model"
	"cablescope/internal/param"
	"cablescope/internal/protocol"
	"cablescope/internal/workbench/form"
)

// An experimentKind is how the panel offers one kind of experiment.
type experimentKind struct {
	key, title, about string
	form              func(experimentForm) []form.Block
}

func experimentKinds() []experimentKind {
	return []experimentKind{
		{"fi", "f–I curve", "Firing rate against current, with the rheobase, input resistance, time constant and spike features.", experimentForm.fi},
		{"sweep", "Sweep", "The model as it is, over a range of one or two of its numbers.", experimentForm.sweep},
		{"impedance", "Impedance", "Input and transfer impedance about rest, and attenuation as colour on the cell.", experimentForm.impedance},
		{"vclamp", "Voltage clamp", "Steps of voltage through a series resistance, and the I–V curve.", experimentForm.voltageClamp},
		{"channels", "Channel curves", "A mechanism's steady states and time constants against voltage.", experimentForm.channels},
		{"convergence", "Convergence", "How far the trace and the spikes move with finer CVs and a shorter step.", experimentForm.convergence},
	}
}

func (b *Bench) experimentTitles() (titles []string) {
	for _, e := range b.doc().Experiments {
		titles = append(titles, e.Title())
	}
	return titles
}

// experimentSections shows one of the document's experiments at a time: the
// choice, then its settings, then its result.
func (b *Bench) experimentSections() []form.Section {
	x, saved := &b.experiments, b.doc().Experiments
	b.dropStaleTrials()
	if len(saved) == 0 {
		return []form.Section{{ID: "experiments", Title: "Experiments", Body: b.firstExperimentBlocks}}
	}
	x.chosen = min(x.chosen, len(saved)-1)
	sections := []form.Section{
		{ID: "experiments", Title: "Experiments", Badge: badge(len(saved)), Body: b.experimentBlocks},
		{ID: "experiment-settings", Title: "Settings", Body: b.experimentSettings},
	}
	if t := x.trials[saved[x.chosen].Title()]; t != nil && t.report != nil {
		sections = append(sections,
			form.Section{ID: "experiment-result", Title: "Result", Wide: true, Body: func() []form.Block { return b.resultBlocks(t) }},
			form.Section{ID: "experiment-rows", Title: "Table", Badge: badge(len(t.report.Rows)), Wide: true, Body: func() []form.Block { return b.rowBlocks(t) }})
	}
	return sections
}

func (b *Bench) firstExperimentBlocks() (blocks []form.Block) {
	for _, kind := range experimentKinds() {
		blocks = append(blocks,
			form.Buttons{{ID: "add-" + kind.key, Label: kind.title, Do: func() { b.addExperiment(kind.key) }}},
			form.Note{Text: kind.about})
	}
	return blocks
}

func (b *Bench) experimentBlocks() []form.Block {
	x := &b.experiments
	var choices form.Buttons
	for i, title := range b.experimentTitles() {
		choices = append(choices, form.Button{
			ID: fmt.Sprintf("experiment-%d", i), Label: cmp.Or(title, "unnamed"), Toggle: true, Pressed: i == x.chosen, Do: func() { b.chooseExperiment(i) },
		})
	}
	var kinds []form.Option
	for _, kind := range experimentKinds() {
		kinds = append(kinds, form.Option{Value: kind.key, Label: kind.title})
	}
	run := form.Button{ID: "run-experiment", Label: "Run the experiment", Icon: "play", Primary: true, Do: enabled(b.cell.shapes.current(), b.runExperiment)}
	if x.running != nil {
		run = form.Button{ID: run.ID, Label: "Cancel " + x.running.request.Experiment.Title(), Icon: "stop", Do: x.running.cancel}
	}
	blocks := []form.Block{choices, addField("add-experiment", "Add another experiment", kinds, b.addExperiment), form.Buttons{run}}
	return append(blocks, b.trialStatus()...)
}

func (b *Bench) chooseExperiment(i int) {
	b.experiments.chosen = i
	b.Form.Discard()
}

func (b *Bench) addExperiment(kind string) {
	e := protocol.Blank(kind)
	for _, k := range experimentKinds() {
		if k.key == kind {
			e.Name = freshName(k.title, b.experimentTitles())
		}
	}
	delete(b.experiments.trials, e.Name)
	b.chooseExperiment(len(b.doc().Experiments))
	b.Form.SetOpen("experiment-settings", true)
	b.host.Focus("run-experiment")
	b.edit(func(d *model.Document) { d.Experiments = with(d.Experiments, e) })
}

// An experimentForm edits a copy of the chosen experiment, and saves it at each change.
type experimentForm struct {
	*Bench
	protocol.Experiment
	save func()
}

func (b *Bench) experimentForm() experimentForm {
	i := b.experiments.chosen
	f := experimentForm{Bench: b, Experiment: b.doc().Experiments[i].Clone()}
	f.save = func() {
		b.edit(func(d *model.Document) {
			d.Experiments = replaced(d.Experiments, i, func(e *protocol.Experiment) { *e = f.Clone() })
		})
	}
	// A new sweep offers the model's first number, and keeps it once anything is changed or run.
	if f.Sweep != nil && len(f.Sweep.Vary) == 0 && len(b.numbers()) > 0 {
		f.Sweep.Vary = []protocol.Axis{axisFor(b.numbers()[0])}
	}
	return f
}

func (b *Bench) experimentSettings() (blocks []form.Block) {
	f, i := b.experimentForm(), b.experiments.chosen
	for _, kind := range experimentKinds() {
		if kind.key == f.Kind() {
			blocks = append([]form.Block{form.Note{Text: kind.about}}, kind.form(f)...)
		}
	}
	rename := func(name string) {
		b.edit(func(d *model.Document) {
			d.Experiments = replaced(d.Experiments, i, func(e *protocol.Experiment) { e.Name = name })
		})
		if t := b.experiments.trials[f.Title()]; t != nil && name != f.Title() {
			b.experiments.trials[name] = t
			delete(b.experiments.trials, f.Title())
		}
	}
	remove := func() {
		b.Form.Discard()
		b.host.Focus("tab-experiments")
		b.edit(func(d *model.Document) { d.Experiments = without(d.Experiments, i) })
	}
	return append(blocks,
		nameField("experiment-name", "Name", f.Title(), b.experimentTitles(), rename),
		form.Buttons{{ID: "remove-experiment", Label: "Remove this experiment", Do: remove}})
}

// axisFor gives a number a range about its value.
func axisFor(n param.Number) protocol.Axis {
	s := sliderFor(n)
	values := protocol.Range{From: form.Round(s.low, 6), To: form.Round(s.high, 6), Count: 11}
	if s.low == 0 && n.Value > 0 && !strings.HasSuffix(n.Path, ".amplitude") { // many numbers may not be zero
		values.From, values.Count = form.Round(s.high/10, 6), 10
	}
	return protocol.Axis{Path: n.Path, Values: values}
}

func (b *Bench) numberAt(path string) (param.Number, bool) {
	numbers := b.numbers()
	if i := slices.IndexFunc(numbers, func(n param.Number) bool { return n.Path == path }); i >= 0 {
		return numbers[i], true
	}
	return param.Number{}, false
}
