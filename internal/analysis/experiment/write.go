package experiment

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/base/csvout"
)

// SVG draws the heat map or the plots.
func (r *Report) SVG() string {
	if r.HeatMap != nil {
		return r.HeatMap.SVG()
	}
	return figure.Stack(r.Plots...)
}

// CSV writes the rows. If any failed, a last column says why.
func (r *Report) CSV() []byte {
	failures := slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Failure != "" })
	return csvout.Bytes(func(w *csvout.Writer) {
		for _, c := range r.Columns {
			w.Text(c.Heading(c.Key))
		}
		if failures {
			w.Text("error")
		}
		w.End()
		for _, row := range r.Rows {
			if w.Number(row.Values...); failures {
				w.Text(row.Failure)
			}
			w.End()
		}
	})
}

// CSV writes a row for each sample of each trace, numbered from 0 and named.
func (t Traces) CSV() []byte {
	return csvout.Bytes(func(w *csvout.Writer) {
		w.Text("trace", "name", t.X.Heading(t.X.Key), t.Y.Heading(t.Y.Key))
		w.End()
		for n, s := range t.Series {
			for i, x := range s.X {
				w.Number(float64(n))
				w.Text(s.Name)
				w.Number(x, s.Y[i])
				w.End()
			}
		}
	})
}

// A number is null in JSON unless it is finite.
type number float64

func (x number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

// MarshalJSON writes all but the plots and the traces.
func (r *Report) MarshalJSON() ([]byte, error) {
	type finding struct {
		Value number `json:"value"`
		Unit  string `json:"unit"`
	}
	summary, rows := map[string]finding{}, make([]map[string]any, len(r.Rows))
	for _, f := range r.Summary {
		summary[f.Key] = finding{number(f.Value), f.Unit}
	}
	for i, row := range r.Rows {
		rows[i] = map[string]any{}
		for j, c := range r.Columns {
			rows[i][c.Key] = number(row.Values[j])
		}
		if row.Spikes != nil {
			rows[i]["spike_times"] = row.Spikes
		}
		if row.Failure != "" {
			rows[i]["error"] = row.Failure
		}
	}
	all := map[string]any{
		"name": r.Name, "kind": r.Kind, "complete": r.Finished == r.Jobs, "summary": summary, "columns": r.Columns, "rows": rows,
		"notes": append([]string{}, r.Notes...), "failures": append([]string{}, r.Failures...), "diagnostics": append(diag.List{}, r.Warnings...),
	}
	if r.Kind == "fit" {
		best, certainty := map[string]float64{}, map[string]any{}
		for _, b := range r.Best {
			best[b.Path] = b.Value
			certainty[b.Path] = map[string]any{"least": number(b.Least), "most": number(b.Most), "at_bound": b.AtBound, "poorly_determined": b.Poor}
		}
		all["best"], all["certainty"] = best, certainty
	}
	return json.Marshal(all)
}

// Text writes a short report for people.
func (r *Report) Text() string {
	rows := r.Rows
	if len(rows) > 64 {
		rows = Spread(rows, 17)
	}
	var out strings.Builder
	for _, note := range r.Notes {
		fmt.Fprintln(&out, inspect.Printable(note))
	}
	if r.Finished < r.Jobs {
		fmt.Fprintf(&out, "Stopped with %d of %d runs finished.\n", r.Finished, r.Jobs)
	}
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	for i, f := range r.Summary {
		if i == 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprintf(w, "%s\t%v\n", f.Label, f)
	}
	w.Flush()
	if len(r.Rows) == 0 || r.Kind == "fit" { // whose rows only say how it got there
		return out.String()
	}
	w = tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	var names, units string
	for _, c := range r.Columns {
		names, units = names+inspect.Printable(c.Key)+"\t", units+inspect.Printable(c.Unit)+"\t"
	}
	fmt.Fprintf(w, "\n%s\n%s\n", names, units)
	for _, row := range rows {
		for _, x := range row.Values {
			fmt.Fprint(w, Format(x), "\t")
		}
		if row.Failure != "" {
			fmt.Fprint(w, "  failed")
		}
		fmt.Fprintln(w)
	}
	w.Flush()
	if len(rows) < len(r.Rows) {
		fmt.Fprintf(&out, "These are %d of %d rows; the CSV and the JSON have them all.\n", len(rows), len(r.Rows))
	}
	return strings.TrimLeft(out.String(), "\n")
}
