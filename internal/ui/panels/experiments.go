package panels

import (
	"cmp"
	"fmt"
	"strings"

	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/param"
	"cablescope/internal/model/settings"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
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
		{"fit", "Fit", "The values of up to twelve numbers with which the model best matches a recording, or features of its spikes.", experimentForm.fit},
		{"impedance", "Impedance", "Input and transfer impedance about rest, and attenuation as colour on the cell.", experimentForm.impedance},
		{"vclamp", "Voltage clamp", "Steps of voltage through a series resistance, and the I–V curve.", experimentForm.voltageClamp},
		{"channels", "Channel curves", "A mechanism's steady states and time constants against voltage.", experimentForm.channels},
		{"convergence", "Convergence", "How far the trace and the spikes move with finer CVs and a shorter step.", experimentForm.convergence},
	}
}

func (b *experimentPanel) experimentTitles() (titles []string) {
	for _, e := range b.Work.Doc().Experiments {
		titles = append(titles, e.Title())
	}
	return titles
}

// Sections shows one of the document's experiments at a time: the
// choice, then its settings, then its result.
func (b *experimentPanel) Sections() []form.Section {
	saved := b.Work.Doc().Experiments
	if len(saved) == 0 {
		return []form.Section{{ID: "experiments", Title: "Experiments", Body: b.firstExperimentBlocks}}
	}
	b.chosen = min(b.chosen, len(saved)-1)
	sections := []form.Section{
		{ID: "experiments", Title: "Experiments", Badge: badge(len(saved)), Body: b.experimentBlocks},
		{ID: "experiment-settings", Title: "Settings", Body: b.experimentSettings},
	}
	if t := b.trial(); t != nil && t.Report != nil {
		sections = append(sections,
			form.Section{ID: "experiment-result", Title: "Result", Wide: true, Body: func() []form.Block { return b.resultBlocks(t) }},
			form.Section{ID: "experiment-rows", Title: "Table", Badge: badge(len(t.Report.Rows)), Wide: true, Body: func() []form.Block { return b.rowBlocks(t) }})
	}
	return sections
}

func (b *experimentPanel) firstExperimentBlocks() (blocks []form.Block) {
	for _, kind := range experimentKinds() {
		blocks = append(blocks,
			form.Buttons{{ID: "add-" + kind.key, Label: kind.title, Do: func() { b.addExperiment(kind.key) }}},
			form.Note{Text: kind.about})
	}
	return blocks
}

func (b *experimentPanel) experimentBlocks() []form.Block {
	var choices form.Buttons
	for i, title := range b.experimentTitles() {
		choices = append(choices, form.Button{
			ID: fmt.Sprintf("experiment-%d", i), Label: cmp.Or(title, "unnamed"), Toggle: true, Pressed: i == b.chosen, Do: func() { b.chooseExperiment(i) },
		})
	}
	var kinds []form.Option
	for _, kind := range experimentKinds() {
		kinds = append(kinds, form.Option{Value: kind.key, Label: kind.title})
	}
	run := form.Button{ID: "run-experiment", Label: "Run the experiment", Icon: "play", Primary: true, Do: workbench.Enabled(b.Cell.Shapes.Current(), b.runExperiment)}
	if b.running != nil {
		run = form.Button{ID: run.ID, Label: "Cancel " + b.running.Experiment.Title(), Icon: "stop", Do: b.cancel}
	}
	blocks := []form.Block{choices, addField("add-experiment", "Add another experiment", kinds, b.addExperiment), form.Buttons{run}}
	return append(blocks, b.trialStatus()...)
}

func (b *experimentPanel) chooseExperiment(i int) {
	b.chosen = i
	b.Form.Discard()
}

func (b *experimentPanel) addExperiment(kind string) {
	e := settings.Blank(kind)
	if e.Fit != nil {
		e.Fit = b.newFit()
	}
	for _, k := range experimentKinds() {
		if k.key == kind {
			e.Name = edit.FreshName(k.title, b.experimentTitles())
		}
	}
	trials.Remove(b.Work, e.Name)
	b.chooseExperiment(len(b.Work.Doc().Experiments))
	b.Form.SetOpen("experiment-settings", true)
	b.Host.Focus("run-experiment")
	b.Work.Edit(func(d *model.Document) { d.Experiments = edit.With(d.Experiments, e) })
}

// An experimentForm edits a copy of the chosen experiment, and saves it at each change.
type experimentForm struct {
	kit
	settings.Experiment
	save func()
}

func (b *experimentPanel) experimentForm() experimentForm {
	i := b.chosen
	f := experimentForm{kit: b.kit, Experiment: b.Work.Doc().Experiments[i].Clone()}
	f.save = func() {
		b.Work.Edit(func(d *model.Document) {
			d.Experiments = edit.Replaced(d.Experiments, i, func(e *settings.Experiment) { *e = f.Clone() })
		})
	}
	// A new sweep offers the number that most likely matters, and keeps it once anything is changed or run.
	if f.Sweep != nil && len(f.Sweep.Vary) == 0 {
		if n, ok := param.Likeliest(b.Cell.Numbers()); ok {
			f.Sweep.Vary = []settings.Axis{axisFor(n)}
		}
	}
	return f
}

func (b *experimentPanel) experimentSettings() (blocks []form.Block) {
	f, i := b.experimentForm(), b.chosen
	for _, kind := range experimentKinds() {
		if kind.key == f.Kind() {
			blocks = append([]form.Block{form.Note{Text: kind.about}}, kind.form(f)...)
		}
	}
	rename := func(name string) {
		b.Work.Edit(func(d *model.Document) {
			d.Experiments = edit.Replaced(d.Experiments, i, func(e *settings.Experiment) { e.Name = name })
		})
		if t := trials.Get(b.Work, f.Title()); t != nil && name != f.Title() {
			trials.Put(b.Work, name, t)
			trials.Remove(b.Work, f.Title())
		}
		if b.running != nil && b.running.Experiment.Title() == f.Title() {
			b.running.Experiment.Name = name
		}
	}
	remove := func() {
		b.Form.Discard()
		b.Host.Focus("tab-experiments")
		b.Work.Edit(func(d *model.Document) { d.Experiments = edit.Without(d.Experiments, i) })
	}
	return append(blocks,
		nameField("experiment-name", "Name", f.Title(), b.experimentTitles(), rename),
		form.Buttons{{ID: "remove-experiment", Label: "Remove this experiment", Do: remove}})
}

// axisFor gives a number a range about its value.
func axisFor(n param.Number) settings.Axis {
	s := sliderFor(n)
	values := settings.Range{From: numeral.Round(s.low, 6), To: numeral.Round(s.high, 6), Count: 11}
	if s.low == 0 && n.Value > 0 && !strings.HasSuffix(n.Path, ".amplitude") { // many numbers may not be zero
		values.From, values.Count = numeral.Round(s.high/10, 6), 10
	}
	return settings.Axis{Path: n.Path, Values: values}
}
