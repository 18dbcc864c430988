package experiment

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"cablescope/core/figure"
	"cablescope/internal/inspect"
	"cablescope/internal/model"
)

// SVG draws the heat map or the plots.
func (r *Report) SVG() string {
	if r.HeatMap != nil {
		return r.HeatMap.SVG()
	}
	return figure.Stack(r.Plots...)
}

func csvNumber(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', 12, 64)
}

func csvOf(records [][]string) []byte {
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(records) // a buffer takes every write
	return out.Bytes()
}

// CSV writes the rows. If any failed, a last column says why.
func (r *Report) CSV() []byte {
	failures := slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Failure != "" })
	records := make([][]string, 1+len(r.Rows))
	for _, c := range r.Columns {
		records[0] = append(records[0], model.CSVText(c.Heading(c.Key)))
	}
	if failures {
		records[0] = append(records[0], "error")
	}
	for i, row := range r.Rows {
		for _, x := range row.Values {
			records[1+i] = append(records[1+i], csvNumber(x))
		}
		if failures {
			records[1+i] = append(records[1+i], model.CSVText(row.Failure))
		}
	}
	return csvOf(records)
}

// CSV writes a row for each sample of each trace, numbered from 0 and named.
func (t Traces) CSV() []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out) // a buffer takes every write
	_ = w.Write([]string{"trace", "name", t.X.Heading(t.X.Key), model.CSVText(t.Y.Heading(t.Y.Key))})
	for n, s := range t.Series {
		for i, x := range s.X {
			_ = w.Write([]string{strconv.Itoa(n), model.CSVText(s.Name), csvNumber(x), csvNumber(s.Y[i])})
		}
	}
	w.Flush()
	return out.Bytes()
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
	return json.Marshal(map[string]any{
		"name": r.Name, "kind": r.Kind, "complete": r.Finished == r.Jobs, "summary": summary, "columns": r.Columns, "rows": rows,
		"notes": append([]string{}, r.Notes...), "failures": append([]string{}, r.Failures...),
	})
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
	if len(r.Rows) == 0 {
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
