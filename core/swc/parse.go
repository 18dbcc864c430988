package swc

import (
	"fmt"
	"math"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/text"
)

// Parse reads the table of samples. It accepts any common encoding, line
// ending, separator and decimal mark, and gzip. Faults in single samples are
// left for [File.Cell], since the modes treat them differently.
func Parse(name string, data []byte) (*File, error) {
	source, err := text.Decode(name, data)
	if err != nil {
		return nil, err
	}
	p := parser{File: &File{log: diaglog.Log{File: name}}, columns: standardColumns}
	// No sample takes fewer than 14 bytes.
	p.Records = make([]Record, 0, min(strings.Count(source, "\n")+1, len(source)/14+1, MaxSamples))
	for line := range strings.Lines(source) {
		p.line++
		p.read(line)
		if len(p.Records)+len(p.broken) > MaxSamples {
			return nil, diag.Errorf("file-too-large", diag.Pos{File: name, Line: p.line}, "the file holds more than the limit of %d samples", MaxSamples)
		}
	}
	p.unended = len(p.Records) > 0 && int(p.Records[len(p.Records)-1].Line) == p.line && strings.TrimRight(source, " \t\n") == source
	p.checkCommas()
	if len(p.Records)+len(p.broken) == 0 {
		what := "holds no samples; a sample is a line of seven numbers: id, tag, x, y, z, radius and parent"
		if strings.TrimSpace(source) == "" {
			what = "is empty"
		}
		return nil, diag.Errorf("file-empty", diag.Pos{File: name}, "the file %s", what)
	}
	return p.File, nil
}

// maxComments bounds the lines kept as metadata.
const maxComments = 10_000

type parser struct {
	*File
	line    int
	columns columns
	fields  []string
	marks   decimalMarks
}

func (p *parser) read(raw string) {
	line := strings.TrimSpace(raw)
	if line != "" && (line[0] < '0' || line[0] > '9') {
		// A spreadsheet quotes a comment, and pads every line with separators.
		bare := strings.Trim(line, "\",; \t")
		if bare == "" {
			line = ""
		} else if bare[0] == '#' {
			if line[0] == '#' {
				bare = strings.TrimRight(line, ",; \t")
			}
			p.comment(strings.TrimLeft(bare, "#"))
			return
		}
	}
	if line == "" {
		if p.blank == 0 {
			p.blank = p.line
		}
		return
	}
	p.fields = split(p.fields[:0], raw, p.columns.width)
	if fault := p.sample(); fault == "" {
		return
	} else if p.meantAsSample() {
		if !strings.HasSuffix(raw, "\n") && len(p.fields) <= p.columns.width && len(p.Records) > 0 {
			fault += "; the file seems to be cut short"
		}
		p.broken = append(p.broken, textLine{p.line, fault})
		return
	}
	if named, ok := namedColumns(p.fields); ok && len(p.Records) == 0 {
		if p.columns = named; named.diameters {
			p.diameters = p.line
		}
		p.log.Notef("swc-header", p.line, "took this line as the names of the columns")
	} else if len(p.texts) < maxComments {
		p.texts = append(p.texts, textLine{p.line, diaglog.Brief(line)})
	}
	p.comment(line)
}

func (p *parser) comment(s string) {
	if len(p.Comments) == maxComments {
		return
	}
	p.Comments = append(p.Comments, strings.Clone(strings.TrimSpace(s)))
	p.heed(s, p.line, len(p.Records) == 0)
}

// meantAsSample tells a damaged sample from a title or a footer.
func (p *parser) meantAsSample() bool {
	numbers := 0
	for _, field := range p.fields {
		if x, ok := new(decimalMarks).number(field, 0); ok && !math.IsNaN(x) {
			numbers++
		}
	}
	if len(p.Records) == 0 && numbers < 4 {
		return false // perhaps a date, or the count of samples
	}
	return numbers > 0 && 2*numbers > len(p.fields) || numbers == 1 && p.fields[len(p.fields)-1] == "-"
}

var columnNames = [...]string{"id", "tag", "x", "y", "z", "radius", "parent"}

