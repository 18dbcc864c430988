package workbench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

// TracePlot is the ID of the plot under the cell.
const TracePlot = "plot"

// A recording is a run's result, or the part that is done, arranged for the page. It never changes.
type recording struct {
	doc      *model.Document
	complete bool
	reached  float64 // ms
	lines    []line
	omitted  int      // sites for which there is no room in the plot
	siteless []string // probes whose quantity exists at none of their sites
	spikes   []float64

	// These are set once the run has ended.
	result *cable.Result // of the document's own probes
	films  []film
}

// A line is the trace of one site.
type line struct {
	figure.Series
	axis figure.Axis
	at   morph.Location
}

// A film is a quantity on the whole cell through time.
type film struct {
	field *figure.Field // of the first frame, with the range of them all
	times []float64
	rows  [][]float64 // one for each cable
}

// The plot shows at most this many lines, and fewer if they would have more points.
const maxLines, maxPoints = 24, 2_000_000

// newRecording takes what a result holds now; the result may go on growing.
func newRecording(doc *model.Document, result *cable.Result, ended bool) *recording {
	r := &recording{doc: doc, reached: result.Reached}
	for _, spike := range result.Spikes {
		r.spikes = append(r.spikes, spike.Time)
	}
	samples := doc.Duration / cmp.Or(doc.SampleInterval, doc.Dt, model.DefaultDt)
	room := max(1, min(maxLines, int(maxPoints/samples)))
	for i, trace := range result.Traces {
		times := trace.Time
		if times == nil {
			times = result.Time
		}
		if len(trace.Values) == 0 {
			r.siteless = append(r.siteless, strconv.Quote(trace.Name))
		}
		if trace.Cables != nil && ended && len(times) > 0 {
			r.films = append(r.films, newFilm(trace, times))
		}
		for site, at := range trace.Locations {
			// Each later probe is left room for one line.
			if len(r.lines) >= room || site > 0 && len(r.lines)+len(doc.Probes)-i > room {
				r.omitted++
				continue
			}
			values := trace.Values[site]
			l := line{Series: figure.Series{Name: trace.Name, X: times[:min(len(times), len(values))], Y: values, Color: i + 1}, axis: axisOf(trace), at: at}
			if site > 0 {
				l.Color = len(doc.Probes) + len(r.lines)
			}
			if len(trace.Locations) > 1 {
				l.Name = fmt.Sprintf("%s %d", trace.Name, site)
			}
			r.lines = append(r.lines, l)
		}
	}
	if ended {
		r.result = new(*result)
		r.result.Traces = result.Traces[:min(len(doc.Probes), len(result.Traces))]
	}
	return r
}

func axisOf(trace cable.Trace) figure.Axis {
	label := map[string]string{"mV": "Voltage", "nA": "Current", "A/m²": "Current density", "mM": "Concentration"}[trace.Unit]
	return figure.Axis{Label: cmp.Or(label, "State"), Unit: trace.Unit}
}

func newFilm(trace cable.Trace, times []float64) film {
	f := film{&figure.Field{Name: trace.Name, Unit: trace.Unit, Cables: trace.Cables}, times, trace.Values}
	low, high := math.Inf(1), math.Inf(-1)
	for _, row := range f.rows {
		f.times = f.times[:min(len(f.times), len(row))]
		for _, x := range row {
			if x < low && x >= -math.MaxFloat64 {
				low = x
			}
			if x > high && x <= math.MaxFloat64 {
				high = x
			}
		}
	}
	if low < high {
		f.field.Min, f.field.Max = low, high
	}
	f.field.Values = f.values(0)
	return f
}

func (f *film) values(frame int) []float64 {
	values := make([]float64, len(f.rows))
	for i, row := range f.rows {
		if frame < len(row) {
			values[i] = row[frame]
		}
	}
	return values
}

// shownFilm returns the film that colours the cell, or nil. During a run it is that of the run before.
func (b *Bench) shownFilm() *film {
	name, ok := strings.CutPrefix(b.stage.colour, filmPrefix)
	films := b.films()
	if i := slices.IndexFunc(films, func(f film) bool { return f.field.Name == name }); ok && i >= 0 {
		return &films[i]
	}
	return nil
}

func (b *Bench) films() []film {
	for _, r := range []*recording{b.run.last, b.run.ghost} {
		if r != nil && r.result != nil {
			return r.films
		}
	}
	return nil
}

// frame returns the film's frame that is nearest to the time on show.
func (b *Bench) frame(f *film) int {
	i, _ := slices.BinarySearch(f.times, b.run.time)
	if i == len(f.times) || i > 0 && b.run.time-f.times[i-1] < f.times[i]-b.run.time {
		i--
	}
	return max(i, 0)
}

