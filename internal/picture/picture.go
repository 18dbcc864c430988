// Package picture turns a loaded cell and a request in words into a figure.
// `cablescope figure` and the JavaScript figure both come through here.
package picture

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/inspect"
	"cablescope/internal/load"
	"cablescope/internal/repairs"
	"cablescope/web/gallery"
)

// A Request says what to draw. Every field may be left empty.
type Request struct {
	inspect.Query
	View          string // names of views, or "sholl"; by default those that show the expressions, or else segments
	Values        string // a scale expression for the values view; by default the radius
	Projection    string
	Theme         string
	Title         string
	Width, Height float64
	Step          float64 // between Sholl spheres, in µm
	HideIDs       bool
}

const sholl = "sholl"

// Check reports what is wrong with a request whatever the cell.
func (r Request) Check() error {
	_, err := r.options()
	return err
}

func (r Request) options() (o figure.Options, err error) {
	o = figure.Options{Title: r.Title, Width: r.Width, Height: r.Height, HideIDs: r.HideIDs}
	if r.Width < 0 || r.Height < 0 || r.Step < 0 {
		return o, errors.New("the width, height and step cannot be negative")
	}
	if o.Theme, err = figure.ParseTheme(r.Theme); err != nil {
		return o, err
	}
	if o.Projection, err = figure.ParseProjection(r.Projection); err != nil || r.View == sholl {
		return o, err
	}
	if strings.Contains(r.View, sholl) {
		return o, errors.New("the view sholl is a plot, and cannot stand beside others")
	}
	if o.Views, err = figure.ParseViews(r.View); err != nil || len(o.Views) > 0 {
		return o, err
	}
	if len(r.Regions)+len(r.Locsets) > 0 {
		o.Views = append(o.Views, figure.Labels)
	}
	if len(r.CVs) > 0 {
		o.Views = append(o.Views, figure.CVs)
	}
	if r.Values != "" {
		o.Views = append(o.Views, figure.Values)
	}
	return o, nil
}

// Draw returns the figure as SVG. With several policies, each has a panel.
// The warnings name expressions that no view shows.
func Draw(c *load.Cell, r Request) (string, diag.List, error) {
	scope := label.Bind(c.Morphology, c.Labels)
	return r.draw(subject{Cell: c, scope: scope, discretise: func(p cv.Policy) (*cv.Layout, error) {
		return cv.Discretise(p, cv.Cell{Scope: scope})
	}})
}

// A subject is a cell, with what a model adds to it.
type subject struct {
	*load.Cell
	scope      *label.Scope
	discretise func(cv.Policy) (*cv.Layout, error)
	markers    []figure.Marker
}

func (r Request) draw(c subject) (string, diag.List, error) {
	o, err := r.options()
	if err != nil {
		return "", nil, err
	}
	o.Title, o.Markers = cmp.Or(o.Title, title(c.Name)), c.markers
	if r.View == sholl {
		p := figure.Sholl(c.Morphology, r.Step)
		p.Title, p.Theme, p.Width, p.Height = o.Title, o.Theme, o.Width, o.Height
		return p.SVG(), r.unshown(nil), nil
	}
	if r.Values == "" && slices.Contains(o.Views, figure.Values) {
		r.Values = "(radius)"
	}
	if err := r.evaluate(c.scope, &o); err != nil {
		return "", nil, err
	}
	panels, err := r.panels(c, o)
	if err != nil {
		return "", nil, err
	}
	svg, err := figure.Cell(c.Morphology, panels...)
	return svg, r.unshown(o.Views), err
}

func title(file string) string {
	if name, ok := strings.CutPrefix(strings.TrimSuffix(file, ".json"), "gallery:"); ok {
		for _, e := range gallery.Entries() {
			if e.Name == name {
				return e.Title
			}
		}
	}
	return path.Base(file)
}

