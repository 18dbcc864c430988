package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/diag"
)

// fires reports whether a step gives a spike, and if not, whether it held the
// voltage above the detection level. It stops the run at the first whole spike.
func (e electrode) fires(amplitude float64) (fired, saturated bool, err error) {
	ctx, stop := context.WithCancel(e.ctx)
	defer stop()
	e.settings.Progress = func(soFar *cable.Result) {
		spikes := e.spikes(recording{t: soFar.Time, v: soFar.Traces[0].Values[0]})
		if len(spikes) > 0 && !math.IsNaN(spikes[0].height) {
			stop()
		}
	}
	r, err := e.inject(ctx, amplitude, 0)
	if e.ctx.Err() == nil && ctx.Err() != nil {
		return true, false, nil
	} else if err != nil {
		return false, false, err
	}
	return len(e.spikes(r)) > 0, r.v[len(r.v)-1] >= e.level, nil
}

// steepens reports whether a trace ends by rising faster than it did halfway, which a passive response never does.
func steepens(r recording) bool {
	n := len(r.v)
	return n > 3 && r.v[n-1]-r.v[n-2] > r.v[n/2]-r.v[n/2-1]
}

// bracket doubles the current until it gives a spike, and then finds the rheobase within a factor of two.
func (e electrode) bracket() (Outcome, error) {
	const mostDoublings = 12
	low, high := 0.0, 0.0
	for doublings := 0; ; doublings++ {
		switch fired, saturated, err := e.fires(high); {
		case err != nil:
			return Outcome{}, err
		case fired:
			return e.narrow(low, high, 0.5)
		case saturated || doublings > mostDoublings:
			return Outcome{Notes: []string{fmt.Sprintf("The search for the rheobase found no spike, up to %.3g nA.", high)}}, nil
		}
		low, high = high, max(2*high, e.typical)
	}
}

// narrow bisects between a current that gives no spike and one that does, until
// they differ by a share of the greater. It passes on a bracket that is NaN.
func (e electrode) narrow(low, high, share float64) (Outcome, error) {
	for high-low > share*high && high > e.typical*1e-6 {
		middle := (low + high) / 2
		switch fired, _, err := e.fires(middle); {
		case err != nil:
			return Outcome{}, err
		case fired:
			high = middle
		default:
			low = middle
		}
	}
	return Outcome{Values: map[string]float64{"low": low, "high": high, "rheobase": high}}, nil
}

// passive measures the response to a hyperpolarising step of a fraction of a
// millivolt. Subtracting a run with no step removes any drift towards rest.
func (e electrode) passive() (o Outcome, err error) {
	amplitude := -e.typical / 100
	control, err := e.inject(e.ctx, 0, 0)
	if err != nil {
		return o, err
	}
	if len(e.spikes(control)) > 0 {
		o.Notes = []string{"The cell fires with no current, so it has no resting potential, input resistance or time constant."}
		return o, nil
	}
	r, err := e.inject(e.ctx, amplitude, 0)
	if err != nil {
		return o, err
	}
	control, r = control.between(e.delay, e.delay+e.duration), r.between(e.delay, e.delay+e.duration)
	response := make([]float64, len(r.v)) // MΩ
	for i := range response {
		response[i] = (r.v[i] - control.v[i]) / amplitude
	}
	last := len(response) - 1
	rise := riseTime(r.t, response)
	tau, err := e.timeConstant()
	if err != nil {
		if e.ctx.Err() != nil {
			return o, err
		}
		tau, o.Notes = rise, []string{"The time constant is that of the response's rise, which is low in a large cell, because " + diag.From(err)[0].Message + "."}
	}
	o.Values = map[string]float64{"resting_potential": control.v[last], "input_resistance": response[last], "time_constant": tau}
	if 7*tau > e.duration {
		o.Notes = append(o.Notes, "The step is too short for the voltage to settle, so the input resistance is too low.")
	}
	const mostSag = 0.02
	if sag := 1 - response[last]/slices.Max(response); sag > mostSag {
		o.Notes = append(o.Notes, fmt.Sprintf("The response to a small step sags by %.0f%% from its peak, so channels shape it: "+
			"the input resistance is that at its end. The time constant is that of the membrane with its gates held at rest; the response itself rises with one of %.3g ms.", 100*sag, rise))
	}
	return o, nil
}

// timeConstant returns the slowest of the cell at rest. It comes from the cell's
// equations, since in a large cell the faster ones blur it throughout a response.
func (e electrode) timeConstant() (float64, error) {
	if len(e.model.Connections) > 0 {
		return 0, errorf("the cell has gap junctions")
	}
	settings := e.settings
	settings.Duration = e.delay + e.duration
	rest, err := e.session.Simulator.Settle(e.ctx, e.model, settings, false)
	if err != nil {
		return 0, err
	}
	return rest.TimeConstant(), nil
}

// riseTime is the time constant of the exponential through the points at which a rising
// response has 20% and 5% of its peak to go.
func riseTime(t, response []float64) float64 {
	peak := slices.Max(response)
	when := func(share float64) float64 {
		if i := slices.IndexFunc(response, func(x float64) bool { return x >= share*peak }); i > 0 {
			return crossing(t, response, i, share*peak)
		}
		return math.NaN()
	}
	return (when(0.95) - when(0.8)) / math.Log(0.2/0.05)
}
