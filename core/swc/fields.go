package swc

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// split appends a line's fields. White space separates them unless that gives
// fewer than a sample needs, as in a spreadsheet's export.
func split(fields []string, line string, need int) []string {
	start, plain := -1, true
scan:
	for i := range len(line) {
		switch c := line[i]; {
		case c == ' ' || c == '\t' || c == '\n':
			if start >= 0 {
				fields, start = append(fields, line[start:i]), -1
			}
		case c == '#' && (start < 0 || len(fields) >= need-1):
			line = line[:i]
			break scan
		default:
			plain = plain && c != ';' && c != '"' && c != '|' && c < 0x80 && (c != ',' || i+1 < len(line) && line[i+1] > ' ' && start >= 0)
			if start < 0 {
				start = i
			}
		}
	}
	if start >= 0 {
		fields = append(fields, line[start:])
	}
	if plain && len(fields) >= need {
		return fields
	}
	for _, separator := range []byte(";|\t,") {
		if strings.Count(line, string(separator)) >= need-1 {
			return splitAt(fields[:0], line, separator)
		}
	}
	// A mixture, or too few values. A comma is a separator unless digits touch it on both sides.
	spaced := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == '"' })
	fields = fields[:0]
	for _, field := range spaced {
		if field = strings.Trim(field, ","); field != "" {
			fields = append(fields, field)
		}
	}
	if len(fields) < need && (len(fields) == 1 || strings.Contains(line, ".")) {
		return append(fields[:0], strings.FieldsFunc(strings.Join(fields, ","), func(r rune) bool { return r == ',' })...)
	}
	return fields
}

// splitAt splits a line as CSV does, so an empty field keeps its place.
func splitAt(fields []string, line string, separator byte) []string {
	start, quoted := 0, false
	for i := 0; i <= len(line); i++ {
		if i == len(line) || line[i] == separator && !quoted {
			fields = append(fields, strings.TrimFunc(line[start:i], func(r rune) bool { return r == '"' || unicode.IsSpace(r) }))
			start = i + 1
		} else if line[i] == '"' {
			quoted = !quoted
		}
	}
	return fields
}

// decimalMarks records the first line on which each way of writing a number
// appears: 1.5, 1,5, and the 1,500 that may be either.
type decimalMarks struct{ point, comma, doubtful int }

var oddCharacters = strings.NewReplacer("\u2212", "-", "\u2013", "-", "D+", "e+", "D-", "e-", "'", "", "\u00a0", "", "\u202f", "", " ", "")

// number reads a field. A mark for a missing value gives NaN.
func (m *decimalMarks) number(field string, line int) (float64, bool) {
	if strings.IndexByte(field, ',') >= 0 {
		field = m.withoutCommas(field, line)
	} else if m.point == 0 && strings.IndexByte(field, '.') >= 0 {
		m.point = line
	}
	x, err := strconv.ParseFloat(field, 64)
	if err == nil {
		return x, true
	}
	switch strings.ToLower(field) {
	case "", "na", "n/a", "#n/a", "<na>", "none", "null", "-nan", "-nan(ind)", "-1.#ind", "1.#qnan", "?":
		return math.NaN(), true
	}
	x, err = strconv.ParseFloat(oddCharacters.Replace(field), 64)
	return x, err == nil || math.IsInf(x, 0)
}

func (m *decimalMarks) withoutCommas(field string, line int) string {
	comma, point := strings.LastIndexByte(field, ','), strings.LastIndexByte(field, '.')
	whole := strings.TrimLeft(field[:comma], "+-")
	switch {
	case point > comma && point == comma+4 && strings.Count(field, ".") == 1:
		return strings.ReplaceAll(field, ",", "")
	case point > comma, point >= 0 && comma != point+4:
		return field
	case point < 0 && len(field)-comma == 4 && len(whole) <= 3 && !strings.HasPrefix(whole, "0"):
		m.doubtful = cmp.Or(m.doubtful, line)
	default:
		m.comma = cmp.Or(m.comma, line)
	}
	return strings.ReplaceAll(field[:comma], ".", "") + "." + field[comma+1:]
}
