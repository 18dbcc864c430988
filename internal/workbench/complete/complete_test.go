package complete

import (
	"strings"
	"testing"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/internal/workbench/form"
)

func TestEveryExampleParses(t *testing.T) {
	for _, s := range shapes {
		text := "(" + s.name + " " + s.example + ")"
		var err error
		switch s.grammar {
		case form.Region:
			_, err = label.ParseRegion(text)
		case form.Locset:
			_, err = label.ParseLocset(text)
		case form.Scale:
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
	names := Names{form.Region: {"soma", "dend µ"}, form.Locset: {"sites"}}
	// A bar marks the caret. The result is that of the first suggestion.
	for _, c := range []struct {
		grammar    form.Grammar
		text, want string
	}{
		{form.Region, "(ta|", "(tag 1)|"},
		{form.Region, "ta|", "(tag 1)|"},
		{form.Region, "(ta|)", "(tag 1)|"},
		{form.Region, "(bra| 3)", "(branch| 3)"},
		{form.Region, "(join (ta|)", "(join (tag 1)|)"},
		{form.Region, "(lt|", "(radius-lt (all) 0.5)|"},
		{form.Region, "(distal-interval (te|", "(distal-interval (terminal)|"},
		{form.Region, `(distal-interval "|`, `(distal-interval "sites"|`},
		{form.Region, `(region "D|x")`, `(region "dend µ"|)`},
		{form.Locset, `(restrict-to (join (root) (terminal)) s|`, `(restrict-to (join (root) (terminal)) "soma"|`},
		{form.Label, "(join (roo|", "(join (root)|"},
		{form.Policy, "(max-extent 10 (ta|", "(max-extent 10 (tag 1)|"},
		{form.Scale, "(exp (dis|", "(exp (distance 0.01 (root))|"},
		{form.Region, "(term|", ""},
		{form.Region, "(tag |", ""},
		{form.Region, "(all)|", ""},
		{form.Region, "(all) |", ""},
		{form.Region, `"soma"|`, ""},
		{form.Region, `))("\|`, ""},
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
