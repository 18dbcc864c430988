package panels

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/param"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// Sections implements [workbench.Content].
func (b *runPanel) Sections() []form.Section {
	sections := []form.Section{
		{ID: "protocol", Title: "Time", Body: b.timeBlocks},
		{ID: "live-mode", Title: "Live mode", Body: b.liveBlocks},
		{ID: "probes", Title: "Probes", Badge: badge(len(b.Work.Doc().Probes)), Body: probeForms{b.kit}.blocks},
		b.overlaySection(),
		{ID: "numerics", Title: "Numerics", Folded: true, Body: b.numericsBlocks},
	}
	if r := b.Runs.Last; r != nil && r.Result != nil {
		sections = append(sections, form.Section{ID: "spikes", Title: "Spikes", Badge: fmt.Sprint(len(r.Spikes)), Body: b.spikeBlocks})
	}
	return sections
}

func (b *runPanel) timeBlocks() []form.Block {
	return []form.Block{
		b.docNumber("duration", "Duration", "ms", func(d *model.Document) *float64 { return &d.Duration }, form.Positive),
		b.docOptional("dt", "Time step", "ms", numeral.Plain(model.DefaultDt), func(d *model.Document) *float64 { return &d.Dt }),
		b.methodField(),
		b.docOptional("sample-interval", "Sample every", "ms", "step", func(d *model.Document) *float64 { return &d.SampleInterval }),
	}
}

func (b *runPanel) methodField() form.Block {
	method, hint := cmp.Or(b.Work.Doc().Method, model.FirstOrder), "First order: half the time step gives half the error."
	if method == model.SecondOrder {
		hint = "Second order: half the time step gives a quarter of the error."
	}
	options := []form.Option{{Value: string(model.SecondOrder), Label: "More accurate"}, {Value: string(model.FirstOrder), Label: "Same as Arbor"}}
	return hinted(form.ChoiceField("method", "Method", string(method), options, func(chosen string) {
		b.Work.Edit(func(d *model.Document) { d.Method = model.Method(chosen) })
	}), hint)
}

func (b *runPanel) numericsBlocks() []form.Block {
	return []form.Block{
		hinted(form.SwitchField("exact", "Evaluate rates exactly", b.Runs.Exact, func(on bool) { b.Runs.Exact = on }), "Slower than reading them from tables."),
		form.SwitchField("coalesce", "Let alike synapses share their state", edit.ValueOr(b.Work.Doc().CoalesceSynapses, true), func(on bool) {
			b.Work.Edit(func(d *model.Document) {
				if d.CoalesceSynapses = nil; !on {
					d.CoalesceSynapses = &on
				}
			})
		}),
		b.docOptional("voltage-limit", "Stop beyond ±", "mV", "no limit", func(d *model.Document) *float64 { return &d.VoltageLimit }),
	}
}

func (b *runPanel) spikeBlocks() []form.Block {
	var blocks []form.Block
	spikes := b.Runs.Last.Result.Spikes
	if c := b.Runs.Last.Result.Crossings; c != nil {
		blocks = append(blocks, form.Note{Text: fmt.Sprintf("The model has no detector, so these are the rises through %s mV at %s.", numeral.Plain(c.Threshold), c.Site)})
		for _, time := range c.Times {
			spikes = append(spikes, cable.Spike{Detector: -1, Time: time})
		}
	} else if len(spikes) == 0 {
		blocks = append(blocks, form.Note{Text: "No detector fired."})
	}
	if len(spikes) == 0 {
		return blocks
	}
	return append(blocks, form.Table{
		ID: "spike-table", Caption: "Spikes", Len: len(spikes),
		Columns: []form.Column{{Title: "Detector", Numeric: true}, {Title: "Time", Unit: "ms", Numeric: true}, {Title: "Interval", Unit: "ms", Numeric: true}},
		Row: func(i int) form.Row {
			spike, interval := spikes[i], "–"
			for _, before := range slices.Backward(spikes[:i]) {
				if before.Detector == spike.Detector {
					interval = numeral.Fixed(spike.Time-before.Time, 4)
					break
				}
			}
			seek := form.Button{ID: fmt.Sprintf("spike-%d", i), Label: numeral.Fixed(spike.Time, 4), Do: func() { b.Traces.Seek(spike.Time) }}
			return form.Row{Cells: []form.Cell{{Text: index(spike.Detector)}, {Button: &seek}, {Text: interval}}}
		},
	})
}

