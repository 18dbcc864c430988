package swc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A unit is the unit of length that a header states.
type unit struct {
	line int // 0 if none is stated
	name string
	size [3]float64 // in µm, along x, y and z
}

var unitSizes = map[string]float64{
	"nm": 1e-3, "nanometer": 1e-3, "nanometre": 1e-3,
	"um": 1, "µm": 1, "μm": 1, "micron": 1, "micrometer": 1, "micrometre": 1,
	"mm": 1e3, "millimeter": 1e3, "millimetre": 1e3,
}

// statedUnit recognises a comment that gives the unit of the samples, but not one that
// gives a wavelength, a section's thickness or the place of an injection.
func statedUnit(comment string, line int) unit {
	clauses := strings.FieldsFunc(strings.ReplaceAll(strings.ToLower(comment), ". ", ";"), func(r rune) bool { return r == ';' || r == '|' || r == '{' })
	for _, clause := range clauses {
		// Among the items of a list, such as the keys of a JSON object, only "units" can be trusted.
		for i, item := range append([]string{clause}, strings.Split(clause, ",")...) {
			if u := unitOfClause(item, line, len(clauses) == 1 && i == 0); u.line > 0 && (i == 0 || strings.Contains(item, "unit")) {
				return u
			}
		}
	}
	return unit{}
}

// unitOfClause reads such as "all coordinates are in mm". A unit's name is enough if the clause stands alone.
func unitOfClause(clause string, line int, alone bool) unit {
	words := strings.FieldsFunc(clause, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '.' })
	for i, word := range words {
		name := strings.TrimLeft(strings.TrimRight(word, "."), "0123456789.x")
		size, ok := unitSizes[strings.TrimSuffix(name, "s")]
		// Numbers after the unit are what it is the unit of.
		if !ok || slices.ContainsFunc(words[i+1:], func(w string) bool { return w[0] >= '0' && w[0] <= '9' }) {
			continue
		}
		// What comes before: a subject, then filler, then up to three factors.
		before := slices.Concat(words[:i], strings.FieldsFunc(word[:strings.Index(word, name)], func(r rune) bool { return r == 'x' }))
		var factors []float64
		for ; len(before) > 0; before = before[:len(before)-1] {
			last := before[len(before)-1]
			if x, err := strconv.ParseFloat(last, 64); err == nil && x >= 1e-9 && x <= 1e9 {
				factors = slices.Insert(factors, 0, x)
			} else if !among(last, "are is in of all given stated expressed measured length measurement") && (last != "x" || factors == nil) {
				break
			}
		}
		if alone && len(before) == 0 && factors == nil && i == len(words)-1 || namesTheUnit(before, factors) {
			return newUnit(line, name, size, factors)
		}
	}
	return unit{}
}

func among(word, list string) bool { return strings.Contains(" "+list+" ", " "+word+" ") }

// namesTheUnit reports whether the words are a subject that can only be the samples.
// Only "unit" itself takes a factor, as in "units: 8 nm".
func namesTheUnit(words []string, factors []float64) bool {
	const (
		subjects = "coordinate coordinates coords position positions radii radius diameter diameters values distances dimensions lengths xyz x z"
		others   = "all the and both of for note this these file swc data spatial space length distance sample samples node nodes point points y r physical id n index type tag label"
	)
	n := len(words)
	if n == 0 || slices.ContainsFunc(words[:n-1], func(w string) bool { return !among(w, subjects) && !among(w, others) }) {
		return false
	}
	if among(words[n-1], "unit units") {
		return len(factors) != 2 && len(factors) <= 3
	}
	return factors == nil && among(words[n-1], subjects)
}

func newUnit(line int, name string, size float64, factors []float64) unit {
	u := unit{line, name, [3]float64{size, size, size}}
	if factors != nil {
		u.name = strings.Trim(fmt.Sprint(factors), "[]") + " " + name
		for axis := range u.size {
			u.size[axis] *= factors[axis%len(factors)]
		}
	}
	return u
}

// convertUnits brings the samples to µm. Only Auto heeds the header.
func (t *tree) convertUnits(stated unit, scale float64, mode Mode) {
	size := [3]float64{scale, scale, scale}
	switch {
	case scale != 0:
	case stated.line == 0 || stated.size == [3]float64{1, 1, 1}:
		return
	case mode != Auto:
		t.log.Warnf("swc-units", stated.line, `the header gives the unit as %s, but this mode reads lengths as µm; the mode "auto" converts them`, stated.name)
		return
	default:
		size = stated.size
		t.log.Warnf("swc-units", stated.line, "the header gives the unit as %s; converted every length to µm", stated.name)
	}
	t.own()
	for i := range t.samples {
		s := &t.samples[i]
		s.X, s.Y, s.Z, s.Radius = s.X*size[0], s.Y*size[1], s.Z*size[2], s.Radius*size[0]
	}
}
