package numeral

import "testing"

func TestWritingNumbers(t *testing.T) {
	for got, want := range map[string]string{
		Fixed(1234567.891, 1): "1,234,567.9", Fixed(-999.96, 1): "−1,000.0", Fixed(-0.001, 1): "0.0",
		Measure(0.012345): "0.0123", Measure(13534.6): "13,535", Plain(0.1 + 0.2): "0.3",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLength(t *testing.T) {
	for text, want := range map[string]int{"12": 2, "1.5x": 3, "5.": 2, ".5e-3)": 5, "2E+10": 5, "3e": 1, "3e-x": 1, "1.2.3": 3} {
		if got := Length(text); got != want {
			t.Errorf("%q starts with a number of %d bytes, not %d", text, want, got)
		}
	}
}
