package param

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/mech"
	"cablescope/internal/model"
	"cablescope/internal/sexpr"
)

// findInDecor adds the numbers of what is placed, painted and set by default.
// It passes over malformed items, which building the model reports.
func (f *finder) findInDecor() error {
	name, content, err := f.doc.Read(f.Files, f.doc.Decor, "decor")
	if err != nil {
		return err
	}
	if strings.TrimSpace(content) == "" { // the morphology's file may hold a whole cell
		decor, err := f.Session.Decor(f.doc, f.Files)
		if err != nil {
			return err
		}
		content = acc.FormatDecor(decor)
	}
	t := text{content, func(doc *model.Document, content string) { doc.Decor = edited(doc.Decor, content) }}
	items, err := t.forms(name, "decor")
	for _, verb := range []string{"place", "paint", "default"} {
		for _, n := range items {
			switch {
			case n.Head() != verb:
			case verb == "place":
				f.placement(t, n)
			case verb == "paint":
				f.painting(t, child(n, 1), child(n, 2))
			default:
				f.property(t, child(n, 1), item{"default"})
			}
		}
	}
	return err
}

func (f *finder) placement(t text, n sexpr.Node) {
	placed := child(n, 2)
	it := f.unique(item{cmp.Or(child(n, 3).Text(), placed.Head())})
	switch placed.Head() {
	case "current-clamp":
		if envelope := child(placed, 1); envelope.Head() == "envelope-pulse" {
			f.number(t, child(envelope, 3), it.and("amplitude"), "nA")
			f.number(t, child(envelope, 1), it.and("delay"), "ms")
			f.number(t, child(envelope, 2), it.and("duration"), "ms")
		} else {
			for i, point := range envelope.Args() {
				f.number(t, child(point, 1), it.and("amplitude", strconv.Itoa(i+1)), "nA")
				f.number(t, child(point, 0), it.and("time", strconv.Itoa(i+1)), "ms")
			}
		}
		f.number(t, child(placed, 2), it.and("frequency"), "kHz")
		f.number(t, child(placed, 3), it.and("phase"), "rad")
	case "threshold-detector":
		f.number(t, child(placed, 1), it.and("threshold"), "mV")
	default:
		f.mechanism(t, child(placed, 1), it)
	}
	f.expression(t, child(n, 1), it.and("at"))
}

func (f *finder) painting(t text, region, painted sexpr.Node) {
	it, density := item{regionName(region)}, painted
	if painted.Head() == "scaled-mechanism" {
		density = child(painted, 1)
	}
	if density.Head() == "density" {
		it = f.unique(it.and(shortName(child(child(density, 1), 1).Text())))
		f.mechanism(t, child(density, 1), it)
		for _, scale := range painted.Items[min(2, len(painted.Items)):] {
			f.expression(t, child(scale, 1), it.and(child(scale, 0).Text(), "scale"))
		}
	} else {
		it = f.property(t, painted, it)
	}
	f.expression(t, region, it.and("region"))
}

// regionName names a region by its label, or else by its outermost form.
func regionName(n sexpr.Node) string {
	switch n.Head() {
	case "":
		return n.Text()
	case "region":
		return child(n, 1).Text()
	case "tag", "branch", "segment":
		return n.Head() + " " + child(n, 1).Source
	}
	return n.Head()
}

// shortName drops a mechanism's catalogue and its settings.
func shortName(name string) string {
	name, _, _ = strings.Cut(name, "/")
	return name[strings.LastIndex(name, ":")+1:]
}

// property adds a quantity or a reversal method, and returns its item.
func (f *finder) property(t text, n sexpr.Node, it item) item {
	quantity, value := cable.Quantity(n.Head()), 1
	if child(n, 1).Kind == sexpr.String {
		it, value = it.and(child(n, 1).Text()), 2
	}
	if child(n, value).Head() == "mechanism" {
		it = f.unique(it.and(shortName(child(child(n, value), 1).Text())))
		f.mechanism(t, child(n, value), it)
		return it
	}
	it = f.unique(it.and(string(quantity)))
	f.number(t, child(n, value), it, quantity.Unit())
	if scale := child(n, value+1); scale.Head() != "scalar" || child(scale, 1).Value != 1 {
		f.expression(t, scale, it.and("scale"))
	}
	return it
}

// mechanism adds the parameters and globals of (mechanism "NAME/GLOBAL=x" ("PARAMETER" x) …).
func (f *finder) mechanism(t text, n sexpr.Node, it item) {
	name := child(n, 1)
	if name.Kind != sexpr.String {
		return
	}
	var info mech.Info
	if f.catalogue != nil {
		info, _ = f.catalogue.Info(name.Text()) // an unknown one still has the numbers that are written
	}
	unstated := slices.Clone(info.Parameters)
	for _, pair := range n.Items[2:] {
		key := child(pair, 0).Text()
		f.number(t, child(pair, 1), it.and(key), take(&unstated, key).Unit)
	}
	for _, p := range unstated {
		f.add(it.and(p.Name), p.Unit, p.Default, true, func(doc *model.Document, value float64) error {
			last := n.Items[len(n.Items)-1]
			t.replace(doc, last, fmt.Sprintf("%s (%s %s)", last.Source, sexpr.Quote(p.Name), sexpr.Float(value)))
			return nil
		})
	}
	unstated = slices.Clone(info.Globals)
	_, settings, _ := strings.Cut(name.Text(), "/")
	for setting := range strings.SplitSeq(settings, ",") {
		key, number, _ := strings.Cut(setting, "=")
		if value, err := strconv.ParseFloat(number, 64); err == nil {
			f.add(it.and(key), take(&unstated, key).Unit, value, false, globalSetter(t, name, key))
		}
	}
	for _, g := range unstated {
		f.add(it.and(g.Name), g.Unit, g.Default, true, globalSetter(t, name, g.Name))
	}
}

// take removes and returns the field of that name, or returns the zero field.
func take(fields *[]mech.Field, name string) (field mech.Field) {
	if i := slices.IndexFunc(*fields, func(f mech.Field) bool { return f.Name == name }); i >= 0 {
		field = (*fields)[i]
		*fields = slices.Delete(*fields, i, i+1)
	}
	return field
}

// globalSetter sets a global in a mechanism's name. Probes of the old name
// follow it, unless that name is still in use.
func globalSetter(t text, name sexpr.Node, key string) setter {
	return func(doc *model.Document, value float64) error {
		base, old, _ := strings.Cut(name.Text(), "/")
		settings := slices.DeleteFunc(strings.Split(old, ","), func(s string) bool { return s == "" || strings.HasPrefix(s, key+"=") })
		renamed := base + "/" + strings.Join(append(settings, key+"="+sexpr.Float(value)), ",")
		t.replace(doc, name, sexpr.Quote(renamed))
		doc.Probes = slices.Clone(doc.Probes)
		for i, p := range doc.Probes {
			if p.Mechanism == name.Text() && !strings.Contains(doc.Decor.Text, name.Source) {
				doc.Probes[i].Mechanism = renamed
			}
		}
		return nil
	}
}
