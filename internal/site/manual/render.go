package manual

import (
	_ "embed"
	"fmt"
	"html"
	"io/fs"
	"path"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer"
	goldhtml "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/util"
)

//go:embed manual.css
var style string

// markdown passes raw HTML through, which is how a page holds a figure.
var markdown = goldmark.New(
	goldmark.WithExtensions(extension.Table, extension.Strikethrough),
	goldmark.WithRendererOptions(goldhtml.WithUnsafe(), renderer.WithNodeRenderers(util.Prioritized(fences{}, 100))),
)

// fences renders a fenced block with the name of its file, if it is one.
type fences struct{}

func (fences) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	r.Register(ast.KindFencedCodeBlock, func(w util.BufWriter, source []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			e := readExample(n.(*ast.FencedCodeBlock), source)
			if e.File != "" {
				fmt.Fprintf(w, `<p class="file">%s</p>`, html.EscapeString(e.File))
			}
			fmt.Fprintf(w, "<pre tabindex=\"0\"><code>%s</code></pre>\n", html.EscapeString(e.Text))
		}
		return ast.WalkSkipChildren, nil
	})
}

var figureSource = regexp.MustCompile(`(<cablescope-figure\b[^>]*?\ssrc=")([^":]+)"`)

// figureFiles returns the files that the page's fences define, if a figure on it may need them.
func (p *Page) figureFiles() map[string]string {
	files, needed := map[string]string{}, false
	for _, e := range p.Examples {
		if e.File != "" && fs.ValidPath(e.File) {
			files[e.File] = e.Text
		}
	}
	for _, match := range figureSource.FindAllSubmatch(p.source, -1) {
		_, defined := files[string(match[2])]
		needed = needed || defined
	}
	if !needed {
		return nil
	}
	return files
}

// render returns the page's own HTML, with its links pointing into the site.
func (p *Page) render() (string, error) {
	var outside []*ast.Link
	for node := range nodes(p.tree) {
		link, ok := node.(*ast.Link)
		if !ok {
			continue
		}
		switch name, _, local := (Link{Target: string(link.Destination)}).local(); {
		case !local:
		case name == "../README.md":
			link.Destination = []byte("index.html")
		case strings.HasPrefix(name, "../"):
			outside = append(outside, link)
		case path.Ext(name) == ".md":
			link.Destination = []byte(strings.Replace(string(link.Destination), ".md", ".html", 1))
		}
	}
	// The site does not hold the source code, so a link to it keeps only its text.
	for _, link := range outside {
		for link.HasChildren() {
			link.Parent().InsertBefore(link.Parent(), link, link.FirstChild())
		}
		link.Parent().RemoveChild(link.Parent(), link)
	}
	var out strings.Builder
	err := markdown.Renderer().Render(&out, p.source, p.tree)
	files := p.figureFiles()
	body := figureSource.ReplaceAllStringFunc(out.String(), func(tag string) string {
		match := figureSource.FindStringSubmatch(tag)
		if _, defined := files[match[2]]; defined {
			return match[1] + p.Name + "/" + match[2] + `"`
		}
		return tag
	})
	return strings.NewReplacer("<table>", `<div class="table" tabindex="0"><table>`, "</table>", "</table></div>").Replace(body), err
}

func (p *Page) link(attributes string) string {
	return fmt.Sprintf(`<a href="%s.html"%s>%s</a>`, html.EscapeString(p.Name), attributes, html.EscapeString(p.Title))
}

// byPart lists the pages under the titles of their parts.
func byPart(pages []*Page, item func(*Page) string) string {
	var out strings.Builder
	for _, part := range parts {
		items := ""
		for _, p := range pages {
			if title, _ := place(p.Name); title == part.title {
				items += "<li>" + item(p) + "</li>\n"
			}
		}
		if items != "" {
			fmt.Fprintf(&out, "<h2>%s</h2>\n<ul>\n%s</ul>\n", part.title, items)
		}
	}
	return out.String()
}

func contents(pages []*Page, current *Page) string {
	return byPart(pages, func(p *Page) string {
		if p != current {
			return p.link("")
		}
		sections := ""
		for _, h := range p.Headings {
			if h.Level == 2 {
				sections += fmt.Sprintf(`<li><a href="#%s">%s</a></li>`, h.ID, html.EscapeString(h.Text))
			}
		}
		if sections != "" {
			sections = "<ul>" + sections + "</ul>"
		}
		return p.link(` aria-current="page"`) + sections
	})
}

func neighbours(pages []*Page, i int) string {
	links := ""
	if i > 0 {
		links += pages[i-1].link(` rel="prev"`)
	}
	if i+1 < len(pages) {
		links += pages[i+1].link(` rel="next"`)
	}
	return "<footer>" + links + "</footer>\n"
}

func index(pages []*Page) []byte {
	list := byPart(pages, func(p *Page) string { return p.link("") + " <span>" + html.EscapeString(p.Summary) + "</span>" })
	return layout(pages, &Page{Title: "Manual"}, `<h1>Manual</h1>
<p>Cablescope shows a neuron's reconstruction as segments, branches and control volumes, and simulates it, in a web page or on the command line.</p>
<div class="index">
`+list+"</div>\n")
}

func layout(pages []*Page, current *Page, body string) []byte {
	script := ""
	if strings.Contains(body, "<cablescope-figure") {
		script = `<script type="module" src="../cablescope.js"></script>` + "\n"
	}
	return fmt.Appendf(nil, `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s · Cablescope</title>
<link rel="icon" href="data:,">
<style>%s</style>
%s</head>
<body>
<header><a class="home" href="index.html"><b>Cablescope</b> manual</a>
<form action="search.html" role="search"><input type="search" name="q" aria-label="Search the manual" placeholder="Search"></form>
<a class="jump" href="#manual-contents">Contents</a> <a href="../index.html">Workbench</a></header>
<main>
%s</main>
<nav id="manual-contents" aria-label="Contents">
%s</nav>
</body>
</html>
`, html.EscapeString(current.Title), style, script, body, contents(pages, current))
}
