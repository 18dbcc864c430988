package workbench

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/draw"
	"cablescope/internal/format/recording"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// An Overlay is something to compare a run with: a pinned run, or a recording.
// It is stored, so its fields keep their names.
type Overlay struct {
	Name   string
	Hidden bool

	Recorded      bool
	Units         recording.Units
	Sweep         int     // the one on show, from 1; 0 is all
	Shift, Offset float64 // ms and mV, added to its times and voltages
}

// An overlay's samples are large and never change, so they are kept apart, under the same key.
const (
	overlayShelf = Shelf[Overlay]("overlays")
	sampleShelf  = Shelf[recording.Recording]("samples")
)

// OverlaySection is the ID of the section that lists the overlays, in the panel "run".
const OverlaySection = "overlays"

// OverlayCard returns the ID of an overlay's card.
func OverlayCard(key string) string { return "overlay-" + strings.TrimLeft(key, "0") }

// Overlays holds the work's pinned runs and recordings.
type Overlays struct {
	host    Host
	form    *form.State
	work    *Work
	notices *Notices
	shell   *Shell

	of     shelved // what the rest was made from
	sweeps map[string][]recording.Sweep
	faults map[string]error
}

// Keys lists the overlays, the oldest first.
func (o *Overlays) Keys() []string {
	return slices.DeleteFunc(overlayShelf.Keys(o.work), func(key string) bool { return o.Samples(key) == nil })
}

// Get returns the overlay under one of the Keys.
func (o *Overlays) Get(key string) Overlay { return *overlayShelf.Get(o.work, key) }

// Samples returns an overlay's samples as they were read.
func (o *Overlays) Samples(key string) *recording.Recording { return sampleShelf.Get(o.work, key) }

// Set changes an overlay.
func (o *Overlays) Set(key string, v Overlay) { overlayShelf.Put(o.work, key, &v) }

// Names lists the overlays' names.
func (o *Overlays) Names() (names []string) {
	for _, key := range o.Keys() {
		names = append(names, o.Get(key).Name)
	}
	return names
}

// add keeps one more overlay, and opens its card.
func (o *Overlays) add(v Overlay, samples *recording.Recording) (card string) {
	last := 0
	if keys := overlayShelf.Keys(o.work); keys != nil {
		last, _ = strconv.Atoi(keys[len(keys)-1])
	}
	key := fmt.Sprintf("%06d", last+1)
	sampleShelf.Put(o.work, key, samples)
	o.Set(key, v)
	// A recording that needs no answer leaves the user with the fit or the clamp that it is for.
	if _, err := o.Sweeps(key); err != nil || !v.Recorded || !o.shell.panel().TakesRecordings {
		o.shell.ShowTab("run")
	}
	o.form.SetOpen(OverlaySection, true)
	if o.shell.tab == "run" {
		o.form.OpenCard(OverlayCard(key))
	}
	return OverlayCard(key)
}

// Remove drops an overlay. It is no part of the history, so a notice offers it back.
func (o *Overlays) Remove(key string) {
	v, samples := o.Get(key), o.Samples(key)
	overlayShelf.Remove(o.work, key)
	sampleShelf.Remove(o.work, key)
	o.notices.Notify("overlay", diag.Note, []string{"“" + v.Name + "” was removed."}, form.Button{ID: "overlay-back", Label: "Put it back", Do: func() {
		o.notices.Dismiss("overlay")
		o.host.Focus(o.add(v, samples))
	}})
}

// pin keeps the lines of a run.
func (o *Overlays) pin(lines []draw.Line) {
	samples, name := &recording.Recording{TimeUnit: "ms"}, "Run 1"
	for _, l := range lines {
		samples.Sweeps = append(samples.Sweeps, recording.Sweep{Name: l.Name, Unit: l.Unit, Time: l.X, Values: l.Y})
	}
	for n := 2; slices.Contains(o.Names(), name); n++ {
		name = fmt.Sprint("Run ", n)
	}
	o.host.Focus(o.add(Overlay{Name: name}, samples) + "-name")
}

