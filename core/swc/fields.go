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
		case c-'-' <= '9'-'-' && start >= 0: // within a number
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
	if x, point, ok := plainDecimal(field); ok {
		if point && m.point == 0 {
			m.point = line
		}
		return x, true
	}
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

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// plainDecimal reads up to 15 digits, with perhaps a minus and a point. Both
// the digits and the power of ten are exact, so their quotient is rounded just
// as strconv would round it, in a third of the time.
func plainDecimal(field string) (x float64, point, ok bool) {
	digits, negative := strings.CutPrefix(field, "-")
	if len(digits) > 15 || digits == "" || digits == "." {
		return 0, false, false
	}
	var whole int64
	decimals := 0
	for i := range len(digits) {
		if d := digits[i] - '0'; d <= 9 {
			whole = 10*whole + int64(d)
		} else if digits[i] == '.' && !point {
			point, decimals = true, len(digits)-1-i
		} else {
			return 0, false, false
		}
	}
	if x = float64(whole) / powersOfTen[decimals]; negative {
		x = -x
	}
	return x, point, true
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
