package experiment

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/internal/model"
)

func onCable(length float64, decor, experiment string) Request {
	req := onBall(decor, experiment)
	req.Document.Morphology = model.Morphology{Stitches: []model.Stitch{{ID: "c", Prox: &[4]float64{0, 0, 0, 1}, Dist: [4]float64{length, 0, 0, 1}}}}
	req.Document.CVPolicy = "(fixed-per-branch 100)"
	return req
}

const shortSteps = `{"fi": {"at": "(root)", "delay": 0, "duration": 15, "currents": {"list": [0.5, 2, 5]}}}`

func TestAPassiveCableHasItsMembranesTimeConstantAndNoSpike(t *testing.T) {
	for _, length := range []float64{100, 4000, 20000} {
		r := perform(t, onCable(length, leak, shortSteps))
		near(t, fmt.Sprintf("the time constant of %g µm", length), r.finding("time_constant"), leakTau, 1e-6)
		if slices.Max(r.column("spikes")) > 0 || !math.IsNaN(r.finding("rheobase")) {
			t.Errorf("%g µm fire:\n%s", length, r.Text())
		}
	}
}

// Half of a cable so short that it is isopotential has three times the leak.
func TestTheTimeConstantOfAnUnevenMembrane(t *testing.T) {
	halves := strings.Replace(leak, "(all)", "(cable 0 0 0.5)", 1) + strings.NewReplacer("(all)", "(cable 0 0.5 1)", "0.0001", "0.0003").Replace(leak)
	near(t, "the time constant", perform(t, onCable(5, halves, shortSteps)).finding("time_constant"), leakTau/2, 1e-3)
}

func TestExperimentsWarnOnceOfEachThing(t *testing.T) {
	const lost = `(paint (tag 7) (density (mechanism "BBP::Ih")))`
	for experiment, want := range map[string][]string{
		`{"fi": {"duration": 20, "currents": {"list": [0.001]}}}`:                                {"(tag 7)"},
		`{"impedance": {"settle": 1}}`:                                                           {"(tag 7)"},
		`{"sweep": {"vary": [{"path": "pulse.amplitude", "values": {"list": [0.01, 50, 60]}}]}}`: {"(tag 7)", "first at point 50: the voltage"},
	} {
		r := perform(t, onBall(leak+pulse+lost, experiment))
		if len(r.Warnings) != len(want) {
			t.Fatalf("%s: %v", experiment, r.Warnings)
		}
		for i, d := range r.Warnings {
			if !strings.Contains(d.Message, want[i]) {
				t.Errorf("%s: %v, want %s", experiment, d, want[i])
			}
		}
	}
}
