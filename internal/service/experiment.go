package service

import (
	"context"

	"cablescope/internal/experiment"
	"cablescope/internal/model"
)

var experimentJob = Define("experiment", func(ctx context.Context, s *Session, req experiment.Request) (experiment.Outcome, error) {
	return experiment.Perform(ctx, State[model.Session](s), s, req)
})

// ExperimentWorker returns a backend as a worker for [experiment.Run].
func ExperimentWorker(b Backend) experiment.Worker {
	return func(ctx context.Context, req experiment.Request) (experiment.Outcome, error) {
		return experimentJob.Call(ctx, b, req)
	}
}
