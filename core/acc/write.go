package acc

import (
	"cmp"
	"fmt"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/sexpr"
)

// Format writes the component in its Version, or the current one if it has
// none. Numbers read back exactly. A morphology with any other part is written
// as a cable-cell. The old version cannot hold a scale on a value.
func (c *Component) Format() (string, error) {
	w := writer{old: c.Version == OldVersion}
	version := Version
	if w.old {
		version = OldVersion
	}
	policy := ""
	if !c.Policy.IsZero() {
		policy = "(cv-policy " + c.Policy.String() + ")"
	}
	w.open("arbor-component")
	w.line(`(meta-data (version "` + version + `"))`)
	switch alone := c.Labels == nil && c.Decor == nil && policy == ""; {
	case c.Morphology != nil && alone:
		w.morphology(c.Morphology)
	case c.Morphology != nil:
		w.open("cable-cell")
		w.morphology(c.Morphology)
		w.labels(c.Labels)
		w.decor(*cmp.Or(c.Decor, new(cable.Decor)), policy)
		if policy != "" && !w.old {
			w.line(policy)
		}
		w.close()
	case c.Decor == nil && c.Labels != nil && policy == "":
		w.labels(c.Labels)
	case c.Decor != nil && c.Labels == nil && (policy == "" || w.old):
		w.decor(*c.Decor, policy)
	default:
		return "", diag.Errorf("acc-form", diag.Pos{}, "without a morphology, a component is either a label dictionary or a decor")
	}
	w.close()
	if w.scaled && w.old {
		return "", diag.Errorf("acc-version", diag.Pos{}, "the decor scales a value, which version %q cannot hold; write version %q", OldVersion, Version)
	}
	return w.String() + "\n", nil
}

// FormatDecor writes a bare (decor …), one item on each line.
func FormatDecor(d cable.Decor) string {
	var w writer
	w.decor(d, "")
	return w.String()
}

// FormatLabels writes a bare (label-dict …), one definition on each line.
func FormatLabels(d *label.Dict) string {
	var w writer
	w.labels(d)
	return w.String()
}

type writer struct {
	strings.Builder
	depth  int
	old    bool // write OldVersion
	scaled bool // a value had a scale
}

func (w *writer) line(s string) {
	if w.Len() > 0 {
		w.WriteString("\n" + strings.Repeat("  ", w.depth))
	}
	w.WriteString(s)
}

func (w *writer) open(head string) { w.line("(" + head); w.depth++ }
func (w *writer) close()           { w.WriteByte(')'); w.depth-- }

func list(items ...string) string { return "(" + strings.Join(items, " ") + ")" }

func numbers(head string, values ...float64) string {
	items := []string{head}
	for _, x := range values {
		items = append(items, sexpr.Float(x))
	}
	return list(items...)
}

func (w *writer) morphology(m *morph.Morphology) {
	point := func(p morph.Point) string { return numbers("point", p.X, p.Y, p.Z, p.Radius) }
	w.open("morphology")
	for b := range m.NumBranches() {
		w.open(fmt.Sprintf("branch %d %d", b, m.BranchParent(b)))
		for _, id := range m.BranchSegments(b) {
			s := m.Segment(id)
			w.line(fmt.Sprintf("(segment %d %s %s %d)", id, point(s.Prox), point(s.Dist), s.Tag))
		}
		w.close()
	}
	w.close()
}

func (w *writer) labels(d *label.Dict) {
	d = cmp.Or(d, new(label.Dict))
	w.open("label-dict")
	definitions(w, "region-def", d.RegionNames(), d.Region)
	definitions(w, "locset-def", d.LocsetNames(), d.Locset)
	definitions(w, "iexpr-def", d.ScaleNames(), d.Scale)
	w.close()
}

func definitions[T fmt.Stringer](w *writer, head string, names []string, get func(string) (T, bool)) {
	for _, name := range names {
		x, _ := get(name)
		w.line(list(head, sexpr.Quote(name), x.String()))
	}
}

func (w *writer) decor(d cable.Decor, policy string) {
	w.open("decor")
	for _, item := range d.Defaults {
		w.line(list("default", w.item(item)))
	}
	if policy != "" && w.old {
		w.line(list("default", policy))
	}
	for _, p := range d.Paintings {
		w.line(list("paint", p.Region.String(), w.item(p.Item)))
	}
	for _, p := range d.Placements {
		w.line(list("place", p.Locset.String(), w.item(p.Item), sexpr.Quote(p.Label)))
	}
	w.close()
}

func (w *writer) item(item any) string {
	switch x := item.(type) {
	case cable.Property:
		return w.property(x)
	case cable.ReversalMethod:
		return list("ion-reversal-potential-method", sexpr.Quote(x.Ion), mechanism(x.Mechanism))
	case cable.Density:
		density := list("density", mechanism(x.Mechanism))
		if len(x.Scales) == 0 {
			return density
		}
		items := []string{"scaled-mechanism", density}
		for _, s := range x.Scales {
			items = append(items, list(sexpr.Quote(s.Name), scale(s.Scale)))
		}
		return list(items...)
	case cable.Synapse:
		return list("synapse", mechanism(x.Mechanism))
	case cable.Junction:
		return list("junction", mechanism(x.Mechanism))
	case cable.Detector:
		return numbers("threshold-detector", x.Threshold)
	case cable.Clamp:
		return list("current-clamp", envelope(x), sexpr.Float(x.Frequency), sexpr.Float(x.Phase))
	}
	return "()"
}

func (w *writer) property(p cable.Property) string {
	items := []string{string(p.Quantity)}
	if p.Quantity.OfIon() {
		items = append(items, sexpr.Quote(p.Ion))
	}
	items = append(items, sexpr.Float(p.Value))
	if w.scaled = w.scaled || !p.Scale.IsZero(); !w.old {
		items = append(items, scale(p.Scale))
	}
	return list(items...)
}

func scale(s label.Scale) string {
	if s.IsZero() {
		return "(scalar 1)"
	}
	return s.String()
}

func mechanism(m cable.Mechanism) string {
	items := []string{"mechanism", sexpr.Quote(m.Name)}
	for _, p := range m.Parameters {
		items = append(items, numbers(sexpr.Quote(p.Name), p.Value))
	}
	return list(items...)
}

func envelope(c cable.Clamp) string {
	if delay, duration, amplitude, ok := c.AsPulse(); ok && duration >= 0 {
		return numbers("envelope-pulse", delay, duration, amplitude)
	}
	items := []string{"envelope"}
	for _, p := range c.Envelope {
		items = append(items, numbers(sexpr.Float(p.Time), p.Amplitude))
	}
	return list(items...)
}
