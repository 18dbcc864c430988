package panels

import (
	"strconv"

	"cablescope/internal/base/numeral"
	"cablescope/internal/format/recording"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

func (b *runPanel) overlaySection() form.Section {
	keys := b.Overlays.Keys()
	return form.Section{ID: workbench.OverlaySection, Title: "Pinned runs and recordings", Badge: badge(len(keys)), Folded: len(keys) == 0, Body: func() []form.Block {
		return append(b.paged(workbench.OverlaySection, len(keys), func(i int) form.Card { return b.overlayCard(keys[i]) }),
			form.Note{Text: "Pin a run to compare it with later ones. Drop a recording, as CSV, text or ATF, to see it over the trace."},
			form.Buttons{{ID: "open-recording", Label: "Open a recording…", Do: func() { b.Host.Pick(false) }}})
	}}
}

func (b *runPanel) overlayCard(key string) form.Card {
	v, id := b.Overlays.Get(key), workbench.OverlayCard(key)
	sweeps, err := b.Overlays.Sweeps(key)
	card := form.Card{ID: id, Title: v.Name, Detail: "pinned", Fault: ops.Bare(err), Remove: func() { b.Overlays.Remove(key) }}
	if v.Hidden {
		card.Detail = "hidden"
	} else if v.Recorded {
		card.Detail = numeral.Count(len(b.Overlays.Samples(key).Sweeps), "sweep", "sweeps")
	}
	card.Body = func() []form.Block {
		set := func() { b.Overlays.Set(key, v) }
		blocks := []form.Block{
			nameField(id+"-name", "Name", v.Name, b.Overlays.Names(), func(name string) { v.Name = name; set() }),
			form.SwitchField(id+"-shown", "Show it", !v.Hidden, func(on bool) { v.Hidden = !on; set() }),
		}
		if !v.Recorded {
			return blocks
		}
		blocks = append(blocks, unitFields(id, b.Overlays.Samples(key), &v.Units, set)...)
		if len(sweeps) > 1 {
			options := []form.Option{{Value: "0", Label: "All"}}
			for i, s := range sweeps {
				options = append(options, form.Option{Value: strconv.Itoa(i + 1), Label: s.Name + " (" + s.Unit + ")"})
			}
			blocks = append(blocks, form.ChoiceField(id+"-sweep", "Sweep", strconv.Itoa(v.Sweep), options, func(n string) {
				v.Sweep, _ = strconv.Atoi(n)
				set()
			}))
		}
		const far = 1e9
		return append(blocks,
			form.NumberField(id+"-shift", "Add to its times", "ms", v.Shift, func(x float64) { v.Shift = x; set() }, form.Between(-far, far)),
			form.NumberField(id+"-offset", "Add to its voltages", "mV", v.Offset, func(x float64) { v.Offset = x; set() }, form.Between(-far, far)))
	}
	return card
}

// unitFields asks for whatever a recording's file does not say.
func unitFields(id string, r *recording.Recording, units *recording.Units, set func()) (blocks []form.Block) {
	choice := func(key, name string, at *string, choices []string) form.Field {
		options := form.Options(choices...)
		if *at == "" {
			options = append([]form.Option{{Label: "Choose…"}}, options...)
		}
		return hinted(form.ChoiceField(id+"-"+key, name, *at, options, func(unit string) { *at = unit; set() }), "The file does not say.")
	}
	if r.Timeless {
		var interval *float64
		if units.Interval > 0 {
			interval = new(units.Interval)
		}
		blocks = append(blocks, form.OptionalField(id+"-interval", "Sampled every", "ms", interval, "", func(x *float64) {
			units.Interval = edit.ValueOr(x, 0)
			set()
		}, form.Between(1e-6, 1e6)))
	} else if r.TimeUnit == "" {
		blocks = append(blocks, choice("time-unit", "Its times are in", &units.Time, recording.TimeUnits))
	}
	if r.LacksUnit() {
		blocks = append(blocks, choice("unit", "Its values are in", &units.Values, recording.ValueUnits))
	}
	return blocks
}
