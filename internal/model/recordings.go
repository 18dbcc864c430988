package model

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/vfs"
	recordings "cablescope/internal/format/recording"
	"cablescope/internal/model/settings"
)

// A Waveform plays a recorded current through the clamps that have a label, in place of their own.
type Waveform struct {
	Clamp     string             `json:"clamp"`
	Scale     *float64           `json:"scale,omitempty"` // multiplies the current; nil means 1
	Recording settings.Recording `json:"recording"`
}

// A Sweep is one trace of a recording, in the model's units and with no gaps.
type Sweep struct {
	recordings.Sweep
	Notes diag.List // what was assumed, or left out
}

// Sweep reads the sweep that a document's recording names, which must be of a quantity with that unit.
// The result must not be changed. An error has the code [recordings.CodeUnit] if the user must give a unit.
func (s *Session) Sweep(d *Document, files vfs.Files, r settings.Recording, unit string) (*Sweep, error) {
	const most = 16
	if s.sweeps == nil || len(s.sweeps) > most {
		s.sweeps = map[settings.Recording]*stage[*Sweep]{}
	}
	if s.sweeps[r] == nil {
		s.sweeps[r] = new(stage[*Sweep])
	}
	return s.sweeps[r].get(unit, d.Relative(files), func(files vfs.Files) (*Sweep, error) {
		name, content, err := plain.Read(files, Source{File: r.File, Name: r.Name, Text: r.Text}, "recording")
		if err != nil {
			return nil, err
		}
		sweep, err := readSweep(name, content, r, unit)
		return sweep, diag.At(diag.Pos{File: name}, err)
	})
}

func readSweep(name, content string, r settings.Recording, unit string) (*Sweep, error) {
	file, notes, err := recordings.Read(name, []byte(content))
	if err != nil {
		return nil, err
	}
	units, assumed, err := unitsOf(file, r, unit)
	if err != nil {
		return nil, err
	}
	all, err := file.In(units)
	if err != nil {
		return nil, err
	}
	chosen, err := chooseSweep(all, r.Sweep, unit)
	if err != nil {
		return nil, err
	}
	s := &Sweep{Sweep: recordings.Sweep{Name: chosen.Name, Unit: chosen.Unit}, Notes: notes}
	for _, text := range assumed {
		s.Notes = append(s.Notes, diag.Notef(recordings.CodeUnit, diag.Pos{File: name}, "%s", text))
	}
	for i, x := range chosen.Values {
		if !math.IsNaN(x) {
			s.Time, s.Values = append(s.Time, chosen.Time[i]+r.Shift), append(s.Values, x+r.Offset)
		}
	}
	if len(s.Time) < 2 {
		return nil, diag.Errorf("recording-sweep", diag.Pos{}, "the sweep has fewer than two values")
	}
	return s, nil
}

// unitsOf takes what a file leaves unsaid from the document, or else from the file's numbers, and says which.
func unitsOf(file *recordings.Recording, r settings.Recording, wanted string) (units recordings.Units, said []string, err error) {
	guess := file.Guess()
	if wanted != "mV" {
		guess.Values = "" // only a resting potential shows its unit
	}
	settle := func(what, given, guessed string, needed bool) string {
		switch unit := recordings.Unit(given); {
		case given != "" && unit == "":
			err = diag.Errorf("recording-syntax", diag.Pos{}, "%q is no unit that is known here, such as s, ms, V, mV, nA or pA", given)
		case given != "" && !needed:
			said = append(said, fmt.Sprintf("the file gives its %s a unit, so %s is not used", what, given))
		case given != "":
			return unit
		case guessed != "":
			said = append(said, fmt.Sprintf("the file gives its %s no unit; from their size, they are taken to be in %s", what, guessed))
		}
		return guessed
	}
	units.Time = settle("times", r.TimeUnit, guess.Time, file.TimeUnit == "")
	units.Values = settle("values", r.Unit, guess.Values, file.LacksUnit())
	units.Interval = r.Interval
	return units, said, err
}

