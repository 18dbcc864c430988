package form

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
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

// Plain writes a number for a field, without the noise of binary arithmetic.
func Plain(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

// Round keeps the given number of significant digits.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}

// Fixed writes a number for a table, with its thousands grouped.
func Fixed(x float64, decimals int) string {
	whole, fraction, point := strings.Cut(strconv.FormatFloat(math.Abs(x), 'f', decimals, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	if point {
		whole += "." + fraction
	}
	if x < 0 && strings.Trim(whole, "0.") != "" {
		return "−" + whole
	}
	return whole
}

// Measure writes a size to at least three significant digits.
func Measure(x float64) string {
	if x == 0 {
		return "0"
	}
	return Fixed(x, min(6, max(0, 2-int(math.Floor(math.Log10(math.Abs(x)))))))
}

// Count writes "1 branch" or "1,200 branches".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Fixed(float64(n), 0) + " " + many
}

// NumberField makes a field that passes each acceptable number to set.
func NumberField(id, label, unit string, value float64, set func(float64), limits ...Limit) Field {
	return Field{Kind: Number, ID: id, Label: label, Unit: unit, Value: Plain(value), Set: func(text string) error {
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
		f.Value = Plain(*value)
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
