package cable_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cablescope/core/cable"
)

// An error of the tables that made or lost a millionth of the states at each step would
// show in the total of a fast scheme, and in the balance of a slow transition beside it.
func TestTablesKeepTheBalanceOfAStiffScheme(t *testing.T) {
	const source = `NEURON { SUFFIX stiff NONSPECIFIC_CURRENT i } STATE { a b c slow }
		INITIAL { a = 1 b = 0 c = 0 slow = 0 } BREAKPOINT { SOLVE k METHOD sparse i = 0 }
		KINETIC k {
			~ a <-> b (400*exp((v + 60)/12), 100*exp(-(v + 60)/10))
			~ b <-> c (900/(1 + exp(-(v + 50)/9)), 300*exp(-(v + 60)/9))
			~ c <-> slow (0.05, 0.01)
			CONSERVATION
		}`
	states := []string{"a", "b", "c", "slow"}
	for _, conservation := range []string{"", "CONSERVE a + b + c + slow = 1"} {
		for _, method := range []cable.Method{cable.FirstOrder, cable.SecondOrder} {
			for _, v := range []float64{-65.01, -65.03, -41.7} {
				var probes []cable.Probe
				for _, state := range states {
					probes = append(probes, ofState("stiff", state, at(cable.ProbeDensityState, "(root)")))
				}
				m := build(ball, fmt.Sprintf(`(default (membrane-potential %g)) (paint (all) (density (mechanism "stiff")))`, v), "(single)", probes...)
				m.Properties = withSources(strings.Replace(source, "CONSERVATION", conservation, 1))
				r := run(t, m, cable.Settings{Duration: 2000, Dt: 0.025, SampleInterval: 100, Method: method})

				// At rest each transition is in balance.
				b := 4 * math.Exp((v+60)/12+(v+60)/10)
				c := b * 3 / (1 + math.Exp(-(v+50)/9)) * math.Exp((v+60)/9)
				for i, share := range []float64{1, b, c, 5 * c} {
					want := share / (1 + b + 6*c)
					near(t, fmt.Sprintf("%s at %g mV (method %d, %q)", states[i], v, method, conservation), last(r.Traces[i].Values[0]), want, 2e-5*want)
				}
			}
		}
	}
}