func (r Request) unshown(views []figure.View) (warnings diag.List) {
	free := slices.Contains(views, figure.Dendrogram) // it takes the colours of the first kind given
	for _, kind := range []struct {
		given bool
		what  string
		view  figure.View
	}{
		{r.Values != "", "the values", figure.Values},
		{len(r.Regions)+len(r.Locsets) > 0, "regions or locsets", figure.Labels},
		{len(r.CVs) > 0, "CVs", figure.CVs},
	} {
		if kind.given && !free && !slices.Contains(views, kind.view) {
			warnings = append(warnings, diag.Warningf("figure-unshown", diag.Pos{}, "no view that was asked for shows %s; add the view %s", kind.what, kind.view))
		}
		free = free && !kind.given
	}
	return warnings
}

// resolve evaluates an expression. An error names the expression at fault.
func resolve[X, R any](kind, text string, parse func(string) (X, error), evaluate func(X) (R, error)) (result R, err error) {
	x, err := parse(text)
	if err == nil {
		result, err = evaluate(x)
	}
	if err != nil {
		err = diag.At(diag.Pos{File: kind + " " + repairs.Brief(text)}, err)
	}
	return result, err
}

func (r Request) evaluate(scope *label.Scope, o *figure.Options) error {
	for _, text := range r.Regions {
		cables, err := resolve("region", text, label.ParseRegion, scope.Cables)
		if err != nil {
			return err
		}
		o.Regions = append(o.Regions, figure.Region{Name: text, Cables: cables})
	}
	for _, text := range r.Locsets {
		locations, err := resolve("locset", text, label.ParseLocset, scope.Locations)
		if err != nil {
			return err
		}
		o.Locsets = append(o.Locsets, figure.Locset{Name: text, Locations: locations})
	}
	if r.Values == "" {
		return nil
	}
	value, err := resolve("values", r.Values, label.ParseScale, scope.Scale)
	if err == nil {
		o.Values = sample(scope.Morphology(), r.Values, value)
	}
	return err
}

// sample evaluates a scale on each segment, and more finely on a cell of few, so that gradients show.
func sample(m *morph.Morphology, name string, value func(morph.Cable) float64) *figure.Field {
	const samples = 2000
	f := &figure.Field{Name: name}
	if name == "(radius)" {
		f.Name, f.Unit = "Radius", "µm"
	}
	n := max(1, samples/max(1, m.NumSegments()))
	for b := range m.NumBranches() {
		for _, id := range m.BranchSegments(b) {
			whole := m.SegmentCable(id)
			for i, c := 1, whole; i <= n && c.Prox < whole.Dist; i, c.Prox = i+1, c.Dist {
				if c.Dist = whole.Dist; i < n {
					c.Dist = min(whole.Dist, whole.Prox+(whole.Dist-whole.Prox)*float64(i)/float64(n))
				}
				f.Cables, f.Values = append(f.Cables, c), append(f.Values, value(c))
			}
		}
	}
	return f
}

// panels gives each view its options, and repeats the CVs view for each policy.
func (r Request) panels(c subject, o figure.Options) ([]figure.Options, error) {
	policies := r.CVs
	if len(policies) == 0 && slices.Contains(o.Views, figure.CVs) {
		policies = []string{c.Policy.String()}
	}
	const mostPolicies = 16
	if len(policies) > mostPolicies {
		return nil, fmt.Errorf("a figure can compare at most %d policies, not %d", mostPolicies, len(policies))
	}
	layouts := make([]*cv.Layout, len(policies))
	for i, text := range policies {
		var err error
		layouts[i], err = resolve("policy", text, cv.Parse, c.discretise)
		if err != nil {
			return nil, err
		}
	}
	if len(layouts) > 0 {
		o.CVs = layouts[0]
	}
	var panels []figure.Options
	for _, view := range o.Views {
		panel := o
		if panel.Views = []figure.View{view}; view != figure.CVs {
			panels = append(panels, panel)
			continue
		}
		for i, layout := range layouts {
			panel.CVs, panel.Note = layout, policies[i]
			panels = append(panels, panel)
		}
	}
	if len(panels) == 0 {
		panels = append(panels, o)
	}
	return panels, nil
}
