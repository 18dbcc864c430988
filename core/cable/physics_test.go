package cable_test

import (
	"fmt"
	"math"
	"testing"

	"cablescope/core/cable"
)

// A passive membrane with a time constant of 10 ms. On the wire, whose radius is
// 1 µm, the length constant √(r·Rm/2Ra) is 707 µm.
const passive = `(default (axial-resistivity 100)) (paint (all) (density (mechanism "pas/e=-65" ("g" 1e-4))))
	(place (root) (current-clamp (envelope (0 0.1)) 0 0) "step")`

var (
	lambda         = math.Sqrt(1e-4*1e4/200) * 1e4 // µm
	infiniteMegohm = 100 * 1e-2 * lambda / math.Pi // Ra·λ/(πr²)
	steady         = cable.Settings{Duration: 1e4, Dt: 100}
)

// wireVoltage is the response of a sealed cable to a step at one end, by its
// eigenfunctions (Rall 1969, Biophys. J. 9:1483).
func wireVoltage(x, t float64) float64 {
	l := 1000 / lambda
	v := math.Cosh(l-x/lambda)/math.Sinh(l) - math.Exp(-t/10)/l
	for n := 1.0; n < 200; n++ {
		k := n * math.Pi / l
		v -= 2 / l * math.Cos(k*x/lambda) * math.Exp(-(1+k*k)*t/10) / (1 + k*k)
	}
	return -65 + 0.1*infiniteMegohm*v
}

func TestPassiveCableMatchesItsAnalyticSolution(t *testing.T) {
	const sites = "(sum (location 0 0) (location 0 0.333) (location 0 1))"
	m := build(wire, passive, "(max-extent 2)", at(cable.ProbeVoltage, sites), at(cable.ProbeAxialCurrent, "(location 0 0.5)"))
	r := run(t, m, cable.Settings{Duration: 200, Dt: 0.002, SampleInterval: 2})
	for i, site := range r.Traces[0].Locations {
		for k, time := range r.Time[1:] {
			near(t, fmt.Sprint("the voltage at ", site, " and ", time, " ms"), r.Traces[0].Values[i][k+1], wireVoltage(1000*site.Pos, time), 0.003)
		}
	}
	near(t, "the axial current", last(r.Traces[1].Values[0]), 0.1*math.Sinh(500/lambda)/math.Sinh(1000/lambda), 1e-6)
}

func TestRallsEquivalentCylinder(t *testing.T) {
	// Children whose radii obey r^(3/2) = Σ rᵢ^(3/2), each as long in length constants as the wire's second half.
	tree := `(branch 0 -1 (segment 0 (point 0 0 0 1) (point 500 0 0 1) 3))`
	for i, share := range []float64{0.3, 0.7} {
		r := math.Pow(share, 2.0/3)
		tree += fmt.Sprintf("(branch %d 0 (segment %[1]d (point 500 0 0 %v) (point 500 %v 0 %[2]v) 3))", i+1, r, 500*math.Sqrt(r))
	}
	settings := cable.Settings{Duration: 20, Dt: 0.05}
	ends := at(cable.ProbeVoltage, "(sum (root) (terminal))")
	want := run(t, build(wire, passive, "(fixed-per-branch 40)", ends), settings).Traces[0].Values
	got := run(t, build(tree, passive, "(fixed-per-branch 20)", ends), settings).Traces[0].Values
	for site, row := range got {
		for k := range row {
			near(t, "the tree's voltage", row[k], want[min(site, 1)][k], 1e-9)
		}
	}
}

func TestConvergesAtFirstOrderInTime(t *testing.T) {
	spike := func(dt float64) float64 {
		const decor = `(paint (all) (density (mechanism "hh"))) (place (root) (current-clamp (envelope (0 0.2)) 0 0) "c") (place (root) (threshold-detector 0) "d")`
		return run(t, build(ball, decor, "(single)"), cable.Settings{Duration: 25, Dt: dt, Exact: true}).Spikes[1].Time
	}
	a, b, c := spike(0.01), spike(0.005), spike(0.0025)
	near(t, "the order", math.Log2((a-b)/(b-c)), 1, 0.03)
}

func TestConvergesAtSecondOrderInSpace(t *testing.T) {
	miss := func(n int) float64 {
		m := build(wire, passive, fmt.Sprintf("(fixed-per-branch %d)", n), at(cable.ProbeVoltage, "(terminal)"))
		return last(run(t, m, steady).Traces[0].Values[0]) - wireVoltage(1000, math.Inf(1))
	}
	near(t, "the order", math.Log2(miss(40)/miss(80)), 2, 0.03)
}

func column(trace cable.Trace, k int) (sum float64) {
	for _, row := range trace.Values {
		sum += row[k]
	}
	return sum
}

const active = `(paint (tag 1) (density (mechanism "hh"))) (paint (complement (tag 1)) (density (mechanism "pas/e=-65")))
	(place (location 0 0.05) (current-clamp (envelope-pulse 1 5 0.4) 0 0) "c") (place (root) (threshold-detector 0) "d")`

