package cable_test

import (
	"slices"
	"testing"

	"cablescope/core/cable"
)

func TestIndependentTrainsShareNoEvent(t *testing.T) {
	var all []float64
	for seed := range uint64(4) {
		e := cable.Events{Schedule: cable.Poisson{Rate: 100, Seed: seed, Independent: true}}
		for n := range 25 {
			schedule, shared := e.Train(n)
			again, _ := e.Train(n)
			times := must(schedule.Before(1000))
			if shared || !slices.Equal(times, must(again.Before(1000))) {
				t.Fatalf("train %d of seed %d is shared, or does not repeat", n, seed)
			}
			all = append(all, times...)
		}
	}
	// 10,000 are expected, with a standard deviation of 100.
	if slices.Sort(all); len(all) < 9600 || len(all) > 10400 || len(slices.Compact(slices.Clone(all))) != len(all) {
		t.Errorf("there are %d events, %d of them distinct", len(all), len(slices.Compact(all)))
	}
	one := cable.Poisson{Rate: 100, Seed: 3}
	if schedule, shared := (cable.Events{Schedule: one}).Train(7); !shared || schedule != cable.Schedule(one) {
		t.Error("a train that is not independent changed")
	}
}
