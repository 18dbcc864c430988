package nmlcell

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/lems"
	"cablescope/internal/model"
)

// recordable is what an output's path may lead to.
type recordable struct {
	patches    []*patch
	attached   []attachment
	watched    []int                        // the segment of each detector
	recorded   map[*xmldoc.Element][]string // the derived quantities asked of each mechanism's form
	otherCells []*xmldoc.Element            // outputs of cells that are not simulated
}

// An attachment is an input or a synapse on the cell.
type attachment struct {
	element *xmldoc.Element
	input   string // the id of the input that holds a synapse, if there is one
	segment int
	label   string
	clamp   bool // it became a current clamp, and so has no mechanism
}

// A request is the quantity that an element asks for, within one segment.
type request struct {
	*converter
	element *xmldoc.Element
	path    string
	segment int
	steps   []string
}

// quantity records what an OutputColumn or a Line asks for. One that exists but cannot be
// recorded earns a warning, and an empty column.
func (c *converter) quantity(e *xmldoc.Element) (model.Column, error) {
	r := request{converter: c, element: e, path: e.Attr("quantity")}
	if _, _, ok := splitPath(r.path); !ok {
		return r.unsupported()
	}
	from, err := c.member(e, r.path, "")
	switch {
	case err != nil:
		return model.Column{}, err
	case from.isSource():
		return r.unsupported()
	case !c.isTarget(from):
		c.otherCells = append(c.otherCells, e)
		return model.Column{}, nil
	}
	if r.segment, r.steps, err = c.segmentIn(e, r.path); err != nil {
		return model.Column{}, err
	}
	switch {
	case len(r.steps) < 2:
		return r.ofCell()
	case len(r.steps) > 3 && strings.HasPrefix(r.steps[1], "intracellularProperties"):
		return r.ofSpecies(r.steps[2], r.steps[len(r.steps)-1])
	case len(r.steps) > 3 && !slices.ContainsFunc(c.attached, func(a attachment) bool { return a.answersTo(r.steps[0]) }) && !strings.Contains(r.steps[0], ":"):
		return r.ofDensity(r.steps[2], r.steps[3:])
	}
	return r.ofAttachment()
}

func (r request) unsupported() (model.Column, error) {
	r.warn("nml-output", r.element, "%v asks for %.120q, which cannot be recorded; in a file its column is NaN", r.element, r.path)
	return model.Column{}, nil
}

func (r request) absent(format string, args ...any) (model.Column, error) {
	return model.Column{}, r.element.Errorf("nml-quantity", "%v asks for %.120q, and "+format, append([]any{r.element, r.path}, args...)...)
}

// probe returns a probe in the middle of the segment, named for the place and then what.
func (r request) probe(what string, kind cable.ProbeKind) model.Probe {
	place := "soma"
	if r.segment != r.root {
		place = "segment " + r.shape.Segments[r.segment].Element.ID()
	}
	return model.Probe{Name: strings.TrimSpace(place + " " + what), Kind: kind, At: r.site(r.segment, 0.5).String()}
}

func (r request) ofCell() (model.Column, error) {
	name := strings.Join(r.steps, "")
	q, known := cellQuantities[name]
	switch {
	case slices.Contains(unrecordable, name) || known && q.ion != "" && !slices.Contains(r.ions, q.ion):
		return r.unsupported()
	case !known:
		return r.absent("a cell has no quantity %.80q%s", name, suggest.Hint(name, slices.Collect(maps.Keys(cellQuantities))))
	}
	p, si := r.probe(q.name, q.kind), 1.0
	switch p.Ion = q.ion; q.kind {
	case cable.ProbeVoltage:
		si = 1e-3
	case cable.ProbeIonCurrentDensity:
		_, area := r.extent(r.segment)
		si = -1e-12 * area
	}
	return r.addProbe(p, si), nil
}

func (r request) ofSpecies(id, name string) (model.Column, error) {
	kind, known := map[string]cable.ProbeKind{"concentration": cable.ProbeIonInside, "extConcentration": cable.ProbeIonOutside}[name]
	if !known || !slices.Contains(r.ions, id) {
		return r.unsupported()
	}
	p := r.probe(id+" "+name, kind)
	p.Ion = id
	return r.addProbe(p, 1), nil
}

func (r request) ofDensity(id string, within []string) (model.Column, error) {
	var ids []string
	for _, p := range r.patches {
		if ids = append(ids, p.element.ID()); p.element.ID() == id && slices.Contains(p.extent.members, r.segment) {
			probe := r.probe(id+" "+strings.Join(slices.DeleteFunc(slices.Clone(within), func(s string) bool { return s == p.channel.ID() }), " "), cable.ProbeDensityState)
			return r.ofMechanism(probe, p.channel, p.form, within)
		}
	}
	if slices.Contains(ids, id) {
		return r.absent("the density %q is not on that segment", id)
	}
	return r.absent("the cell has no density %.80q%s", id, suggest.Hint(id, ids))
}

func (a attachment) answersTo(id string) bool { return a.element.ID() == id || a.input == id }

// ofAttachment follows a path such as "step/i" or "synapses:AMPA:1/g". The number counts
// the synapses of that id on the segment, or on the cell if the path has no segment.
func (r request) ofAttachment() (model.Column, error) {
	id, n, within := r.steps[0], 0, r.steps[1:]
	if parts := strings.Split(id, ":"); len(parts) == 3 {
		id = parts[1]
		n, _ = strconv.Atoi(parts[2])
	}
	found := slices.DeleteFunc(slices.Clone(r.attached), func(a attachment) bool { return !a.answersTo(id) })
	if here := slices.DeleteFunc(slices.Clone(found), func(a attachment) bool { return a.segment != r.segment }); n < len(here) || r.segment != r.root {
		found = here
	}
	if n < 0 || n >= len(found) {
		return r.absent("no such input or synapse is attached there")
	}
	a := found[n]
	switch {
	case a.clamp && slices.Equal(within, []string{"i"}):
		column := model.Column{Factor: 1e-9}
		for _, part := range found { // all of a compound input, or else one
			if part.label == a.label || a.input == id && part.segment == a.segment {
				column.Clamps = append(column.Clamps, part.label)
			}
		}
		return column, nil
	case a.input == id && len(within) > 1:
		within = within[1:] // past the synapse that the input holds
	case a.clamp || a.input == id && within[0] != "i":
		return r.unsupported()
	}
	return r.ofMechanism(model.Probe{Name: a.label + " " + strings.Join(within, " "), Kind: cable.ProbePointState, Target: a.label}, a.element, a.element, within)
}

// ofMechanism completes a probe of the mechanism that form defines in the source of owner.
func (r request) ofMechanism(p model.Probe, owner, form *xmldoc.Element, within []string) (model.Column, error) {
	path := strings.Join(within, "/")
	form = r.byName[form.ID()]
	paths := r.recorded[form]
	i := slices.Index(paths, path)
	isNew := i < 0
	if isNew {
		i, paths = len(paths), append(slices.Clip(paths), path)
	}
	m, err := r.Lower(form, paths...)
	if err != nil {
		return r.absent("%s", diag.From(err)[0].Message)
	}
	kept := m.Recorded[i]
	if isNew && kept.Derived {
		r.recorded[form] = paths
		r.parts[owner] = append(r.parts[owner], owner.Derive("property", "tag", lems.RecordTag, "value", form.ID()+"/"+path))
	}
	p.Mechanism, p.State = m.Name, kept.Field
	return r.addProbe(p, kept.SI), nil
}
