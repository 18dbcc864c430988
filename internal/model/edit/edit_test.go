package edit

import (
	"fmt"
	"strings"
	"testing"

	"cablescope/core/cable"
	"cablescope/internal/model"
)

func TestListsAreFoundInsideComponents(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "(decor\n  (x))",
		"(decor (a))":                            "(decor (a)\n  (x))",
		"(arbor-component (meta-data) (decor))":  "(arbor-component (meta-data) (decor\n  (x)))",
		"(cable-cell (decor) (label-dict)) ; ok": "(cable-cell (decor\n  (x)) (label-dict)) ; ok",
	} {
		if list, err := ParseList(text, DecorHead); err != nil || list.Add("(x)") != want {
			t.Errorf("%q: got %+v, %v", text, list, err)
		}
	}
	if _, err := ParseList("(label-dict)", DecorHead); err == nil {
		t.Error("a label dictionary passed for a decor")
	}
}

func TestMergeLabelsKeepsWhatIsThere(t *testing.T) {
	more := ParseLabels(`(label-dict (region-def "a" (all)) (iexpr-def "s" (scalar 2)))`).Labels
	got := MergeLabels("(label-dict ; mine\n  (region-def \"a\" (tag 1)))", more)
	if want := "(label-dict ; mine\n  (region-def \"a\" (tag 1))\n  (iexpr-def \"s\" (scalar 2)))"; got != want {
		t.Errorf("got %q", got)
	}
	if got := MergeLabels("(label-dict (odd))", more); got != "(label-dict (odd))" {
		t.Errorf("an unreadable text became %q", got)
	}
}

func TestGlobals(t *testing.T) {
	name := WithGlobal(WithGlobal("pas/x=k,e=1", "e", new(-60.5)), "g", nil)
	if name != "pas/x=k,e=-60.5" || *Global(name, "e") != -60.5 || Global(name, "x") != nil || WithGlobal("pas/e=1", "e", nil) != "pas" {
		t.Errorf("got %q", name)
	}
}

func TestWhatRefersToAnItemFollowsIt(t *testing.T) {
	const text = `(decor ; "hh" in a comment is no use of it
  (paint (all) (density (mechanism "hh")))
  (paint (tag 1) (density (mechanism "pas")))
  (paint (tag 3) (density (mechanism "pas")))
  (place (root) (synapse (mechanism "expsyn")) "a")
  (place (root) (synapse (mechanism "expsyn")) "b"))`
	decor := ParseDecor(text)
	painted := func(i int, name string) any {
		p := decor.Values[i].(cable.Painting)
		p.Item = cable.Density{Mechanism: cable.Mechanism{Name: name}}
		return p
	}
	placed := func(name, label string) any {
		p := decor.Values[3].(cable.Placement)
		p.Item, p.Label = cable.Synapse{Mechanism: cable.Mechanism{Name: name}}, label
		return p
	}
	for _, c := range []struct {
		name  string
		item  int
		value any
		want  string
	}{
		{"a global", 0, painted(0, "hh/q=2"), "hh/q=2: pas: expsyn:a expsyn:b →a"},
		{"a name still painted", 1, painted(1, "pas/e=-60"), "hh: pas: expsyn:a expsyn:b →a"},
		{"another mechanism", 0, painted(0, "pas"), "hh: pas: expsyn:a expsyn:b →a"},
		{"a global of one synapse", 3, placed("expsyn/q=2", "a"), "hh: pas: expsyn/q=2:a expsyn:b →a"},
		{"a new label", 3, placed("expsyn", "c"), "hh: pas: expsyn:c expsyn:b →c"},
		{"removal", 3, nil, "hh: pas: expsyn:b"},
	} {
		before := model.Document{Decor: model.Source{Text: text}, Events: []model.Events{{Target: "a"}}, Probes: []model.Probe{
			{Mechanism: "hh"}, {Mechanism: "pas"}, {Mechanism: "expsyn", Target: "a"}, {Mechanism: "expsyn", Target: "b"},
		}}
		doc, untouched := before, fmt.Sprint(before)
		SetItem(&doc, decor, c.item, c.value)
		var got []string
		for _, p := range doc.Probes {
			got = append(got, p.Mechanism+":"+p.Target)
		}
		for _, e := range doc.Events {
			got = append(got, "→"+e.Target)
		}
		if strings.Join(got, " ") != c.want || fmt.Sprint(before) != untouched {
			t.Errorf("%s: got %q, want %q; the original is now %v", c.name, got, c.want, before)
		}
	}
}