func chooseSweep(all []recordings.Sweep, number int, unit string) (recordings.Sweep, error) {
	const listed = 6
	var fitting []int
	var names []string
	for i, s := range all {
		if s.Unit == cmp.Or(unit, s.Unit) {
			if fitting = append(fitting, i); len(fitting) <= listed {
				names = append(names, fmt.Sprintf("%d (%.30q)", i+1, s.Name))
			}
		}
	}
	if len(fitting) > listed {
		names = append(names, "…")
	}
	fault := func(format string, args ...any) (recordings.Sweep, error) {
		return recordings.Sweep{}, diag.Errorf("recording-sweep", diag.Pos{}, format, args...)
	}
	switch {
	case fitting == nil:
		return fault("a sweep in %s is needed here, and the file's first is in %s", unit, all[0].Unit)
	case number == 0 && len(fitting) == 1:
		return all[fitting[0]], nil
	case number == 0:
		return fault("the file has %d sweeps that would do; choose one by its number: %s", len(fitting), strings.Join(names, ", "))
	case !slices.Contains(fitting, number-1):
		return fault("the file has no sweep %d in %s; it has %s", number, unit, strings.Join(names, ", "))
	}
	return all[number-1], nil
}

// playWaveforms gives each clamp that a waveform names its envelope.
func (s *Session) playWaveforms(d *Document, files vfs.Files, decor *cable.Decor) error {
	for i, w := range d.Waveforms {
		at := d.item(itemKey("waveforms", i))
		if slices.ContainsFunc(d.Waveforms[:i], func(other Waveform) bool { return other.Clamp == w.Clamp }) {
			return diag.Errorf("model-value", at, "the clamp %q has two waveforms; place a second clamp for the second", w.Clamp)
		}
		sweep, err := s.Sweep(d, files, w.Recording, "nA")
		if err != nil {
			return err
		}
		clamp, played := sweep.clamp(settings.Or(w.Scale, 1)), false
		var labels []string
		decor.Placements = slices.Clone(decor.Placements)
		for j, p := range decor.Placements {
			if _, isClamp := p.Item.(cable.Clamp); isClamp && p.Label == w.Clamp {
				decor.Placements[j].Item, played = clamp, true
			} else if isClamp {
				labels = append(labels, p.Label)
			}
		}
		if !played {
			return diag.Errorf("model-value", at, "no clamp was placed with the label %q%s", w.Clamp, suggest.Hint(w.Clamp, labels))
		}
	}
	return nil
}

// clamp follows the sweep, and is off before and after it. It leaves out the samples within a level stretch.
func (s *Sweep) clamp(scale float64) (c cable.Clamp) {
	last := len(s.Values) - 1
	for i, x := range s.Values {
		if i == 0 || i == last || x != s.Values[i-1] || x != s.Values[i+1] {
			c.Envelope = append(c.Envelope, cable.EnvelopePoint{Time: s.Time[i], Amplitude: scale * x})
		}
	}
	c.Envelope = append(c.Envelope, cable.EnvelopePoint{Time: s.Time[last]})
	return c
}

// inlineRecordings gives d, a copy of from, the text of each recording that is in a file.
func (d *Document) inlineRecordings(from *Document, files vfs.Files) error {
	d.Waveforms, d.Experiments = slices.Clone(d.Waveforms), slices.Clone(d.Experiments)
	var all []*settings.Recording
	for i := range d.Waveforms {
		all = append(all, &d.Waveforms[i].Recording)
	}
	for i, e := range d.Experiments {
		if e.Fit != nil {
			d.Experiments[i] = e.Clone()
			all = append(all, &d.Experiments[i].Fit.Recording)
		}
	}
	for _, r := range all {
		if r.File != "" {
			name, content, err := from.Read(files, Source{File: r.File, Text: r.Text}, "recording")
			if err != nil {
				return err
			}
			r.File, r.Name, r.Text = "", path.Base(name), content
		}
	}
	return nil
}
