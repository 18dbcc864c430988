package label

import (
	"math"

	"cablescope/core/morph"
)

// maxFieldTerms bounds the work of evaluating a scale expression at one point.
const maxFieldTerms = 10_000

// A field is a scale expression made ready for one morphology.
type field struct {
	at    func(morph.Location) float64
	terms int // with every label written out
}

var binaryOps = map[string]func(a, b float64) float64{
	"add": func(a, b float64) float64 { return a + b },
	"sub": func(a, b float64) float64 { return a - b },
	"mul": func(a, b float64) float64 { return a * b },
	"div": func(a, b float64) float64 { return a / b },
}

var unaryOps = map[string]func(float64) float64{
	"exp":        math.Exp,
	"log":        math.Log,
	"step":       stepWith(0.5),
	"step_left":  stepWith(0),
	"step_right": stepWith(1),
}

func stepWith(atZero float64) func(float64) float64 {
	return func(x float64) float64 {
		switch {
		case x > 0:
			return 1
		case x < 0:
			return 0
		case x == 0:
			return atZero
		}
		return x
	}
}

// scale prepares one scale form, given the values of its arguments.
func (s *Scope) scale(e *expr, in []value) (field, error) {
	f := field{terms: 1}
	for _, v := range in {
		f.terms += v.field.terms
	}
	if f.terms > maxFieldTerms {
		return f, e.errorf("limit", "a scale expression may hold at most %d terms, with its labels written out", maxFieldTerms)
	}
	factor := 1.0
	if len(e.args) > 0 && e.args[0].sub == nil {
		factor = e.args[0].x
	}
	switch op := e.op; op {
	case "scalar":
		f.at = func(morph.Location) float64 { return factor }
	case "pi":
		f.at = func(morph.Location) float64 { return math.Pi }
	case "piecewise":
		f.at = e.levelAt
	case "radius":
		f.at = func(l morph.Location) float64 { return factor * s.m.At(l).Radius }
	case "diameter":
		f.at = func(l morph.Location) float64 { return 2 * factor * s.m.At(l).Radius }
	case "distance", "proximal-distance", "distal-distance":
		distance := newSources(s.m, in[len(in)-1]).measure(op)
		f.at = func(l morph.Location) float64 {
			if d := distance(l); d != nowhere {
				return factor * d
			}
			return 0
		}
	case "interpolation":
		f.at = interpolate(e.args[0].x, newSources(s.m, in[1]), e.args[2].x, newSources(s.m, in[3]))
	default:
		f.at = arithmetic(op, in)
	}
	return f, nil
}

func arithmetic(op string, in []value) func(morph.Location) float64 {
	first := in[0].field.at
	if apply := unaryOps[op]; apply != nil {
		return func(l morph.Location) float64 { return apply(first(l)) }
	}
	apply := binaryOps[op]
	return func(l morph.Location) float64 {
		x := first(l)
		for i := 1; i < len(in); i++ {
			x = apply(x, in[i].field.at(l))
		}
		return x
	}
}

func interpolate(proxValue float64, prox sources, distValue float64, dist sources) func(morph.Location) float64 {
	behind, ahead := prox.measure("distal-distance"), dist.measure("proximal-distance")
	return func(l morph.Location) float64 {
		a, b := behind(l), ahead(l)
		switch sum := a + b; sum {
		case nowhere:
			return 0
		case 0:
			return (proxValue + distValue) / 2
		default:
			return proxValue*(b/sum) + distValue*(a/sum)
		}
	}
}
