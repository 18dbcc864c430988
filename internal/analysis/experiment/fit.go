package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/figure"
	"cablescope/internal/analysis/search"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/param"
	"cablescope/internal/model/settings"
)

// A fit searches for the values that best match a target. Each run of the model
// is a job, and so is each generation of the optimiser, which the page does not link.
// The fields after the settings are known only where the jobs are handed out.
type fit struct {
	*settings.Fit

	target       target
	first, best  attempt
	history      []Row // of each attempt that was the best so far
	runs, failed int
	compilations int
	failure      string         // the first
	result       *search.Result // once the search is over
}

// An attempt is one run of the model.
type attempt struct {
	Outcome
	loss float64
}

// A Fitted is the best value that a fit has found for one number.
type Fitted struct {
	Path  string
	Value float64
	// Least and Most bound the values that fit about as well, with the other numbers free to
	// make up for the change. They are NaN until the search is over.
	Least, Most float64
	AtBound     bool
	Poor        bool // it is poorly determined
}

// Apply returns the document with the best values in it.
func Apply(session *model.Session, files vfs.Files, doc *model.Document, best []Fitted) (_ *model.Document, err error) {
	for _, b := range best {
		if doc, err = (param.Editor{Session: session, Files: files}).Set(doc, b.Path, b.Value); err != nil {
			return nil, err
		}
	}
	return doc, nil
}

// The tasks that stand for [search.Next] and [search.Invert], which the page does not link.
const evolveTask, invertTask = "evolve", "invert"

// prepare gives a column for each number and one for the probe, the numbers' values, and the recording.
func (f *fit) prepare(b *bench) (o Outcome, err error) {
	if err := f.Check(); err != nil {
		return o, err
	}
	o.Values = map[string]float64{}
	for _, bounds := range f.Vary {
		n, err := param.Editor{Session: b.session, Files: b.files}.Get(b.doc, bounds.Path)
		if err != nil {
			return o, err
		}
		if n.Path == "duration" || n.Path == "dt" || strings.HasSuffix(n.Path, ".seed") {
			return o, errorf("%s says how the model is run, and cannot be fitted", n.Path)
		}
		if n.Value < bounds.Low || n.Value > bounds.High {
			o.Notes = append(o.Notes, fmt.Sprintf("%s is now %s, outside its range, so the search starts from the nearer end.", n.Label, withUnit(n.Value, n.Unit)))
		}
		o.Columns, o.Values[n.Path] = append(o.Columns, Column{n.Path, n.Label, n.Unit}), n.Value
	}
	m, _, err := b.build()
	if err != nil {
		return o, err
	}
	probe, err := chooseProbe(m, f.Probe)
	if err != nil {
		return o, err
	}
	o.Columns = append(o.Columns, Column{"value", probe.Name, unitOf(probe)})
	if f.Recording.IsZero() {
		return o, f.checkFeatures(b, unitOf(probe))
	}
	wanted, notes, err := f.wanted(b, unitOf(probe))
	if err != nil {
		return o, err
	}
	o.Series, o.Notes, o.Spikes = []figure.Series{{X: wanted.t, Y: wanted.v}}, append(o.Notes, notes...), crossings(m, probe, wanted)
	return o, nil
}

// calculate does a part of the search itself. The values of an evolution are the round's seed, the centre, and the losses.
func (f *fit) calculate(job Job) (o Outcome) {
	var rows [][]float64
	if n := len(f.Vary); job.Task == evolveTask {
		rows = search.Next(search.Evolution{Seed: math.Float64bits(job.Values[0]), Centre: job.Values[1 : 1+n], Losses: job.Values[1+n:]})
	} else {
		rows = search.Invert(job.Values)
	}
	for _, row := range rows {
		o.Rows = append(o.Rows, Row{Values: row})
	}
	return o
}

