package form

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"cablescope/internal/base/numeral"
)

// A Limit refuses some numbers.
type Limit func(float64) error

// Positive refuses zero and less.
func Positive(x float64) error {
	if x <= 0 {
		return errors.New("must be greater than 0")
	}
	return nil
}

// NonNegative refuses less than zero.
func NonNegative(x float64) error {
	if x < 0 {
		return errors.New("must be 0 or more")
	}
	return nil
}

// Whole refuses fractions, and numbers too large to count with.
func Whole(x float64) error {
	if x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
		return errors.New("must be a whole number")
	}
	return nil
}

// Between refuses what lies outside low to high.
func Between(low, high float64) Limit {
	return func(x float64) error {
		if x < low || x > high {
			return fmt.Errorf("must be from %g to %g", low, high)
		}
		return nil
	}
}

// ParseNumber reads a finite number as people type or paste it: with a decimal
// comma, or a typographic minus. "1,000" is refused, for it has two readings.
func ParseNumber(text string, limits ...Limit) (float64, error) {
	text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	if text == "" {
		return 0, errors.New("enter a number")
	}
	whole, fraction, comma := strings.Cut(text, ",")
	if comma && len(fraction) == 3 && strings.Trim(whole, "+-0") != "" {
		return 0, fmt.Errorf("write %s%s or %s.%s", whole, fraction, whole, fraction)
	}
	x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	for _, limit := range limits {
		if err := limit(x); err != nil {
			return 0, err
		}
	}
	return x, nil
}

// NumberField makes a field that passes each acceptable number to set.
func NumberField(id, label, unit string, value float64, set func(float64), limits ...Limit) Field {
	return Field{Kind: Number, ID: id, Label: label, Unit: unit, Value: numeral.Plain(value), Set: func(text string) error {
		x, err := ParseNumber(text, limits...)
		if err == nil {
			set(x)
		}
		return err
	}}
}

// OptionalField is like [NumberField], but may be left empty, which is nil.
func OptionalField(id, label, unit string, value *float64, placeholder string, set func(*float64), limits ...Limit) Field {
	f := Field{Kind: Number, ID: id, Label: label, Unit: unit, Placeholder: placeholder, Set: func(text string) error {
		if strings.TrimSpace(text) == "" {
			set(nil)
			return nil
		}
		x, err := ParseNumber(text, limits...)
		if err == nil {
			set(&x)
		}
		return err
	}}
	if value != nil {
		f.Value = numeral.Plain(*value)
	}
	return f
}

// ChoiceField makes a field that passes the chosen option's value to set.
func ChoiceField(id, label, value string, options []Option, set func(string)) Field {
	return Field{Kind: Choice, ID: id, Label: label, Value: value, Options: options, Set: func(text string) error {
		set(text)
		return nil
	}}
}

// SwitchField makes a field that is on or off.
func SwitchField(id, label string, on bool, set func(bool)) Field {
	f := Field{Kind: Switch, ID: id, Label: label, Set: func(text string) error {
		set(text != "")
		return nil
	}}
	if on {
		f.Value = "on"
	}
	return f
}
