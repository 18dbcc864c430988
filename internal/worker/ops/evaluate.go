package ops

import (
	"slices"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
	"cablescope/internal/draw"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/recipe"
	"cablescope/internal/worker/service"
)

// A Place is what an expression comes to on a cell.
type Place struct {
	Name, Size string
	Kind       edit.Kind
	Cables     []morph.Cable
	Locations  []morph.Location
	Field      *figure.Field // of a scale, if it is to be drawn

	extent Extent
}

// An Extent is what a form says about an expression.
type Extent struct {
	Size, Fault string
	Count       int // of a locset's locations

	// Of a region, in µm: its length, and its greatest distance from the root and diameter.
	Length, Farthest, Widest float64
}

func extentOf(m *morph.Morphology, cables []morph.Cable) (e Extent) {
	for _, c := range cables {
		e.Length, e.Farthest = e.Length+m.Length(c), max(e.Farthest, m.Distance(morph.Location{Branch: c.Branch, Pos: c.Dist}))
		for _, pos := range []float64{0.01, 0.5, 0.99} { // near enough for the range of a plot
			e.Widest = max(e.Widest, 2*m.At(morph.Location{Branch: c.Branch, Pos: c.Prox + pos*(c.Dist-c.Prox)}).Radius)
		}
	}
	return e
}

// evaluate works out an expression of any kind.
func evaluate(cell *model.Cell, text string, withField bool) (p Place, err error) {
	likely, m := edit.Region, cell.Morphology
	if name, ok := edit.BareName(text); ok {
		if _, isLocset := cell.Labels.Locset(name); isLocset {
			likely = edit.Locset
		} else if _, isScale := cell.Labels.Scale(name); isScale {
			likely = edit.Scale
		}
	}
	if p.Kind, err = edit.ParseLabel(text, likely); err != nil {
		return p, err
	}
	p.Name = clip(edit.ShortExpression(text))
	switch p.Kind {
	case edit.Region:
		region, _ := label.ParseRegion(text)
		p.Cables, err = cell.Scope.Cables(region)
		p.extent = extentOf(m, p.Cables)
		if p.Size = numeral.Measure(p.extent.Length) + " µm in " + numeral.Count(len(p.Cables), "cable", "cables"); len(p.Cables) == 0 {
			p.Size = "empty"
		}
	case edit.Locset:
		locset, _ := label.ParseLocset(text)
		p.Locations, err = cell.Scope.Locations(locset)
		p.Size, p.extent.Count = numeral.Count(len(p.Locations), "location", "locations"), len(p.Locations)
	default:
		scale, _ := label.ParseScale(text)
		var value func(morph.Cable) float64
		if value, err = cell.Scope.Scale(scale); err == nil && withField {
			p.Field = draw.Field(m, p.Name, "", value)
		}
		if p.Field != nil && len(p.Field.Values) > 0 {
			p.Size = "from " + numeral.Plain(numeral.Round(slices.Min(p.Field.Values), 3)) + " to " + numeral.Plain(numeral.Round(slices.Max(p.Field.Values), 3))
		}
	}
	p.extent.Size = p.Size
	return p, err
}

type EvaluateRequest struct {
	Of          DocRequest
	Expressions [2]string
}

func (r EvaluateRequest) document() *model.Document { return r.Of.Doc }

var EvaluateOp = onCell("evaluate", func(_ *service.Session, cell *model.Cell, req EvaluateRequest) (places []Place, _ error) {
	for _, text := range req.Expressions {
		if text == "" {
			continue
		}
		p, err := evaluate(cell, text, true)
		if err != nil {
			return nil, err
		}
		p.Locations = thinned(p.Locations)
		places = append(places, p)
	}
	return places, nil
})

type placeCache struct {
	labels *label.Dict // which is new whenever the cell is
	places map[string]Place
}

// placesOf evaluates every region and locset that the panels list, by its text.
func placesOf(s *service.Session, cell *model.Cell, doc *model.Document) map[string]Place {
	var texts []string
	for _, l := range listedLabels(cell) {
		texts = append(texts, l.Reference())
	}
	for _, value := range edit.ParseDecor(doc.Decor.Text).Values {
		switch v := value.(type) {
		case cable.Painting:
			texts = append(texts, v.Region.String())
		case cable.Placement:
			texts = append(texts, v.Locset.String())
			if s, ok := recipe.ReadScatter(v.Locset.String()); ok {
				texts = append(texts, s.Region.String())
			}
		}
	}
	for _, p := range doc.Probes {
		texts = append(texts, p.At)
	}
	cache, places := service.State[placeCache](s), map[string]Place{}
	room := 2_000_000 + 32*cell.Morphology.NumSegments() // for the cables and locations of them all
	for _, text := range texts {
		if _, done := places[text]; done || text == "" {
			continue
		}
		p, known := cache.places[text]
		if room < 0 {
			p = Place{extent: Extent{Fault: "not shown, because the model has too many locations in all"}}
		} else if !known || cache.labels != cell.Labels || p.extent.Fault != "" { // the fault may have been a cancellation
			var err error
			if p, err = evaluate(cell, text, false); err != nil {
				p = Place{extent: Extent{Fault: Bare(err).Error()}}
			}
		}
		places[text], room = p, room-len(p.Cables)-len(p.Locations)
	}
	*cache = placeCache{cell.Labels, places}
	return places
}

type ContainRequest struct {
	Of DocRequest
	At morph.Location
}

func (r ContainRequest) document() *model.Document { return r.Of.Doc }

// ContainOp lists the regions that hold a location, and the locsets that have one close by.
var ContainOp = onCell("contain", func(s *service.Session, cell *model.Cell, req ContainRequest) (texts []string, err error) {
	const reach = 10 // µm
	at, m := req.At, cell.Morphology
	if err := m.Check(at); err != nil {
		return nil, err
	}
	for text, p := range placesOf(s, cell, req.Of.Doc) {
		if slices.ContainsFunc(p.Cables, func(c morph.Cable) bool { return c.Branch == at.Branch && c.Prox <= at.Pos && at.Pos <= c.Dist }) ||
			slices.ContainsFunc(p.Locations, func(l morph.Location) bool {
				return l.Branch == at.Branch && m.Length(morph.Cable{Branch: at.Branch, Prox: min(l.Pos, at.Pos), Dist: max(l.Pos, at.Pos)}) < reach
			}) {
			texts = append(texts, text)
		}
	}
	return texts, nil
})
