package ops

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
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/core/morph"
	"cablescope/internal/draw"
	"cablescope/internal/draw/modelfig"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/worker/scene"
	"cablescope/internal/worker/service"
)

type CheckRequest struct {
	Of     DocRequest
	Colour string
}

// A Check is all that can be said of a model without running it. A fault
// leaves out only what depends on the faulty part.
type Check struct {
	Faults     diag.List
	Warnings   diag.List         // those of [cable.Simulator.Review]
	Extents    map[string]Extent // by the text of each expression
	Markers    []figure.Marker
	CVs        CVSummary
	Colourings []Choice
	Field      *figure.Field // the requested one of them
}

// A Choice is one entry of a list. Neighbours with one Group stand together.
type Choice struct{ Value, Label, Group string }

type CVSummary struct {
	Encoded                   []byte // by package scene; nil if there are too many to draw
	Count, Forks              int
	Shortest, Median, Longest float64
	Histogram                 []int
}

var CheckOp = service.Define("workbench.check", func(ctx context.Context, s *service.Session, req CheckRequest) (Check, error) {
	session, doc := service.State[model.Session](s), req.Of.Doc
	cell, err := session.Cell(doc, s)
	if err != nil {
		return Check{}, err
	}
	cell = cell.WithContext(ctx)
	c := Check{Extents: map[string]Extent{}}
	places := placesOf(s, cell, doc)
	for text, p := range places {
		c.Extents[text] = p.extent
	}
	c.Markers = thinned(markers(places, doc))

	m, settings, err := session.Build(doc, s)
	if err == nil {
		for i := range m.Probes {
			m.Probes[i].At = diag.Pos{File: edit.ProbeSource(i)}
		}
		c.Warnings, err = session.Simulator.Review(ctx, m, settings)
	}
	c.Faults = diag.From(err)
	if layout, err := layoutOf(&session.Simulator, m, doc); err == nil {
		c.CVs = summariseCVs(s, cell.Morphology, layout)
	} else if len(c.Faults) > 0 && c.Faults[0].File == "" && c.Faults[0].Message == diag.From(err)[0].Message {
		c.Faults[0].File = edit.PolicySource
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

// markers marks what it can of a document, whatever faults the rest has.
func markers(places map[string]Place, doc *model.Document) []figure.Marker {
	var m cable.Model
	for _, value := range edit.ParseDecor(doc.Decor.Text).Values {
		if p, ok := value.(cable.Placement); ok {
			m.Decor.Placements = append(m.Decor.Placements, p)
		}
	}
	spelling := map[string]string{} // of each probe's locset in the document
	for _, p := range doc.Probes {
		at, _ := label.ParseLocset(p.At)
		m.Probes, spelling[at.String()] = append(m.Probes, cable.Probe{Name: p.Name, Locset: at}), p.At
	}
	list, _ := modelfig.Markers(m, func(at label.Locset) ([]morph.Location, error) {
		return places[cmp.Or(spelling[at.String()], at.String())].Locations, nil
	})
	return list
}

const maxDrawnCVs = 100_000

type cvCache struct {
	of      *cv.Layout
	summary CVSummary
}

func summariseCVs(s *service.Session, m *morph.Morphology, layout *cv.Layout) CVSummary {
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
	summary := CVSummary{Count: layout.Len(), Forks: layout.Len() - len(lengths), Histogram: make([]int, 30)}
	if layout.Len() <= max(maxDrawnCVs, 3*m.NumSegments()) {
		summary.Encoded = scene.EncodeCVs(layout)
	}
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
func ParameterColour(mechanism, parameter string) string {
	return "parameter|" + parameter + "|" + mechanism
}
func PropertyColour(p cable.Property) string { return "property|" + string(p.Quantity) + "|" + p.Ion }

func colourings(doc *model.Document, m cable.Model) []Choice {
	var options []Choice
	for _, s := range draw.Shapes {
		options = append(options, Choice{Value: ShapeColour(s.Key), Label: s.Title, Group: "Shape"})
	}
	add := func(value, label, group string) {
		if !slices.ContainsFunc(options, func(o Choice) bool { return o.Value == value }) {
			options = append(options, Choice{Value: value, Label: label, Group: group})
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
				add(ParameterColour(name, f.Name), name+" "+f.Name, "Mechanisms")
			}
		}
	}
	for _, q := range edit.Quantities {
		ions := []string{""}
		if q.OfIon() {
			ions = edit.IonNames(doc)
		}
		for _, ion := range ions {
			p := cable.Property{Quantity: q.Quantity, Ion: ion}
			add(PropertyColour(p), edit.PropertyTitle(p), "Properties")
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
	case kind == "shape":
		return draw.ShapeField(shape, first)
	case kind == "parameter":
		field, err = simulator.ParameterField(m, second, first)
	default:
		name = edit.PropertyTitle(cable.Property{Quantity: cable.Quantity(first), Ion: second})
		field, err = simulator.PropertyField(m, cable.Quantity(first), second)
	}
	if err != nil {
		return nil
	}
	return &figure.Field{Name: name, Unit: PrettyUnit(field.Unit), Cables: field.Cables, Values: field.Values}
}

// A Catalogue is the mechanisms that a document may use. A source with a fault adds none.
type Catalogue struct {
	Mechanisms []mech.Info
	Sources    []CompiledSource // one for each of the document's
}

type CompiledSource struct {
	Names  []string
	Faults diag.List
}

var CatalogueOp = service.Define("workbench.catalogue", func(_ context.Context, s *service.Session, req DocRequest) (c Catalogue, _ error) {
	known := req.Doc.NewCatalogue()
	all := (*mech.Catalogue)(known)
	for i, source := range req.Doc.Mechanisms {
		names, err := known.Add(cmp.Or(source.Name, SourceID(i)), source.Text, req.Doc.Relative(s))
		c.Sources = append(c.Sources, CompiledSource{names, diag.From(err)})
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

// PrettyUnit respells the commonest of NMODL's units.
func PrettyUnit(unit string) string {
	if pretty, ok := map[string]string{"uS": "µS", "um": "µm", "degC": "°C", "1": ""}[unit]; ok {
		return pretty
	}
	return strings.ReplaceAll(unit, "cm2", "cm²")
}

func SourceID(i int) string { return fmt.Sprintf("source-%d", i) }
