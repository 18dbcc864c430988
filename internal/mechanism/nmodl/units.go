package nmodl

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"cablescope/internal/base/numeral"
)

// magnitudes gives the size in SI of each unit and constant that a UNITS block
// may name. The constants are those of the 2019 SI. As in NEURON, a mole is a
// pure number, so "(faraday) (coulomb)" is the charge of a mole.
var magnitudes = map[string]float64{
	"pi": math.Pi, "e": elementaryCharge, "k": boltzmann, "boltzmann": boltzmann,
	"mole": avogadro, "mol": avogadro, "avogadro": avogadro,
	"faraday": elementaryCharge * avogadro, "R": boltzmann * avogadro, "gasconstant": boltzmann * avogadro,
	"coulomb": 1, "coul": 1, "C": 1, "joule": 1, "J": 1, "volt": 1, "V": 1, "amp": 1, "ampere": 1, "A": 1,
	"kelvin": 1, "K": 1, "degC": 1, "degK": 1, "second": 1, "sec": 1, "s": 1, "meter": 1, "metre": 1, "m": 1,
	"cal": 4.1868, "liter": 1e-3, "litre": 1e-3, "micron": 1e-6, "um": 1e-6, "cm": 1e-2, "mV": 1e-3, "ms": 1e-3,
}

const (
	elementaryCharge = 1.602176634e-19 // C
	boltzmann        = 1.380649e-23    // J/K
	avogadro         = 6.02214076e23
)

var prefixes = map[string]float64{"mega": 1e6, "kilo": 1e3, "centi": 1e-2, "milli": 1e-3, "micro": 1e-6, "nano": 1e-9, "pico": 1e-12}

// convert expresses a quantity, such as "k-mole", in a unit, such as "joule/degC".
func convert(quantity, unit string) (float64, error) {
	top, err := magnitude(quantity)
	if err != nil {
		return 0, err
	}
	bottom, err := magnitude(unit)
	if err != nil {
		return 0, err
	}
	if bottom == 0 {
		return 0, fmt.Errorf("the unit %s is zero", quote(unit))
	}
	return top / bottom, nil
}

// magnitude evaluates a product of units. Factors are joined by spaces or
// hyphens, and all that follow a slash divide.
func magnitude(unit string) (float64, error) {
	size, dividing := 1.0, false
	for rest := unit; rest != ""; {
		n, factor := 1, 1.0
		switch c := rest[0]; {
		case c == '/':
			dividing = true
		case c == ' ' || c == '\t' || c == '-' || c == '*':
		case isDigit(c) || c == '.':
			n = numeral.Length(rest)
			factor, _ = strconv.ParseFloat(rest[:n], 64)
		default:
			n = max(1, nameLength(rest))
			if factor = namedMagnitude(rest[:n]); factor == 0 {
				return 0, fmt.Errorf("the unit %s is not known", quote(rest[:n]))
			}
		}
		if dividing {
			factor = 1 / factor
		}
		size, rest = size*factor, rest[n:]
	}
	return size, nil
}

// namedMagnitude reads a name with an optional prefix, plural and power, such
// as "kilocoulombs" or "cm2". It returns 0 for one that is not known.
func namedMagnitude(name string) float64 {
	scale, power := 1.0, 1.0
	if last := name[len(name)-1]; isDigit(last) {
		name, power = name[:len(name)-1], float64(last-'0')
	}
	for prefix, size := range prefixes {
		if rest, ok := strings.CutPrefix(name, prefix); ok && magnitudes[name] == 0 {
			name, scale = rest, size
			break
		}
	}
	switch {
	case name == "" && scale != 1:
	case magnitudes[name] != 0:
		scale *= magnitudes[name]
	default:
		scale *= magnitudes[strings.TrimSuffix(name, "s")]
	}
	return math.Pow(scale, power)
}
