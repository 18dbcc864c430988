package panels

import (
	"cmp"
	"slices"
	"strconv"

	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/settings"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
)

// recordingField chooses one of the sweeps, in a unit, that have been dropped on the page. The model
// gets a copy, so that it stands alone. none is the label of having no recording.
func (b kit) recordingField(id, label, unit, none string, present settings.Recording, set func(settings.Recording)) form.Field {
	const own = "own"
	options, value := []form.Option{{Label: none}}, ""
	if !present.IsZero() {
		options, value = append(options, form.Option{Value: own, Label: cmp.Or(present.Name, present.File, "Its recording")}), own
	}
	sweeps := b.Overlays.Recorded(unit)
	for _, s := range sweeps {
		if s.Label != present.Name {
			options = append(options, form.Option{Value: s.ID, Label: s.Label})
		}
	}
	return form.ChoiceField(id, label, value, options, func(chosen string) {
		b.Form.Discard()
		if i := slices.IndexFunc(sweeps, func(s workbench.RecordedSweep) bool { return s.ID == chosen }); i >= 0 {
			set(recordingOf(sweeps[i]))
		} else if chosen != own {
			set(settings.Recording{})
		}
	})
}

// recordingOf writes a sweep as a table in the model's units. Its offsets stay numbers that can be changed.
func recordingOf(s workbench.RecordedSweep) settings.Recording {
	text := []byte("time (ms),value (" + s.Unit + ")\n")
	for i, t := range s.Time {
		text = append(strconv.AppendFloat(text, numeral.Round(t-s.Shift, 12), 'g', -1, 64), ',')
		text = append(strconv.AppendFloat(text, s.Values[i]-s.Offset, 'g', 9, 64), '\n')
	}
	return settings.Recording{Name: s.Label, Shift: s.Shift, Offset: s.Offset, Text: string(text)}
}

// offsetFields edits the offsets of a model's recording, whose values are in a unit.
func offsetFields(id, unit string, r *settings.Recording, save func()) []form.Block {
	return []form.Block{
		form.NumberField(id+"-shift", "Add to its times", "ms", r.Shift, func(x float64) { r.Shift = x; save() }),
		form.NumberField(id+"-offset", "Add to its values", unit, r.Offset, func(x float64) { r.Offset = x; save() }),
	}
}

// waveformForm lets a clamp play a recorded current. own is the form of the clamp's own shape, which that replaces.
func (b kit) waveformForm(id, clamp string, own func() []form.Block) []form.Block {
	all := b.Work.Doc().Waveforms
	i, w := slices.IndexFunc(all, func(w model.Waveform) bool { return w.Clamp == clamp }), model.Waveform{Clamp: clamp}
	if i >= 0 {
		w = all[i]
	} else if b.Overlays.Recorded("nA") == nil {
		return append(own(), form.Note{Text: "Drop a recording of a current, and the clamp can play it."})
	}
	save := func() {
		b.Work.Edit(func(d *model.Document) {
			d.Waveforms = edit.Kept(d.Waveforms, func(other *model.Waveform) bool { return other.Clamp != clamp })
			if !w.Recording.IsZero() {
				d.Waveforms = slices.Insert(d.Waveforms, max(i, 0), w)
			}
		})
	}
	blocks := []form.Block{b.recordingField(id+"-waveform", "Current", "nA", "As set here", w.Recording, func(r settings.Recording) { w.Recording = r; save() })}
	if i < 0 {
		return append(blocks, own()...)
	}
	blocks = append(blocks, form.OptionalField(id+"-waveform-scale", "Multiply it by", "", w.Scale, "1", func(x *float64) { w.Scale = x; save() }))
	return append(blocks, offsetFields(id+"-waveform", "nA", &w.Recording, save)...)
}
