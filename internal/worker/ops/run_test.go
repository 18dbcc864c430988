package ops

import (
	"context"
	"reflect"
	"testing"

	"cablescope/core/cable"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/worker/service"
	"cablescope/internal/worker/wire"
)

func TestPartsAddUpToTheResult(t *testing.T) {
	// after gives a run's result at n samples. The second probe samples half as often.
	after := func(n int) *cable.Result {
		series := []float64{0, 1, 2, 3, 4, 5, 6}
		return &cable.Result{Reached: float64(n), Time: series[:n], Spikes: make([]cable.Spike, n/3), Traces: []cable.Trace{
			{Name: "v", Locations: make([]morph.Location, 2), Values: [][]float64{series[:n], series[1 : n+1]}},
			{Name: "slow", Cables: make([]morph.Cable, 1), Time: series[:n/2], Values: [][]float64{series[2 : 2+n/2]}},
			{Name: "nowhere", Values: [][]float64{}},
		}}
	}
	var sent cursor
	var earlier, got *cable.Result
	for _, n := range []int{1, 2, 2, 3, 6} {
		data, _ := wire.Marshal(new(sent.advance(after(n))))
		p, err := wire.Unmarshal[part](data)
		if earlier, got = got, extended(got, p); err != nil || !reflect.DeepEqual(got, after(n)) {
			t.Fatalf("at %d samples: got %+v, %v", n, got, err)
		}
	}
	if !reflect.DeepEqual(earlier, after(3)) {
		t.Errorf("an earlier result changed to %+v", earlier)
	}
}

func TestSimulateGivesWhatADirectRunDoes(t *testing.T) {
	s := service.NewSession()
	doc, _, err := open.Model(context.Background(), new(model.Session), s, "gallery:ball-and-stick", open.Options{})
	if err != nil {
		t.Fatal(err)
	}
	want, err := new(model.Session).Run(t.Context(), doc, s, model.Options{})
	if err != nil || len(want.Spikes) == 0 {
		t.Fatal(want, err)
	}
	got, err := Simulate(t.Context(), s, RunRequest{Document: doc}, nil)
	if err != nil || !reflect.DeepEqual(got.Traces, want.Traces) || !reflect.DeepEqual(got.Spikes, want.Spikes) {
		t.Errorf("got spikes %v, want %v (%v)", got.Spikes, want.Spikes, err)
	}
}

func TestWarmingCompilesTheModelForItsRun(t *testing.T) {
	for steps, compiled := range map[int]bool{0: true, 10: false} {
		s := service.NewSession()
		doc, _, err := open.Model(t.Context(), new(model.Session), s, "gallery:ball-and-stick", open.Options{})
		if err != nil {
			t.Fatal(err)
		}
		req := RunRequest{Document: doc}
		if _, err := WarmOp.Call(t.Context(), s, WarmRequest{req, steps}); err != nil {
			t.Fatal(err)
		}
		if got, err := Simulate(t.Context(), s, req, nil); err != nil || got.Compiled != compiled || got.Reached != doc.Duration {
			t.Errorf("after %d steps of warming: compiled %t, reached %g ms (%v)", steps, got.Compiled, got.Reached, err)
		}
	}
}
