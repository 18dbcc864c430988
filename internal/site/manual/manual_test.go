package manual

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func tree(namesAndTexts ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for pair := range slices.Chunk(namesAndTexts, 2) {
		files[pair[0]] = &fstest.MapFile{Data: []byte(strings.ReplaceAll(pair[1], "~~~", "```"))}
	}
	return files
}

const modelPage = `# The <model> & its keys

A model is JSON. See [flags](cli.md#the-cv_policy-key), [the solver](../internal/solver/fvm) and ![a plot](images/plot.png).

~~~json file=model.json
{"a": "<b>"}
~~~

~~~sh norun
make install
~~~

<cablescope-figure view="cvs" src="model.json"></cablescope-figure>

| Key |
| --- |
| dt |
`

func TestBuild(t *testing.T) {
	files, err := build(tree("model.md", modelPage, "cli.md", "# Commands\n\n## The `cv_policy` key\n", "extra.md", "# Extra", "images/plot.png", "PNG"))
	if err != nil {
		t.Fatal(err)
	}
	for name, wanted := range map[string][]string{
		"model.html": {
			`<a href="cli.html#the-cv_policy-key">flags</a>, the solver and <img src="images/plot.png"`,
			`<p class="file">model.json</p><pre tabindex="0"><code>{&#34;a&#34;: &#34;&lt;b&gt;&#34;}`,
			`<cablescope-figure view="cvs" src="model/model.json">`, `src="../cablescope.js"`,
			`<div class="table" tabindex="0"><table>`, `<a href="cli.html" rel="next">Commands</a>`,
		},
		"cli.html":         {`<h2 id="the-cv_policy-key">`, `aria-current="page">Commands</a><ul><li><a href="#the-cv_policy-key">`, `href="extra.html" rel="next"`},
		"index.html":       {"&amp; its keys</a> <span>A model is JSON.</span>"},
		"model/model.json": {`{"a": "<b>"}`},
		"images/plot.png":  {"PNG"},
	} {
		for _, want := range wanted {
			if !strings.Contains(string(files["manual/"+name]), want) {
				t.Errorf("%s lacks %s", name, want)
			}
		}
	}
	if strings.Contains(string(files["manual/cli.html"]), "<script") {
		t.Error("a page with no figure loads the script")
	}
}

func TestExamples(t *testing.T) {
	got := Parse("model", tree("model.md", modelPage)["model.md"].Data).Examples
	want := []Example{{"json", "model.json", false, "{\"a\": \"<b>\"}\n", 6}, {"sh", "", true, "make install\n", 10}}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestCheckLinks(t *testing.T) {
	files := tree("README.md", "[a](docs/a.md#twice-1) [b](https://example.org/none)\n\n[c](docs/b.md)", "docs/a.md", "# Twice\n# Twice\n[up](../README.md) [self](#twice)\n\n[gone](#thrice)")
	want := "README.md:3: the link \"docs/b.md\" leads to no file\ndocs/a.md:5: the link \"#thrice\" leads to no heading"
	if err := errors.Join(CheckLinks(files, "README.md", "docs/a.md")...); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestLinksOfTheProject(t *testing.T) {
	checkout := os.DirFS("../../..")
	names, _ := fs.Glob(checkout, "docs/*.md")
	for _, err := range CheckLinks(checkout, append(names, "README.md")...) {
		t.Error(err)
	}
}
