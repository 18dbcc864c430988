// Package numeral rounds numbers, writes them for people to read, and finds where one ends in a text.
package numeral

import (
	"math"
	"strconv"
	"strings"
)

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

// Length returns the length of the unsigned decimal number that starts s, which must
// start with a digit or a point. An "e" that no digits follow is not a part of it.
func Length(s string) int {
	digits := func(n int) int {
		for n < len(s) && '0' <= s[n] && s[n] <= '9' {
			n++
		}
		return n
	}
	n := digits(0)
	if n < len(s) && s[n] == '.' {
		n = digits(n + 1)
	}
	if n < len(s) && s[n]|0x20 == 'e' {
		start := n + 1
		if start < len(s) && (s[start] == '+' || s[start] == '-') {
			start++
		}
		if end := digits(start); end > start {
			return end
		}
	}
	return n
}
