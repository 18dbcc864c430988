// Package inspect measures a cell and checks its health: the content of
// `cablescope inspect`, of the page's panels and of the JavaScript inspect.
package inspect

import (
	"slices"

	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/format"
)

// A Query lists the expressions to evaluate on the cell.
type Query struct{ Regions, Locsets, CVs []string }

// A Report is all that is known of a cell. Lengths are in µm. No slice or map
// is nil, so the JSON holds no null.
type Report struct {
	File     string   `json:"file"`
	Format   string   `json:"format"`
	Cell     string   `json:"cell,omitempty"`  // the id chosen
	Cells    []string `json:"cells,omitempty"` // the ids to choose from
	Segments int      `json:"segments"`
	Length   float64  `json:"length"`
	Area     float64  `json:"area"`
	Volume   float64  `json:"volume"`

	Total           Summary          `json:"total"`
	Tags            []TagSummary     `json:"tags"`
	Labels          []string         `json:"labels"`
	Metadata        []string         `json:"metadata"`
	Health          []Check          `json:"health"`
	Interpretations []Interpretation `json:"interpretations,omitempty"` // of an SWC file

	Branches    []Branch                    `json:"branches"`
	Regions     map[string][]morph.Cable    `json:"regions"`
	Locsets     map[string][]morph.Location `json:"locsets"`
	CVs         map[string][]CV             `json:"cvs"`
	Diagnostics diag.List                   `json:"diagnostics"`
}

// A Branch is one branch of the morphology.
type Branch struct {
	Parent   int     `json:"parent"`
	Segments int     `json:"segments"`
	Length   float64 `json:"length"`
	Area     float64 `json:"area"`
}

// A CV is one control volume.
type CV struct {
	Parent int           `json:"parent"`
	Cables []morph.Cable `json:"cables"`
}

// Describe reports on a cell, and evaluates the query on it.
func Describe(c *format.Cell, q Query) (*Report, error) {
	m := c.Morphology
	r := &Report{
		File: c.Name, Format: c.Format, Cell: c.ID, Cells: c.IDs, Segments: m.NumSegments(),
		Labels: notNil(c.Listed), Metadata: notNil(c.Metadata), Diagnostics: notNil(c.Diagnostics),
		Branches: make([]Branch, m.NumBranches()),
	}
	if err := r.evaluate(label.Bind(m, c.Labels), q); err != nil {
		return nil, err
	}
	for b := range r.Branches {
		r.Branches[b] = Branch{m.BranchParent(b), len(m.BranchSegments(b)), m.BranchLength(b), m.BranchArea(b)}
	}
	r.Total, r.Tags = Summarise(m)
	r.Length, r.Area, r.Volume = r.Total.Length, r.Total.Area, r.Total.Volume
	r.Health, r.Interpretations = Health(c), Interpretations(c)
	return r, nil
}

func notNil[S ~[]E, E any](s S) S {
	if s == nil {
		return S{}
	}
	return s
}

func (r *Report) evaluate(scope *label.Scope, q Query) (err error) {
	if r.Regions, err = each("region", q.Regions, label.ParseRegion, scope.Cables); err != nil {
		return err
	}
	if r.Locsets, err = each("locset", q.Locsets, label.ParseLocset, scope.Locations); err != nil {
		return err
	}
	r.CVs, err = each("policy", q.CVs, cv.Parse, func(p cv.Policy) ([]CV, error) {
		layout, err := cv.Discretise(p, cv.Cell{Scope: scope})
		if err != nil {
			return nil, err
		}
		cvs := make([]CV, layout.Len())
		for i := range cvs {
			cvs[i] = CV{layout.Parent(i), notNil(slices.Clone(layout.Cables(i)))}
		}
		return cvs, nil
	})
	return err
}

// each evaluates expressions of one kind. An error names the expression at fault.
func each[X, R any](kind string, texts []string, parse func(string) (X, error), evaluate func(X) ([]R, error)) (map[string][]R, error) {
	results := map[string][]R{}
	for _, text := range texts {
		x, err := parse(text)
		if err == nil {
			results[text], err = evaluate(x)
		}
		if err != nil {
			return nil, diag.At(diag.Pos{File: kind + " " + diaglog.Brief(text)}, err)
		}
		results[text] = notNil(results[text])
	}
	return results, nil
}
