package experiment

import (
	"math"
	"testing"

	"cablescope/internal/model"
)

func TestConvergenceKnowsTheOrderOfTheMethod(t *testing.T) {
	for method, want := range map[model.Method]string{"": "is of first order", model.SecondOrder: "is of second order"} {
		req := onBall(squid+pulse, `{"convergence": {"factor": 2}}`)
		req.Document.Method = method
		if r := perform(t, req); !r.says(want) {
			t.Errorf("%q: %s", method, r.Text())
		}
	}
}

func TestASecondOrderClampSwitchesBetweenSteps(t *testing.T) {
	const series, delay = 50.0, 1.004
	req := onBall(leak, `{"vclamp": {"hold": -65, "steps": {"list": [-25]}, "delay": 1.004, "duration": 20, "series_resistance_mohm": 50}}`)
	req.Document.Dt, req.Document.Method, req.SampleInterval = 0.01, model.SecondOrder, 0.5
	trace := perform(t, req).Traces.Series[0]
	steady, tau := 40/(series+leakResistance), leakTau*series/(series+leakResistance)
	near(t, "the time of the fifth sample", trace.X[4], 2, 1e-9)
	near(t, "the current", trace.Y[4], steady+(40/series-steady)*math.Exp(-(2-delay)/tau), 4e-5)
}
