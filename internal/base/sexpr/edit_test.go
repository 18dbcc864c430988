package sexpr

import (
	"testing"

	"cablescope/core/diag"
)

const commented = "; µ\n(decor ; für Ü\n  (a \"é\") (b) ; keep\n  (c))"

func TestEditsLeaveTheRestOfTheText(t *testing.T) {
	list, err := Parse(commented)
	if err != nil {
		t.Fatal(err)
	}
	upper := func(n Node) (string, bool) { return `"É"`, n.Kind == String }
	for _, c := range [][2]string{
		{Replace(commented, list.Child(2), "(x)"), "; µ\n(decor ; für Ü\n  (a \"é\") (x) ; keep\n  (c))"},
		{Remove(commented, list.Child(1)), "; µ\n(decor ; für Ü\n (b) ; keep\n  (c))"},
		{Remove(commented, list.Child(3)), "; µ\n(decor ; für Ü\n  (a \"é\") (b) ; keep\n)"},
		{Append(commented, list, "(d)"), "; µ\n(decor ; für Ü\n  (a \"é\") (b) ; keep\n  (c)\n  (d))"},
		{Rewrite(list, upper), "(decor ; für Ü\n  (a \"É\") (b) ; keep\n  (c))"},
		{Rewrite(list.Child(1), upper), `(a "É")`},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestHolds(t *testing.T) {
	list, _ := Parse(commented)
	for at, want := range map[diag.Pos]bool{
		{Line: 3, Column: 2}: false, {Line: 3, Column: 3}: true, {Line: 3, Column: 9}: true,
		{Line: 3, Column: 10}: false, {Line: 3}: true, {Line: 4}: false,
	} {
		if got := list.Child(1).Holds(at); got != want {
			t.Errorf("%v: got %v", at, got)
		}
	}
}
