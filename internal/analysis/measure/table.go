package measure

import (
	"bytes"
	"encoding/json"
	"math"

	"cablescope/core/figure"
	"cablescope/internal/base/csvout"
)

// A Field is one cell of a row: a text, or else a number, which is NaN if there is none.
type Field struct {
	Key, Unit string
	IsText    bool
	Text      string
	Number    float64
}

// A Row is one line of a table. The rows that one function gives all have the same keys.
type Row []Field

func text(key, text string) Field { return Field{Key: key, IsText: true, Text: text} }

// with adds the measures of a thing, or blanks for nil.
func with[T any](row Row, columns []Column[T], of *T) Row {
	for _, c := range columns {
		f := Field{Key: c.Key, Unit: c.Unit, Number: math.NaN()}
		if of != nil {
			f.Number = c.Of(of)
		}
		row = append(row, f)
	}
	return row
}

// Rows returns a row for all the neurites, which also has the soma and the
// health, and one for each kind. A failure is one row that says why.
func (r *Report) Rows() (rows []Row) {
	add := func(neurites string, t *Totals, soma *Soma, health string) {
		row := with(with(Row{text("file", r.File), text("neurites", neurites)}, TotalColumns, t), SomaColumns, soma)
		rows = append(rows, append(row, text("health", health), text("error", r.Error)))
	}
	if r.Totals == nil {
		add(All, nil, nil, "")
	}
	for i := range r.Totals {
		if t := &r.Totals[i]; i == 0 {
			add(All, t, &r.Soma, r.Health())
		} else {
			add(t.Neurites, t, nil, "")
		}
	}
	return rows
}

// SectionRows returns a row for each section, or else the one row of a failure.
func (r *Report) SectionRows(n Neuron) (rows []Row) {
	add := func(neurites string, id, parent, branch float64, s *Section) {
		row := Row{text("file", r.File), text("neurites", neurites), {Key: "section", Number: id}, {Key: "parent", Number: parent}, {Key: "branch", Number: branch}}
		rows = append(rows, append(with(row, SectionColumns, s), text("error", r.Error)))
	}
	if r.Totals == nil {
		add(All, math.NaN(), math.NaN(), math.NaN(), nil)
	}
	for i := range n.Sections {
		s := &n.Sections[i]
		add(TagName(s.Tag), float64(i), float64(s.Parent), float64(s.Cable.Branch), s)
	}
	return rows
}

// ShollRows returns a row for each sphere and each series of [figure.Sholl], or else the one row of a failure.
func (r *Report) ShollRows(plot figure.Plot) (rows []Row) {
	add := func(neurites string, radius, crossings float64) {
		rows = append(rows, Row{
			text("file", r.File), text("neurites", neurites), {Key: "radius", Unit: "µm", Number: radius}, {Key: "crossings", Number: crossings}, text("error", r.Error),
		})
	}
	if r.Totals == nil {
		add(All, math.NaN(), math.NaN())
	}
	for i, s := range plot.Series {
		for j := range s.X {
			add(r.Totals[i].Neurites, s.X[j], s.Y[j]) // both are all, and then the tags in order
		}
	}
	return rows
}

// MarshalJSON writes an object, with null for a missing number and without the empty texts.
func (row Row) MarshalJSON() ([]byte, error) {
	out := bytes.NewBufferString("{")
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	for _, f := range row {
		var value any
		switch {
		case f.IsText && f.Text == "":
			continue
		case f.IsText:
			value = f.Text
		case !math.IsNaN(f.Number) && !math.IsInf(f.Number, 0):
			value = f.Number
		}
		if out.Len() > 1 {
			out.WriteByte(',')
		}
		out.WriteString(`"` + f.Key + `":`)
		if err := encoder.Encode(value); err != nil {
			return nil, err
		}
		out.Truncate(out.Len() - 1) // the encoder's newline
	}
	return append(out.Bytes(), '}'), nil
}

// A CSV writes rows as they come, under the headings of the first.
type CSV struct {
	*csvout.Writer
	headed bool
}

// Write adds rows.
func (w *CSV) Write(rows []Row) {
	for _, row := range rows {
		if !w.headed {
			for _, f := range row {
				w.Text(csvout.Heading(f.Key, f.Unit))
			}
			w.End()
			w.headed = true
		}
		for _, f := range row {
			if f.IsText {
				w.Text(f.Text)
			} else {
				w.Number(f.Number)
			}
		}
		w.End()
	}
}

// CSVOf returns the file of some rows.
func CSVOf(rows []Row) []byte {
	return csvout.Bytes(func(w *csvout.Writer) { (&CSV{Writer: w}).Write(rows) })
}
