package label

import "cablescope/core/diag"

// A Scale describes a number that varies over the cell. It is what Arbor calls
// an inhomogeneous expression, or iexpr. The zero value is 1 everywhere.
type Scale struct{ e *expr }

// IsZero reports whether s is the zero value, as opposed to any expression.
func (s Scale) IsZero() bool { return s.e == nil }

// String returns the text that [ParseScale] reads.
func (s Scale) String() string { return s.arg().sub.String() }

// At returns the expression as if its text began at origin. See [Region.At].
func (s Scale) At(origin diag.Pos) Scale { return Scale{s.e.moved(origin)} }

// Resolve spells out whether each bare name, as in `(distance "soma")`, is a
// region or a locset of d. Arbor reads only the result.
func (s Scale) Resolve(d *Dict) Scale {
	return Scale{s.e.rewrite(func(e *expr) {
		if e.kind == either {
			e.setKind(d.kindOf(e))
		}
	})}
}

func (s Scale) arg() arg {
	if s.e == nil {
		s = Scalar(1)
	}
	return arg{sub: s.e}
}

// Scalar is the same value everywhere.
func Scalar(value float64) Scale { return Scale{build(scale, "scalar", num(value))} }

// Pi is π.
func Pi() Scale { return Scale{build(scale, "pi")} }

// NamedScale is the scale expression that has a name in the dictionary.
func NamedScale(name string) Scale { return Scale{reference(scale, name)} }

// Distance is factor times the path length in µm to the nearest point of from.
func Distance[T Place](factor float64, from T) Scale {
	return Scale{build(scale, "distance", num(factor), from.arg())}
}

// ProximalDistance is as [Distance], but measured only on the proximal side of
// from. Elsewhere it is 0.
func ProximalDistance[T Place](factor float64, from T) Scale {
	return Scale{build(scale, "proximal-distance", num(factor), from.arg())}
}

// DistalDistance is as [Distance], but measured only on the distal side of
// from. Elsewhere it is 0.
func DistalDistance[T Place](factor float64, from T) Scale {
	return Scale{build(scale, "distal-distance", num(factor), from.arg())}
}

// Interpolation runs linearly from one value at the nearest point of prox to
// another at the nearest point of dist. It is 0 except between the two.
func Interpolation[T Place](proxValue float64, prox T, distValue float64, dist T) Scale {
	return Scale{build(scale, "interpolation", num(proxValue), prox.arg(), num(distValue), dist.arg())}
}

// Radius is factor times the radius in µm.
func Radius(factor float64) Scale { return Scale{build(scale, "radius", num(factor))} }

// Diameter is factor times the diameter in µm.
func Diameter(factor float64) Scale { return Scale{build(scale, "diameter", num(factor))} }

// Add is a + b.
func Add(a, b Scale) Scale { return Scale{build(scale, "add", a.arg(), b.arg())} }

// Sub is a − b.
func Sub(a, b Scale) Scale { return Scale{build(scale, "sub", a.arg(), b.arg())} }

// Mul is a · b.
func Mul(a, b Scale) Scale { return Scale{build(scale, "mul", a.arg(), b.arg())} }

// Div is a / b.
func Div(a, b Scale) Scale { return Scale{build(scale, "div", a.arg(), b.arg())} }

// Exp is e to the power of a.
func Exp(a Scale) Scale { return Scale{build(scale, "exp", a.arg())} }

// Log is the natural logarithm of a.
func Log(a Scale) Scale { return Scale{build(scale, "log", a.arg())} }

// Step is 0 where a < 0, 1 where a > 0, and ½ where a = 0.
func Step(a Scale) Scale { return Scale{build(scale, "step", a.arg())} }

// StepLeft is 1 where a > 0, and 0 elsewhere.
func StepLeft(a Scale) Scale { return Scale{build(scale, "step_left", a.arg())} }

// StepRight is 1 where a ≥ 0, and 0 elsewhere.
func StepRight(a Scale) Scale { return Scale{build(scale, "step_right", a.arg())} }
