package service

import (
	"context"
	"slices"

	"cablescope/core/cable"
	"cablescope/internal/model"
)

// A RunRequest asks for a simulation.
type RunRequest struct {
	Document *model.Document
	Exact    bool // evaluate rates, instead of reading them from tables
}

// run reports the samples in parts, each a result with only what is new.
var run = DefineStream("run", func(ctx context.Context, s *Session, req RunRequest, report func(cable.Result)) (struct{}, error) {
	var sent cursor
	send := func(r *cable.Result) { report(sent.advance(r)) }
	result, err := State[model.Session](s).Run(ctx, req.Document, s, model.Options{Exact: req.Exact, Progress: send})
	if result != nil {
		send(result)
	}
	return struct{}{}, err
})

// Simulate runs a model. As samples arrive it passes the growing result to progress,
// which may be nil. A run that fails or is cancelled gives the samples so far, if
// there are any, with the error.
func Simulate(ctx context.Context, b Backend, req RunRequest, progress func(soFar *cable.Result)) (*cable.Result, error) {
	var result *cable.Result
	_, err := run.Stream(ctx, b, req, func(part cable.Result) {
		result = extended(result, part)
		if progress != nil {
			progress(result)
		}
	})
	return result, err
}

// A cursor is how much of a growing result has been sent.
type cursor struct {
	times   int
	samples []int // of each trace; nil before the first part
}

// advance returns what r has gained. Only the first part holds the traces' sites.
// Every part holds all the spikes, which are few.
func (c *cursor) advance(r *cable.Result) cable.Result {
	first := c.samples == nil
	if first {
		c.samples = make([]int, len(r.Traces))
	}
	part := *r
	part.Time, c.times = r.Time[c.times:], len(r.Time)
	part.Traces = slices.Clone(r.Traces)
	for i, whole := range r.Traces {
		trace, from := &part.Traces[i], c.samples[i]
		if !first {
			*trace = cable.Trace{}
		}
		if whole.Time != nil {
			trace.Time, c.samples[i] = whole.Time[from:], len(whole.Time)
		}
		trace.Values = make([][]float64, len(whole.Values))
		for site, row := range whole.Values {
			trace.Values[site], c.samples[i] = row[from:], len(row)
		}
	}
	return part
}

// extended returns r with a part added. It leaves r as it was, so that a caller may keep it.
func extended(r *cable.Result, part cable.Result) *cable.Result {
	if r == nil {
		return &part
	}
	part.Time = append(r.Time, part.Time...)
	for i, gained := range part.Traces {
		trace := r.Traces[i]
		trace.Time = append(trace.Time, gained.Time...)
		for site, row := range gained.Values {
			gained.Values[site] = append(trace.Values[site], row...)
		}
		trace.Values = gained.Values
		part.Traces[i] = trace
	}
	return &part
}
