package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"cablescope/internal/model"
	"cablescope/internal/model/settings"
)

// charging is the exact response of the ball to its pulse, with a leak of 2e-4 S/cm² and
// 0.015 F/m², as a recording in seconds and volts with some noise.
func charging(noise float64) settings.Recording {
	const tau, resistance = 7.5, leakResistance / 2
	random, text := rand.New(rand.NewPCG(1, 2)), "t (s)\tv (V)\n"
	for t := 0.0; t < 50; t += 0.1 {
		rise := func(from float64) float64 { return 1 - math.Exp(-max(0, t-from)/tau) }
		text += fmt.Sprintf("%.5f\t%.8f\n", t/1000, (-65+0.02*resistance*(rise(5)-rise(45))+noise*random.NormFloat64())/1000)
	}
	return settings.Recording{Text: text}
}

const (
	smallPulse     = `(place (root) (current-clamp (envelope-pulse 5 40 0.02) 0 0) "pulse")`
	passiveNumbers = `{"path": "all.pas.g", "low": 1e-5, "high": 1e-3}, {"path": "default.membrane-capacitance", "low": 0.003, "high": 0.05}`
	squidNumbers   = `{"path": "all.hh.gnabar", "low": 0.05, "high": 0.4}, {"path": "all.hh.gkbar", "low": 0.01, "high": 0.1}`
)

func fitting(decor, vary string, r settings.Recording) Request {
	req := onBall(decor, `{"fit": {"vary": [`+vary+`]}}`)
	req.Experiment.Fit.Recording = r
	return req
}

func TestAFitFindsThePassiveMembraneThroughNoise(t *testing.T) {
	r := perform(t, fitting(leak+smallPulse, passiveNumbers, charging(0.1)))
	near(t, "the leak", r.Best[0].Value, 2e-4, 2e-6)
	near(t, "the capacitance", r.Best[1].Value, 0.015, 3e-4)
	near(t, "the error", r.finding("error"), 0.1, 0.01)
	if b := r.Best[1]; len(r.Notes) > 0 || r.Finished != r.Jobs || !(b.Least < 0.015 && 0.015 < b.Most && b.Most < 0.016) {
		t.Errorf("%+v\n%s", r.Best, r.Text())
	}
}

// spiking is a recording of the ball with other conductances than the squid's.
func spiking(t testing.TB) settings.Recording {
	doc := onBall(`(paint (all) (density (mechanism "hh" ("gnabar" 0.2) ("gkbar" 0.05))))`+pulse, `{"fi": {}}`).Document
	doc.Probes, doc.SampleInterval = []model.Probe{{Name: "v", Kind: "membrane-voltage", At: "(root)"}}, 0.1
	var text strings.Builder
	if err := model.WriteCSV(&text, must(new(model.Session).Run(t.Context(), doc, nil, model.Options{}))); err != nil {
		t.Fatal(err)
	}
	return settings.Recording{Text: text.String()}
}

func TestAFitFindsChannelsFromSpikesOnAnyNumberOfWorkers(t *testing.T) {
	req := fitting(squid+pulse, squidNumbers, spiking(t))
	one, three := must(Run(t.Context(), req, workers(1), nil)), must(Run(t.Context(), req, workers(3), nil))
	near(t, "gnabar", one.Best[0].Value, 0.2, 0.002)
	near(t, "gkbar", one.Best[1].Value, 0.05, 0.0005)
	if !reflect.DeepEqual(one.Best, three.Best) || len(one.Notes) > 0 {
		t.Errorf("one worker finds %+v, and three %+v; %s", one.Best, three.Best, one.Notes)
	}
}

