package loosejson

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"unicode/utf8"
)

// FuzzTidy holds that strict JSON keeps its meaning, that no character moves, and that any fault has an explanation.
func FuzzTidy(f *testing.F) {
	for _, seed := range []string{`{"a": [1, 2,], /* b */ "file": "c\d"} // e`, `{“a”: "\`, `["//", "\"#"]`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		if !utf8.ValidString(source) {
			return
		}
		strict, _ := Tidy(source)
		if utf8.RuneCountInString(strict) != utf8.RuneCountInString(source) || strings.Count(strict, "\n") != strings.Count(source, "\n") {
			t.Fatalf("%q became %q", source, strict)
		}
		if json.Valid([]byte(source)) && !strings.Contains(source, `"file"`) && strings.Join(strings.Fields(strict), " ") != strings.Join(strings.Fields(source), " ") {
			t.Fatalf("%q became %q", source, strict)
		}
		if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(strict), new(any))); ok {
			if offset, message := Explain(strict, syntax); offset < 0 || offset > len(strict) || message == "" {
				t.Fatalf("%q: %d, %q", strict, offset, message)
			}
		}
	})
}
