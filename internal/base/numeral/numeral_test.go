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
