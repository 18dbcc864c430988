package swc

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// A unit is the unit of length that a header states.
type unit struct {
	line int // 0 if none is stated
	name string
	size [3]float64 // in µm, along x, y and z
}

// unitStatement matches a comment that gives the unit of the coordinates, but
// not one that gives a wavelength or a section's thickness.
var unitStatement = sync.OnceValue(func() *regexp.Regexp {
	const (
		number = `[0-9][0-9.]*(?:e[-+]?[0-9]+)?`
		lead   = `\bunits?\b(?: of (?:length|measure\w*))?["']?\s*(?:[:=]|are in|are|is|in|of)?|` +
			`\b(?:coordinates?|coords|positions?|radi(?:i|us)|values|distances|dimensions|xyz)\b["']?\s*(?:[:=(\[]|(?:are |is )?(?:\w+ )?in\b|are\b)|` +
			`\b[xz]\s*[(\[]|^\s*(?:in\b)?`
	)
	return regexp.MustCompile(`(?i)(` + lead + `)[\s"'(\[]*((?:` + number + `[\s,x\])]*){0,3})` +
		`(nm|nanomet(?:er|re)s?|mm|millimet(?:er|re)s?|[uµμ]m|microns?|micromet(?:er|re)s?)\b(.?)`)
})

func statedUnit(comment string, line int) unit {
	if len(comment) > 4096 || !strings.ContainsAny(comment, "mM") {
		return unit{}
	}
	m := unitStatement().FindStringSubmatch(comment)
	if m == nil {
		return unit{}
	}
	lead, counts, name, after := strings.ToLower(m[1]), m[2], strings.ToLower(m[3]), m[4]
	bare := strings.TrimSpace(lead) == "" || strings.TrimSpace(lead) == "in"
	if counts != "" && !strings.Contains(lead, "unit") || bare && after != "" && after != "." {
		return unit{}
	}
	size := 1.0
	switch {
	case name[0] == 'n':
		size = 1e-3
	case name == "mm" || strings.HasPrefix(name, "milli"):
		size = 1e3
	}
	u := unit{line, strings.TrimSpace(strings.Trim(counts, "])\t ") + " " + m[3]), [3]float64{size, size, size}}
	factors := strings.FieldsFunc(counts, func(r rune) bool { return strings.ContainsRune(" \t,xX])", r) })
	for axis := range u.size {
		if len(factors) == 0 {
			break
		}
		factor, err := strconv.ParseFloat(factors[axis%len(factors)], 64)
		if err != nil || len(factors) == 2 || factor < 1e-9 || factor > 1e9 {
			return unit{}
		}
		u.size[axis] *= factor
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
	for i := range t.samples {
		s := &t.samples[i]
		s.X, s.Y, s.Z, s.Radius = s.X*size[0], s.Y*size[1], s.Z*size[2], s.Radius*size[0]
	}
}
