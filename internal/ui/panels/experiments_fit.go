package panels

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/internal/analysis/experiment"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/param"
	"cablescope/internal/model/settings"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// newFit starts on the work's first recorded voltage, if it has one.
func (b kit) newFit() *settings.Fit {
	if sweeps := b.Overlays.Recorded("mV"); sweeps != nil {
		return &settings.Fit{Recording: recordingOf(sweeps[0])}
	}
	return new(settings.Fit)
}

func (f experimentForm) fit() []form.Block {
	p := f.Fit
	target := f.recordingField("experiment-target", "Match", "mV", "Spike features", p.Recording, func(r settings.Recording) {
		p.Recording, p.Features, p.Start, p.Stop = r, nil, nil, nil
		f.save()
	})
	if len(target.Options) == 1 {
		target.Hint = "Drop a recording on the page to match that instead."
	}
	blocks := []form.Block{target}
	if p.Recording.IsZero() {
		blocks = append(blocks, f.featureBlocks()...)
	} else {
		blocks = append(append(blocks, offsetFields("experiment", "mV", &p.Recording, f.save)...),
			f.number("start", "Compare from", "ms", &p.Start, 0, form.NonNegative),
			f.number("stop", "Compare until", "ms", &p.Stop, "the end", form.Positive))
	}
	var runs *float64
	if p.Runs > 0 {
		runs = new(float64(p.Runs))
	}
	return append(append(blocks, f.boundsBlocks()...),
		f.probe(&p.Probe),
		form.OptionalField("experiment-runs", "Stop after", "runs", runs, fmt.Sprint(p.MostRuns()), func(x *float64) {
			p.Runs = int(edit.ValueOr(x, 0))
			f.save()
		}, form.Whole, form.Positive),
		form.NumberField("experiment-seed", "Seed", "", float64(p.Seed), func(x float64) { p.Seed = uint64(x); f.save() }, form.Whole, form.NonNegative))
}

// removeButton makes the small button that takes an item out of one of the experiment's lists.
func (f experimentForm) removeButton(id, label string, remove func()) *form.Button {
	return &form.Button{ID: id + "-remove", Label: label, Icon: "close", IconOnly: true, Do: func() {
		remove()
		f.Form.Discard()
		f.save()
	}}
}

// usualFeatures are values for a new feature to start from.
var usualFeatures = map[string]float64{"spikes": 5, "rate": 20, "first_spike": 15, "max": 30, "min": -75, "mean": -60, "final": -65}

func (f experimentForm) featureBlocks() (blocks []form.Block) {
	p, measures := f.Fit, experiment.Measures("mV")
	for i, feature := range p.Features {
		id, c := fmt.Sprintf("experiment-feature-%d", i), experiment.Column{Label: feature.Name}
		if at := slices.IndexFunc(measures, func(m experiment.Column) bool { return m.Key == feature.Name }); at >= 0 {
			c = measures[at]
		}
		value := form.NumberField(id, c.Label, c.Unit, feature.Value, func(x float64) { p.Features[i].Value = x; f.save() })
		value.Action = f.removeButton(id, "Stop matching "+c.Label, func() { p.Features = edit.Without(p.Features, i) })
		var tolerance *float64
		if feature.Tolerance > 0 {
			tolerance = &feature.Tolerance
		}
		blocks = append(blocks, value, form.OptionalField(id+"-tolerance", "To within", c.Unit, tolerance, "to suit", func(x *float64) {
			p.Features[i].Tolerance = edit.ValueOr(x, 0)
			f.save()
		}, form.Positive))
	}
	var others []form.Option
	for _, m := range measures {
		if !slices.ContainsFunc(p.Features, func(feature settings.Feature) bool { return feature.Name == m.Key }) {
			others = append(others, form.Option{Value: m.Key, Label: m.Label})
		}
	}
	return append(blocks, addField("experiment-add-feature", "Add a feature to match", others, func(name string) {
		f.Host.Focus(fmt.Sprintf("experiment-feature-%d", len(p.Features)))
		p.Features = append(p.Features, settings.Feature{Name: name, Value: usualFeatures[name]})
		f.save()
	}))
}

