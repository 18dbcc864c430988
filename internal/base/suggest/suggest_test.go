package suggest

import "testing"

func TestNearest(t *testing.T) {
	known := []string{"BBP::NaTa_t", "BBP::NaTs2_t", "allen::NaV", "duration", "dt", "hh", "soma"}
	for typed, want := range map[string]string{
		"BBP::NaTa": "BBP::NaTa_t", "NaV": "allen::NaV", "duraiton": "duration", "HH": "hh",
		"smoa": "soma", "h": "", "zebra": "", "": "",
	} {
		if got := Nearest(typed, known); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
}
