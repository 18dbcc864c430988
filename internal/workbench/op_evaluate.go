package workbench

import (
	"slices"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/service"
	"cablescope/internal/workbench/form"
)

// A place is what an expression comes to on a cell.
type place struct {
	Name, Size string
	Grammar    form.Grammar
	Cables     []morph.Cable
	Locations  []morph.Location
	Field      *figure.Field // of a scale, if it is to be drawn

	fault string
}

// evaluate works out an expression of any kind.
func evaluate(cell *model.Cell, text string, withField bool) (p place, err error) {
	likely, m := form.Region, cell.Morphology
	if name, ok := bareName(text); ok {
		if _, isLocset := cell.Labels.Locset(name); isLocset {
			likely = form.Locset
		} else if _, isScale := cell.Labels.Scale(name); isScale {
			likely = form.Scale
		}
	}
	if p.Grammar, err = parseLabel(text, likely); err != nil {
		return p, err
	}
	p.Name = clip(shortExpression(text))
	switch p.Grammar {
	case form.Region:
		region, _ := label.ParseRegion(text)
		p.Cables, err = cell.Scope.Cables(region)
		length := 0.0
		for _, c := range p.Cables {
			length += m.Length(c)
		}
		if p.Size = form.Measure(length) + " µm in " + form.Count(len(p.Cables), "cable", "cables"); len(p.Cables) == 0 {
			p.Size = "empty"
		}
	case form.Locset:
		locset, _ := label.ParseLocset(text)
		p.Locations, err = cell.Scope.Locations(locset)
		p.Size = form.Count(len(p.Locations), "location", "locations")
	default:
		scale, _ := label.ParseScale(text)
		var value func(morph.Cable) float64
		if value, err = cell.Scope.Scale(scale); err == nil && withField {
			p.Field = segmentField(m, p.Name, "", value)
			p.Size = "from " + form.Plain(form.Round(slices.Min(p.Field.Values), 3)) + " to " + form.Plain(form.Round(slices.Max(p.Field.Values), 3))
		}
	}
	return p, err
}

type evaluateRequest struct {
	Of          docRequest
	Expressions [2]string
}

func (r evaluateRequest) document() *model.Document { return r.Of.Doc }

var evaluateOp = onCell("evaluate", func(_ *service.Session, cell *model.Cell, req evaluateRequest) (places []place, _ error) {
	for _, text := range req.Expressions {
		if text == "" {
			continue
		}
		p, err := evaluate(cell, text, true)
		if err != nil {
			return nil, err
		}
		places = append(places, p)
	}
	return places, nil
})

type placeCache struct {
	scope  *label.Scope
	places map[string]place
}

// placesOf evaluates every region and locset that the panels list, by its text.
func placesOf(s *service.Session, cell *model.Cell, doc *model.Document) map[string]place {
	var texts []string
	for _, l := range listedLabels(cell) {
		texts = append(texts, l.reference())
	}
	for _, value := range parseDecor(doc.Decor.Text).values {
		switch v := value.(type) {
		case cable.Painting:
			texts = append(texts, v.Region.String())
		case cable.Placement:
			texts = append(texts, v.Locset.String())
		}
	}
	for _, p := range doc.Probes {
		texts = append(texts, p.At)
	}
	cache, places := service.State[placeCache](s), map[string]place{}
	for _, text := range texts {
		if p, known := cache.places[text]; known && cache.scope == cell.Scope {
			places[text] = p
		} else if _, done := places[text]; !done && text != "" {
			p, err := evaluate(cell, text, false)
			if err != nil {
				p = place{fault: bare(err).Error()}
			}
			places[text] = p
		}
	}
	*cache = placeCache{cell.Scope, places}
	return places
}

type containRequest struct {
	Of docRequest
	At morph.Location
}

func (r containRequest) document() *model.Document { return r.Of.Doc }

// containOp lists the regions that hold a location, and the locsets that have one close by.
var containOp = onCell("contain", func(s *service.Session, cell *model.Cell, req containRequest) (texts []string, err error) {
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
