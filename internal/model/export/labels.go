package export

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model/edit"
)

// plain replaces the characters that Arbor's reader cannot take in a string.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			return '_'
		}
		return r
	}, name)
}

// names gives each name one that Arbor can read, and keeps them distinct.
type names struct {
	given map[string]string
	taken map[string]bool
}

func (n *names) of(name string) string {
	if _, ok := n.given[name]; !ok {
		safe := n.fresh(plain(name))
		n.given[name] = safe
	}
	return n.given[name]
}

// fresh claims a name like the one wanted.
func (n *names) fresh(want string) string {
	if n.taken == nil {
		n.given, n.taken = map[string]string{}, map[string]bool{}
	}
	name := want
	for i := 2; n.taken[name] || name == ""; i++ {
		name = fmt.Sprintf("%s_%d", want, i)
	}
	n.taken[name] = true
	return name
}

// labels rewrites expressions for Arbor, and gathers the labels that they use.
type labels struct {
	*translation
	source *label.Dict
	names  names
	wanted []string // in the source's own names
	out    label.Dict
}

// newLabels starts with the listed labels. Arbor evaluates even those that
// nothing uses, so one that fails is left out.
func newLabels(t *translation, listed []string) *labels {
	l := &labels{translation: t, source: t.scope.Dict()}
	for _, name := range listed {
		var err error
		if r, ok := l.source.Region(name); ok {
			_, err = t.scope.Cables(r)
		} else if s, ok := l.source.Locset(name); ok {
			_, err = t.scope.Locations(s)
		} else if _, err = t.scope.Scale(label.NamedScale(name)); err == nil && t.tabled(label.NamedScale(name)) {
			continue // its values are written out where it is used
		}
		if err == nil {
			l.reference(name)
		} else {
			t.report(diag.Warningf("export-label", diag.Pos{}, "the unused label %q is left out: %s", name, diag.From(err)[0].Message))
		}
	}
	return l
}

// reference returns the expression that names a label in Arbor.
func (l *labels) reference(name string) string {
	if _, known := l.names.given[name]; !known {
		if l.wanted = append(l.wanted, name); l.names.of(name) != name {
			l.report(diag.Notef("export-name", diag.Pos{}, "the label %q is called %q in Arbor, which reads only plain ASCII", name, l.names.of(name)))
		}
	}
	kind := edit.Scale
	if _, ok := l.source.Region(name); ok {
		kind = edit.Region
	} else if _, ok := l.source.Locset(name); ok {
		kind = edit.Locset
	}
	return edit.Label{Name: l.names.of(name), Kind: kind}.Reference()
}

// dict returns every label that was referred to, and those that they refer to.
func (l *labels) dict() *label.Dict {
	for i := 0; i < len(l.wanted); i++ {
		name := l.wanted[i]
		if r, ok := l.source.Region(name); ok {
			l.fail(l.out.SetRegion(l.names.of(name), l.region(r)))
		} else if s, ok := l.source.Locset(name); ok {
			l.fail(l.out.SetLocset(l.names.of(name), l.locset(s)))
		} else if x, ok := l.source.Scale(name); ok {
			l.fail(l.out.SetScale(l.names.of(name), l.scale(x)))
		}
	}
	return &l.out
}

func (l *labels) region(r label.Region) label.Region {
	return must(label.ParseRegion(l.rewrite(r.String())))(l.translation)
}

func (l *labels) locset(s label.Locset) label.Locset {
	return must(label.ParseLocset(l.rewrite(s.String())))(l.translation)
}

func (l *labels) scale(x label.Scale) label.Scale {
	if x.IsZero() {
		return x
	}
	return must(label.ParseScale(l.rewrite(x.String())))(l.translation)
}

func (l *labels) rewrite(expression string) string {
	return sexpr.Rewrite(must(sexpr.Parse(expression))(l.translation), l.respell)
}

// respell spells out a bare name, and replaces a form that Arbor evaluates
// wrongly with its result.
func (l *labels) respell(n sexpr.Node) (source string, changed bool) {
	switch head := n.Head(); {
	case n.Kind == sexpr.String:
		return l.reference(n.Text()), true
	case (head == "region" || head == "locset" || head == "iexpr") && len(n.Args()) == 1:
		return l.reference(n.Child(1).Text()), true
	case head == "proximal-interval" && len(n.Args()) == 2:
		l.noteExplicit(head)
		return cableRegion(must(l.scope.Cables(must(label.ParseRegion(n.Source))(l.translation)))(l.translation)).String(), true
	case head == "proximal-translate" || head == "distal-translate":
		l.noteExplicit(head)
		return locationSet(must(l.scope.Locations(must(label.ParseLocset(n.Source))(l.translation)))(l.translation)).String(), true
	}
	return "", false
}

func (l *labels) noteExplicit(form string) {
	l.report(diag.Notef("export-explicit", diag.Pos{}, "(%s …) is written as its result, since Arbor evaluates it differently", form))
}

// balanced combines items pairwise. Arbor nests a long list as deep as it is
// long, and then overflows its stack.
func balanced[T any](items []T, combine func(...T) T) T {
	const fan = 16
	for len(items) > fan {
		var fewer []T
		for chunk := range slices.Chunk(items, fan) {
			fewer = append(fewer, combine(chunk...))
		}
		items = fewer
	}
	return combine(items...)
}

func cableRegion(cables []morph.Cable) label.Region {
	parts := make([]label.Region, len(cables))
	for i, c := range cables {
		parts[i] = label.Cable(c.Branch, c.Prox, c.Dist)
	}
	return balanced(parts, label.Join[label.Region])
}

func locationSet(locations []morph.Location) label.Locset {
	parts := make([]label.Locset, len(locations))
	for i, at := range locations {
		parts[i] = label.Location(at.Branch, at.Pos)
	}
	return balanced(parts, label.Sum)
}