func (f *fit) perform(b *bench, job Job) (o Outcome, err error) {
	if job.Task == evolveTask || job.Task == invertTask {
		return f.calculate(job), nil
	}
	if b.doc, err = Apply(b.session, b.files, b.doc, f.fitted(job.Values)); err != nil {
		return o, err
	}
	m, settings, err := b.build()
	if err != nil {
		return o, err
	}
	probe, err := chooseProbe(m, f.Probe)
	if err != nil {
		return o, err
	}
	var wanted recording
	if !f.Recording.IsZero() {
		if wanted, _, err = f.wanted(b, unitOf(probe)); err != nil {
			return o, err
		}
		settings.Duration = wanted.t[len(wanted.t)-1] + 2*settings.Dt // so that a sample follows the last
	}
	r, err := b.record(b.ctx, m, settings, probe)
	if err != nil {
		return o, err
	}
	if o.Warnings = r.ofResult(); f.Recording.IsZero() {
		o.Spikes, o.Values = measure(m, probe, r)
		o.Series = r.series(keptSamples / mostCompared)
		return o, nil
	}
	r = r.at(wanted.t)
	o.Spikes, o.Series = crossings(m, probe, r), []figure.Series{{Y: r.v}}
	return o, nil
}

// next is not used, since the fit leads its own jobs.
func (f *fit) next(Outcome, []Outcome) ([]Job, error) { return nil, nil }

func (f *fit) lead(ctx context.Context, r *runner) error {
	f.target = f.targetOf(r.setup)
	f.first.loss, f.best.loss = math.Inf(1), math.Inf(1)
	p := search.Problem{Seed: f.Seed, Budget: f.MostRuns(), Negligible: f.target.negligible, Step: f.target.step}
	for _, b := range f.Vary {
		p.Start = append(p.Start, b.Share(r.setup.Values[b.Path]))
	}
	p.Residuals = func(points [][]float64) ([][]float64, error) { return f.try(ctx, r, points) }
	calculate := func(task string, values []float64) (rows [][]float64, err error) {
		req := r.req
		req.Job = Job{task, values}
		o, err := r.workers[0](ctx, req)
		for _, row := range o.Rows {
			rows = append(rows, row.Values)
		}
		return rows, err
	}
	p.Generation = func(e search.Evolution) ([][]float64, error) {
		return calculate(evolveTask, slices.Concat([]float64{math.Float64frombits(e.Seed)}, e.Centre, e.Losses))
	}
	p.Inverse = func(matrix []float64) ([][]float64, error) { return calculate(invertTask, matrix) }
	result, err := search.Minimise(p)
	if errors.Is(err, search.ErrNoPoint) {
		return errorf("the model ran with none of the first %d sets of values; the first failed with: %s", f.runs, f.failure)
	} else if err == nil {
		f.result = &result
	}
	return err
}

// try runs the model at some points of the search, and keeps the best attempt.
func (f *fit) try(ctx context.Context, r *runner, points [][]float64) ([][]float64, error) {
	jobs := make([]Job, len(points))
	for i, point := range points {
		jobs[i].Task = "values"
		for j, b := range f.Vary {
			jobs[i].Values = append(jobs[i].Values, b.At(point[j]))
		}
	}
	r.stage(ctx, jobs)
	residuals := make([][]float64, len(points))
	for i, o := range r.outcomes {
		if !o.Finished {
			continue
		}
		if f.runs++; o.Compiled {
			f.compilations++
		}
		if o.Failure != "" {
			if f.failed++; f.failed == 1 {
				f.failure = o.Failure
			}
			continue
		}
		residuals[i] = f.target.residuals(o)
		a := attempt{o, search.Loss(residuals[i])}
		if f.runs == 1 {
			f.first = a
		}
		if a.loss < f.best.loss {
			f.best, f.history = a, append(f.history, Row{Values: append([]float64{float64(f.runs), f.target.miss(o)}, o.Job.Values...)})
		}
	}
	r.outcomes = nil // their traces would add up
	return residuals, ctx.Err()
}

// fitted names some values.
func (f *fit) fitted(values []float64) []Fitted {
	all := make([]Fitted, len(values))
	for i, x := range values {
		all[i] = Fitted{Path: f.Vary[i].Path, Value: x, Least: math.NaN(), Most: math.NaN()}
	}
	return all
}

