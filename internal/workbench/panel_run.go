package workbench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/param"
	"cablescope/internal/service"
	"cablescope/internal/workbench/form"
)

func (b *Bench) runSections() []form.Section {
	sections := []form.Section{
		{ID: "protocol", Title: "Time", Body: b.timeBlocks},
		{ID: "live-mode", Title: "Live mode", Body: b.liveBlocks},
		{ID: "probes", Title: "Probes", Badge: badge(len(b.doc().Probes)), Body: b.probeBlocks},
		{ID: "numerics", Title: "Numerics", Folded: true, Body: b.numericsBlocks},
	}
	if r := b.run.last; r != nil && r.result != nil {
		sections = append(sections, form.Section{ID: "spikes", Title: "Spikes", Badge: fmt.Sprint(len(r.spikes)), Body: b.spikeBlocks})
	}
	return sections
}

func (b *Bench) timeBlocks() []form.Block {
	return []form.Block{
		b.docNumber("duration", "Duration", "ms", func(d *model.Document) *float64 { return &d.Duration }, form.Positive),
		b.docOptional("dt", "Time step", "ms", form.Plain(model.DefaultDt), func(d *model.Document) *float64 { return &d.Dt }),
		b.docOptional("sample-interval", "Sample every", "ms", "step", func(d *model.Document) *float64 { return &d.SampleInterval }),
	}
}

func (b *Bench) numericsBlocks() []form.Block {
	return []form.Block{
		hinted(form.SwitchField("exact", "Evaluate rates exactly", b.run.exact, func(on bool) { b.run.exact = on }), "Slower than reading them from tables."),
		form.SwitchField("coalesce", "Let alike synapses share their state", valueOr(b.doc().CoalesceSynapses, true), func(on bool) {
			b.edit(func(d *model.Document) {
				if d.CoalesceSynapses = nil; !on {
					d.CoalesceSynapses = &on
				}
			})
		}),
		b.docOptional("voltage-limit", "Stop beyond ±", "mV", "no limit", func(d *model.Document) *float64 { return &d.VoltageLimit }),
	}
}

func (b *Bench) spikeBlocks() []form.Block {
	spikes := b.run.last.result.Spikes
	if len(spikes) == 0 {
		return []form.Block{form.Note{Text: "No detector fired."}}
	}
	return []form.Block{form.Table{
		ID: "spike-table", Caption: "Spikes", Len: len(spikes),
		Columns: []form.Column{{Title: "Detector", Numeric: true}, {Title: "Time", Unit: "ms", Numeric: true}, {Title: "Interval", Unit: "ms", Numeric: true}},
		Row: func(i int) form.Row {
			spike, interval := spikes[i], "–"
			for _, before := range slices.Backward(spikes[:i]) {
				if before.Detector == spike.Detector {
					interval = form.Fixed(spike.Time-before.Time, 4)
					break
				}
			}
			seek := form.Button{ID: fmt.Sprintf("spike-%d", i), Label: form.Fixed(spike.Time, 4), Do: func() { b.Seek(spike.Time) }}
			return form.Row{Cells: []form.Cell{{Text: index(spike.Detector)}, {Button: &seek}, {Text: interval}}}
		},
	}}
}

// A slider sets one number of the model, within a range that stays put during a drag.
type slider struct {
	path      string
	low, high float64

	value float64 // as last set, which made the document of
	of    *model.Document
}

// numberList is the numbers of the model that can be varied.
type numberList struct {
	lists   query[*model.Document, []param.Number]
	numbers []param.Number
	editor  model.Session // keeps what setting a number has to parse
}

// numbers lists the numbers of the model, as of the worker's last answer.
func (b *Bench) numbers() []param.Number {
	list := &b.run.numbers
	if b.opening.cancel == nil {
		list.lists.ask(b, service.Numbers, b.doc(), func(numbers []param.Number, err error) {
			if err == nil {
				list.numbers = numbers
			}
		})
	}
	return list.numbers
}

// sliderFor gives a number a range about its value.
func sliderFor(n param.Number) slider {
	value := form.Round(n.Value, 2)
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

func (b *Bench) liveBlocks() []form.Block {
	r := &b.run
	blocks := []form.Block{form.SwitchField("live", "Run again after every change", r.live, func(on bool) { r.live = on })}
	if !r.live {
		return append(blocks, form.Note{Text: "Then drag a slider for any number of the model."})
	}
	numbers := b.numbers()
	if r.sliders == nil && r.numbers.lists.current() { // start with the stimulus and the first conductances
		r.sliders = []slider{}
		for _, suits := range []func(param.Number) bool{
			func(n param.Number) bool {
				return strings.HasSuffix(n.Path, ".amplitude") || strings.HasSuffix(n.Path, ".weight")
			},
			func(n param.Number) bool { return strings.HasSuffix(n.Path, "bar") },
		} {
			for _, n := range numbers {
				if suits(n) && len(r.sliders) < 3 {
					r.sliders = append(r.sliders, sliderFor(n))
				}
			}
		}
	}
	for i, s := range r.sliders {
		if at := slices.IndexFunc(numbers, func(n param.Number) bool { return n.Path == s.path }); at >= 0 {
			blocks = append(blocks, b.sliderBlocks(i, numbers[at])...)
		}
	}
	var others []form.Option
	for _, n := range numbers {
		if !slices.ContainsFunc(r.sliders, func(s slider) bool { return s.path == n.Path }) {
			others = append(others, form.Option{Value: n.Path, Label: n.Label})
		}
	}
	return append(blocks, addField("add-slider", "Add a slider", others, func(path string) {
		if at := slices.IndexFunc(numbers, func(n param.Number) bool { return n.Path == path }); at >= 0 {
			r.sliders = append(r.sliders, sliderFor(numbers[at]))
		}
	}))
}

func (b *Bench) sliderBlocks(i int, n param.Number) []form.Block {
	r, id := &b.run, fmt.Sprintf("slider-%d", i)
	if s := r.sliders[i]; s.of == b.doc() {
		n.Value = s.value // which the worker's list may not have caught up with
	}
	if s := r.sliders[i]; n.Value < s.low || n.Value > s.high {
		r.sliders[i] = sliderFor(n)
	}
	set := func(text string) error {
		x, err := form.ParseNumber(text)
		if err != nil {
			return err
		}
		doc, err := param.Editor{Session: &r.numbers.editor, Files: load.Map(b.project.Files)}.Set(b.doc(), n.Path, x)
		if err == nil {
			b.edit(func(d *model.Document) { *d = *withPlainNames(doc) })
			r.sliders[i].value, r.sliders[i].of = x, b.doc()
		}
		return bare(err)
	}
	remove := form.Button{ID: id + "-remove", Label: "Remove the slider for " + n.Label, Icon: "close", IconOnly: true, Do: func() {
		b.Form.Discard()
		r.sliders = slices.Delete(r.sliders, i, i+1)
	}}
	s, name := r.sliders[i], cmp.Or(n.Label, n.Path)
	return []form.Block{
		form.Field{Kind: form.Number, ID: id + "-value", Label: name, Unit: prettyUnit(n.Unit), Value: form.Plain(n.Value), Set: set, Action: &remove},
		form.Field{Kind: form.Slider, ID: id, Label: name + " slider", Bare: true, Value: form.Plain(n.Value), Min: s.low, Max: s.high, Step: (s.high - s.low) / 200, Set: set},
	}
}