// plots returns a plot for each unit, and the lines of each in order.
func (b *Bench) plots() (plots []figure.Plot, lines [][]line) {
	r := b.run.last
	if r == nil {
		return nil, nil
	}
	x := figure.Axis{Label: "Time", Unit: "ms", Max: r.doc.Duration}
	for _, l := range r.lines {
		i := slices.IndexFunc(plots, func(p figure.Plot) bool { return p.Y == l.axis })
		if i < 0 {
			i, plots, lines = len(plots), append(plots, figure.Plot{X: x, Y: l.axis}), append(lines, nil)
		}
		plots[i].Series, lines[i] = append(plots[i].Series, l.Series), append(lines[i], l)
	}
	for i := range plots {
		plots[0].Events = r.spikes
		if ghost := b.run.ghost; ghost != nil && ghost != r {
			for _, l := range ghost.lines {
				if l.Faint = true; l.axis == plots[i].Y {
					plots[i].Series = append(plots[i].Series, l.Series)
				}
			}
		}
	}
	return plots, lines
}

func (b *Bench) updateTraces() {
	r, plot := &b.run, b.host.Plot(TracePlot)
	plots, lines := b.plots()
	if r.drawn != [2]*recording{r.last, r.ghost} {
		r.drawn = [2]*recording{r.last, r.ghost}
		plot.Show(plots...)
	}
	cursor := math.NaN()
	if f := b.shownFilm(); f != nil && len(f.times) > 0 {
		cursor = f.times[b.frame(f)]
	}
	if cmp.Compare(cursor, r.drawnTime) != 0 {
		plot.SetCursor(cursor)
		r.drawnTime = cursor
	}
	if near := b.lineUnderPointer(lines); near != r.drawnLine {
		plot.Highlight(near[0], near[1]-1)
		r.drawnLine = near
	}
}

// lineUnderPointer returns the plot, and the series counting from 1, of the
// site that the pointer is at on the cell. The series is 0 if there is none.
func (b *Bench) lineUnderPointer(lines [][]line) (near [2]int) {
	hit, m := b.stage.hit, b.cell.morphology
	if hit == nil {
		return near
	}
	nearest := 20.0 // µm
	for i := range lines {
		for j, l := range lines[i] {
			p := m.At(l.at)
			if distance := math.Hypot(math.Hypot(p.X-hit.Point.X, p.Y-hit.Point.Y), p.Z-hit.Point.Z); distance < nearest {
				near, nearest = [2]int{i, j + 1}, distance
			}
		}
	}
	return near
}

// PointOnTraces says which series of which plot is under the pointer; -1 is none.
func (b *Bench) PointOnTraces(plot, series int) {
	b.stage.pointed = pointed{}
	if _, lines := b.plots(); plot >= 0 && plot < len(lines) && series >= 0 && series < len(lines[plot]) {
		b.stage.pointed.Locations = []morph.Location{lines[plot][series].at}
	}
}

// Seek colours the cell as it was at a time, in ms.
func (b *Bench) Seek(time float64) {
	b.run.playing = 0
	b.showTime(time)
}

func (b *Bench) showTime(time float64) {
	if films := b.films(); len(films) > 0 {
		if b.run.time = max(0, time); b.shownFilm() == nil {
			b.stage.colour = filmPrefix + films[len(films)-1].field.Name
		}
	}
}

func (b *Bench) player() *form.Player {
	films := b.films()
	if len(films) == 0 {
		return nil
	}
	f := cmp.Or(b.shownFilm(), &films[len(films)-1])
	if len(f.times) < 2 {
		return nil
	}
	frame := b.frame(f)
	p := &form.Player{
		Play: form.Button{ID: "play", Label: "Play " + f.field.Name + " on the cell", Icon: "play", IconOnly: true, Do: func() { b.play(f.times[len(f.times)-1]) }},
		Time: form.Fixed(f.times[frame], 2) + " ms",
		Frame: form.Field{Kind: form.Slider, ID: "frame", Label: "Time", Value: fmt.Sprint(frame), Max: float64(len(f.times) - 1), Step: 1, Set: func(text string) error {
			x, err := form.ParseNumber(text, form.Between(0, float64(len(f.times)-1)))
			if err == nil {
				b.Seek(f.times[int(x)])
			}
			return err
		}},
	}
	if b.run.playing != 0 {
		p.Play.Label, p.Play.Icon, p.Play.Do = "Pause", "pause", func() { b.run.playing = 0 }
	}
	return p
}

// A playback of the whole run takes playTime.
const playTime, frameTime = 15 * time.Second, 33 * time.Millisecond

// play steps the time on to the end. A slow machine skips no more than a few frames, lest it skip a spike.
func (b *Bench) play(end float64) {
	r := &b.run
	r.plays++
	if r.playing = r.plays; r.time >= end {
		r.time = 0
	}
	var tick func()
	serial, last := r.playing, time.Now()
	tick = func() {
		if r.playing != serial {
			return
		}
		b.showTime(min(end, r.time+end*float64(min(time.Since(last), 3*frameTime))/float64(playTime)))
		if last = time.Now(); r.time >= end {
			r.playing = 0
			return
		}
		time.AfterFunc(frameTime, func() { b.host.Post(tick) })
	}
	tick()
}
