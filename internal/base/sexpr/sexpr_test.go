package sexpr

import (
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	n, err := Parse("; note\n(paint \"a \\\"b\\\"\"\n  (tag -1e2))")
	if err != nil {
		t.Fatal(err)
	}
	args := n.Args()
	tag, whole := args[1].Args()[0].Int()
	if n.Head() != "paint" || args[0].Text() != `a "b"` || tag != -100 || !whole || args[1].Source != "(tag -1e2)" {
		t.Errorf("misread: %+v", n)
	}
	_, inner := Parse("(tag 1,5)")
	if got, want := args[1].Locate(inner).Error(), "3:8: 1,5 is not a number"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		" ":                       "1:1: the expression is empty",
		"(a\n (b)":                "1:1: the text ends before this ( is closed",
		"(a))":                    "1:4: this ) closes nothing",
		`(µ "b`:                   "1:4: the text ends before this string is closed",
		"(a) b":                   "1:5: unexpected b after the end of the expression",
		"1e999":                   "1:1: the number 1e999 is too large",
		strings.Repeat("(", 1000): "1:201: expressions may nest at most 200 deep",
	} {
		if _, err := Parse(text); err == nil || err.Error() != want {
			t.Errorf("%.20q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`(a "b\\" 1.5 (c)) ; d`)
	f.Fuzz(func(t *testing.T, text string) {
		if n, err := Parse(Quote(text)); err != nil || n.Text() != text {
			t.Fatalf("quoting changed %q to %q: %v", text, n.Text(), err)
		}
		if n, err := Parse(text); err == nil {
			if again, err := Parse(n.Source); err != nil || again.Source != n.Source {
				t.Fatalf("the source of %q does not read back: %v", text, err)
			}
		}
	})
}
