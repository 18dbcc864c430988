package manual

import (
	"encoding/json"
	"strings"

	"github.com/yuin/goldmark/ast"
)

// SearchScript is where the search page expects web/search.js.
const SearchScript = Folder + "/search.js"

// A section is the text under one heading.
type section struct {
	Address string `json:"address"`
	Title   string `json:"title"`
	Text    string `json:"text"`
}

func (p *Page) sections() (list []section) {
	for node := range nodes(p.tree) {
		if _, ok := node.(*ast.Heading); ok {
			h, s := p.Headings[len(list)], section{Address: p.Name + ".html", Title: p.Title}
			if h.Level > 1 {
				s.Address, s.Title = s.Address+"#"+h.ID, s.Title+" › "+h.Text
			}
			list = append(list, s)
		} else if code, ok := node.(*ast.FencedCodeBlock); ok && list != nil {
			list[len(list)-1].add(string(code.Lines().Value(p.source)))
		} else if first := node.FirstChild(); node.Type() == ast.TypeBlock && first != nil && first.Type() == ast.TypeInline && list != nil {
			list[len(list)-1].add(p.plain(node))
		}
	}
	return list
}

func (s *section) add(text string) { s.Text = strings.Join(strings.Fields(s.Text+" "+text), " ") }

// searchIndex is a script and not JSON, so that the search also works on pages that are opened from a disk.
func searchIndex(pages []*Page) []byte {
	var all []section
	for _, p := range pages {
		all = append(all, p.sections()...)
	}
	text, _ := json.Marshal(all) // strings always marshal
	return []byte("const manualSections = " + string(text) + ";\n")
}

func searchPage(pages []*Page) []byte {
	return layout(pages, &Page{Title: "Search"}, `<h1>Search</h1>
<p role="status">The search needs JavaScript.</p>
<div class="index"><ul></ul></div>
<script src="search-index.js"></script><script src="search.js"></script>
`)
}
