package ops

import (
	"cmp"
	"context"
	"slices"

	"cablescope/core/cable"
	"cablescope/internal/model"
	"cablescope/internal/worker/service"
)

// A RunRequest asks for a simulation.
type RunRequest struct {
	Document *model.Document
	Exact    bool // evaluate rates, instead of reading them from tables
}

// run reports the samples in parts.
var run = service.DefineStream("run", func(ctx context.Context, s *service.Session, req RunRequest, report func(part)) (struct{}, error) {
	var sent cursor
	send := func(r *cable.Result) { report(sent.advance(r)) }
	result, err := service.State[model.Session](s).Run(ctx, req.Document, s, model.Options{Exact: req.Exact, Progress: send})
	if result != nil {
		send(result)
	}
	return struct{}{}, err
})

// A WarmRequest asks for the first steps of a run that is likely to come, or with none only for its cell to be read.
type WarmRequest struct {
	RunRequest
	Steps int
}

// WarmOp leaves a worker with the cell read and the model compiled, so that the run need not wait for that.
var WarmOp = service.Define("workbench.warm", func(ctx context.Context, s *service.Session, req WarmRequest) (_ struct{}, err error) {
	session, doc := service.State[model.Session](s), *req.Document
	if doc.Duration = min(doc.Duration, float64(req.Steps)*cmp.Or(doc.Dt, model.DefaultDt)); req.Steps == 0 {
		_, err = session.Cell(&doc, s)
	} else {
		_, err = session.Run(ctx, &doc, s, model.Options{Exact: req.Exact})
	}
	return struct{}{}, err
})

// Simulate runs a model. As samples arrive it passes the growing result to progress,
// which may be nil. A run that fails or is cancelled gives the samples so far, if
// there are any, with the error.
func Simulate(ctx context.Context, b service.Backend, req RunRequest, progress func(soFar *cable.Result)) (*cable.Result, error) {
	var result *cable.Result
	_, err := run.Stream(ctx, b, req, func(p part) {
		result = extended(result, p)
		if progress != nil {
			progress(result)
		}
	})
	return result, err
}

// A part is what a result has gained. Only the first holds the traces' sites.
// Every part holds all the spikes, which are few.
type part struct {
	Result cable.Result // without the traces' values
	Blocks []block      // one for each trace
}

// A block is a trace's new values, site after site. A film has thousands of sites,
// and a slice for each would cost more to send than to simulate.
type block struct {
	Values []float64
	Sites  int
	Room   int // for the samples of one site in the whole run
}

// A cursor is how much of a growing result has been sent.
type cursor struct {
	times   int
	samples []int // of each trace; nil before the first part
}

// advance returns what r has gained.
func (c *cursor) advance(r *cable.Result) part {
	first := c.samples == nil
	if first {
		c.samples = make([]int, len(r.Traces))
	}
	p := part{Result: *r, Blocks: make([]block, len(r.Traces))}
	p.Result.Time, c.times = r.Time[c.times:], len(r.Time)
	p.Result.Traces = slices.Clone(r.Traces)
	for i, whole := range r.Traces {
		trace, b, from := &p.Result.Traces[i], &p.Blocks[i], c.samples[i]
		if trace.Values = nil; !first {
			*trace = cable.Trace{}
		}
		if whole.Time != nil {
			trace.Time, c.samples[i] = whole.Time[from:], len(whole.Time)
		}
		if b.Sites = len(whole.Values); b.Sites > 0 {
			c.samples[i], b.Room = len(whole.Values[0]), cap(whole.Values[0])
			b.Values = make([]float64, 0, b.Sites*(c.samples[i]-from))
		}
		for _, row := range whole.Values {
			b.Values = append(b.Values, row[from:]...)
		}
	}
	return p
}

// extended returns r with a part added. It leaves r as it was, so that a caller may keep it.
func extended(r *cable.Result, p part) *cable.Result {
	next := &p.Result
	if r != nil {
		next.Time = append(r.Time, next.Time...)
	}
	for i, b := range p.Blocks {
		trace := &next.Traces[i]
		if r == nil {
			trace.Values = b.emptyRows()
		} else {
			gained := trace.Time
			*trace = r.Traces[i]
			trace.Time, trace.Values = append(trace.Time, gained...), slices.Clone(trace.Values)
		}
		for site, row := range trace.Values {
			n := len(b.Values) / b.Sites
			trace.Values[site] = append(row, b.Values[site*n:(site+1)*n]...)
		}
	}
	return next
}

func (b block) emptyRows() [][]float64 {
	rows, room := make([][]float64, b.Sites), make([]float64, b.Sites*b.Room)
	for site := range rows {
		rows[site] = room[site*b.Room : site*b.Room : (site+1)*b.Room]
	}
	return rows
}
