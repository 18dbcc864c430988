package workbench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/mech"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/scene"
	"cablescope/internal/service"
	"cablescope/internal/workbench/form"
)

// What a fault's position calls each of the document's texts.
const labelSource, decorSource, policySource = "labels", "decor", "cv_policy"

func probeSource(i int) string { return fmt.Sprintf("probes[%d].at", i) }

type checkRequest struct {
	Of     docRequest
	Colour string
}

// A check is all that can be said of a model without running it. A fault
// leaves out only what depends on the faulty part.
type check struct {
	Faults     diag.List
	Extents    map[string]extent // by the text of each expression
	Markers    []figure.Marker
	CVs        cvSummary
	Colourings []form.Option
	Field      *figure.Field // the requested one of them
}

type extent struct{ Size, Fault string }

type cvSummary struct {
	Encoded                   []byte // by package scene
	Count, Forks              int
	Shortest, Median, Longest float64
	Histogram                 []int
}

var checkOp = service.Define("workbench.check", func(_ context.Context, s *service.Session, req checkRequest) (check, error) {
	session, doc := service.State[model.Session](s), req.Of.Doc
	cell, err := session.Cell(doc, s)
	if err != nil {
		return check{}, err
	}
	c := check{Extents: map[string]extent{}}
	places := placesOf(s, cell, doc)
	for text, p := range places {
		c.Extents[text] = extent{p.Size, p.fault}
	}
	c.Markers = markers(places, doc)

	m, _, err := session.Build(doc, s)
	if err == nil {
		for i := range m.Probes {
			m.Probes[i].At = diag.Pos{File: probeSource(i)}
		}
		err = session.Simulator.Check(m)
	}
	c.Faults = diag.From(err)
	if layout, err := layoutOf(&session.Simulator, m, doc); err == nil {
		c.CVs = summariseCVs(s, cell.Morphology, layout)
	} else if len(c.Faults) > 0 && c.Faults[0].File == "" && c.Faults[0].Message == diag.From(err)[0].Message {
		c.Faults[0].File = policySource
	}
	c.Faults = append(c.Faults, diag.From(cell.Scope.Check())...)
	c.Colourings = colourings(doc, m)
	if req.Colour != "" {
		c.Field = colouredField(&session.Simulator, m, cell.Morphology, req.Colour)
	}
	return c, nil
})

// layoutOf discretises a model, which a fault elsewhere may have left without its policy.
func layoutOf(simulator *cable.Simulator, m cable.Model, doc *model.Document) (layout *cv.Layout, err error) {
	if doc.CVPolicy != "" {
		if m.Policy, err = cv.Parse(doc.CVPolicy); err != nil {
			return nil, err
		}
	}
	return simulator.Layout(m)
}

// maxMarkers is how many locations of one item are marked.
const maxMarkers = 2000

func markers(places map[string]place, doc *model.Document) (list []figure.Marker) {
	add := func(at string, m figure.Marker) {
		locations := places[at].Locations
		for _, m.At = range locations[:min(len(locations), maxMarkers)] {
			list, m.Label = append(list, m), ""
		}
	}
	for _, value := range parseDecor(doc.Decor.Text).values {
		if p, ok := value.(cable.Placement); ok {
			kind := figure.Detector
			switch p.Item.(type) {
			case cable.Clamp:
				kind = figure.Clamp
			case cable.Synapse:
				kind = figure.Synapse
			case cable.Junction:
				kind = figure.Junction
			}
			add(p.Locset.String(), figure.Marker{Kind: kind, Label: p.Label})
		}
	}
	for i, p := range doc.Probes {
		add(p.At, figure.Marker{Kind: figure.Probe, Label: p.Name, Color: i + 1})
	}
	return list
}

type cvCache struct {
	of      *cv.Layout
	summary cvSummary
}

func summariseCVs(s *service.Session, m *morph.Morphology, layout *cv.Layout) cvSummary {
	cache := service.State[cvCache](s)
	if cache.of == layout {
		return cache.summary
	}
	var lengths []float64
	for i := range layout.Len() {
		length := 0.0
		for _, c := range layout.Cables(i) {
			length += m.Length(c)
		}
		if length > 0 {
			lengths = append(lengths, length)
		}
	}
	summary := cvSummary{Encoded: scene.EncodeCVs(layout), Count: layout.Len(), Forks: layout.Len() - len(lengths), Histogram: make([]int, 30)}
	if slices.Sort(lengths); len(lengths) > 0 {
		summary.Shortest, summary.Median, summary.Longest = lengths[0], lengths[len(lengths)/2], lengths[len(lengths)-1]
	}
	for _, length := range lengths {
		bins := len(summary.Histogram)
		summary.Histogram[min(bins-1, int(length/summary.Longest*float64(bins)))]++
	}
	*cache = cvCache{layout, summary}
	return summary
}