func TestMembraneCurrentsBalanceTheStimulus(t *testing.T) {
	for _, policy := range []string{"(max-extent 15)", "(fixed-per-branch 2 (all) (flag-interior-forks))", "(single)"} {
		m := build(fork, active, policy, whole(cable.ProbeTotalCurrentCell), whole(cable.ProbeStimulusCurrentCell))
		r := run(t, m, cable.Settings{Duration: 10, Dt: 0.03125})
		for k, time := range r.Time {
			want := 0.0
			if time >= 1 && time < 6 {
				want = 0.4
			}
			near(t, "the stimulus", column(r.Traces[1], k), want, 1e-12)
			near(t, "the membrane current", column(r.Traces[0], k), want, 1e-9)
		}
	}
}

func TestIonicCurrentLeavesOutTheStimulus(t *testing.T) {
	m := build(ball, passive, "(single)", whole(cable.ProbeTotalIonCurrentCell), at(cable.ProbeTotalIonCurrentDensity, "(root)"))
	r := run(t, m, steady)
	near(t, "the first current", r.Traces[0].Values[0][0], 0, 1e-15)
	near(t, "the steady current", last(r.Traces[0].Values[0]), 0.1, 1e-12)
	near(t, "its density", last(r.Traces[1].Values[0]), 0.1e-9/(400*math.Pi*1e-12), 1e-12)
}

func TestChargeIsConserved(t *testing.T) {
	// With no channels, the injected charge stays on the membrane.
	m := build(fork, `(place (location 1 1) (current-clamp (envelope-pulse 1 2 0.05) 0 0) "c")`, "(max-extent 10)", whole(cable.ProbeVoltageCell))
	trace := run(t, m, cable.Settings{Duration: 4, Dt: 0.125}).Traces[0]
	picocoulombs := 0.0
	for i, c := range trace.Cables {
		picocoulombs += 1e-5 * m.Scope.Morphology().Area(c) * (last(trace.Values[i]) + 65)
	}
	near(t, "the charge", picocoulombs, 0.1, 1e-10)
}

func TestAJunctionActsBothWays(t *testing.T) {
	// A junction across two CVs is a conductance beside the axial one.
	m := build(wire, passive+`(place (root) (junction (mechanism "gj")) "a") (place (terminal) (junction (mechanism "gj")) "b")`,
		"(fixed-per-branch 2)", whole(cable.ProbeVoltageCell))
	m.Connections = []cable.Connection{{Between: [2]string{"a", "b"}, Weight: 0.004}}
	v := run(t, m, steady).Traces[0].Values
	leak, axial := 1e-6*1000*math.Pi, math.Pi/500 // µS
	near(t, "the difference", last(v[0])-last(v[1]), 0.1/(leak+2*(axial+0.004)), 1e-9)
	near(t, "the sum", last(v[0])+last(v[1])+130, 0.1/leak, 1e-9)
}

func TestSingleIsOneCVWithSeveralRoots(t *testing.T) {
	m := build(ball+`(branch 1 -1 (segment 1 (point 0 0 0 10) (point -20 0 0 10) 1))`, passive, "(single)", at(cable.ProbeVoltage, "(location 1 1)"))
	r := run(t, m, steady)
	near(t, "the CV count", float64(r.CVCount), 1, 0)
	near(t, "the voltage", last(r.Traces[0].Values[0]), -65+0.1/(1e-6*800*math.Pi), 1e-9)
}

func TestConcentrationKeepsItsValueWhereNoPoolIs(t *testing.T) {
	m := build(wire, `(default (ion-internal-concentration "ca" 0.002)) (default (ion-reversal-potential-method "ca" (mechanism "nernst/ca")))
		(paint (all) (density (mechanism "BBP::Ca_HVA" ("gCa_HVAbar" 0))))
		(paint (cable 0 0 0.5) (density (mechanism "BBP::CaDynamics_E2" ("decay" 1) ("minCai" 0.001))))`,
		"(fixed-per-branch 3)", ofIon("ca", whole(cable.ProbeIonInsideCell)))
	for i, row := range run(t, m, cable.Settings{Duration: 40, Dt: 0.1}).Traces[0].Values {
		near(t, fmt.Sprint("the concentration in CV ", i), last(row), []float64{0.001, 0.0015, 0.002}[i], 1e-12)
	}
}

func TestABranchWithNoLengthJoinsItsNeighbours(t *testing.T) {
	const tip = `(branch %d %d (segment %[1]d (point 500 0 0 1) (point 500 %[3]d 0 1) 3))`
	trunk := `(branch 0 -1 (segment 0 (point 0 0 0 1) (point 500 0 0 1) 3))` + fmt.Sprintf(tip, 1, 0, 100)
	three := trunk + fmt.Sprintf(tip, 2, 0, 200) + fmt.Sprintf(tip, 3, 0, 300)
	stepped := trunk + fmt.Sprintf(tip, 2, 0, 0) + fmt.Sprintf(tip, 3, 2, 200) + fmt.Sprintf(tip, 4, 2, 300)
	voltage := func(cell string) float64 {
		return last(run(t, build(cell, passive, "(max-extent 50)", at(cable.ProbeVoltage, "(root)")), steady).Traces[0].Values[0])
	}
	near(t, "the voltage", voltage(stepped), voltage(three), 1e-4)
}
