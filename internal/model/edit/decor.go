package edit

import (
	"cmp"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
)

// A Decor is a decor's text, with what each of its items means.
type Decor struct {
	List
	Values []any // each a [cable.Painting], a [cable.Placement], a [cable.Default], or nil
	Err    error // why the text cannot be edited; there are then no items
}

// ParseDecor reads a decor's text.
func ParseDecor(text string) (d Decor) {
	const long = 200_000
	if len(text) > long { // it may have more items than a decor may, which package acc finds at once
		if _, err := acc.Parse("", text); err != nil {
			return Decor{Err: err}
		}
	}
	if d.List, d.Err = ParseList(text, DecorHead); d.Err != nil {
		return d
	}
	d.Values = make([]any, len(d.Items))
	for i, it := range d.Items {
		part, err := acc.Parse("", "(decor "+it.Source+")")
		if err != nil {
			_, d.Err = acc.Parse("", text) // for the position in the whole text
			return Decor{Err: cmp.Or(d.Err, err)}
		}
		switch one := part.Decor; {
		case len(one.Paintings) > 0:
			d.Values[i] = one.Paintings[0]
		case len(one.Placements) > 0:
			d.Values[i] = one.Placements[0]
		case len(one.Defaults) > 0:
			d.Values[i] = one.Defaults[0]
		}
	}
	return d
}

// ItemSource writes one of a decor's values as an item.
func ItemSource(value any) string {
	var one cable.Decor
	switch v := value.(type) {
	case cable.Painting:
		one.Paintings = []cable.Painting{v}
	case cable.Placement:
		one.Placements = []cable.Placement{v}
	case cable.Default:
		one.SetDefault(v)
	}
	return strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(acc.FormatDecor(one), "(decor"), ")"))
}

// Indices lists the items whose values are of type T.
func Indices[T any](d Decor) (list []int) {
	for i, value := range d.Values {
		if _, ok := value.(T); ok {
			list = append(list, i)
		}
	}
	return list
}

// PlacedLabels lists, without repeats, the labels of placed items of type T.
func PlacedLabels[T cable.Placeable](d Decor) (labels []string) {
	seen := map[string]bool{}
	for _, i := range Indices[cable.Placement](d) {
		p := d.Values[i].(cable.Placement)
		if _, ok := p.Item.(T); ok && !seen[p.Label] {
			labels, seen[p.Label] = append(labels, p.Label), true
		}
	}
	return labels
}

// MechanismOf returns the name of the mechanism that one of a decor's values
// paints or places as a synapse, or "". These are the ones that a probe can name.
func MechanismOf(value any) string {
	switch v := value.(type) {
	case cable.Painting:
		if density, ok := v.Item.(cable.Density); ok {
			return density.Mechanism.Name
		}
	case cable.Placement:
		if synapse, ok := v.Item.(cable.Synapse); ok {
			return synapse.Mechanism.Name
		}
	}
	return ""
}
