package model

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"cablescope/core/cable"
)

// CSVText makes a user's text safe as a cell of a spreadsheet, which would
// otherwise take some first characters as the start of a formula.
func CSVText(text string) string {
	if start := strings.TrimLeft(text, " \t\r\n"); start != "" && strings.Contains("=+-@", start[:1]) {
		return "'" + text
	}
	return text
}

// SiteName names one row of a trace. A probe with one site needs only its own name.
func SiteName(t *cable.Trace, row int) string {
	switch {
	case len(t.Values) == 1:
		return t.Name
	case t.Cables != nil:
		c := t.Cables[row]
		return fmt.Sprintf("%s at %d:%.6g-%.6g", t.Name, c.Branch, c.Prox, c.Dist)
	case t.Points != nil:
		return fmt.Sprintf("%s #%d at %d:%.6g", t.Name, t.Points[row].Target, t.Locations[row].Branch, t.Locations[row].Pos)
	}
	return fmt.Sprintf("%s at %d:%.6g", t.Name, t.Locations[row].Branch, t.Locations[row].Pos)
}

// Times returns the times of a trace's samples.
func Times(r *cable.Result, t *cable.Trace) []float64 {
	switch {
	case len(t.Values) == 0 || len(t.Values[0]) == 0:
		return nil
	case t.Time != nil:
		return t.Time
	}
	return r.Time
}

// WriteCSV writes a row for each time, and a column for each site with its unit
// in the header. A probe with its own interval leaves gaps.
func WriteCSV(out io.Writer, r *cable.Result) error {
	w, row := csv.NewWriter(out), []string{"time (ms)"}
	pending := make([][]float64, len(r.Traces)) // the times not yet written
	for i := range r.Traces {
		t := &r.Traces[i]
		pending[i] = Times(r, t)
		for site := range t.Values {
			name := CSVText(SiteName(t, site))
			if t.Unit != "" {
				name += " (" + t.Unit + ")"
			}
			row = append(row, name)
		}
	}
	for row != nil {
		if err := w.Write(row); err != nil {
			return err
		}
		row = nextRow(row[:0], r, pending)
	}
	w.Flush()
	return w.Error()
}

// nextRow takes the earliest pending time, or returns nil if there is none.
func nextRow(row []string, r *cable.Result, pending [][]float64) []string {
	now := math.Inf(1)
	for _, times := range pending {
		if len(times) > 0 {
			now = min(now, times[0])
		}
	}
	if math.IsInf(now, 1) {
		return nil
	}
	row = append(row, strconv.FormatFloat(now, 'g', 13, 64)) // fewer digits hide the rounding of step·dt
	for i, t := range r.Traces {
		due := len(pending[i]) > 0 && pending[i][0] == now
		for _, values := range t.Values {
			if row = append(row, ""); due {
				row[len(row)-1] = strconv.FormatFloat(values[len(values)-len(pending[i])], 'g', -1, 64)
			}
		}
		if due {
			pending[i] = pending[i][1:]
		}
	}
	return row
}
