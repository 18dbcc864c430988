package workbench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
	"cablescope/internal/draw"
	"cablescope/internal/draw/modelfig"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
)

// TracePlot is the ID of the plot under the cell.
const TracePlot = "plot"

// Traces shows the results of runs: as plots under the cell, and as a film on it.
type Traces struct {
	host     Host
	work     *Work
	cell     *Cell
	stage    *Stage
	runs     *Runs
	overlays *Overlays

	expanded bool // the plots have the whole window

	time    float64 // ms, of the frame on show
	playing int     // the serial of the playback in progress, or 0
	plays   int

	plots []figure.Plot
	lines [][]draw.Line // of the last run, in each plot

	// What the plot was last told.
	drawn     plotted
	drawnTime float64
	drawnLine [2]int
}

// A Recording is a run's result, or the part that is done, arranged for the page. It never changes.
type Recording struct {
	draw.Traces
	raster   draw.Raster
	Doc      *model.Document
	Complete bool
	reached  float64 // ms

	// These are set once the run has ended.
	Result *cable.Result // of the document's own probes
	films  []modelfig.Film
}

// The plot shows at most this many lines, and fewer if they would have more points.
const maxLines, maxPoints = 24, 2_000_000

// newRecording takes what a result holds now; the result may go on growing.
func newRecording(doc *model.Document, raster draw.Raster, result *cable.Result, ended bool) *Recording {
	samples := doc.Duration / cmp.Or(doc.SampleInterval, doc.Dt, model.DefaultDt)
	room := max(1, min(maxLines, int(maxPoints/samples)))
	r := &Recording{Traces: modelfig.Traces(result, doc.Duration, modelfig.Room{Lines: room, PerProbe: room}), raster: raster, Doc: doc, reached: result.Reached}
	if ended {
		r.Result, r.films = new(*result), modelfig.Films(result)
		r.Spikes = result.SpikeTimes()
		r.Result.Traces = result.Traces[:min(len(doc.Probes), len(result.Traces))]
	}
	return r
}

// shownFilm returns the film that colours the cell, or nil. During a run it is that of the run before.
func (t *Traces) shownFilm() *modelfig.Film {
	name, ok := strings.CutPrefix(t.stage.Colour, filmPrefix)
	films := t.Films()
	if i := slices.IndexFunc(films, func(f modelfig.Film) bool { return f.Field.Name == name }); ok && i >= 0 {
		return &films[i]
	}
	return nil
}

// Films returns the films of the latest run that has ended.
func (t *Traces) Films() []modelfig.Film {
	for _, r := range []*Recording{t.runs.Last, t.runs.ghost} {
		if r != nil && r.Result != nil {
			return r.films
		}
	}
	return nil
}

// frame returns the film's frame that is nearest to the time on show.
func (t *Traces) frame(f *modelfig.Film) int {
	i, _ := slices.BinarySearch(f.Times, t.time)
	if i == len(f.Times) || i > 0 && t.time-f.Times[i-1] < f.Times[i]-t.time {
		i--
	}
	return max(i, 0)
}

// plotted is all that the plots are made from.
type plotted struct {
	last, ghost *Recording
	overlays    shelved
}

// arrange makes a plot for each unit, of the last run, the overlays and the run before, under a raster of any inputs.
func (t *Traces) arrange() {
	var run draw.Traces
	var earlier []draw.Line
	last, colour := t.runs.Last, 0
	if last != nil {
		run = last.Traces
		if ghost := t.runs.ghost; ghost != nil && ghost != last {
			earlier = ghost.Lines
		}
	}
	for _, l := range run.Lines {
		colour = max(colour, l.Color)
	}
	all := run
	for _, l := range t.overlays.lines(max(colour, 1)) {
		if all.Lines = edit.With(all.Lines, l); len(l.X) > 0 {
			all.Duration = max(all.Duration, l.X[len(l.X)-1])
		}
	}
	_, t.lines = run.Plots()
	if t.plots, _ = all.Plots(earlier...); t.plots != nil && last != nil && last.raster.Inputs != nil {
		t.plots, t.lines = slices.Insert(t.plots, 0, last.raster.Plot(t.plots[0].X)), slices.Insert(t.lines, 0, nil)
	}
}

