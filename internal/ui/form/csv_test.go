package form

import "testing"

func TestATableIsSavedWholeWithPlainNumbers(t *testing.T) {
	rows := [][]Cell{
		{{Button: &Button{Label: "=evil()"}}, {Text: "−1,234.5"}, Amount(2.0/3, 1), {Text: "x"}},
		{{Text: "1,000"}, {Text: "–"}, {Field: &Field{Value: "-2"}}},
	}
	table := Table{Len: 2, PageSize: 1, Row: func(i int) Row { return Row{Cells: rows[i]} }, Columns: []Column{
		{Title: "Name"}, {Title: "x", Unit: "µm", Numeric: true}, {Title: "y", Numeric: true}, {Title: "Remove", Unseen: true},
	}}
	if got := string(table.File()); got != "Name,x (µm),y\n'=evil(),-1234.5,0.666666666667\n\"1,000\",,-2\n" {
		t.Errorf("got\n%s", got)
	}
}
