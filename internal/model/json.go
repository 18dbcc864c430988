package model

import (
	"bufio"
	"io"
	"strconv"

	"cablescope/core/cable"
	"cablescope/core/diag"
)

// A jsonWriter streams a result, which may be too large to hold twice. After a
// failure its writes do nothing, and Flush returns the error.
type jsonWriter struct {
	*bufio.Writer
	err error
}

// WriteJSON writes a result as `run --json` does, on one line.
func WriteJSON(out io.Writer, r *cable.Result, diagnostics diag.List) error {
	w := &jsonWriter{Writer: bufio.NewWriterSize(out, 1<<16)}
	w.value(`{"cv_count":`, r.CVCount)
	w.value(`,"setup_seconds":`, r.SetupSeconds)
	w.value(`,"run_seconds":`, r.RunSeconds)
	w.value(`,"reached":`, r.Reached)
	w.numbers(`,"time":`, r.Time...)
	w.WriteString(`,"probes":{`)
	for i, t := range r.Traces {
		w.value(separator(i), t.Name)
		w.trace(t)
	}
	w.value(`},"spikes":`, append([]cable.Spike{}, r.Spikes...))
	if r.Crossings != nil {
		w.value(`,"crossings":`, r.Crossings)
	}
	w.value(`,"diagnostics":`, append(append(diag.List{}, r.Warnings...), diagnostics...))
	if w.WriteString("}\n"); w.err != nil {
		return w.err
	}
	return w.Flush()
}

func (w *jsonWriter) trace(t cable.Trace) {
	w.value(`:{"kind":`, t.Kind)
	w.value(`,"unit":`, t.Unit)
	w.WriteString(`,"sites":[`)
	for i, at := range t.Locations {
		w.numbers(separator(i), float64(at.Branch), at.Pos)
	}
	for i, c := range t.Cables {
		w.numbers(separator(i), float64(c.Branch), c.Prox, c.Dist)
	}
	if t.Points != nil {
		w.WriteString(`],"points":[`)
		for i, p := range t.Points {
			w.value(separator(i)+`{"target":`, p.Target)
			w.value(`,"multiplicity":`, p.Multiplicity)
			w.value(`,"location":`, t.Locations[i])
			w.WriteString("}")
		}
	}
	if w.WriteString("]"); t.Time != nil {
		w.numbers(`,"time":`, t.Time...)
	}
	w.WriteString(`,"values":[`)
	for i, row := range t.Values {
		w.numbers(separator(i), row...)
	}
	w.WriteString("]}")
}

func separator(i int) string { return ","[:min(i, 1)] }

func (w *jsonWriter) value(before string, value any) {
	data, err := marshal(value, "")
	if err != nil {
		w.err = err
	}
	w.WriteString(before)
	w.Write(data)
}

func (w *jsonWriter) numbers(before string, values ...float64) {
	w.WriteString(before + "[")
	for i, x := range values {
		w.Write(strconv.AppendFloat(append(w.AvailableBuffer(), separator(i)...), x, 'g', -1, 64))
	}
	w.WriteString("]")
}
