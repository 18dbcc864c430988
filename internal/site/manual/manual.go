// Package manual turns the Markdown pages under docs/ into the site's HTML manual.
//
// The pages read the same on a forge as on the site. In a fence's info string,
// "file=NAME" makes the text a file that the page's examples and figures can use,
// and "norun" marks an example that the tests must not run.
package manual

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// Folder is where the manual lies in the site, one level below cablescope.js.
const Folder = "manual"

// A part is a run of pages under one heading of the contents.
type part struct {
	title string
	pages []string
}

// parts gives the reading order. A page that is not listed goes at the end of the last.
var parts = []part{
	{"Start", []string{"first-simulation", "build-and-fit", "install", "workbench"}},
	{"Lessons", []string{"passive-cable", "action-potential", "cvs-and-the-answer"}},
	{"Cells", []string{"morphology", "formats", "repair", "measuring", "expressions", "discretisation", "figures"}},
	{"Models", []string{"model", "mechanisms", "simulation", "recordings", "neuron", "neuroml", "published", "experiments", "export"}},
	{"Interfaces", []string{"cli", "python", "embedding", "sphinx", "javascript", "go"}},
	{"Background", []string{"performance", "differences", "architecture"}},
}

// place returns the part that a page is in, and its rank among all pages.
func place(name string) (title string, rank int) {
	for _, p := range parts {
		if i := slices.Index(p.pages, name); i >= 0 {
			return p.title, rank + i
		}
		rank += len(p.pages)
	}
	return parts[len(parts)-1].title, rank
}

// Read parses each page in a folder, and returns them in reading order.
func Read(docs fs.FS) ([]*Page, error) {
	names, err := fs.Glob(docs, "*.md")
	if err != nil {
		return nil, err
	}
	var pages []*Page
	for _, name := range names {
		source, err := fs.ReadFile(docs, name)
		if err != nil {
			return nil, err
		}
		page := Parse(strings.TrimSuffix(name, ".md"), source)
		if page.Title == "" || page.Name == "index" || page.Name == "search" {
			return nil, fmt.Errorf("%s: a page needs a # heading, and a name other than index and search", name)
		}
		pages = append(pages, page)
	}
	slices.SortStableFunc(pages, func(a, b *Page) int {
		_, i := place(a.Name)
		_, j := place(b.Name)
		return i - j
	})
	return pages, nil
}

// Build returns the manual's files by their paths in the site.
func Build(docsDir string) (map[string][]byte, error) { return build(os.DirFS(docsDir)) }

func build(docs fs.FS) (map[string][]byte, error) {
	pages, err := Read(docs)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{Folder + "/index.html": index(pages), Folder + "/search.html": searchPage(pages), Folder + "/search-index.js": searchIndex(pages)}
	for i, page := range pages {
		body, err := page.render()
		if err != nil {
			return nil, fmt.Errorf("%s.md: %w", page.Name, err)
		}
		files[Folder+"/"+page.Name+".html"] = layout(pages, page, body+neighbours(pages, i))
		for name, text := range page.figureFiles() {
			files[path.Join(Folder, page.Name, name)] = []byte(text)
		}
		// A missing file is for CheckLinks to report; it need not stop the site from being built.
		for _, link := range page.Links {
			if name, _, local := link.local(); local && fs.ValidPath(name) && path.Ext(name) != ".md" {
				if data, err := fs.ReadFile(docs, name); err == nil {
					files[Folder+"/"+name] = data
				}
			}
		}
	}
	return files, nil
}

// CheckLinks lists each link in the named Markdown files of a tree that leads to no file or
// no heading. It does not follow links to other sites.
func CheckLinks(tree fs.FS, names ...string) []error {
	var faults []error
	for _, name := range names {
		source, err := fs.ReadFile(tree, name)
		if err != nil {
			faults = append(faults, err)
		}
		for _, link := range Parse(name, source).Links {
			if cause := broken(tree, name, link); cause != "" {
				faults = append(faults, fmt.Errorf("%s:%d: the link %q %s", name, link.Line, link.Target, cause))
			}
		}
	}
	return faults
}

func broken(tree fs.FS, from string, link Link) (cause string) {
	name, fragment, local := link.local()
	if !local {
		return ""
	}
	target := from
	if name != "" {
		target = path.Join(path.Dir(from), name)
	}
	if _, err := fs.Stat(tree, target); err != nil {
		return "leads to no file"
	}
	if fragment == "" || path.Ext(target) != ".md" {
		return ""
	}
	source, _ := fs.ReadFile(tree, target) // an unreadable page has no headings
	if !slices.ContainsFunc(Parse(target, source).Headings, func(h Heading) bool { return h.ID == fragment }) {
		return "leads to no heading"
	}
	return ""
}
