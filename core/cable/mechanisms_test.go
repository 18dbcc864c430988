package cable_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/internal/testkit/randcell"
)

func TestValuesLayerAsGlobalThenCellThenPainted(t *testing.T) {
	m := build(wire, `(paint (cable 0 0 0.375) (membrane-potential -40))`, "(fixed-per-branch 4)", whole(cable.ProbeVoltageCell))
	m.Properties = cable.NeuronProperties()
	m.Properties.MembranePotential = -80
	check := func(want ...float64) {
		t.Helper()
		for i, row := range run(t, m, cable.Settings{Duration: 1, Dt: 1}).Traces[0].Values {
			near(t, "the initial voltage", row[0], want[i], 1e-12)
		}
	}
	check(-40, -60, -80, -80)
	m.Decor.SetDefault(cable.Property{Quantity: cable.MembranePotential, Value: -70})
	check(-40, -55, -70, -70)
}

func TestScalesAreTakenOnCablesOrOnCVs(t *testing.T) {
	m := build(wire, `(paint (all) (scaled-mechanism (density (mechanism "pas" ("g" 2))) ("g" (distance (root)))))`, "(fixed-per-branch 2)")
	m.Properties = cable.NeuronProperties()
	for each, want := range map[bool][]float64{false: {1000, 1000}, true: {500, 1500}} {
		m.Properties.ScaleEachCV = each
		if got := must(new(cable.Simulator).ParameterField(m, "pas", "g")).Values; !slices.Equal(got, want) {
			t.Errorf("with ScaleEachCV %t, g is %v, want %v", each, got, want)
		}
	}
}

func TestClampFollowsItsEnvelope(t *testing.T) {
	m := build(ball, `(place (root) (current-clamp (envelope (1 0.2) (3 0.4) (3 -0.1)) 0.125 0.5) "c")`, "(single)", whole(cable.ProbeStimulusCurrentCell))
	for k, got := range run(t, m, cable.Settings{Duration: 5, Dt: 1}).Traces[0].Values[0] {
		near(t, "the current", got, []float64{0, 0.2, 0.3, -0.1, -0.1}[k]*math.Sin(float64(k)*math.Pi/4+0.5), 1e-15)
	}
}

func TestSynapsesCoalesce(t *testing.T) {
	m := build(wire, `(place (location 0 0.6) (synapse (mechanism "expsyn")) "a") (place (location 0 0.55) (synapse (mechanism "expsyn")) "b")
		(place (location 0 0.6) (synapse (mechanism "expsyn" ("tau" 4))) "slow")`, "(fixed-per-branch 2)",
		ofState("expsyn", "g", whole(cable.ProbePointStateCell)), at(cable.ProbeCVVoltage, "(root)"))
	m.Events = []cable.Events{{Target: "a", Weight: 0.01, Schedule: cable.Times{0.3}}, {Target: "b", Weight: 0.02, Schedule: cable.Times{0.25}}}
	m.Properties = cable.NeuronProperties()
	settings := cable.Settings{Duration: 2, Dt: 0.25}
	together := run(t, m, settings)
	m.Properties.CoalesceSynapses = false
	apart := run(t, m, settings)

	if want := []cable.PointInfo{{1, 2}, {0, 2}, {2, 1}}; !slices.Equal(together.Traces[0].Points, want) {
		t.Errorf("the points are %v, want %v", together.Traces[0].Points, want)
	}
	decay := math.Pow((1-0.0625)/(1+0.0625), 6)
	for i, want := range []float64{0.02, 0.01, 0} {
		near(t, "a conductance before the events", apart.Traces[0].Values[i][0], 0, 0)
		near(t, "a separate conductance", last(apart.Traces[0].Values[i]), want*decay, 1e-15)
	}
	near(t, "the shared conductance", last(together.Traces[0].Values[0]), 0.03*decay, 1e-15)
	near(t, "the voltage", last(together.Traces[1].Values[0]), last(apart.Traces[1].Values[0]), 1e-10)
}

