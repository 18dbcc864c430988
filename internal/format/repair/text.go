package repair

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"cablescope/internal/base/diaglog"
	"cablescope/internal/format"
)

// Text writes a step as the command line takes it, such as "retag line=212 tag=2".
func Text(step format.Repair) string {
	return strings.Join(append([]string{step.Op}, words(step)...), " ")
}

// words gives each key that a step has, with its value.
func words(s format.Repair) (words []string) {
	add := func(given bool, word string, values ...any) {
		if given {
			words = append(words, fmt.Sprintf(word, values...))
		}
	}
	if s.Segment != nil {
		add(true, "segment=%d", *s.Segment)
	}
	add(s.Line != 0, "line=%d", s.Line)
	add(s.Only, "only")
	if s.Tag != nil {
		add(true, "tag=%d", *s.Tag)
	}
	add(s.Radius != 0, "radius=%g", s.Radius)
	add(s.Window != 0, "window=%d", s.Window)
	add(s.Factors != [3]float64{}, "factors=%g,%g,%g", s.Factors[0], s.Factors[1], s.Factors[2])
	add(s.Step != 0, "step=%g", s.Step)
	add(s.Axis != "", "axis=%s", s.Axis)
	return words
}

// Parse reads what [Text] writes, and checks it as far as can be done without the cell.
func Parse(text string) (step format.Repair, err error) {
	fields := strings.Fields(text)
	if len(fields) == 0 {
		return step, errors.New("a step starts with its operation, as in 'delete line=212'")
	}
	step.Op = fields[0]
	for _, word := range fields[1:] {
		switch key, value, _ := strings.Cut(word, "="); key {
		case "segment":
			step.Segment = new(int)
			*step.Segment, err = strconv.Atoi(value)
		case "line":
			if step.Line, err = strconv.Atoi(value); step.Line < 1 {
				err = strconv.ErrRange
			}
		case "only":
			if step.Only = true; value != "" {
				step.Only, err = strconv.ParseBool(value)
			}
		case "tag":
			step.Tag = new(int)
			*step.Tag, err = strconv.Atoi(value)
		case "radius":
			step.Radius, err = strconv.ParseFloat(value, 64)
		case "window":
			step.Window, err = strconv.Atoi(value)
		case "factors":
			step.Factors, err = factors(value)
		case "step":
			step.Step, err = strconv.ParseFloat(value, 64)
		case "axis":
			step.Axis = value
		default:
			return step, fmt.Errorf("a step has no key %s; the keys are segment, line, only, tag, radius, window, factors, step and axis", diaglog.Brief(key))
		}
		if err != nil {
			return step, fmt.Errorf("%s does not have a usable value", diaglog.Brief(word))
		}
	}
	_, err = operationOf(step)
	return step, err
}

func factors(text string) (f [3]float64, err error) {
	parts := strings.Split(text, ",")
	if len(parts) != len(f) {
		return f, strconv.ErrSyntax
	}
	for i := 0; i < len(f) && err == nil; i++ {
		f[i], err = strconv.ParseFloat(parts[i], 64)
	}
	return f, err
}
