package manual

import (
	"bytes"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"
)

// A Page is one Markdown file.
type Page struct {
	Name     string // without ".md"
	Title    string // its first-level heading
	Summary  string // its first sentence
	Headings []Heading
	Links    []Link // images too
	Examples []Example

	source []byte
	tree   ast.Node
}

// A Heading has the id that GitHub would give it, so that a link to it works in both places.
type Heading struct {
	Level    int
	ID, Text string
}

// A Link is the target of a link or an image.
type Link struct {
	Target string
	Line   int
}

// local splits a link within the checkout into its file and its fragment.
func (l Link) local() (name, fragment string, ok bool) {
	u, err := url.Parse(l.Target)
	if err != nil {
		return l.Target, "", true
	}
	return u.Path, u.Fragment, u.Scheme == "" && u.Host == ""
}

// An Example is a fenced block.
type Example struct {
	Language string
	File     string // the name to save it under, or ""
	NoRun    bool
	Text     string
	Line     int // of its first line
}

// Parse reads a page.
func Parse(name string, source []byte) *Page {
	p := &Page{Name: name, source: source, tree: markdown.Parser().Parse(text.NewReader(source))}
	for node := range nodes(p.tree) {
		switch n := node.(type) {
		case *ast.Heading:
			p.addHeading(n)
		case *ast.Paragraph:
			if p.Summary == "" {
				p.Summary, _, _ = strings.Cut(strings.TrimSpace(p.plain(n)), ". ")
			}
		case *ast.Link:
			p.Links = append(p.Links, Link{string(n.Destination), p.line(n)})
		case *ast.Image:
			p.Links = append(p.Links, Link{string(n.Destination), p.line(n)})
		case *ast.FencedCodeBlock:
			example := readExample(n, source)
			example.Line = p.line(n)
			p.Examples = append(p.Examples, example)
		}
	}
	if p.Summary != "" {
		p.Summary = strings.TrimRight(p.Summary, ".:") + "."
	}
	return p
}

// nodes yields a node and all those inside it.
func nodes(root ast.Node) func(yield func(ast.Node) bool) {
	return func(yield func(ast.Node) bool) {
		ast.Walk(root, func(n ast.Node, entering bool) (ast.WalkStatus, error) { // this walker returns no error
			if entering && !yield(n) {
				return ast.WalkStop, nil
			}
			return ast.WalkContinue, nil
		})
	}
}

// plain returns a node's text without its markup.
func (p *Page) plain(root ast.Node) string {
	var out strings.Builder
	for node := range nodes(root) {
		if t, ok := node.(*ast.Text); ok {
			out.Write(t.Value(p.source))
			if t.SoftLineBreak() {
				out.WriteByte(' ')
			}
		}
	}
	return out.String()
}

// line returns the first line of the block that holds a node.
func (p *Page) line(n ast.Node) int {
	for ; n != nil; n = n.Parent() {
		if n.Type() == ast.TypeBlock && n.Lines().Len() > 0 {
			return 1 + bytes.Count(p.source[:n.Lines().At(0).Start], []byte("\n"))
		}
	}
	return 0
}

func (p *Page) addHeading(n *ast.Heading) {
	title := p.plain(n)
	slug := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' || r == '_':
			return unicode.ToLower(r)
		}
		return -1
	}, title)
	id := slug
	for k := 1; slices.ContainsFunc(p.Headings, func(h Heading) bool { return h.ID == id }); k++ {
		id = slug + "-" + strconv.Itoa(k)
	}
	n.SetAttributeString("id", []byte(id))
	p.Headings = append(p.Headings, Heading{n.Level, id, title})
	if n.Level == 1 && p.Title == "" {
		p.Title = title
	}
}

func readExample(n *ast.FencedCodeBlock, source []byte) Example {
	e := Example{Language: string(n.Language(source)), Text: string(n.Lines().Value(source))}
	if n.Info != nil {
		for word := range strings.FieldsSeq(string(n.Info.Value(source))) {
			if name, ok := strings.CutPrefix(word, "file="); ok {
				e.File = name
			}
			e.NoRun = e.NoRun || word == "norun"
		}
	}
	return e
}
