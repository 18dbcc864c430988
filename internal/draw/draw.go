// Package draw is the one place that turns a cell or a result into a figure, for
// the command line, the page, embedded figures and JavaScript. It knows nothing
// of models or the simulator; package modelfig adds those.
package draw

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
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/analysis/measure"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
	"cablescope/internal/format"
	"cablescope/internal/format/gallery"
)

// A Request says what to draw. Every field may be left empty.
type Request struct {
	inspect.Query
	Style
	View       string // names of views, or "sholl" or "distribution"; by default those that show the expressions, or else segments
	Values     string // a scale expression or the key of one of [Shapes], for the values view; by default the radius
	Projection string
	Theme      string
	Title      string
	Step       float64 // between Sholl spheres, in µm
}

// The views that are plots.
const sholl, distribution = "sholl", "distribution"

// Check reports what is wrong with a request whatever the cell.
func (r Request) Check() error {
	_, err := r.options(nil)
	return err
}

func (r Request) options(m *morph.Morphology) (o figure.Options, err error) {
	o = figure.Options{Title: r.Title}
	if r.Step < 0 {
		return o, errors.New("the step cannot be negative")
	}
	if err := r.Apply(&o, m); err != nil {
		return o, err
	}
	if _, ok := r.measured(); !ok && r.View == distribution {
		keys := measure.Keys(measure.SectionColumns)
		return o, fmt.Errorf("a distribution is of one of %s%s", strings.Join(keys, ", "), suggest.Hint(r.Values, keys))
	}
	if o.Theme, err = figure.ParseTheme(r.Theme); err != nil {
		return o, err
	}
	if o.Projection, err = figure.ParseProjection(r.Projection); err != nil || r.View == sholl || r.View == distribution {
		return o, err
	}
	if strings.Contains(r.View, sholl) || strings.Contains(r.View, distribution) {
		return o, errors.New("the views sholl and distribution are plots, and cannot stand beside others")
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

// measured returns the measure whose distribution is asked for.
func (r Request) measured() (measure.Column[measure.Section], bool) {
	return measure.Find(measure.SectionColumns, cmp.Or(r.Values, "length"))
}

// Draw returns the figure as SVG. With several policies, each has a panel.
// The warnings name expressions that no view shows.
func Draw(c *format.Cell, r Request) (string, diag.List, error) {
	scope := label.Bind(c.Morphology, c.Labels)
	return r.Draw(Subject{Name: c.Name, Scope: scope, Policy: c.Policy, Discretise: func(p cv.Policy) (*cv.Layout, error) {
		return cv.Discretise(p, cv.Cell{Scope: scope})
	}})
}

// A Subject is a cell, with what a model adds to it.
type Subject struct {
	Name       string // of its file
	Scope      *label.Scope
	Policy     cv.Policy // shown if none is asked for
	Discretise func(cv.Policy) (*cv.Layout, error)
	Markers    []figure.Marker
}

// Draw is as the function [Draw], for any subject.
func (r Request) Draw(c Subject) (string, diag.List, error) {
	m := c.Scope.Morphology()
	o, err := r.options(m)
	if err != nil {
		return "", nil, err
	}
	o.Title, o.Markers = cmp.Or(o.Title, title(c.Name)), c.Markers
	if r.View == sholl || r.View == distribution {
		var p figure.Plot
		if column, _ := r.measured(); r.View == distribution {
			p, r.Values = Distribution(measure.Of(m), column), ""
		} else {
			p = figure.Sholl(m, r.Step)
		}
		p.Title, p.Theme, p.Width, p.Height = o.Title, o.Theme, o.Width, o.Height
		return p.SVG(), r.unshown(nil), nil
	}
	if r.Values == "" && slices.Contains(o.Views, figure.Values) {
		r.Values = "(radius)"
	}
	if err := r.evaluate(c.Scope, &o); err != nil {
		return "", nil, err
	}
	panels, err := r.panels(c, o)
	if err != nil {
		return "", nil, err
	}
	svg, err := figure.Cell(m, panels...)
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
		err = diag.At(diag.Pos{File: kind + " " + diaglog.Brief(text)}, err)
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
	if o.Values = ShapeField(scope.Morphology(), r.Values); o.Values != nil || r.Values == "" {
		return nil
	}
	value, err := resolve("values", r.Values, label.ParseScale, scope.Scale)
	if err != nil {
		return err
	}
	if o.Values = Field(scope.Morphology(), r.Values, "", value); r.Values == "(radius)" {
		o.Values.Name, o.Values.Unit = "Radius", "µm"
	}
	return nil
}

// panels gives each view its options, and repeats the CVs view for each policy.
func (r Request) panels(c Subject, o figure.Options) ([]figure.Options, error) {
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
		layouts[i], err = resolve("policy", text, cv.Parse, c.Discretise)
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
