package experiment

import (
	"context"
	"sync"
	"time"

	"cablescope/internal/analysis/search"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/settings"
)

// A Worker performs one job at a time.
type Worker func(ctx context.Context, req Request) (Outcome, error)

// Local returns a worker that runs on the calling goroutine, with a session that no other worker may use.
func Local(session *model.Session, files vfs.Files) Worker {
	return func(ctx context.Context, req Request) (Outcome, error) { return Perform(ctx, session, files, req) }
}

// Width returns the most workers that an experiment can keep busy.
func Width(e settings.Experiment) int {
	s, err := studyOf(e)
	if err != nil {
		return 1
	}
	if fi, ok := s.(steps); ok {
		return 1 + fi.count()
	}
	if e.Fit != nil {
		return search.Population(len(e.Fit.Vary))
	}
	jobs, _ := s.next(Outcome{}, nil) // Run reports a bad plan
	return max(1, len(jobs))
}

// updateInterval is the least time between two reports of progress.
const updateInterval = 100 * time.Millisecond

// Run performs an experiment on the workers, of which there must be at least one.
// If update is not nil, Run calls it with the report so far as jobs finish.
//
// A job that fails is marked in the report, and the others go on. If ctx ends
// first, Run returns the report so far as well as the error.
func Run(ctx context.Context, req Request, workers []Worker, update func(*Report)) (*Report, error) {
	s, err := studyOf(req.Experiment)
	if err != nil {
		return nil, err
	}
	req.Job = Job{}
	r := &runner{study: s, req: req, workers: workers, update: update}
	if r.setup, err = workers[0](ctx, req); err != nil {
		return nil, err
	}
	if l, ok := s.(leader); ok {
		if err := l.lead(ctx, r); err != nil && ctx.Err() == nil {
			return nil, err
		}
	}
	for ctx.Err() == nil {
		jobs, err := s.next(r.setup, r.outcomes)
		if err != nil {
			return nil, err
		}
		if len(jobs) == 0 {
			break
		}
		r.stage(ctx, jobs)
	}
	return r.report(), ctx.Err()
}

type runner struct {
	study    study
	req      Request
	workers  []Worker
	update   func(*Report)
	updated  time.Time
	setup    Outcome
	outcomes []Outcome // in the order of their jobs, however they finish
}

type finished struct {
	index int
	Outcome
}

// stage performs some jobs, and returns when no worker is busy with one.
func (r *runner) stage(ctx context.Context, jobs []Job) {
	queue, results := make(chan finished, len(jobs)), make(chan finished, len(jobs))
	for _, job := range jobs {
		queue <- finished{len(r.outcomes), Outcome{Job: job}}
		r.outcomes = append(r.outcomes, Outcome{Job: job})
	}
	close(queue)
	var busy sync.WaitGroup
	for _, worker := range r.workers[:min(len(r.workers), len(jobs))] {
		busy.Go(func() { r.work(ctx, worker, queue, results) })
	}
	go func() {
		busy.Wait()
		close(results)
	}()
	due := time.After(time.Until(r.updated.Add(updateInterval)))
	for {
		select {
		case result, more := <-results:
			if !more {
				return
			}
			if r.outcomes[result.index] = result.Outcome; due == nil {
				due = time.After(updateInterval)
			}
		case <-due:
			if due = nil; r.update != nil {
				r.update(r.report())
				r.updated = time.Now()
			}
		}
	}
}

func (r *runner) work(ctx context.Context, worker Worker, queue <-chan finished, results chan<- finished) {
	for next := range queue {
		req := r.req
		req.Job = next.Job
		o, err := worker(ctx, req)
		if ctx.Err() != nil {
			return
		}
		if err != nil {
			o = Outcome{Failure: err.Error()}
		}
		o.Job, o.Finished = next.Job, true
		results <- finished{next.index, o}
	}
}

func (r *runner) report() *Report {
	report := &Report{Name: r.req.Experiment.Title(), Kind: r.req.Experiment.Kind(), Jobs: len(r.outcomes), Markers: r.setup.Markers}
	report.Notes = append(report.Notes, r.setup.Notes...)
	report.Warnings = warningsOf(append([]Outcome{r.setup}, r.outcomes...))
	for _, o := range r.outcomes {
		report.Notes = append(report.Notes, o.Notes...)
		if o.Finished {
			report.Finished++
		}
		if o.Compiled {
			report.Compilations++
		}
		if o.Failure != "" && len(r.outcomes) == 1 && len(o.Job.Values) == 0 { // the job is the whole experiment
			report.Failures = append(report.Failures, o.Failure)
		} else if o.Failure != "" {
			report.Failures = append(report.Failures, o.Job.String()+": "+o.Failure)
		}
	}
	r.study.report(report, r.setup, r.outcomes)
	return report
}
