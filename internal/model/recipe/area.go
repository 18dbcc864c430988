// Package recipe translates between the few numbers of a form and the expressions
// that they stand for. A document holds only the expression, so each recipe can
// also be read back from one, and what it cannot read is left as it is.
package recipe

import (
	"cmp"
	"fmt"
	"strings"

	"cablescope/core/label"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model/edit"
)

// WholeCell is the Base of an area that starts from everything.
const WholeCell = "(all)"

// origin is where distances are measured from. "(root)" would not do, for it is
// on one branch, and others may start at the same point.
const origin = "(proximal (all))"

// An Area is a region narrowed by some limits. A limit of zero is none.
type Area struct {
	Base               string  // any region
	Beyond             string  // a locset: only its subtree
	From, To           float64 // µm along the tree from the root
	Thinnest, Thickest float64 // µm of radius
}

// Region returns the expression.
func (a Area) Region() (label.Region, error) {
	var parts []string
	if a.Base != WholeCell {
		parts = append(parts, a.Base)
	}
	if a.Beyond != "" {
		parts = append(parts, "(distal-interval "+a.Beyond+")")
	}
	if a.From > 0 {
		parts = append(parts, fmt.Sprintf("(complement (distal-interval %s %s))", origin, sexpr.Float(a.From)))
	}
	if a.To > 0 {
		parts = append(parts, fmt.Sprintf("(distal-interval %s %s)", origin, sexpr.Float(a.To)))
	}
	text := cmp.Or(strings.Join(parts, " "), WholeCell)
	if len(parts) > 1 {
		text = "(intersect " + text + ")"
	}
	if a.Thinnest > 0 {
		text = fmt.Sprintf("(radius-ge %s %s)", text, sexpr.Float(a.Thinnest))
	}
	if a.Thickest > 0 {
		text = fmt.Sprintf("(radius-lt %s %s)", text, sexpr.Float(a.Thickest))
	}
	return label.ParseRegion(text)
}

// ReadArea returns an area whose region is r. Any region is at least the Base of one.
func ReadArea(r label.Region) Area {
	whole := Area{Base: r.String()}
	n, err := sexpr.Parse(whole.Base)
	if err != nil {
		return whole
	}
	a := Area{Base: WholeCell}
	if n.Head() == "radius-lt" {
		a.Thickest, n = n.Child(2).Value, n.Child(1)
	}
	if n.Head() == "radius-ge" {
		a.Thinnest, n = n.Child(2).Value, n.Child(1)
	}
	for _, part := range operands(n) {
		switch inner := part.Child(1); {
		case reach(part) > 0:
			a.To = reach(part)
		case part.Head() == "complement" && reach(inner) > 0:
			a.From = reach(inner)
		case part.Head() == "distal-interval" && len(part.Args()) == 1:
			a.Beyond = inner.Source
		default:
			a.Base = part.Source
		}
	}
	if again, err := a.Region(); err != nil || again.String() != whole.Base {
		return whole
	}
	return a
}

// operands lists what an intersection joins, however it is nested.
func operands(n sexpr.Node) (parts []sexpr.Node) {
	if n.Head() != "intersect" {
		return []sexpr.Node{n}
	}
	for _, arg := range n.Args() {
		parts = append(parts, operands(arg)...)
	}
	return parts
}

// reach returns the extent of an interval from the origin, or 0 for any other region.
func reach(n sexpr.Node) float64 {
	if n.Head() == "distal-interval" && n.Child(1).Source == origin {
		return n.Child(2).Value
	}
	return 0
}

// String says where the area is, in a few words.
func (a Area) String() string {
	words := []string{edit.ShortExpression(a.Base)}
	if a.Base == WholeCell {
		words[0] = "the whole cell"
	} else if n, err := sexpr.Parse(a.Base); err == nil && n.Head() == "tag" {
		words[0] = "tag " + n.Child(1).Source
	}
	if a.Beyond != "" {
		words = append(words, "beyond "+Spot(a.Beyond))
	}
	if a.From > 0 || a.To > 0 {
		words = append(words, span(a.From, a.To)+" out")
	}
	if a.Thinnest > 0 || a.Thickest > 0 {
		words = append(words, "radius "+span(a.Thinnest, a.Thickest))
	}
	if a.Base == WholeCell && len(words) > 1 {
		words = words[1:]
	}
	return strings.Join(words, ", ")
}

func span(low, high float64) string {
	switch {
	case high == 0:
		return "over " + numeral.Plain(low) + " µm"
	case low == 0:
		return "under " + numeral.Plain(high) + " µm"
	}
	return numeral.Plain(low) + "–" + numeral.Plain(high) + " µm"
}

// Spot says where a locset is, in a few words if it is a common one.
func Spot(locset string) string {
	n, err := sexpr.Parse(locset)
	switch {
	case err != nil:
		return locset
	case n.Head() == "location":
		return fmt.Sprintf("%.0f%% along branch %s", 100*n.Child(2).Value, n.Child(1).Source)
	case locset == "(root)":
		return "the root"
	case locset == "(on-components 0.5 (tag 1))":
		return "the soma"
	}
	if s, ok := ReadScatter(locset); ok {
		return fmt.Sprintf("%s on %s", numeral.Fixed(float64(s.Count), 0), ReadArea(s.Region))
	}
	return edit.ShortExpression(locset)
}

// A Scatter is locations drawn at random, evenly over the length of a region.
type Scatter struct {
	Region label.Region
	Count  int // at least 1
	Seed   int
}

// Locset returns the expression.
func (s Scatter) Locset() (label.Locset, error) {
	return label.ParseLocset(fmt.Sprintf("(uniform %s 0 %d %d)", s.Region, s.Count-1, s.Seed))
}

// ReadScatter returns the scatter that a locset is, if it is one.
func ReadScatter(locset string) (Scatter, bool) {
	n, err := sexpr.Parse(locset)
	if err != nil || n.Head() != "uniform" || n.Child(2).Value != 0 || n.Child(4).Value >= 1<<31 {
		return Scatter{}, false
	}
	region, err := label.ParseRegion(n.Child(1).Source)
	return Scatter{region, int(n.Child(3).Value) + 1, int(n.Child(4).Value)}, err == nil
}
