package cable_test

import (
	"context"
	"math"
	"testing"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/mech"
)

// Morphologies, as the inside of (morphology …).
const (
	ball = `(branch 0 -1 (segment 0 (point 0 0 0 10) (point 20 0 0 10) 1))`
	wire = `(branch 0 -1 (segment 0 (point 0 0 0 1) (point 1000 0 0 1) 3))`
	fork = `(branch 0 -1 (segment 0 (point 0 0 0 6) (point 12 0 0 6) 1) (segment 1 (point 12 0 0 1) (point 100 0 0 1) 3))
		(branch 1 0 (segment 2 (point 100 0 0 0.8) (point 180 60 0 0.4) 3))
		(branch 2 0 (segment 3 (point 100 0 0 0.6) (point 160 -80 0 0.5) 4))`
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// build makes a model from the inside of a morphology and of a decor.
func build(branches, decor, policy string, probes ...cable.Probe) cable.Model {
	m := must(acc.Parse("cell", "(morphology "+branches+")")).Morphology
	return cable.Model{Scope: label.Bind(m, nil), Decor: parseDecor(decor), Policy: must(cv.Parse(policy)), Probes: probes}
}

func parseDecor(decor string) cable.Decor {
	return *must(acc.Parse("decor", "(decor "+decor+")")).Decor
}

func at(kind cable.ProbeKind, locset string) cable.Probe {
	return cable.Probe{Name: string(kind) + locset, Kind: kind, Locset: must(label.ParseLocset(locset))}
}

func whole(kind cable.ProbeKind) cable.Probe { return cable.Probe{Name: string(kind), Kind: kind} }

func ofIon(ion string, p cable.Probe) cable.Probe {
	p.Ion = ion
	return p
}

func ofState(mechanism, state string, p cable.Probe) cable.Probe {
	p.Name, p.Mechanism, p.State = p.Name+state, mechanism, state
	return p
}

// withSources returns the default properties with some more mechanisms.
func withSources(sources ...string) *cable.Properties {
	p := cable.NeuronProperties()
	p.Catalogue = mech.Builtin()
	for _, source := range sources {
		must(p.Catalogue.Add("test.mod", source))
	}
	return p
}

func run(t *testing.T, m cable.Model, s cable.Settings) *cable.Result {
	t.Helper()
	r, err := new(cable.Simulator).Run(context.Background(), m, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func last(values []float64) float64 { return values[len(values)-1] }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}
