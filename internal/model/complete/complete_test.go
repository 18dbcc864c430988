package complete

import (
	"strings"
	"testing"

	"cablescope/core/cv"
	"cablescope/core/label"
)

func TestEveryExampleParses(t *testing.T) {
	for _, s := range shapes {
		text := "(" + s.name + " " + s.example + ")"
		var err error
		switch s.grammar {
		case Region:
			_, err = label.ParseRegion(text)
		case Locset:
			_, err = label.ParseLocset(text)
		case Scale:
			_, err = label.ParseScale(text)
		default:
			_, err = cv.Parse(text)
		}
		if err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAt(t *testing.T) {
	names := Names{Region: {"soma", "dend µ"}, Locset: {"sites"}}
	// A bar marks the caret. The result is that of the first suggestion.
	for _, c := range []struct {
		grammar    Grammar
		text, want string
	}{
		{Region, "(ta|", "(tag 1)|"},
		{Region, "ta|", "(tag 1)|"},
		{Region, "(ta|)", "(tag 1)|"},
		{Region, "(bra| 3)", "(branch| 3)"},
		{Region, "(join (ta|)", "(join (tag 1)|)"},
		{Region, "(lt|", "(radius-lt (all) 0.5)|"},
		{Region, "(distal-interval (te|", "(distal-interval (terminal)|"},
		{Region, `(distal-interval "|`, `(distal-interval "sites"|`},
		{Region, `(region "D|x")`, `(region "dend µ"|)`},
		{Locset, `(restrict-to (join (root) (terminal)) s|`, `(restrict-to (join (root) (terminal)) "soma"|`},
		{Label, "(join (roo|", "(join (root)|"},
		{Policy, "(max-extent 10 (ta|", "(max-extent 10 (tag 1)|"},
		{Scale, "(exp (dis|", "(exp (distance 0.01 (root))|"},
		{Region, "(term|", ""},
		{Region, "(tag |", ""},
		{Region, "(all)|", ""},
		{Region, "(all) |", ""},
		{Region, `"soma"|`, ""},
		{Region, `))("\|`, ""},
	} {
		got := ""
		if all := At(c.grammar, names, strings.Replace(c.text, "|", "", 1), strings.Index(c.text, "|")); len(all) > 0 {
			got = all[0].Text[:all[0].Caret] + "|" + all[0].Text[all[0].Caret:]
		}
		if got != c.want {
			t.Errorf("%s gives %q, want %q", c.text, got, c.want)
		}
	}
}
