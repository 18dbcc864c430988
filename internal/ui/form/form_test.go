package form

import "testing"

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{" 2.5 ": 2.5, "2,5": 2.5, "0,025": 0.025, "−65": -65, "1e-3": 0.001} {
		if got, err := ParseNumber(text); got != want || err != nil {
			t.Errorf("%q gives %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "1,000", "NaN", "inf", "1e999", "1.2.3", "5 ms"} {
		if got, err := ParseNumber(text); err == nil {
			t.Errorf("%q gives %g", text, got)
		}
	}
}

func TestADraftStandsInUntilAnotherFieldChanges(t *testing.T) {
	s, x := NewState(), 1.0
	field := func(id string) Field { return NumberField(id, "", "", x, func(to float64) { x = to }, Positive) }
	for _, step := range []struct {
		id, typed, shown string
		fault            bool
	}{
		{"a", "2.", "2.", false},
		{"b", "3", "3", false},
		{"a", "-", "-", true},
		{"b", "4", "-", true}, // what is wrong stays marked
	} {
		s.Enter(field(step.id), step.typed)
		if shown, err := s.Shown(field("a")); shown != step.shown || (err != nil) != step.fault {
			t.Errorf("after %q in %s, a shows %q, %v", step.typed, step.id, shown, err)
		}
	}
}