// A colouring is named by its kind and two words, with bars between.
func parameterColour(mechanism, parameter string) string {
	return "parameter|" + parameter + "|" + mechanism
}
func propertyColour(p cable.Property) string { return "property|" + string(p.Quantity) + "|" + p.Ion }

const radiusColour, distanceColour = "shape|radius|", "shape|distance|"

func colourings(doc *model.Document, m cable.Model) []form.Option {
	options := []form.Option{{Value: radiusColour, Label: "Radius", Group: "Shape"}, {Value: distanceColour, Label: "Path distance", Group: "Shape"}}
	add := func(value, label, group string) {
		if !slices.ContainsFunc(options, func(o form.Option) bool { return o.Value == value }) {
			options = append(options, form.Option{Value: value, Label: label, Group: group})
		}
	}
	catalogue := mech.Builtin()
	if m.Properties != nil && m.Properties.Catalogue != nil {
		catalogue = m.Properties.Catalogue
	}
	for _, p := range m.Decor.Paintings {
		if density, ok := p.Item.(cable.Density); ok {
			name := density.Mechanism.Name
			info, _ := catalogue.Info(name)
			for _, f := range slices.Concat(info.Parameters, info.Globals) {
				add(parameterColour(name, f.Name), name+" "+f.Name, "Mechanisms")
			}
		}
	}
	for _, q := range quantities {
		ions := []string{""}
		if q.OfIon() {
			ions = ionNames(doc)
		}
		for _, ion := range ions {
			p := cable.Property{Quantity: q.Quantity, Ion: ion}
			add(propertyColour(p), propertyTitle(p), "Properties")
		}
	}
	return options
}

// colouredField returns the values of a colouring, or nil if the model has none.
func colouredField(simulator *cable.Simulator, m cable.Model, shape *morph.Morphology, colour string) *figure.Field {
	kind, rest, _ := strings.Cut(colour, "|")
	first, second, _ := strings.Cut(rest, "|")
	var field cable.Field
	var err error
	name := second + " " + first
	switch {
	case colour == radiusColour:
		return segmentField(shape, "Radius", "µm", func(c morph.Cable) float64 { return shape.At(c.Mid()).Radius })
	case colour == distanceColour:
		return segmentField(shape, "Path distance", "µm", func(c morph.Cable) float64 { return shape.Distance(c.Mid()) })
	case kind == "parameter":
		field, err = simulator.ParameterField(m, second, first)
	default:
		name = propertyTitle(cable.Property{Quantity: cable.Quantity(first), Ion: second})
		field, err = simulator.PropertyField(m, cable.Quantity(first), second)
	}
	if err != nil {
		return nil
	}
	return &figure.Field{Name: name, Unit: prettyUnit(field.Unit), Cables: field.Cables, Values: field.Values}
}

func segmentField(m *morph.Morphology, name, unit string, value func(morph.Cable) float64) *figure.Field {
	f := &figure.Field{Name: name, Unit: unit}
	for id := range m.NumSegments() {
		c := m.SegmentCable(id)
		f.Cables, f.Values = append(f.Cables, c), append(f.Values, value(c))
	}
	return f
}

// A catalogue is the mechanisms that a document may use. A source with a fault adds none.
type catalogue struct {
	Mechanisms []mech.Info
	Sources    []compiledSource // one for each of the document's
}

type compiledSource struct {
	Names  []string
	Faults diag.List
}

var catalogueOp = service.Define("workbench.catalogue", func(_ context.Context, s *service.Session, req docRequest) (c catalogue, _ error) {
	all := mech.Builtin()
	for i, source := range req.Doc.Mechanisms {
		names, err := all.Add(cmp.Or(source.Name, sourceID(i)), source.Text)
		c.Sources = append(c.Sources, compiledSource{names, diag.From(err)})
	}
	for _, d := range req.Doc.Derived {
		_ = all.Derive(d.Name, d.Parent, d.Globals, d.Ions) // the check reports any fault
	}
	for _, name := range all.Names() {
		if info, err := all.Info(name); err == nil {
			info.Name = name
			c.Mechanisms = append(c.Mechanisms, info)
		}
	}
	return c, nil
})
