package ops

import (
	"context"

	"cablescope/core/cable"
	"cablescope/internal/draw"
	"cablescope/internal/model"
	"cablescope/internal/worker/service"
)

// maxInputs is the most events that a raster shows.
const maxInputs = 50_000

// InputsOp lists the events that reach each synapse, for a raster. If there are
// too many, it stops at a whole synapse.
var InputsOp = service.Define("workbench.inputs", func(_ context.Context, s *service.Session, doc *model.Document) (raster draw.Raster, err error) {
	m, _, err := service.State[model.Session](s).Build(doc, s)
	if err != nil {
		return raster, err
	}
	synapses, events := map[string]int{}, map[string][]cable.Events{}
	for _, p := range m.Decor.Placements {
		if _, ok := p.Item.(cable.Synapse); ok {
			locations, err := m.Scope.Locations(p.Locset)
			if err != nil {
				return raster, err
			}
			synapses[p.Label] += len(locations)
		}
	}
	var targets []string
	for _, e := range m.Events {
		if events[e.Target] == nil {
			targets = append(targets, e.Target)
			raster.Synapses += synapses[e.Target]
		}
		events[e.Target] = append(events[e.Target], e)
	}
	for shown := 0; len(targets) > 0 && shown < maxInputs; targets = targets[1:] {
		input := draw.Input{Name: targets[0]}
		for n := 0; n < synapses[input.Name] && shown < maxInputs; n++ {
			train, err := trainOf(events[input.Name], n, doc.Duration)
			if err != nil {
				return raster, err
			}
			if shown += 1 + len(train); shown <= maxInputs {
				input.Trains = append(input.Trains, train)
			}
		}
		if input.Trains != nil {
			raster.Inputs = append(raster.Inputs, input)
		}
	}
	return raster, nil
})

// trainOf returns the times of all the events that reach the nth synapse of their target.
func trainOf(events []cable.Events, n int, duration float64) (train []float64, err error) {
	for _, e := range events {
		if schedule, _ := e.Train(n); schedule != nil && len(train) <= maxInputs {
			times, err := schedule.Before(duration)
			if err != nil {
				return nil, err
			}
			train = append(train, times...)
		}
	}
	return train, nil
}
