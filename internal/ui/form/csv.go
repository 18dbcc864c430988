package form

import (
	"math"
	"strconv"
	"strings"

	"cablescope/internal/base/csvout"
	"cablescope/internal/base/numeral"
)

// Amount makes a cell that shows a number to so many decimals, and is saved in full. NaN is a dash.
func Amount(x float64, decimals int) Cell {
	if math.IsNaN(x) {
		return Cell{Text: "–"}
	}
	return Cell{Text: numeral.Fixed(x, decimals), Exact: &x}
}

// File returns all of a table's rows as CSV. The numbers of a numeric column
// are written for a program to read, whatever the page shows.
func (t Table) File() []byte {
	if t.CSV != nil {
		return t.CSV()
	}
	return csvout.Bytes(func(w *csvout.Writer) {
		for _, c := range t.Columns {
			if !c.Unseen {
				w.Text(csvout.Heading(c.Title, c.Unit))
			}
		}
		w.End()
		for i := range t.Len {
			cells := t.Row(i).Cells
			for j, c := range t.Columns {
				switch {
				case c.Unseen:
				case j < len(cells):
					cells[j].write(w, c.Numeric)
				default:
					w.Text("")
				}
			}
			w.End()
		}
	})
}

var plainDigits = strings.NewReplacer(",", "", "−", "-")

func (c Cell) write(w *csvout.Writer, numeric bool) {
	text := c.Text
	if c.Field != nil {
		text = c.Field.Value
	} else if c.Button != nil {
		text = c.Button.Label
	}
	switch x, err := strconv.ParseFloat(plainDigits.Replace(text), 64); {
	case c.Exact != nil:
		w.Number(*c.Exact)
	case numeric && err == nil:
		w.Number(x)
	case numeric && text == "–":
		w.Text("")
	default:
		w.Text(text)
	}
}
