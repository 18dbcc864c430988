package param

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/recipe"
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
	items, err := t.forms(name, edit.DecorHead)
	for _, verb := range []string{"place", "paint", "default"} {
		for _, n := range items {
			switch {
			case n.Head() != verb:
			case verb == "place":
				f.placement(t, n)
			case verb == "paint":
				f.painting(t, n.Child(1), n.Child(2))
			default:
				f.property(t, n.Child(1), item{"default"})
			}
		}
	}
	return err
}

func (f *finder) placement(t text, n sexpr.Node) {
	placed := n.Child(2)
	it := f.unique(item{cmp.Or(n.Child(3).Text(), placed.Head())})
	f.belongs(it, "of "+strings.Join(it, " "))
	switch placed.Head() {
	case "current-clamp":
		if i := slices.IndexFunc(f.doc.Waveforms, func(w model.Waveform) bool { return w.Clamp == n.Child(3).Text() }); i >= 0 {
			f.waveform(i, it) // the clamp's own numbers then do nothing
			break
		}
		if envelope := placed.Child(1); envelope.Head() == "envelope-pulse" {
			f.number(t, envelope.Child(3), it.and("amplitude"), "nA")
			f.number(t, envelope.Child(1), it.and("delay"), "ms")
			f.number(t, envelope.Child(2), it.and("duration"), "ms")
		} else {
			for i, point := range envelope.Args() {
				f.number(t, point.Child(1), it.and("amplitude", strconv.Itoa(i+1)), "nA")
				f.number(t, point.Child(0), it.and("time", strconv.Itoa(i+1)), "ms")
			}
		}
		f.number(t, placed.Child(2), it.and("frequency"), "kHz")
		f.number(t, placed.Child(3), it.and("phase"), "rad")
	case "threshold-detector":
		f.number(t, placed.Child(1), it.and("threshold"), "mV")
	default:
		f.mechanism(t, placed.Child(1), it)
	}
	f.expression(t, n.Child(1), it.and("at"))
}

func (f *finder) painting(t text, region, painted sexpr.Node) {
	it, density := item{regionName(region)}, painted
	where := "on " + it[0]
	if r, err := label.ParseRegion(region.Source); err == nil && len(region.Source) < 400 {
		where = "on " + recipe.ReadArea(r).String()
	}
	f.belongs(it, where)
	if painted.Head() == "scaled-mechanism" {
		density = painted.Child(1)
	}
	if density.Head() == "density" {
		it = f.unique(it.and(shortName(density.Child(1).Child(1).Text())))
		f.belongs(it, "of "+it[1]+" "+where)
		f.mechanism(t, density.Child(1), it)
		for _, scale := range painted.Items[min(2, len(painted.Items)):] {
			f.expression(t, scale.Child(1), it.and(scale.Child(0).Text(), "scale"))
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
		return n.Child(1).Text()
	case "tag", "branch", "segment":
		return n.Head() + " " + n.Child(1).Source
	}
	return n.Head()
}

// shortName drops a mechanism's catalogue and its settings.
func shortName(name string) string {
	name = edit.BaseName(name)
	return name[strings.LastIndex(name, ":")+1:]
}

// property adds a quantity or a reversal method, and returns its item.
func (f *finder) property(t text, n sexpr.Node, it item) item {
	quantity, value := cable.Quantity(n.Head()), 1
	if n.Child(1).Kind == sexpr.String {
		it, value = it.and(n.Child(1).Text()), 2
	}
	if n.Child(value).Head() == "mechanism" {
		it = f.unique(it.and(shortName(n.Child(value).Child(1).Text())))
		f.mechanism(t, n.Child(value), it)
		return it
	}
	it = f.unique(it.and(string(quantity)))
	f.number(t, n.Child(value), it, quantity.Unit())
	if scale := n.Child(value + 1); scale.Head() != "scalar" || scale.Child(1).Value != 1 {
		f.expression(t, scale, it.and("scale"))
	}
	return it
}

// mechanism adds the parameters and globals of (mechanism "NAME/GLOBAL=x" ("PARAMETER" x) …).
func (f *finder) mechanism(t text, n sexpr.Node, it item) {
	name := n.Child(1)
	if name.Kind != sexpr.String {
		return
	}
	var info mech.Info
	if f.catalogue != nil {
		info, _ = f.catalogue.Info(name.Text()) // an unknown one still has the numbers that are written
	}
	unstated := slices.Clone(info.Parameters)
	for _, pair := range n.Items[2:] {
		key := pair.Child(0).Text()
		f.number(t, pair.Child(1), it.and(key), take(&unstated, key).Unit)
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

// globalSetter sets a global in a mechanism's name, which probes follow.
func globalSetter(t text, name sexpr.Node, key string) setter {
	return func(doc *model.Document, value float64) error {
		renamed := edit.WithGlobal(name.Text(), key, &value)
		t.replace(doc, name, sexpr.Quote(renamed))
		edit.FollowMechanism(doc, name.Text(), renamed)
		return nil
	}
}