// sample appends the record in p.fields, or says why it cannot.
func (p *parser) sample() (fault string) {
	if n := len(p.fields); n < p.columns.width {
		return fmt.Sprintf("this line has %s, but a sample has %d (id, tag, x, y, z, radius, parent)", diaglog.Count(n, "value"), p.columns.width)
	}
	var v [7]float64
	marks := p.marks
	for i, column := range p.columns.of {
		if column < 0 {
			continue
		}
		field, ok := p.fields[column], false
		if v[i], ok = marks.number(field, p.line); !ok {
			return fmt.Sprintf("the %s %s is not a number", columnNames[i], diaglog.Brief(field))
		}
		whole := i < 2 || i == 6
		switch {
		case math.IsNaN(v[i]):
			if i == 0 {
				return "this sample has no id"
			}
		case whole && v[i] != math.Trunc(v[i]):
			return fmt.Sprintf("the %s %s is not a whole number", columnNames[i], diaglog.Brief(field))
		case math.Abs(v[i]) >= 1<<53, i == 1 && math.Abs(v[i]) > math.MaxInt32:
			return fmt.Sprintf("the %s %s is too large", columnNames[i], diaglog.Brief(field))
		}
	}
	p.marks = marks
	r := Record{ID: int(v[0]), Parent: -1, Line: int32(p.line), noTag: math.IsNaN(v[1]), noParent: math.IsNaN(v[6])}
	r.X, r.Y, r.Z, r.Radius = v[2], v[3], v[4], v[5]
	if !r.noTag {
		r.Tag = int(v[1])
	}
	if !r.noParent {
		r.Parent = int(v[6])
	}
	if len(p.fields) > p.columns.width && !p.log.Has("swc-extra-columns") && strings.Join(p.fields[p.columns.width:], "") != "" {
		p.log.Notef("swc-extra-columns", p.line, "ignored the columns after the first %d", p.columns.width)
	}
	p.Records = append(p.Records, r)
	return ""
}

// checkCommas refuses a file in which "1,234" may mean either of two numbers.
func (p *parser) checkCommas() {
	switch m := p.marks; {
	case m.doubtful > 0 && m.point > 0 && m.comma == 0:
		p.broken = append(p.broken, textLine{m.doubtful, fmt.Sprintf(
			"a comma in this line may mark decimals or thousands, since line %d uses a decimal point; save the file without thousands separators", m.point)})
	case m.comma > 0 || m.doubtful > 0:
		line := m.comma
		if line == 0 || m.doubtful > 0 && m.doubtful < line {
			line = m.doubtful
		}
		p.log.Warnf("swc-decimal-commas", line, "read the commas in numbers as decimal points")
	}
}

// columns says where each of the seven values stands in a line; -1 is nowhere.
type columns struct {
	of        [7]int
	width     int
	diameters bool // the column of radii holds diameters
}

var standardColumns = columns{of: [7]int{0, 1, 2, 3, 4, 5, 6}, width: 7}

var columnAliases = [7]string{
	" id n index sample sampleid samplenumber node nodeid pointno rowid treenodeid ",
	" tag type t label structure structureid structureidentifier ",
	" x ", " y ", " z ",
	" radius r rad diameter diam dia d ",
	" parent p pid parentid parentsample parentnumber parentnode link ",
}

// namedColumns reads a table's header row. Only the tag may be absent.
func namedColumns(fields []string) (c columns, ok bool) {
	c.of = [7]int{-1, -1, -1, -1, -1, -1, -1}
	for column, field := range fields[:min(len(fields), 64)] {
		name, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(field), "[", "("), "(")
		name = strings.TrimSuffix(strings.TrimSuffix(name, "_um"), "_µm")
		name = strings.NewReplacer("_", "", " ", "", ".", "").Replace(name)
		for i, aliases := range columnAliases {
			if name != "" && strings.Contains(aliases, " "+name+" ") && (c.of[i] < 0 || i == 0 && c.of[2] < 0 || i == 5 && c.diameters) {
				c.of[i], c.width = column, column+1
				if i == 5 {
					c.diameters = name[0] == 'd' // a radius is preferred, if the table has both
				}
			}
		}
	}
	for i, column := range c.of {
		if column < 0 && i != 1 {
			return c, false
		}
	}
	if c.of[1] < 0 && c.of[0] == 0 && c.of[2] == 2 {
		c.of[1] = 1 // the usual place, under a name of its own
	}
	return c, true
}