func TestAFitSaysWhatItCouldNotSettle(t *testing.T) {
	for name, c := range map[string]struct {
		req  Request
		want string // of each number: b if it is at a bound, p if it is poorly determined
	}{
		"a range too narrow":                 {fitting(leak+smallPulse, strings.Replace(passiveNumbers, "1e-3", "1.5e-4", 1), charging(0)), "b -"},
		"a number that does nothing":         {fitting(leak+smallPulse, passiveNumbers+`, {"path": "default.temperature-kelvin", "low": 270, "high": 310}`, charging(0)), "- - p"},
		"a time, which moves by whole steps": {fitting(leak+smallPulse, passiveNumbers+`, {"path": "pulse.delay", "low": 2, "high": 9}`, charging(0)), "- - -"},
		// To double every current and the capacitance changes no voltage.
		"numbers that make up for one another": {fitting(squid+pulse, squidNumbers+`, {"path": "all.hh.gl", "low": 1e-4, "high": 1e-3},
			{"path": "default.membrane-capacitance", "low": 0.003, "high": 0.03}, {"path": "pulse.amplitude", "low": 0.07, "high": 0.6}`, spiking(t)), "p p p p p"},
	} {
		r := perform(t, c.req)
		var got []string
		for _, b := range r.Best {
			got = append(got, map[[2]bool]string{{false, false}: "-", {true, false}: "b", {false, true}: "p", {true, true}: "p"}[[2]bool{b.AtBound, b.Poor}])
		}
		if strings.Join(got, " ") != c.want || r.says("poorly determined") != strings.Contains(c.want, "p") || strings.Contains(c.want, "b") && !r.says("upper bound") {
			t.Errorf("%s: %v, want %s\n%s", name, got, c.want, r.Text())
		}
	}
}

func TestAFitToFeaturesStartsFromSilence(t *testing.T) {
	r := perform(t, onBall(squid+strings.Replace(pulse, "0.2", "0", 1), `{"fit": {"vary": [{"path": "pulse.amplitude", "low": 0, "high": 1}],
		"features": [{"name": "rate", "value": 90, "tolerance": 0.5}, {"name": "spikes", "value": 4}]}}`))
	near(t, "the rate", r.finding("rate"), 90, 0.5)
	if r.finding("spikes") != 4 || len(r.Notes) > 0 {
		t.Error(r.Text())
	}
	if r = perform(t, onBall(leak+pulse, `{"fit": {"vary": [{"path": "pulse.amplitude", "low": 0, "high": 0.01}], "features": [{"name": "rate", "value": 90}]}}`)); !r.says("where 90 Hz was wanted") {
		t.Error(r.Text())
	}
}

func TestACancelledFitKeepsItsBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	local, jobs := workers(1)[0], 0
	r, err := Run(ctx, fitting(squid+pulse, squidNumbers, spiking(t)), []Worker{func(ctx context.Context, req Request) (Outcome, error) {
		if jobs++; jobs == 60 {
			cancel()
		}
		return local(ctx, req)
	}}, nil)
	if !errors.Is(err, context.Canceled) || len(r.Best) != 2 || r.Finished >= r.Jobs || !(r.finding("error") < r.finding("error_before")) || len(r.Plots[0].Series) != 3 {
		t.Errorf("%v: %s", err, r.Text())
	}
}

func TestBadFits(t *testing.T) {
	late := charging(0)
	late.Shift = 60
	for want, req := range map[string]Request{
		"from 1 to 12 numbers":        fitting(leak, "", charging(0)),
		"needs one target":            fitting(leak, passiveNumbers, settings.Recording{}),
		"cannot be fitted":            fitting(leak, `{"path": "dt", "low": 0.01, "high": 1}`, charging(0)),
		"the first must be the lower": fitting(leak, `{"path": "all.pas.g", "low": 1, "high": 1}`, charging(0)),
		"no samples between 0 and 50": fitting(leak, passiveNumbers, late),
		"a sweep in mV is needed":     fitting(leak, passiveNumbers, settings.Recording{Text: "t (ms),i (pA)\n0,1\n1,2\n2,3\n"}),
		"2 sweeps that would do":      fitting(leak, passiveNumbers, settings.Recording{Text: "t (ms),a (mV),b (mV)\n0,1,1\n1,2,2\n2,3,3\n"}),
		"ran with none of the first":  fitting(leak, `{"path": "default.membrane-capacitance", "low": -2, "high": -1}`, charging(0)),
		`did you mean "rate"`:         onBall(leak, `{"fit": {"vary": [`+passiveNumbers+`], "features": [{"name": "rates", "value": 1}]}}`),
	} {
		if _, err := Run(t.Context(), req, workers(1), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
