package measure

import (
	"fmt"
	"math"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/format"
)

// A Report is what is kept of one file of many. It is small, whatever the cell.
type Report struct {
	File     string
	Soma     Soma
	Totals   []Totals // nil if there is an Error
	Problems []string // the health checks that fail, as "Zero radii: 3", and the warnings from reading
	Error    string   // why the file gave no cell
}

// NewReport sums up a cell and its measures.
func NewReport(file string, c *format.Cell, n Neuron) Report {
	return CheckedReport(file, c, n, inspect.Health(c))
}

// CheckedReport is like [NewReport] for a cell whose health is known.
func CheckedReport(file string, c *format.Cell, n Neuron, health []inspect.Check) Report {
	r := Report{File: file, Soma: n.Soma, Totals: n.Totals()}
	for _, check := range health {
		if check.Count > 0 {
			r.Problems = append(r.Problems, fmt.Sprintf("%s: %d", check.Title, check.Count))
		}
	}
	if len(n.Sections) == 0 && c.Morphology.NumBranches() > 3 {
		r.Problems = append(r.Problems, "All of the tree is tagged soma")
	}
	warnings := 0
	for _, d := range c.Diagnostics {
		if d.Severity == diag.Warning {
			warnings++
		}
	}
	if warnings > 0 {
		r.Problems = append(r.Problems, fmt.Sprintf("Warnings: %d", warnings))
	}
	return r
}

// Failure returns the report of a file that could not be read.
func Failure(file string, err error) Report {
	d := diag.From(err)[0]
	switch {
	case d.File != file && d.File != "":
		return Report{File: file, Error: d.Error()}
	case d.Line > 0:
		return Report{File: file, Error: fmt.Sprintf("line %d: %s", d.Line, d.Message)}
	}
	return Report{File: file, Error: d.Message}
}

// Health says in one line what there is to look at, or "" if nothing.
func (r *Report) Health() string {
	return strings.Join(r.Problems, "; ")
}

// CellColumns are the measures of a whole cell, by which reports are sorted. They are NaN for a failure.
var CellColumns = func() (columns []Column[Report]) {
	add := func(c Column[Report], of func(*Report) float64) {
		c.Of = func(r *Report) float64 {
			if r.Totals == nil {
				return math.NaN()
			}
			return of(r)
		}
		columns = append(columns, c)
	}
	for _, c := range TotalColumns {
		add(Column[Report]{c.Key, c.Title, c.Unit, c.Decimals, nil}, func(r *Report) float64 { return c.Of(&r.Totals[0]) })
	}
	for _, c := range SomaColumns {
		add(Column[Report]{c.Key, c.Title, c.Unit, c.Decimals, nil}, func(r *Report) float64 { return c.Of(&r.Soma) })
	}
	return columns
}()
