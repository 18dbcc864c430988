package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
)

// A Report presents an experiment, or as much of it as is done. A value that does not exist is NaN.
type Report struct {
	Name, Kind string

	Jobs, Finished int
	Compilations   int      // how many jobs had to compile a kernel
	Failures       []string // of the jobs that failed

	// Warnings are those of [cable.Result], the first of each kind for each item.
	Warnings diag.List

	Best    []Fitted // of a fit, once a run has finished
	Summary []Finding
	Notes   []string
	Columns []Column
	Rows    []Row
	Traces  Traces

	Plots   []figure.Plot
	HeatMap *figure.HeatMap // in place of the plots, for a sweep of two numbers
	Field   *figure.Field   // to colour the cell with
	Markers []figure.Marker // the electrodes
}

// A Column names a quantity. Its key is stable, and its label is for people.
type Column struct {
	Key   string `json:"key"`
	Label string `json:"label"`
	Unit  string `json:"unit"`
}

// A Finding is one number that sums up an experiment.
type Finding struct {
	Column
	Value float64
}

// A Row has a value for each column.
type Row struct {
	Values  []float64
	Spikes  []float64 // ms; not nil if the row is a finished run
	Failure string
}

// Traces are the curves behind the rows, such as the voltage at each point of a sweep.
type Traces struct {
	X, Y   Column
	Series []figure.Series
}

func (c Column) axis() figure.Axis { return figure.Axis{Label: c.Label, Unit: c.Unit} }

// Heading returns a name followed by the column's unit.
func (c Column) Heading(name string) string {
	if c.Unit == "" {
		return name
	}
	return name + " (" + c.Unit + ")"
}

// String gives the value with its unit.
func (f Finding) String() string { return withUnit(f.Value, f.Unit) }

// Format writes a value for people, to four digits, and a dash if there is none.
func Format(x float64) string {
	switch {
	case math.IsNaN(x):
		return "–"
	case x == math.Trunc(x) && math.Abs(x) < 1e9:
		return fmt.Sprint(int(x))
	}
	return fmt.Sprintf("%.4g", x)
}

func withUnit(x float64, unit string) string {
	if math.IsNaN(x) {
		unit = ""
	}
	return strings.TrimSpace(Format(x) + " " + unit)
}

func find(columns []Column, key string) (Column, bool) {
	if i := slices.Index(keys(columns), key); i >= 0 {
		return columns[i], true
	}
	return Column{}, false
}

func keys(columns []Column) []string {
	all := make([]string, len(columns))
	for i, c := range columns {
		all[i] = c.Key
	}
	return all
}

// warningsOf gathers the outcomes' warnings, and says which job gave each.
// It leaves out any that differs from an earlier job's only in its numbers.
func warningsOf(outcomes []Outcome) (all diag.List) {
	first := map[diag.Diagnostic]int{} // the outcome that gave it
	for i, o := range outcomes {
		for _, d := range o.Warnings {
			kind := d
			kind.Column, kind.Message = 0, strings.Join(strings.FieldsFunc(d.Message, func(r rune) bool { return strings.ContainsRune("0123456789.+-e", r) }), "")
			if earlier, seen := first[kind]; seen && earlier < i {
				continue
			}
			if first[kind] = i; len(o.Job.Values) > 0 {
				d.Message = "first at " + o.Job.String() + ": " + d.Message
			}
			all = append(all, d)
		}
	}
	return all
}

func (r *Report) summarise(o Outcome, columns ...Column) {
	for _, c := range columns {
		r.Summary = append(r.Summary, Finding{c, o.value(c.Key)})
	}
}

// tabulate makes a row of each outcome: the values of its job, and then its measures.
func (r *Report) tabulate(given, measures []Column, outcomes []Outcome) {
	r.Columns = slices.Concat(given, measures)
	for _, o := range outcomes {
		row := Row{Values: slices.Clone(o.Job.Values), Failure: o.Failure}
		if _, counted := o.Values["spikes"]; counted {
			row.Spikes = append([]float64{}, o.Spikes...)
		}
		for _, c := range measures {
			row.Values = append(row.Values, o.value(c.Key))
		}
		r.Rows = append(r.Rows, row)
	}
}

func (r *Report) column(key string) []float64 {
	i, values := slices.Index(keys(r.Columns), key), make([]float64, len(r.Rows))
	for j, row := range r.Rows {
		values[j] = row.Values[i]
	}
	return values
}

// curve plots one column against another, in the order of the first.
func (r *Report) curve(x, y string) figure.Series {
	all := keys(r.Columns)
	i, j := slices.Index(all, x), slices.Index(all, y)
	s := figure.Series{Name: r.Columns[j].Label, Markers: true}
	for _, row := range slices.SortedStableFunc(slices.Values(r.Rows), func(a, b Row) int { return cmp.Compare(a.Values[i], b.Values[i]) }) {
		s.X, s.Y = append(s.X, row.Values[i]), append(s.Y, row.Values[j])
	}
	return s
}

func (r *Report) keepTraces(x, y Column, outcomes []Outcome, name func(Outcome) string) {
	r.Traces = Traces{X: x, Y: y}
	for _, o := range outcomes {
		for _, s := range o.Series {
			s.Name = name(o)
			r.Traces.Series = append(r.Traces.Series, s)
		}
	}
}

// tracePlot draws at most so many of the traces.
func (r *Report) tracePlot(most int) figure.Plot {
	return figure.Plot{Title: r.Traces.Y.Label, X: r.Traces.X.axis(), Y: r.Traces.Y.axis(), Series: Spread(r.Traces.Series, most)}
}

// Spread returns at most so many items, evenly chosen from the first to the last.
func Spread[T any](all []T, most int) []T {
	some := make([]T, min(most, len(all)))
	for i := range some {
		some[i] = all[i*(len(all)-1)/max(len(some)-1, 1)]
	}
	return some
}
