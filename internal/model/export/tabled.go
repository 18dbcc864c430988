package export

import (
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/sexpr"
)

// tabled reports whether a scale holds a (piecewise …), which Arbor lacks, itself or through its labels.
func (t *translation) tabled(x label.Scale) bool {
	dict, seen := t.scope.Dict(), map[string]bool{}
	for texts := []string{x.String()}; len(texts) > 0; texts = texts[1:] {
		if strings.Contains(texts[0], "(piecewise ") {
			return true
		}
		for _, name := range dict.ScaleNames() {
			if !seen[name] && strings.Contains(texts[0], sexpr.Quote(name)) {
				named, _ := dict.Scale(name)
				seen[name], texts = true, append(texts, named.String())
			}
		}
	}
	return false
}

// paintProperty paints a property. One with a tabled scale gets a painting for each value that it has.
func (t *translation) paintProperty(out *cable.Decor, where label.Region, p cable.Property) {
	if !t.tabled(p.Scale) {
		out.Paint(t.labels.region(where), t.property(p))
		return
	}
	t.report(diag.Notef("export-explicit", p.At, "%s is painted CV by CV, since Arbor has no (piecewise …); export again if you change the CV policy", p.Quantity))
	scale := must(t.scope.Scale(p.Scale))(t)
	var values []float64
	parts := map[float64][]morph.Cable{}
	t.eachPiece(byBranch(must(t.scope.Cables(where))(t)), func(piece, ofCV, _ morph.Cable) {
		if p.Quantity == cable.AxialResistivity {
			ofCV = morph.Cable{Branch: ofCV.Branch, Dist: 1}
		}
		value := p.Value * scale(ofCV)
		if parts[value] == nil {
			values = append(values, value)
		}
		parts[value] = append(parts[value], piece)
	})
	for _, value := range values {
		out.Paint(cableRegion(slices.SortedFunc(slices.Values(parts[value]), morph.Cable.Compare)), cable.Property{Quantity: p.Quantity, Ion: plain(p.Ion), Value: value})
	}
}
