package recipe

import (
	"math"
	"strconv"
	"strings"

	"cablescope/core/label"
	"cablescope/internal/base/sexpr"
)

// A Profile is the way in which a gradient goes from 1 to its factor.
type Profile string

// The profiles.
const (
	Linear      Profile = "linear"
	Exponential Profile = "exponential"
	Sigmoid     Profile = "sigmoid"
	Step        Profile = "step"
)

// Profiles lists them all.
var Profiles = []Profile{Linear, Exponential, Sigmoid, Step}

// formulas hold each number once, as it was typed, so that a sweep or a fit can vary it.
var formulas = map[Profile]string{
	Linear:      "(add 1 (div (mul (sub FACTOR 1) X) AT))",
	Exponential: "(exp (div (mul (log FACTOR) X) AT))",
	Sigmoid:     "(add 1 (div (sub FACTOR 1) (add 1 (exp (div (sub AT X) WIDTH)))))",
	Step:        "(add 1 (mul (sub FACTOR 1) (step (sub X AT))))",
}

// A Gradient multiplies a painted value by 1 where x is 0, and by Factor farther on:
// at x = At if it is linear or exponential, and beyond At if it is a sigmoid or a step.
type Gradient struct {
	Profile    Profile
	ByDiameter bool // x is the diameter, and not the distance from the root
	Factor     float64
	At, Width  float64 // µm; only a sigmoid has a width
}

// Value returns the multiplier at x, in µm.
func (g Gradient) Value(x float64) float64 {
	switch g.Profile {
	case Linear:
		return 1 + (g.Factor-1)*x/g.At
	case Exponential:
		return math.Pow(g.Factor, x/g.At)
	case Sigmoid:
		return 1 + (g.Factor-1)/(1+math.Exp((g.At-x)/g.Width))
	}
	if x < g.At {
		return 1
	}
	return g.Factor
}

// Scale returns the expression.
func (g Gradient) Scale() (label.Scale, error) {
	x := "(distance (root))"
	if g.ByDiameter {
		x = "(diameter)"
	}
	fill := strings.NewReplacer("FACTOR", sexpr.Float(g.Factor), "AT", sexpr.Float(g.At), "WIDTH", sexpr.Float(g.Width), "X", x)
	return label.ParseScale(fill.Replace(formulas[g.Profile]))
}

// ReadGradient returns the gradient that a scale is, if it is one. It writes each
// kind with telltale numbers, and looks for a scale that differs only in those.
func ReadGradient(s label.Scale) (Gradient, bool) {
	if s.IsZero() {
		return Gradient{}, false
	}
	have := words(s)
	for _, profile := range Profiles {
		for _, byDiameter := range []bool{false, true} {
			g := Gradient{profile, byDiameter, 101, 102, 103}
			pattern, _ := g.Scale()
			if matches(have, words(pattern), map[string]*float64{"101": &g.Factor, "102": &g.At, "103": &g.Width}) {
				if profile != Sigmoid {
					g.Width = 0
				}
				return g, true
			}
		}
	}
	return Gradient{}, false
}

func words(s label.Scale) []string {
	return strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(s.String()))
}

func matches(have, pattern []string, holes map[string]*float64) bool {
	if len(have) != len(pattern) {
		return false
	}
	for i, word := range pattern {
		var err error
		if hole := holes[word]; hole != nil {
			*hole, err = strconv.ParseFloat(have[i], 64)
		} else if have[i] != word {
			return false
		}
		if err != nil {
			return false
		}
	}
	return true
}