// judge rounds the best values, and says how well the target fixes each.
func (f *fit) judge(columns []Column) (best []Fitted, notes []string) {
	const (
		nearBound  = 0.002 // of the range
		poorSpread = 0.2   // of the range, each way
	)
	best = f.fitted(f.best.Job.Values)
	for i, bounds := range f.Vary {
		b, c, share := &best[i], columns[i], bounds.Share(best[i].Value)
		// Enough digits to tell a hundred thousand values within the range apart.
		digits := 5 + max(0, int(math.Ceil(math.Log10(math.Abs(b.Value)/(bounds.High-bounds.Low)+1e-9))))
		if b.Value = min(max(numeral.Round(b.Value, digits), bounds.Low), bounds.High); f.result == nil {
			continue
		}
		spread := f.result.Spread[i]
		b.Least, b.Most = bounds.At(max(share-spread, 0)), bounds.At(min(share+spread, 1))
		b.AtBound, b.Poor = share < nearBound || share > 1-nearBound, !(spread < poorSpread)
		if b.AtBound {
			end := map[bool]string{true: "lower", false: "upper"}[share < 0.5]
			notes = append(notes, fmt.Sprintf("%s ended at its %s bound, %s, so a better value may lie beyond it; widen the range, or look for a fault in the model.", c.Label, end, withUnit(b.Value, c.Unit)))
		}
		if b.Poor {
			notes = append(notes, fmt.Sprintf("%s is poorly determined: values from %s to %s fit about as well, if the other numbers make up for them. Fix it, or choose a target that depends on it.",
				c.Label, Format(b.Least), withUnit(b.Most, c.Unit)))
		}
	}
	return best, notes
}

func (f *fit) report(r *Report, setup Outcome, batch []Outcome) {
	numbers, probe := setup.Columns[:len(f.Vary)], setup.Columns[len(f.Vary)]
	r.Failures, r.Compilations, r.Finished = nil, f.compilations, f.runs+r.Finished
	r.Warnings = warningsOf([]Outcome{setup, {Warnings: f.best.Warnings}})
	if r.Jobs = max(f.MostRuns(), r.Finished+len(batch)+1); f.result != nil {
		r.Jobs = r.Finished
	}
	miss := Column{"error", f.target.missLabel, f.target.missUnit}
	r.Columns, r.Rows = append([]Column{{"run", "Run", ""}, miss}, numbers...), slices.Clone(f.history)
	if f.history == nil {
		return
	}
	var notes []string
	r.Best, notes = f.judge(numbers)
	for i, b := range r.Best {
		r.Summary = append(r.Summary, Finding{numbers[i], b.Value})
	}
	r.Summary = append(r.Summary, Finding{miss, f.target.miss(f.best.Outcome)})
	if f.first.Finished {
		r.Summary = append(r.Summary, Finding{Column{"error_before", miss.Label + " before", miss.Unit}, f.target.miss(f.first.Outcome)})
	}
	r.Summary = append(r.Summary, f.features(probe.Unit)...)
	r.Notes = slices.Concat(r.Notes, notes, f.shortfalls(setup, probe.Unit))
	r.Traces = Traces{X: Column{"time", "Time", "ms"}, Y: probe, Series: f.traces(setup)}
	r.Plots = []figure.Plot{r.tracePlot(len(r.Traces.Series))}
}

// traces returns the target, the best attempt, and the first.
func (f *fit) traces(setup Outcome) (all []figure.Series) {
	add := func(name string, o Outcome, s figure.Series) {
		if len(o.Series) > 0 {
			if s.Name, s.X, s.Y = name, o.Series[0].X, o.Series[0].Y; s.X == nil {
				s.X = setup.Series[0].X
			}
			all = append(all, s)
		}
	}
	add("Recording", setup, figure.Series{Color: 1})
	add("Best fit", f.best.Outcome, figure.Series{Color: 2, Dashed: true}) // so that the recording shows through a good one
	add("Before", f.first.Outcome, figure.Series{Color: 2, Faint: true})
	return all
}

// shortfalls says what a finished search did not achieve.
func (f *fit) shortfalls(setup Outcome, unit string) (notes []string) {
	if f.failed > 0 {
		notes = append(notes, fmt.Sprintf("%d of the runs failed, and were passed over. The first: %s", f.failed, f.failure))
	}
	if f.result == nil {
		return notes
	}
	if f.result.Exhausted {
		notes = append(notes, fmt.Sprintf("The search was still going when it reached its limit of %d runs; more runs, or narrower ranges, may fit better.", f.MostRuns()))
	}
	if got, want := len(f.best.Spikes), len(setup.Spikes); !f.Recording.IsZero() && got != want {
		notes = append(notes, fmt.Sprintf("The best fit has %d spikes, and the recording %d.", got, want))
	}
	for i, found := range f.features(unit) {
		if want := f.Features[i]; !(math.Abs(found.Value-want.Value) <= tolerance(want, found.Unit)) {
			notes = append(notes, fmt.Sprintf("%s is %s, where %s was wanted.", found.Label, found, withUnit(want.Value, found.Unit)))
		}
	}
	return notes
}
