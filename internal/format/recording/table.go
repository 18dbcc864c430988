package recording

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
)

// A dialect is how a table's lines are written.
type dialect struct {
	separator rune   // ' ' stands for any run of spaces and tabs
	width     int    // how many fields most lines have
	text      uint64 // a bit for each column of words, which is passed over
}

// fields splits a line, but not within quotes, which it drops.
func (d dialect) fields(line string) (fields []string) {
	start, column, quoted := 0, 0, false
	for i, c := range line + "\n" {
		if c == '"' {
			quoted = !quoted
		}
		if c == '\n' || !quoted && (c == d.separator || d.separator == ' ' && c == '\t') {
			if d.separator != ' ' || i > start {
				if d.text>>column&1 == 0 {
					fields = append(fields, strings.Trim(line[start:i], "\" \t"))
				}
				column++
			}
			start = i + 1
		}
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// number reads a field, which may have a decimal comma. A missing value is NaN.
func number(field string) (x float64, ok bool) {
	switch field {
	case "", "NA", "N/A", "n/a", "#N/A", "--":
		return math.NaN(), true
	}
	if strings.HasSuffix(field, ",") {
		return 0, false // that is a separator
	}
	x, err := strconv.ParseFloat(strings.Replace(strings.Replace(ungrouped(field), ",", ".", 1), "−", "-", 1), 64)
	return x, err == nil && !(math.Abs(x) > 1e100)
}

// ungrouped drops the marks between the thousands of a number, where they cannot be
// its decimal mark: in "1,250.5", "1.250,5" and "1'250", but not in "1,250".
func ungrouped(field string) string {
	whole, fraction, marks := field, "", "\u00a0\u202f'’"
	if dot, comma := strings.LastIndexByte(field, '.'), strings.LastIndexByte(field, ','); dot >= 0 && comma >= 0 {
		marks += field[min(dot, comma):][:1]
	} else if !strings.ContainsAny(field, marks) {
		return field
	}
	if i := strings.LastIndexAny(field, ".,"); i >= 0 {
		whole, fraction = field[:i], field[i:]
	}
	groups := strings.FieldsFunc(whole, func(r rune) bool { return strings.ContainsRune(marks, r) })
	if len(groups) < 2 || len(strings.TrimLeft(groups[0], "+-−")) > 3 || strings.HasPrefix(strings.TrimLeft(groups[0], "+-−"), "0") ||
		slices.ContainsFunc(groups[1:], func(g string) bool { return len(g) != 3 }) {
		return field
	}
	return strings.Join(groups, "") + fraction
}

// row reads a line of numbers. Otherwise it returns nil, and the first field that is not one.
func (d dialect) row(line string) (row []float64, bad string) {
	for _, field := range d.fields(line) {
		x, ok := number(field)
		if !ok {
			return nil, field
		}
		row = append(row, x)
	}
	return row, ""
}

// dialects lists those to try, the likeliest first. A line from the middle of the file shows which columns may be words.
func dialects(line string) []dialect {
	var plain, worded []dialect
	for _, separator := range "\t;| ," {
		d := dialect{separator: separator}
		plain = append(plain, d)
		fields := d.fields(line)
		for column, field := range fields {
			if _, ok := number(field); !ok && !isNumeric(field) {
				d.text |= 1 << column
			}
		}
		if d.text != 0 && len(d.fields(line)) > 1 {
			worded = append(worded, d)
		}
	}
	return append(plain, worded...)
}

// sampleLines is how many lines the dialect is judged by.
const sampleLines = 1000

// findDialect returns the way of splitting that makes the most rows of several numbers, or else of one.
func findDialect(lines []string) (best dialect) {
	lines = lines[:min(len(lines), sampleLines)]
	most := 0
	for _, d := range dialects(lines[len(lines)/2]) {
		rows := map[int]int{}
		for _, line := range lines {
			if row, _ := d.row(line); row != nil {
				if rows[len(row)]++; rows[len(row)] >= rows[d.width] {
					d.width = len(row)
				}
			}
		}
		if score := rows[d.width] * min(d.width, 2); score > most {
			best, most = d, score
		}
	}
	// "-65,2" is one number, for no time stays below zero and whole.
	if best == (dialect{separator: ',', width: 2}) && !slices.ContainsFunc(lines[len(lines)/2:], func(line string) bool {
		whole, fraction, _ := strings.Cut(line, ",")
		return strings.Contains(whole, ".") || strings.Trim(fraction, "0123456789") != ""
	}) && strings.HasPrefix(lines[len(lines)/2], "-") {
		return dialect{separator: '\t', width: 1}
	}
	return best
}

// A table is the numbers of a file, by column.
type table struct {
	headings []heading
	columns  [][]float64
	lines    []int       // of each row
	breaks   map[int]int // for a row that follows text, the text's line
	after    int         // the first line of any text after the last row
	worded   bool        // columns of words were passed over
}

// MaxValues is the most numbers that a recording may hold.
const MaxValues = 8_000_000

func readTable(name, source string) (*table, error) {
	lines := strings.Split(source, "\n")
	if strings.HasPrefix(source, "ATF") && len(lines) > 2 {
		lines[1] = "" // two counts, which would pass for a row
	}
	d := findDialect(lines)
	// A title may hold numbers too, so the table starts at two rows together.
	first := -1
	for i := 0; i+1 < len(lines) && first < 0 && d.width > 0; i++ {
		row, _ := d.row(lines[i])
		if next, _ := d.row(lines[i+1]); len(row) >= d.width && (next != nil || i > 0 && isNumeric(lines[i+1]) || i+2 < len(lines) && strings.TrimSpace(lines[i+1]) == "") {
			first, d.width = i, len(row)
		}
	}
	if first < 0 {
		return nil, diag.Errorf(codeRecording, diag.Pos{File: name}, "there is no table of numbers here")
	}
	if first > 1 && len(d.fields(lines[first-2])) == d.width && len(d.fields(lines[first-1])) == d.width && d.width > 1 &&
		slices.ContainsFunc(d.fields(lines[first-1]), func(field string) bool { x, ok := number(field); return ok && !math.IsNaN(x) }) {
		_, bad := d.row(lines[first-1]) // It is the first row, for the headings are above it.
		return nil, diag.Errorf(codeRecording, diag.Pos{File: name, Line: first}, "%s is not a number", diaglog.Brief(bad))
	}
	if first > 0 && d.separator == ',' && 2*len(d.fields(lines[first-1])) == d.width && d.width > 2 && !strings.Contains(strings.Join(lines[first:first+2], ""), ".") {
		return nil, diag.Errorf(codeRecording, diag.Pos{File: name, Line: first + 1}, "commas seem both to mark decimals and to part columns; save the file with semicolons or tabs")
	}
	t := &table{worded: d.text != 0, headings: d.headings(lines[:first]), columns: make([][]float64, d.width), breaks: map[int]int{}}
	for i := first; i < len(lines); i++ {
		at := diag.Pos{File: name, Line: i + 1}
		switch row, bad := d.row(lines[i]); {
		case bad != "" && isNumeric(lines[i]) && t.after == 0:
			return nil, diag.Errorf(codeRecording, at, "%s is not a number", diaglog.Brief(bad))
		case bad != "":
			if line := strings.TrimSpace(lines[i]); line != "" && line[0] != '#' && line[0] != '%' {
				t.after = cmp.Or(t.after, at.Line)
			}
		case len(row) > d.width:
			return nil, diag.Errorf(codeRecording, at, "this line has %d numbers, and the first had %d", len(row), d.width)
		case row != nil && (len(t.lines)+1)*d.width > MaxValues:
			return nil, diag.Errorf(codeRecording, at, "the recording has more than %d million values; save fewer sweeps, or fewer samples", MaxValues/1_000_000)
		case row != nil:
			t.add(row, at.Line)
		}
	}
	return t, nil
}

// isNumeric reports whether a line starts as a number does.
func isNumeric(line string) bool {
	line = strings.TrimLeft(line, "\" \t+-.")
	return line != "" && line[0] >= '0' && line[0] <= '9'
}

func (t *table) add(row []float64, line int) {
	if t.after != 0 {
		t.breaks[len(t.lines)], t.after = t.after, 0
	}
	t.lines = append(t.lines, line)
	for c := range t.columns {
		x := math.NaN()
		if c < len(row) {
			x = row[c]
		}
		t.columns[c] = append(t.columns[c], x)
	}
}

// A heading is what the lines above a table say of one column.
type heading struct{ name, unit string }

// headings reads the names and units from the last lines before a table.
func (d dialect) headings(lines []string) []heading {
	headings := make([]heading, d.width)
	lines = slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return strings.TrimSpace(line) == "" })
	for _, line := range slices.Backward(lines[max(0, len(lines)-3):]) {
		var cells []string
		for _, cell := range d.fields(strings.TrimLeft(line, "#% ")) {
			if d.separator == ' ' && cells != nil && strings.IndexAny(cell, "([") == 0 && !strings.ContainsAny(cells[len(cells)-1], ")]") {
				cells[len(cells)-1] += " " + cell // "Time (ms)" is one heading
			} else {
				cells = append(cells, cell)
			}
		}
		if len(cells) != d.width {
			break
		}
		// A line of units alone follows the names. Elsewhere "V" is a name.
		onlyUnits := !slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, "-") != "" && Unit(strings.Trim(cell, "()[]")) == "" })
		for c, cell := range cells {
			if onlyUnits {
				headings[c].unit = Unit(strings.Trim(cell, "()[]"))
			} else {
				h := splitHeading(cell)
				headings[c] = heading{h.name, cmp.Or(headings[c].unit, h.unit)}
			}
		}
		if !onlyUnits {
			break
		}
	}
	return headings
}

// splitHeading finds the unit in "Time (s)", "V [mV]", "t/ms", "time_s" or "Time in ms".
func splitHeading(cell string) heading {
	cell = strings.NewReplacer("（", "(", "）", ")").Replace(cell)
	bare := strings.TrimRight(cell, ")] ")
	for _, marks := range []string{"([", "/", "_ ,"} {
		if i := strings.LastIndexAny(bare, marks); i > 0 {
			// "Cell A" and "soma V" name no unit.
			if unit := Unit(bare[i+1:]); unit != "" && !(bare[i] == ' ' && len(unit) == 1 && !strings.HasSuffix(bare[:i], " in")) {
				return heading{strings.TrimSuffix(strings.TrimRight(bare[:i], " ,"), " in"), unit}
			}
		}
	}
	return heading{name: cell}
}
