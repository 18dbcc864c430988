// Package recording reads traces as laboratories save them: tables of text, and Axon Text Files.
//
// A file is first read as it stands, by [Read]. [Recording.In] then gives its sweeps in ms, mV
// and nA. What the file does not say about its units comes from [Recording.Guess], or from the user.
package recording

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
)

// A Sweep is one trace. A missing value is NaN.
type Sweep struct {
	Name, Unit   string
	Time, Values []float64
}

// A Recording is a file's sweeps, in the file's own units.
type Recording struct {
	Sweeps   []Sweep // a Unit is "" if the file gives none
	TimeUnit string  // likewise
	Timeless bool    // there is no column of times, and each Time counts samples
}

// Units says how to read what a file leaves unsaid.
type Units struct {
	Time     string  // one of TimeUnits
	Values   string  // one of ValueUnits
	Interval float64 // ms between the samples of a file with no times
}

// The units that the user may choose from.
var (
	TimeUnits  = []string{"ms", "s", "µs"}
	ValueUnits = []string{"mV", "V", "nA", "pA", "A"}
)

// CodeUnit is the code of the error that asks for a unit.
const CodeUnit = "recording-unit"

// A conversion takes a unit to the one that models use.
type conversion struct {
	to     string
	factor float64
}

var conversions = map[string]conversion{
	"min": {"ms", 6e4}, "s": {"ms", 1e3}, "ms": {"ms", 1}, "µs": {"ms", 1e-3},
	"V": {"mV", 1e3}, "mV": {"mV", 1}, "µV": {"mV", 1e-3},
	"A": {"nA", 1e9}, "µA": {"nA", 1e3}, "nA": {"nA", 1}, "pA": {"nA", 1e-3},
	"mM": {"mM", 1}, "µM": {"mM", 1e-3}, "nM": {"mM", 1e-6},
	"A/m²": {"A/m²", 1}, "µS": {"µS", 1}, "nS": {"µS", 1e-3}, "°C": {"°C", 1},
}

// Unit returns the usual spelling of a unit, or "" if the word is none.
func Unit(word string) string {
	word = strings.NewReplacer("μ", "µ", "u", "µ").Replace(strings.TrimSpace(word))
	if _, known := conversions[word]; known {
		return word
	}
	if word == "S" || word == "MS" || word == "PA" || word == "NA" { // a heading all in capitals
		return strings.ToLower(word[:1]) + strings.ReplaceAll(word[1:], "S", "s")
	}
	switch strings.TrimSuffix(strings.ToLower(word), "s") {
	case "sec", "second":
		return "s"
	case "msec", "millisecond":
		return "ms"
	case "µsec", "microsecond":
		return "µs"
	case "volt":
		return "V"
	case "mv", "millivolt":
		return "mV"
	case "amp", "ampere":
		return "A"
	}
	return ""
}

// LacksUnit reports whether the file gives no unit for some of its values.
func (r *Recording) LacksUnit() bool {
	return slices.ContainsFunc(r.Sweeps, func(s Sweep) bool { return s.Unit == "" })
}

// Guess returns the units that the file does not give, but that its numbers leave no doubt of.
func (r *Recording) Guess() (u Units) {
	if r.TimeUnit == "" && !r.Timeless {
		u.Time = guessTimeUnit(r.Sweeps[0].Time)
	}
	var rests []float64
	for _, s := range r.Sweeps {
		if values := slices.DeleteFunc(slices.Clone(s.Values), math.IsNaN); s.Unit == "" && len(values) > 0 {
			slices.Sort(values)
			rests = append(rests, values[len(values)/10]) // between any spikes
		}
	}
	// A membrane rests at some tens of mV below zero.
	for _, unit := range []string{"mV", "V"} {
		if f := conversions[unit].factor; rests != nil && f*slices.Min(rests) > -160 && f*slices.Max(rests) < -25 {
			u.Values = unit
		}
	}
	return u
}

// guessTimeUnit returns the only unit in which the samples are as far apart as an amplifier's, and last as long as a sweep.
func guessTimeUnit(times []float64) (only string) {
	span := times[len(times)-1] - times[0]
	interval := span / float64(len(times)-1)
	if interval == 1 {
		return "" // the column may count samples
	}
	for _, unit := range TimeUnits {
		if f := conversions[unit].factor; f*interval > 0.0009 && f*interval <= 2 && f*span >= 5 {
			if only != "" {
				return ""
			}
			only = unit
		}
	}
	return only
}

// In returns the sweeps in ms, and in mV or nA. It fails with [CodeUnit] if neither the file nor u gives a unit.
func (r *Recording) In(u Units) ([]Sweep, error) {
	time := conversions[cmp.Or(r.TimeUnit, u.Time)]
	if r.Timeless {
		time = conversion{"ms", u.Interval}
	}
	switch {
	case r.Timeless && !(u.Interval > 0):
		return nil, diag.Errorf(CodeUnit, diag.Pos{}, "the file has no column of times; say how far apart its samples are")
	case time.to != "ms":
		return nil, diag.Errorf(CodeUnit, diag.Pos{}, "the file does not say whether its times are in ms, s or µs")
	}
	sweeps := make([]Sweep, len(r.Sweeps))
	for i, s := range r.Sweeps {
		value := conversions[cmp.Or(s.Unit, u.Values)]
		if value.to == "" || value.to == "ms" {
			return nil, diag.Errorf(CodeUnit, diag.Pos{}, "the file does not say whether its values are in mV, V, nA, pA or A")
		}
		sweeps[i] = Sweep{s.Name, value.to, scaled(s.Time, time.factor), scaled(s.Values, value.factor)}
	}
	return sweeps, nil
}

func scaled(values []float64, factor float64) []float64 {
	out := make([]float64, len(values))
	for i, x := range values {
		out[i] = x * factor
	}
	return out
}
