package share

import (
	"reflect"
	"strings"
	"testing"

	"cablescope/internal/model"
)

func TestSourceOf(t *testing.T) {
	for _, c := range []struct {
		fragment, want string
		foreign        bool
	}{
		{"src=cells/a.swc", "https://example.org/app/cells/a.swc", false},
		{"view=cvs&src=//example.net/a.swc", "https://example.net/a.swc", true},
		{"src=https://example.net/get?id=1&name=a+b%26c&view=cvs", "https://example.net/get?id=1&name=a+b%26c", true},
		{"src=https%3A%2F%2Fexample.net%2Fa%2520b.swc", "https://example.net/a%20b.swc", true},
		{"src=http://example.org/a.swc", "http://example.org/a.swc", true},
		{"src=https://example.org:8443/a.swc", "https://example.org:8443/a.swc", true},
		{"src=https://example.org@example.net/a.swc", "", false},
		{"src=data:,1", "", false},
		{"src=file:///a.swc", "", false},
	} {
		address, foreign, err := SourceOf("#"+c.fragment, "https://example.org/app/")
		if (err != nil) != (c.want == "") || err == nil && (address.String() != c.want || foreign != c.foreign) {
			t.Errorf("%s: got %v, %v, %v", c.fragment, address, foreign, err)
		}
	}
}

func TestALinkKeepsItsSource(t *testing.T) {
	sent := State{Document: []byte("{}"), Source: "https://example.net/a%20b+c.swc?x=1&view=2", Sum: "12", View: "cvs"}
	link, _ := Link("https://example.org/", sent, ToSend)
	if got, found, err := Open(link); !found || err != nil || !reflect.DeepEqual(got, sent) {
		t.Errorf("%s gave %+v, %v", link, got, err)
	}
}

func TestEditsLeaveOutWhatWasFetched(t *testing.T) {
	long := func(word string) string { return strings.Repeat(word, 300) }
	fetched := &model.Document{Morphology: model.Morphology{Text: long("m")}, Decor: model.Source{Text: long("d")},
		Mechanisms: []model.Source{{Name: "a", Text: long("a")}, {Name: "b", Text: long("b")}}}
	edited := *fetched
	edited.Decor.Text, edited.Mechanisms = long("e"), fetched.Mechanisms[1:]
	edits := NewRemote("", nil, fetched).Edits(&edited)
	if edits.Morphology.Text != asFetched || edits.Mechanisms[0].Text != asFetched || edits.Decor.Text != long("e") {
		t.Errorf("the edits are %+v", edits)
	}
	if whole, err := Apply(edits, fetched); err != nil || !reflect.DeepEqual(whole, &edited) {
		t.Errorf("they give %+v, %v", whole, err)
	}
	if _, err := Apply(edits, &model.Document{Morphology: fetched.Morphology}); err == nil || !strings.Contains(err.Error(), "mechanism b") {
		t.Errorf("with a mechanism gone: %v", err)
	}
}

func TestSnippetsKeepTextAsText(t *testing.T) {
	f := Figure{map[string]string{"region": "(join\n(region \"a\"))", "autorun": ""}, []byte("{\n\"title\": \"</script>\"\n}\n")}
	if got, want := f.HTML(""), "<cablescope-figure autorun region=\"(join\n(region &#34;a&#34;))\"><script type=\"text/plain\">\n{\n\"title\": \"\\u003c/script>\"\n}\n</script></cablescope-figure>"; got != want {
		t.Errorf("the HTML is %s", got)
	}
	if got, want := f.Sphinx(), ".. cablescope::\n   :autorun:\n   :region: (join\n      (region \"a\"))\n\n   {\n   \"title\": \"</script>\"\n   }\n"; got != want {
		t.Errorf("the directive is %s", got)
	}
}
