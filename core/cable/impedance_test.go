package cable_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"cablescope/core/cable"
	"cablescope/core/morph"
)

// The membrane of leaky, and its cytoplasm, in µS, nF, MΩ and µm.
const (
	leaky = `(default (axial-resistivity 100)) (paint (all) (density (mechanism "pas/e=-65" ("g" 0.0002))))`

	leakPerArea, capacitancePerArea, resistivity = 2e-6, 1e-5, 1.0
)

func membraneAdmittance(frequency float64) complex128 {
	return complex(leakPerArea, 2*math.Pi*frequency/1000*capacitancePerArea)
}

func settle(t *testing.T, m cable.Model, gating bool) *cable.Rest {
	t.Helper()
	rest, err := new(cable.Simulator).Settle(t.Context(), m, cable.Settings{Duration: 200, Dt: 0.025, Exact: true}, gating)
	if err != nil {
		t.Fatal(err)
	}
	return rest
}

func nearComplex(t *testing.T, what string, got, want complex128, share float64) {
	t.Helper()
	if !(cmplx.Abs(got/want-1) <= share) {
		t.Errorf("%s is %.9g, want %.9g within %g of its size", what, got, want, share)
	}
}

// On a sealed cable of length L, Z(x, y) = Z∞·cosh(γx)·cosh(γ(L − y))/sinh(γL) for x ≤ y.
func TestImpedanceOfAUniformCable(t *testing.T) {
	const length, radius, cvs, from = 1000.0, 1.0, 2000, 600
	rest := settle(t, build(wire, leaky, fmt.Sprintf("(fixed-per-branch %d)", cvs)), false)
	axial := complex(resistivity/(math.Pi*radius*radius), 0)
	for _, frequency := range []float64{0, 10, 100, 1000} {
		gamma := cmplx.Sqrt(axial * 2 * math.Pi * radius * membraneAdmittance(frequency))
		analytic := func(i, j int) complex128 {
			x, y := (float64(min(i, j))+0.5)*length/cvs, (float64(max(i, j))+0.5)*length/cvs
			return axial / gamma * cmplx.Cosh(gamma*complex(x, 0)) * cmplx.Cosh(gamma*complex(length-y, 0)) / cmplx.Sinh(gamma*length)
		}
		z := rest.Impedance(frequency)
		transfer := z.Transfer(from)
		for _, i := range []int{0, 300, from, 1500, cvs - 1} {
			nearComplex(t, fmt.Sprintf("at %g Hz, the input impedance of CV %d", frequency, i), z.Input(i), analytic(i, i), 1e-5)
			nearComplex(t, fmt.Sprintf("at %g Hz, the transfer impedance to CV %d", frequency, i), transfer[i], analytic(from, i), 1e-5)
		}
	}
}

// TestImpedanceInvertsTheAdmittanceMatrix builds the matrix of a tree of cylinders
// from the geometry alone. It inverts G + iB as the real matrix [G −B; B G].
func TestImpedanceInvertsTheAdmittanceMatrix(t *testing.T) {
	cylinders := []struct {
		parent         int
		length, radius float64
	}{{-1, 40, 6}, {0, 200, 1}, {0, 120, 0.7}, {0, 300, 0.4}, {1, 150, 0.5}, {1, 90, 0.3}, {4, 60, 0.2}, {4, 250, 0.4}}
	var branches strings.Builder
	for i, c := range cylinders {
		fmt.Fprintf(&branches, "(branch %d %d (segment %[1]d (point 0 0 0 %[3]g) (point %[4]g 0 0 %[3]g) 3))", i, c.parent, c.radius, c.length)
	}
	const perBranch = 4
	rest := settle(t, build(branches.String(), leaky, fmt.Sprintf("(fixed-per-branch %d)", perBranch)), false)
	layout := rest.Layout()
	n := layout.Len()
	area, halfResistance := make([]float64, n), make([]float64, n) // both are 0 for a fork
	for i := range n {
		for _, piece := range layout.Cables(i) {
			c := cylinders[piece.Branch]
			length := (piece.Dist - piece.Prox) * c.length
			area[i] += 2 * math.Pi * c.radius * length
			halfResistance[i] += resistivity * length / 2 / (math.Pi * c.radius * c.radius)
		}
	}
	if forks := 3; n != perBranch*len(cylinders)+forks {
		t.Fatalf("there are %d CVs", n)
	}
	for _, frequency := range []float64{0, 50, 2000} {
		admittance := mat.NewDense(2*n, 2*n, nil)
		add := func(i, j int, y complex128) {
			admittance.Set(i, j, admittance.At(i, j)+real(y))
			admittance.Set(n+i, n+j, admittance.At(i, j))
			admittance.Set(n+i, j, admittance.At(n+i, j)+imag(y))
			admittance.Set(i, n+j, -admittance.At(n+i, j))
		}
		for i := range n {
			add(i, i, complex(area[i], 0)*membraneAdmittance(frequency))
			if p := layout.Parent(i); p >= 0 {
				g := complex(1/(halfResistance[i]+halfResistance[p]), 0)
				add(i, i, g)
				add(p, p, g)
				add(i, p, -g)
				add(p, i, -g)
			}
		}
		var inverse mat.Dense
		if err := inverse.Inverse(admittance); err != nil {
			t.Fatal(err)
		}
		z := rest.Impedance(frequency)
		for from := range n {
			for to, got := range z.Transfer(from) {
				nearComplex(t, fmt.Sprintf("at %g Hz, Z(%d, %d)", frequency, from, to), got, complex(inverse.At(to, from), inverse.At(n+to, from)), 1e-9)
			}
		}
	}
}

func TestImpedanceWithGatingPredictsTheResponseToASine(t *testing.T) {
	const frequency, amplitude, dt, window = 50, 1e-5, 0.001, 20_000 // the window is one period
	decor := fmt.Sprintf(`(paint (all) (density (mechanism "hh"))) (place (root) (current-clamp (envelope (0 %g)) %g 0) "sine")`, amplitude, frequency/1000.0)
	m := build(ball, decor, "(single)", at(cable.ProbeVoltage, "(root)"))
	r := run(t, m, cable.Settings{Duration: 200, Dt: dt, Exact: true})
	var response complex128
	for i := len(r.Time) - window; i < len(r.Time); i++ {
		response += 2i * cmplx.Rect(r.Traces[0].Values[0][i]/amplitude/window, -2*math.Pi*frequency/1000*r.Time[i])
	}
	rest := settle(t, m, true)
	root := rest.CV(morph.Location{})
	nearComplex(t, "the impedance", rest.Impedance(frequency).Input(root), response, 1e-3)
	if frozen := settle(t, m, false).Impedance(frequency).Input(root); cmplx.Abs(frozen) > cmplx.Abs(response)/1.2 {
		t.Errorf("without gating the impedance is %.4g, but only the gates can resonate, to %.4g", frozen, response)
	}
}