func TestASynapseFeedsAnAddedIonAndHearsSpikes(t *testing.T) {
	m := build(ball, `(paint (all) (density (mechanism "hh"))) (paint (all) (density (mechanism "store")))
		(place (root) (synapse (mechanism "source")) "s") (place (root) (threshold-detector 0) "d")`, "(single)",
		ofIon("x", at(cable.ProbeIonInside, "(root)")), ofState("source", "heard", whole(cable.ProbePointStateCell)),
		ofState("source", "seen", whole(cable.ProbePointStateCell)))
	m.Properties = withSources(`NEURON { POINT_PROCESS source USEION x READ xi WRITE ix } STATE { heard seen }
		INITIAL { heard = 0 seen = 0 } BREAKPOINT { SOLVE watch METHOD cnexp ix = -0.25 } DERIVATIVE watch { seen' = xi }
		POST_EVENT(age) { heard = heard + 1 }`,
		`NEURON { SUFFIX store USEION x READ ix WRITE xi } STATE { xi } INITIAL { xi = 1 }
		BREAKPOINT { SOLVE fill METHOD cnexp } DERIVATIVE fill { xi' = -ix }`)
	m.Properties.AddIon(cable.Ion{Name: "x", Charge: 1, Inside: 5, Outside: 5})
	r := run(t, m, cable.Settings{Duration: 40, Dt: 0.025})
	rate, time := 0.25/(400*math.Pi*1e-2), last(r.Time)
	near(t, "the concentration", last(r.Traces[0].Values[0]), 1+rate*time, 1e-9)
	near(t, "its integral", last(r.Traces[2].Values[0]), time+rate*time*(time-0.025)/2, 1e-9)
	if heard := last(r.Traces[1].Values[0]); len(r.Spikes) < 2 || heard != float64(len(r.Spikes)) {
		t.Errorf("the synapse heard %g of %d spikes", heard, len(r.Spikes))
	}
}

func TestNernstPotential(t *testing.T) {
	m := build(ball, `(default (temperature-kelvin 300)) (paint (all) (density (mechanism "hh" ("gnabar" 0) ("gl" 0) ("gkbar" 10))))
		(default (ion-reversal-potential-method "k" (mechanism "nernst/k")))`, "(single)", at(cable.ProbeVoltage, "(root)"))
	want := 1e3 * 8.31446261815324 * 300 / 96485.3321233100 * math.Log(2.5/54.4)
	near(t, "the resting voltage", last(run(t, m, cable.Settings{Duration: 200, Dt: 0.05}).Traces[0].Values[0]), want, 1e-6)
}

func TestSitesWithoutTheQuantityAreLeftOut(t *testing.T) {
	const sites = "(sum (location 0 0.05) (location 1 0.5))"
	m := build(fork, active, "(max-extent 10)", ofState("hh", "m", at(cable.ProbeDensityState, sites)),
		ofIon("na", at(cable.ProbeIonCurrentDensity, sites)), ofIon("ca", at(cable.ProbeIonInside, sites)))
	for i, trace := range run(t, m, cable.Settings{Duration: 1, Dt: 0.5}).Traces {
		if want := []int{1, 1, 0}[i]; len(trace.Locations) != want || len(trace.Values) != want {
			t.Errorf("%s has the sites %v", trace.Name, trace.Locations)
		}
	}
}

func TestSchedules(t *testing.T) {
	if got := must(cable.Regular{Start: 1, Interval: 2, Stop: 7}.Before(100)); !slices.Equal(got, []float64{1, 3, 5}) {
		t.Errorf("regular: %v", got)
	}
	if got := must(cable.Regular{Interval: 2}.Before(5)); !slices.Equal(got, []float64{0, 2, 4}) {
		t.Errorf("regular, with no stop: %v", got)
	}
	if got := must(cable.Times{3, 9, 1}.Before(9)); !slices.Equal(got, []float64{1, 3}) {
		t.Errorf("explicit: %v", got)
	}
	poisson := cable.Poisson{Start: 5, Rate: 200, Seed: 7}
	times := must(poisson.Before(1e5))
	near(t, "the count of random events", float64(len(times)), 2e4, 4*math.Sqrt(2e4))
	near(t, "the third, as Arbor 0.11 draws it", times[2], 27.553718526336137, 1e-12)
	if poisson.Seed++; times[0] <= 5 || !slices.IsSorted(times) || must(poisson.Before(1e3))[0] == times[0] {
		t.Errorf("random events start %v", times[:3])
	}
}

func TestProbesKeepTheirOwnIntervals(t *testing.T) {
	slow := whole(cable.ProbeVoltageCell)
	slow.Interval = 0.3
	r := run(t, build(ball, passive, "(single)", slow, at(cable.ProbeVoltage, "(root)")), cable.Settings{Duration: 3, Dt: 0.01, SampleInterval: 0.1})
	if len(r.Time) != 30 || len(r.Traces[0].Time) != 10 {
		t.Fatalf("%d and %d samples", len(r.Time), len(r.Traces[0].Time))
	}
	for k, time := range r.Traces[0].Time {
		near(t, "a time", time, 0.3*float64(k), 1e-12)
		near(t, "a value", r.Traces[0].Values[0][k], r.Traces[1].Values[0][3*k], 0)
	}
}

