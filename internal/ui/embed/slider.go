package embed

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"cablescope/internal/base/numeral"
)

// A Slider is a number of the model that the reader can change.
type Slider struct {
	Path, Label, Unit string
	Value, Initial    float64
	Min, Max          float64
	Log               bool
}

// A sliderText is one slider as the attribute has it: PATH[=MIN:MAX[:log]], and perhaps a name in quotes.
type sliderText struct{ number, name string }

func splitSliders(text string) (list []sliderText, err error) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		if text[0] != '"' && text[0] != '\'' {
			end := strings.IndexFunc(text+" ", unicode.IsSpace)
			list, text = append(list, sliderText{number: text[:end]}), text[end:]
			continue
		}
		name, rest, closed := strings.Cut(text[1:], text[:1])
		if !closed || len(list) == 0 || list[len(list)-1].name != "" {
			return list, fmt.Errorf("a slider's name follows its path, and has a quote at each end; %.40s does not", text)
		}
		list[len(list)-1].name, text = strings.Join(strings.Fields(name), " "), rest
	}
	return list, nil
}

// parse makes the slider. Without a range, it spans zero to twice the value.
func (t sliderText) parse(find func(path string) (Slider, error)) (s Slider, err error) {
	path, limits, ranged := strings.Cut(t.number, "=")
	if s, err = find(path); err != nil {
		return s, err
	}
	s.Label, s.Initial = cmp.Or(t.name, s.Label), s.Value
	s.Min, s.Max = min(0, 2*s.Value), max(0, cmp.Or(2*s.Value, 1))
	if !ranged {
		return s, nil
	}
	limits, s.Log = strings.CutSuffix(limits, ":log")
	low, high, _ := strings.Cut(limits, ":")
	var errLow, errHigh error
	s.Min, errLow = strconv.ParseFloat(low, 64)
	s.Max, errHigh = strconv.ParseFloat(high, 64)
	switch {
	case errors.Join(errLow, errHigh) != nil || !(s.Min < s.Max) || math.IsInf(s.Max-s.Min, 0):
		return s, fmt.Errorf("the range of %s must be MIN:MAX or MIN:MAX:log, with the smaller first, not %q", path, limits)
	case s.Log && s.Min <= 0:
		return s, fmt.Errorf("the range of %s is logarithmic, so it must be above zero", path)
	}
	return s, nil
}

// Title is the slider's name with its unit.
func (s Slider) Title() string {
	if s.Unit == "" {
		return s.Label
	}
	return s.Label + " (" + s.Unit + ")"
}

// Position is where a value lies on the slider's track.
func (s Slider) Position(value float64) float64 {
	if s.Log {
		return math.Log10(max(value, s.Min))
	}
	return value
}

// at is the inverse of Position, to as many digits as the track can tell apart.
func (s Slider) at(position float64) float64 {
	if s.Log {
		return min(max(numeral.Round(math.Pow(10, position), 3), s.Min), s.Max)
	}
	return position
}

// Step is a round number that divides the track into 100 to 1000 parts.
func (s Slider) Step() float64 {
	return math.Pow10(int(math.Floor(math.Log10(s.Position(s.Max)-s.Position(s.Min)))) - 2)
}