func (t *Traces) describe(s *form.Screen) {
	if s.Plots = len(t.plots); s.Plots == 0 && t.runs.cancel != nil && len(t.work.Doc().Probes) > 0 {
		s.Plots = 1
	}
	if t.expanded = t.expanded && s.Plots > 0; s.Plots == 0 {
		return
	}
	last := t.runs.Last
	pin := func() {
		t.expanded = false
		t.overlays.pin(last.Lines)
	}
	s.Expanded, s.PlotTools = t.expanded, form.Buttons{
		{ID: "pin", Label: "Pin this run", Icon: "pin", IconOnly: true, Do: Enabled(last != nil && last.Result != nil && last.Lines != nil, pin)},
		{ID: "expand", Label: "Give the plots the whole window", Icon: "expand", IconOnly: true, Toggle: true, Pressed: t.expanded, Do: func() { t.expanded = !t.expanded }},
	}
}

func (t *Traces) update() {
	plot := t.host.Plot(TracePlot)
	if now := (plotted{t.runs.Last, t.runs.ghost, t.work.shelved()}); now != t.drawn {
		t.drawn = now
		t.arrange()
		plot.Show(t.plots...)
	}
	cursor := math.NaN()
	if f := t.shownFilm(); f != nil && len(f.Times) > 0 {
		cursor = f.Times[t.frame(f)]
	}
	if cmp.Compare(cursor, t.drawnTime) != 0 {
		plot.SetCursor(cursor)
		t.drawnTime = cursor
	}
	if near := t.lineUnderPointer(t.lines); near != t.drawnLine {
		plot.Highlight(near[0], near[1]-1)
		t.drawnLine = near
	}
}

// lineUnderPointer returns the plot, and the series counting from 1, of the
// site that the pointer is at on the cell. The series is 0 if there is none.
func (t *Traces) lineUnderPointer(lines [][]draw.Line) (near [2]int) {
	hit, m := t.stage.Hit, t.cell.Morphology
	if hit == nil {
		return near
	}
	nearest := 20.0 // µm
	for i := range lines {
		for j, l := range lines[i] {
			p := m.At(l.At)
			if distance := math.Hypot(math.Hypot(p.X-hit.Point.X, p.Y-hit.Point.Y), p.Z-hit.Point.Z); distance < nearest {
				near, nearest = [2]int{i, j + 1}, distance
			}
		}
	}
	return near
}

// PointOnTraces says which series of which plot is under the pointer; -1 is none.
func (t *Traces) PointOnTraces(plot, series int) {
	t.stage.Unpoint()
	if lines := t.lines; plot >= 0 && plot < len(lines) && series >= 0 && series < len(lines[plot]) {
		t.stage.Pointed.Locations = []morph.Location{lines[plot][series].At}
	}
}

// Seek colours the cell as it was at a time, in ms.
func (t *Traces) Seek(time float64) {
	t.playing = 0
	t.showTime(time)
}

func (t *Traces) showTime(time float64) {
	if films := t.Films(); len(films) > 0 {
		if t.time = max(0, time); t.shownFilm() == nil {
			t.stage.Colour = filmPrefix + films[len(films)-1].Field.Name
		}
	}
}

func (t *Traces) player() *form.Player {
	films := t.Films()
	if len(films) == 0 {
		return nil
	}
	f := cmp.Or(t.shownFilm(), &films[len(films)-1])
	if len(f.Times) < 2 {
		return nil
	}
	frame := t.frame(f)
	p := &form.Player{
		Play: form.Button{ID: "play", Label: "Play " + f.Field.Name + " on the cell", Icon: "play", IconOnly: true, Do: func() { t.play(f.Times[len(f.Times)-1]) }},
		Time: numeral.Fixed(f.Times[frame], 2) + " ms",
		Frame: form.Field{Kind: form.Slider, ID: "frame", Label: "Time", Value: fmt.Sprint(frame), Max: float64(len(f.Times) - 1), Step: 1, Set: func(text string) error {
			x, err := form.ParseNumber(text, form.Between(0, float64(len(f.Times)-1)))
			if err == nil {
				t.Seek(f.Times[int(x)])
			}
			return err
		}},
	}
	if t.playing != 0 {
		p.Play.Label, p.Play.Icon, p.Play.Do = "Pause", "pause", func() { t.playing = 0 }
	}
	return p
}

// A playback of the whole run takes playTime.
const playTime, frameTime = 15 * time.Second, 33 * time.Millisecond

// play steps the time on to the end. A slow machine skips no more than a few frames, lest it skip a spike.
func (t *Traces) play(end float64) {
	t.plays++
	if t.playing = t.plays; t.time >= end {
		t.time = 0
	}
	var tick func()
	serial, last := t.playing, time.Now()
	tick = func() {
		if t.playing != serial {
			return
		}
		t.showTime(min(end, t.time+end*float64(min(time.Since(last), 3*frameTime))/float64(playTime)))
		if last = time.Now(); t.time >= end {
			t.playing = 0
			return
		}
		time.AfterFunc(frameTime, func() { t.host.Post(tick) })
	}
	tick()
}
