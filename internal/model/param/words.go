package param

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// plainWords are what people call the parts of a path that are not plain already.
var plainWords = map[string]string{
	"gnabar": "sodium conductance", "gkbar": "potassium conductance", "gl": "leak conductance", "el": "leak reversal potential",
	"gbar": "conductance", "condDensity": "conductance", "erev": "reversal potential",
	"rate_hz": "rate", "poisson": "Poisson", "times": "time", "at": "position", "region": "region's number", "scale": "gradient's number",
	"temperature-kelvin": "temperature", "membrane-potential": "initial voltage",
	"ion-reversal-potential": "reversal potential", "ion-internal-concentration": "inside concentration", "ion-external-concentration": "outside concentration",
	"dt": "time step", "min_radius": "minimum radius", "cv_policy": "CV policy's number", "default": "", "derived_mechanisms": "",
}

// belongs says whose numbers those under an item are, as in "of hh on soma".
func (f *finder) belongs(it item, phrase string) { f.owners[it.path()] = phrase }

// label names a number as a person would: "Sodium conductance of hh on soma".
func (f *finder) label(it item) string {
	if it.path() == "morphology.scale" {
		return "Size of the file's unit"
	}
	what, owner := it, ""
	for n := len(it) - 1; n > 0 && owner == ""; n-- {
		if owner = f.owners[it[:n].path()]; owner != "" {
			what = it[n:]
		}
	}
	var words []string
	for _, part := range what {
		word, known := plainWords[part]
		if !known {
			word = strings.ReplaceAll(part, "-", " ")
		}
		words = append(words, word)
	}
	text := strings.Join(slices.DeleteFunc(append(words, owner), func(word string) bool { return word == "" }), " ")
	// The name of a parameter, a label or an ion keeps its case.
	first := cmp.Or(slices.DeleteFunc(slices.Clone(what), func(part string) bool { return part == "default" })...)
	if _, known := plainWords[first]; known || strings.Contains(first, "-") || slices.Contains(ordinaryWords, first) {
		r, size := utf8.DecodeRuneInString(text)
		return string(unicode.ToUpper(r)) + text[size:]
	}
	return text
}

var ordinaryWords = []string{"amplitude", "delay", "duration", "frequency", "phase", "threshold", "time", "weight", "regular", "junctions", "stitches", "probes", "labels"}

// Likeliest returns the number that most probably matters, to start a sweep or a slider on:
// the strength of a stimulus, else a conductance, else any that is stated and not zero.
func Likeliest(numbers []Number) (Number, bool) {
	ends := func(suffixes ...string) func(Number) bool {
		return func(n Number) bool {
			return slices.ContainsFunc(suffixes, func(s string) bool { return strings.HasSuffix(n.Path, s) })
		}
	}
	conducts := func(n Number) bool { return strings.HasPrefix(n.Unit, "S/cm") }
	for _, suits := range []func(Number) bool{ends(".amplitude"), ends(".weight"), conducts, func(n Number) bool { return !n.Implicit }} {
		if i := slices.IndexFunc(numbers, func(n Number) bool { return n.Value != 0 && suits(n) }); i >= 0 {
			return numbers[i], true
		}
	}
	if len(numbers) == 0 {
		return Number{}, false
	}
	return numbers[0], true
}
