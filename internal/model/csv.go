package model

import (
	"fmt"
	"io"
	"math"

	"cablescope/core/cable"
	"cablescope/internal/base/csvout"
)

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
	w := csvout.New(out)
	w.Text("time (ms)")
	pending := make([][]float64, len(r.Traces)) // the times not yet written
	for i := range r.Traces {
		t := &r.Traces[i]
		pending[i] = Times(r, t)
		for site := range t.Values {
			w.Text(csvout.Heading(SiteName(t, site), t.Unit))
		}
	}
	for w.End(); nextRow(w, r, pending); {
		w.End()
	}
	return w.Flush()
}

// nextRow writes the cells of the earliest pending time, and reports whether there was one.
func nextRow(w *csvout.Writer, r *cable.Result, pending [][]float64) bool {
	now := math.Inf(1)
	for _, times := range pending {
		if len(times) > 0 {
			now = min(now, times[0])
		}
	}
	if math.IsInf(now, 1) {
		return false
	}
	w.Digits(now, 13) // fewer digits hide the rounding of step·dt
	for i, t := range r.Traces {
		due := len(pending[i]) > 0 && pending[i][0] == now
		for _, values := range t.Values {
			if due {
				w.Digits(values[len(values)-len(pending[i])], -1)
			} else {
				w.Text("")
			}
		}
		if due {
			pending[i] = pending[i][1:]
		}
	}
	return true
}