func (f experimentForm) boundsBlocks() (blocks []form.Block) {
	p := f.Fit
	for i, bounds := range p.Vary {
		id := fmt.Sprintf("experiment-vary-%d", i)
		n, known := f.numberAt(bounds.Path)
		name, unit := cmp.Or(n.Label, bounds.Path), ops.PrettyUnit(n.Unit)
		low := form.NumberField(id+"-low", "From", unit, bounds.Low, func(x float64) { p.Vary[i].Low = x; f.save() })
		low.Action = f.removeButton(id, "Stop varying "+name, func() { p.Vary = edit.Without(p.Vary, i) })
		high := form.NumberField(id+"-high", "To", unit, bounds.High, func(x float64) { p.Vary[i].High = x; f.save() })
		switch {
		case !known && f.Cell.NumberLists.Current():
			high.Fault = errors.New("the model no longer has this number")
		case bounds.Low >= bounds.High:
			high.Fault = errors.New("must be above the start of the range")
		case known:
			name = strings.TrimSpace(name + ", now " + numeral.Plain(numeral.Round(n.Value, 4)) + " " + unit)
		}
		blocks = append(blocks, form.Note{Text: name}, low, high)
	}
	if len(p.Vary) >= settings.MaxFitted {
		return blocks
	}
	var others []form.Option
	for _, n := range f.Cell.Numbers() {
		varied := slices.ContainsFunc(p.Vary, func(b settings.Bounds) bool { return b.Path == n.Path })
		if !varied && n.Path != "duration" && n.Path != "dt" && !strings.HasSuffix(n.Path, ".seed") {
			others = append(others, form.Option{Value: n.Path, Label: n.Label})
		}
	}
	return append(blocks, addField("experiment-add-number", "Add a number to vary", others, func(path string) {
		if n, ok := f.numberAt(path); ok {
			p.Vary = append(p.Vary, boundsFor(n))
			f.save()
		}
	}))
}

// boundsFor gives a number a range about its value: a factor of three each way, unless its zero is arbitrary.
func boundsFor(n param.Number) settings.Bounds {
	low, high := min(n.Value/3, n.Value*3), max(n.Value/3, n.Value*3)
	if s := sliderFor(n); n.Value == 0 || n.Unit == "mV" || n.Unit == "K" {
		low, high = s.low, s.high
	}
	return settings.Bounds{Path: n.Path, Low: numeral.Round(low, 3), High: numeral.Round(high, 3)}
}

// applyBlocks offers a fit's best values to the model, as one step that can be undone.
func (b *experimentPanel) applyBlocks(t *trial) []form.Block {
	best := t.Report.Best
	if best == nil || t == b.running {
		return nil
	}
	if b.holds(best) {
		return []form.Block{form.Note{ID: "fit-applied", Text: "The model has these values. Undo takes them back."}}
	}
	return []form.Block{form.Buttons{{ID: "apply-fit", Label: "Apply these values to the model", Primary: true, Do: func() {
		doc, err := experiment.Apply(new(model.Session), vfs.Map(b.Work.Project.Files), b.Work.Doc(), best)
		if b.Notices.Fail("edit", ops.Bare(err)); err == nil {
			b.Work.Edit(func(d *model.Document) { *d = *edit.WithPlainNames(doc) })
			b.Host.Focus("run-experiment")
			b.Runs.Run()
		}
	}}}}
}

// holds reports whether the model has a fit's values, as of the worker's last answer.
func (b *experimentPanel) holds(best []experiment.Fitted) bool {
	return best != nil && !slices.ContainsFunc(best, func(fitted experiment.Fitted) bool {
		n, ok := b.numberAt(fitted.Path)
		return !ok || math.Abs(n.Value-fitted.Value) > 1e-9*math.Abs(fitted.Value)
	})
}
