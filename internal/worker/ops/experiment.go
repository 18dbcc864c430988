package ops

import (
	"context"

	"cablescope/internal/analysis/experiment"
	"cablescope/internal/base/program"
	"cablescope/internal/model"
	"cablescope/internal/worker/service"
)

var experimentJob = service.Define("experiment", func(ctx context.Context, s *service.Session, req experiment.Request) (experiment.Outcome, error) {
	if !program.Full {
		return experiment.Outcome{}, program.Lacks("the code for experiments")
	}
	return experiment.Perform(ctx, service.State[model.Session](s), s, req)
})

// ExperimentWorker returns a backend as a worker for [experiment.Run].
func ExperimentWorker(b service.Backend) experiment.Worker {
	return func(ctx context.Context, req experiment.Request) (experiment.Outcome, error) {
		return experimentJob.Call(ctx, b, req)
	}
}
