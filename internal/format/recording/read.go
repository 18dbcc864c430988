package recording

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/text"
	"cablescope/internal/format"
)

const codeRecording = "recording-syntax"

// Format is the row of recordings in the table of formats.
var Format = &format.Format{
	ID: "recording", Name: "a recording", Extensions: []string{"csv", "tsv", "atf"},
	What: "a table of numbers, such as a recording", Advice: "open a cell first, and then lay this over its traces",
	Recognise: recognise,
}

// recognise claims a table that has a column of times, unless it could be SWC, whose first two columns are whole.
func recognise(h format.Head) bool {
	const enough, fewest = 1 << 14, 8
	if strings.HasPrefix(h.Text, "ATF\t") || strings.HasPrefix(h.Text, "ATF ") || strings.HasPrefix(h.Text, "ATF,") {
		return true
	}
	start := h.Text[:min(len(h.Text), enough)]
	if startsWithRoot(start) {
		return false
	}
	t, err := readTable("", start[:strings.LastIndexByte(start, '\n')+1])
	if err != nil || len(t.lines) < fewest || len(t.columns) < 2 || t.after != 0 {
		return false
	}
	if t.worded || len(t.columns) >= 4 && !slices.ContainsFunc(t.columns[0], fractional) && !slices.ContainsFunc(t.columns[1], fractional) {
		return slices.ContainsFunc(t.headings, heading.isTime)
	}
	return t.timeColumn() >= 0
}

// startsWithRoot reports whether the first line that is no comment is the root sample of an SWC
// file, as in nearly all of them. That spares them the search for a dialect.
func startsWithRoot(text string) bool {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			fields := strings.Fields(line)
			return len(fields) == 7 && fields[0] == "1" && len(fields[1]) == 1 && fields[6] == "-1"
		}
	}
	return false
}

func fractional(x float64) bool { return x != math.Trunc(x) }

// Read reads a file, and says what it left out.
func Read(name string, data []byte) (*Recording, diag.List, error) {
	source, err := text.Decode(name, data)
	if err != nil {
		return nil, nil, err
	}
	t, err := readTable(name, source)
	if err != nil {
		return nil, nil, err
	}
	var notes diag.List
	if t.after != 0 {
		notes = append(notes, diag.Warningf("recording-text", diag.Pos{File: name, Line: t.after}, "the text from here on was left out"))
	}
	if t.worded {
		notes = append(notes, diag.Warningf("recording-text", diag.Pos{File: name}, "the columns that hold words were left out"))
	}
	r, time := new(Recording), t.timeColumn()
	if r.Timeless = time < 0; !r.Timeless {
		r.TimeUnit = t.headings[time].unit
	}
	for c, h := range t.headings {
		switch {
		case c == time:
		case c > time && time >= 0 && t.repeatsTime(c, time):
			time = c // each sweep has a column of its own times
		case h.isCounter() && time >= 0:
		default:
			sweeps, err := t.sweeps(name, c, time)
			if err != nil {
				return nil, nil, err
			}
			r.Sweeps = append(r.Sweeps, sweeps...)
		}
	}
	if r.Sweeps == nil {
		return nil, nil, diag.Errorf(codeRecording, diag.Pos{File: name}, "there are times here, but no values")
	}
	if len(r.Sweeps) > MaxSweeps {
		return nil, nil, diag.Errorf(codeRecording, diag.Pos{File: name}, "there are %d sweeps, and the limit is %d; each sweep must be a column, not a row", len(r.Sweeps), MaxSweeps)
	}
	for i := range r.Sweeps {
		r.Sweeps[i].Name = cmp.Or(r.Sweeps[i].Name, fmt.Sprintf("Sweep %d", i+1))
	}
	return r, notes, nil
}

// MaxSweeps is the most sweeps that a recording may have.
const MaxSweeps = 500

func (h heading) isTime() bool {
	name := strings.ToLower(h.name)
	return conversions[h.unit].to == "ms" || h.unit == "" && (name == "t" || strings.HasPrefix(name, "time"))
}

// isCounter reports whether a column numbers the rows or the sweeps.
func (h heading) isCounter() bool {
	return h.unit == "" && slices.Contains([]string{"sweep", "episode", "trial", "index", "sample", "#"}, strings.ToLower(h.name))
}

// timeColumn returns the first column that is headed as time, or else the first of all if it rises, or -1.
func (t *table) timeColumn() int {
	if c := slices.IndexFunc(t.headings, heading.isTime); c >= 0 {
		for before, column := range t.columns[:c] { // whole numbers that never fall count rows or sweeps, whatever their name
			if t.headings[before].unit == "" && slices.IsSorted(column) && column[0] >= 0 && !slices.ContainsFunc(column, fractional) {
				t.headings[before].name = "index"
			}
		}
		return c
	}
	times, rises := t.columns[0], 0
	for i := 1; i < len(times); i++ {
		if times[i] > times[i-1] {
			rises++
		}
	}
	if len(t.columns) > 1 && t.headings[0].unit == "" && 10*rises >= 8*(len(times)-1) {
		return 0
	}
	return -1
}

func (t *table) repeatsTime(c, time int) bool {
	n := min(len(t.lines), 3)
	return t.headings[c].isTime() && t.headings[c].unit == t.headings[time].unit || t.headings[c].unit == "" && slices.Equal(t.columns[c][:n], t.columns[time][:n])
}

// sweeps returns the sweeps of a column. Another starts wherever time goes back to the beginning.
func (t *table) sweeps(name string, c, time int) (sweeps []Sweep, err error) {
	for row, value := range t.columns[c] {
		at, last := float64(row), len(sweeps)-1
		if time >= 0 {
			at = t.columns[time][row]
		}
		here := diag.Pos{File: name, Line: t.lines[row]}
		switch {
		case math.IsNaN(at) && math.IsNaN(value):
			continue
		case math.IsNaN(at):
			return nil, diag.Errorf(codeRecording, here, "this value has no time")
		case last < 0 || at <= sweeps[last].Time[0] && at < sweeps[last].Time[len(sweeps[last].Time)-1]:
			sweeps, last = append(sweeps, Sweep{Name: t.headings[c].name, Unit: t.headings[c].unit}), last+1
		case at < sweeps[last].Time[len(sweeps[last].Time)-1]:
			return nil, diag.Errorf(codeRecording, here, "the time goes back to %g, which is not the start of a sweep", at)
		case t.breaks[row] != 0:
			return nil, diag.Errorf(codeRecording, diag.Pos{File: name, Line: t.breaks[row]}, "this line is in the middle of a sweep, but is not numbers")
		}
		sweeps[last].Time, sweeps[last].Values = append(sweeps[last].Time, at), append(sweeps[last].Values, value)
	}
	sweeps = slices.DeleteFunc(sweeps, func(s Sweep) bool {
		return !slices.ContainsFunc(s.Values, func(x float64) bool { return !math.IsNaN(x) })
	})
	for i := range sweeps {
		if len(sweeps) > 1 && sweeps[i].Name != "" {
			sweeps[i].Name += fmt.Sprint(" ", i+1)
		}
	}
	return sweeps, nil
}