// A slider sets one number of the model, within a range that stays put during a drag.
type slider struct {
	path      string
	low, high float64

	value float64 // as last set, which made the document of
	of    *model.Document
}

// A runPanel sets up a run, and holds the sliders of live mode.
type runPanel struct {
	kit
	sliders []slider
	editor  model.Session // keeps what setting a number has to parse
}

// ForgetWork implements [workbench.WorkKeeper].
func (b *runPanel) ForgetWork() { b.sliders = nil }

// sliderFor gives a number a range about its value.
func sliderFor(n param.Number) slider {
	value := numeral.Round(n.Value, 2)
	switch {
	case n.Unit == "mV":
		return slider{path: n.Path, low: math.Round(n.Value) - 30, high: math.Round(n.Value) + 30}
	case n.Unit == "K":
		return slider{path: n.Path, low: max(n.Value-20, 1), high: n.Value + 20}
	case value == 0:
		return slider{path: n.Path, high: 1}
	}
	return slider{path: n.Path, low: min(0, 2*value), high: max(0, 2*value)}
}

func (b *runPanel) liveBlocks() []form.Block {
	r := b.Runs
	blocks := []form.Block{form.SwitchField("live", "Run again after every change", r.Live, func(on bool) { r.Live = on })}
	if !r.Live {
		return append(blocks, form.Note{Text: "Then drag a slider for any number of the model."})
	}
	numbers := b.Cell.Numbers()
	if b.sliders == nil && b.Cell.NumberLists.Current() { // start with the stimulus and the first conductances
		b.sliders = []slider{}
		for _, suits := range []func(param.Number) bool{
			func(n param.Number) bool {
				return strings.HasSuffix(n.Path, ".amplitude") || strings.HasSuffix(n.Path, ".weight")
			},
			func(n param.Number) bool { return strings.HasSuffix(n.Path, "bar") },
		} {
			for _, n := range numbers {
				if suits(n) && len(b.sliders) < 3 {
					b.sliders = append(b.sliders, sliderFor(n))
				}
			}
		}
	}
	for i, s := range b.sliders {
		if at := slices.IndexFunc(numbers, func(n param.Number) bool { return n.Path == s.path }); at >= 0 {
			blocks = append(blocks, b.sliderBlocks(i, numbers[at])...)
		}
	}
	var others []form.Option
	for _, n := range numbers {
		if !slices.ContainsFunc(b.sliders, func(s slider) bool { return s.path == n.Path }) {
			others = append(others, form.Option{Value: n.Path, Label: n.Label})
		}
	}
	return append(blocks, addField("add-slider", "Add a slider", others, func(path string) {
		if at := slices.IndexFunc(numbers, func(n param.Number) bool { return n.Path == path }); at >= 0 {
			b.sliders = append(b.sliders, sliderFor(numbers[at]))
		}
	}))
}

func (b *runPanel) sliderBlocks(i int, n param.Number) []form.Block {
	id := fmt.Sprintf("slider-%d", i)
	if s := b.sliders[i]; s.of == b.Work.Doc() {
		n.Value = s.value // which the worker's list may not have caught up with
	}
	if s := b.sliders[i]; n.Value < s.low || n.Value > s.high {
		b.sliders[i] = sliderFor(n)
	}
	set := func(text string) error {
		x, err := form.ParseNumber(text)
		if err != nil {
			return err
		}
		doc, err := param.Editor{Session: &b.editor, Files: vfs.Map(b.Work.Project.Files)}.Set(b.Work.Doc(), n.Path, x)
		if err == nil {
			b.Work.Edit(func(d *model.Document) { *d = *edit.WithPlainNames(doc) })
			b.sliders[i].value, b.sliders[i].of = x, b.Work.Doc()
		}
		return ops.Bare(err)
	}
	remove := form.Button{ID: id + "-remove", Label: "Remove the slider for " + n.Label, Icon: "close", IconOnly: true, Do: func() {
		b.Form.Discard()
		b.sliders = slices.Delete(b.sliders, i, i+1)
	}}
	s, name := b.sliders[i], cmp.Or(n.Label, n.Path)
	return []form.Block{
		form.Field{Kind: form.Number, ID: id + "-value", Label: name, Unit: ops.PrettyUnit(n.Unit), Value: numeral.Plain(n.Value), Set: set, Action: &remove},
		form.Field{Kind: form.Slider, ID: id, Label: name + " slider", Bare: true, Value: numeral.Plain(n.Value), Min: s.low, Max: s.high, Step: (s.high - s.low) / 200, Set: set},
	}
}