func TestARerunReusesItsKernelAndNothingStale(t *testing.T) {
	const decor = `(default (temperature-kelvin %g)) (default (axial-resistivity %g)) (paint (all) (density (mechanism "hh" ("gkbar" %g))))
		(paint (all) (scaled-mechanism (density (mechanism "pas" ("g" 1e-6))) ("g" (distance %g (root)))))
		(place (root) (current-clamp (envelope-pulse 1 5 %g) 0 0) "c")`
	var kept cable.Simulator
	m := build(fork, "", "(max-extent 20)", at(cable.ProbeVoltage, "(terminal)"))
	numbers, settings := []any{280.0, 100.0, 0.036, 1.0, 0.5}, cable.Settings{Duration: 8, Dt: 0.025}
	for i := range len(numbers) + 2 {
		if i > len(numbers) {
			settings.Dt = 0.02
		} else if i > 0 {
			numbers[i-1] = numbers[i-1].(float64) * 1.02
		}
		m.Decor = parseDecor(fmt.Sprintf(decor, numbers...))
		got := must(kept.Run(context.Background(), m, settings))
		if got.Compiled != (i == 0) || !reflect.DeepEqual(got.Traces, run(t, m, settings).Traces) {
			t.Errorf("run %d: compiled is %t, or the traces differ from a new simulator's", i, got.Compiled)
		}
	}
}

func TestAClosedSimulatorStartsAfresh(t *testing.T) {
	var s cable.Simulator
	m, settings := build(ball, active, "(single)", at(cable.ProbeVoltage, "(root)")), cable.Settings{Duration: 2, Dt: 0.025}
	first := must(s.Run(t.Context(), m, settings))
	for range 2 {
		if err := s.Close(); err != nil {
			t.Fatal(err)
		}
	}
	if again := must(s.Run(t.Context(), m, settings)); !again.Compiled || !reflect.DeepEqual(again.Traces, first.Traces) {
		t.Errorf("after Close, compiled is %t, or the traces differ", again.Compiled)
	}
}

func TestTablesAgreeWithFormulasOnRandomCells(t *testing.T) {
	channels := []string{"hh", "BBP::NaTa_t", "BBP::K_Pst", "BBP::Ih", "BBP::Ca_LVAst", "BBP::Nap_Et2", "allen::NaV", "allen::K_P", "allen::Kv2like", "allen::Kd"}
	beyond, tabled := 0, 0
	for seed := range uint64(24) {
		source, r := randcell.New(seed), rand.New(rand.NewPCG(seed, 9))
		m := build(ball, "", "(max-extent 5)", whole(cable.ProbeVoltageCell))
		m.Scope, m.MinRadius = label.Bind(source.Cell, nil), 0.2
		m.Decor.SetDefault(cable.Property{Quantity: cable.Temperature, Value: 280 + 10*r.Float64()})
		// A third of the cells start far below the tables, and a third far above.
		m.Decor.SetDefault(cable.Property{Quantity: cable.MembranePotential, Value: []float64{-65, -150, 160}[seed%3]})
		for k, i := range r.Perm(len(channels))[:4] {
			where := source.Region(1)
			if k == 0 {
				where = label.All()
			}
			m.Decor.Paint(where, cable.Density{Mechanism: cable.Mechanism{Name: channels[i]}})
		}
		m.Decor.Paint(label.All(), cable.Density{Mechanism: cable.Mechanism{Name: "pas/e=-55"}})
		m.Decor.Place(source.Locset(0), cable.Pulse(1, 5, 0.02*r.Float64()), "c")
		settings := cable.Settings{Duration: 10, Dt: 0.025, SampleInterval: 0.25}
		got, err := new(cable.Simulator).Run(context.Background(), m, settings)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		settings.Exact = true
		for site, want := range run(t, m, settings).Traces[0].Values {
			for k, v := range got.Traces[0].Values[site] {
				near(t, fmt.Sprint("the voltage of cell ", seed), v, want[k], 0.002)
				if k > 0 && math.Abs(v) > 128 {
					beyond++
				} else if v != want[k] {
					tabled++
				}
			}
		}
	}
	if beyond == 0 || tabled == 0 {
		t.Errorf("%d samples were beyond the tables, and %d within", beyond, tabled)
	}
}