// lay adds recordings that have been read. The card of one whose units are in doubt asks for them.
func (o *Overlays) lay(files []ops.RecordingFile) {
	var notes diag.List
	for _, f := range files {
		v := Overlay{Name: edit.FreshName(path.Base(f.Name), o.Names()), Recorded: true, Units: f.Guess}
		o.host.Focus(o.add(v, f.Recording))
		notes = append(notes, f.Notes...)
	}
	if notes != nil {
		o.notices.Notify("overlay", diag.Warning, messages(notes))
	}
}

// Sweeps returns all of an overlay's sweeps in the model's units, with its offsets. It fails while a unit is unknown.
func (o *Overlays) Sweeps(key string) ([]recording.Sweep, error) {
	if now := o.work.shelved(); now != o.of {
		o.of, o.sweeps, o.faults = now, map[string][]recording.Sweep{}, map[string]error{}
	}
	if _, known := o.sweeps[key]; !known {
		o.sweeps[key], o.faults[key] = o.Get(key).apply(o.Samples(key))
	}
	return o.sweeps[key], o.faults[key]
}

func (v Overlay) apply(samples *recording.Recording) ([]recording.Sweep, error) {
	if !v.Recorded {
		return samples.Sweeps, nil
	}
	sweeps, err := samples.In(v.Units)
	for _, s := range sweeps {
		for i := range s.Time {
			s.Time[i], s.Values[i] = s.Time[i]+v.Shift, s.Values[i]+v.offsetIn(s.Unit)
		}
	}
	return sweeps, err
}

func (v Overlay) offsetIn(unit string) float64 {
	if unit != "mV" {
		return 0
	}
	return v.Offset
}

// A RecordedSweep is one sweep of one of the work's recordings.
type RecordedSweep struct {
	recording.Sweep
	ID, Label     string
	Shift, Offset float64 // that have been added to it
}

// Recorded lists the recordings' sweeps that are in a unit.
func (o *Overlays) Recorded(unit string) (list []RecordedSweep) {
	for _, key := range o.Keys() {
		v := o.Get(key)
		sweeps, _ := o.Sweeps(key)
		for i, s := range sweeps {
			if v.Recorded && s.Unit == unit {
				list = append(list, RecordedSweep{s, fmt.Sprintf("%s-%d", OverlayCard(key), i+1), v.label(s, len(sweeps)), v.Shift, v.offsetIn(unit)})
			}
		}
	}
	return list
}

func (v Overlay) label(s recording.Sweep, among int) string {
	if among == 1 {
		return v.Name
	}
	return v.Name + ": " + s.Name
}

// grey is the colour of the first recording, which no probe takes before the eighth.
const grey = 8

// lines returns what is on show, in colours after the given one. Pins are dashed. A recording has one colour for all its sweeps.
func (o *Overlays) lines(colour int) (lines []draw.Line) {
	first := true
	for _, key := range o.Keys() {
		v := o.Get(key)
		sweeps, _ := o.Sweeps(key)
		among := len(sweeps)
		if v.Sweep > 0 && v.Sweep <= among {
			sweeps = sweeps[v.Sweep-1 : v.Sweep]
		}
		if v.Hidden {
			continue
		}
		own := grey
		if v.Recorded && !first {
			colour++
			own = colour
		}
		first = first && !v.Recorded
		named := map[string]bool{}
		for _, s := range sweeps {
			l := draw.Line{Unit: s.Unit, Series: figure.Series{Name: v.label(s, among), X: s.Time, Y: s.Values, Color: own}}
			switch {
			case !v.Recorded:
				colour++
				l.Color, l.Dashed = colour, true
			case named[s.Unit]:
				l.Name = ""
			case len(sweeps) > 1:
				l.Name, named[s.Unit] = v.Name, true
			}
			lines = append(lines, l)
		}
	}
	return lines
}
