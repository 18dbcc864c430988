package param

import (
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
)

// A text is an s-expression in the document, with the way to replace it.
type text struct {
	content string
	store   func(doc *model.Document, content string)
}

// forms parses the text, and returns the items of each form with that head,
// whether it is bare or inside an ACC component.
func (t text) forms(name, head string) ([]sexpr.Node, error) {
	nodes, err := sexpr.ParseAll(t.content)
	var items []sexpr.Node
	for _, list := range edit.Find(head, nodes...) {
		items = append(items, list.Args()...)
	}
	return items, diag.At(diag.Pos{File: name}, err)
}

// replace stores the text with one node written anew.
func (t text) replace(doc *model.Document, n sexpr.Node, source string) {
	t.store(doc, sexpr.Replace(t.content, n, source))
}

// number adds a node, if it is a number.
func (f *finder) number(t text, n sexpr.Node, it item, unit string) {
	if n.Kind == sexpr.Number {
		f.add(it, unit, n.Value, false, func(doc *model.Document, value float64) error {
			t.replace(doc, n, sexpr.Float(value))
			return nil
		})
	}
}

// expression adds the numbers of a region, locset, scale or policy, counted from 1.
// It passes over those that identify something, such as a tag or a branch.
func (f *finder) expression(t text, root sexpr.Node, it item) {
	count := 0
	var walk func(sexpr.Node)
	walk = func(n sexpr.Node) {
		for i, arg := range n.Args() {
			if arg.Kind == sexpr.Number && (i > 0 || !startsWithID[n.Head()]) {
				count++
				f.number(t, arg, it.and(strconv.Itoa(count)), expressionUnit(n))
			}
			walk(arg)
		}
	}
	walk(sexpr.Node{Items: []sexpr.Node{{}, root}})
}

var startsWithID = map[string]bool{"tag": true, "branch": true, "segment": true, "cable": true, "location": true}

func expressionUnit(n sexpr.Node) string {
	head := n.Head()
	if unit := n.Child(2); strings.HasSuffix(head, "max-extent") && unit.Kind == sexpr.Symbol {
		return unit.Source
	}
	for _, part := range []string{"max-extent", "-interval", "-translate", "radius-", "z-dist"} {
		if strings.Contains(head, part) {
			return "µm"
		}
	}
	return ""
}

// findInLabels adds the numbers in the label dictionary and the CV policy.
func (f *finder) findInLabels() error {
	policy := text{f.doc.CVPolicy, func(doc *model.Document, content string) { doc.CVPolicy = content }}
	nodes, err := sexpr.ParseAll(policy.content)
	if err != nil {
		return diag.At(diag.Pos{File: "cv_policy"}, err)
	}
	f.expression(policy, sexpr.Node{Items: append([]sexpr.Node{{}}, nodes...)}, item{"cv_policy"})

	name, content, err := f.doc.Read(f.Files, f.doc.Labels, "labels")
	if err != nil {
		return err
	}
	labels := text{content, func(doc *model.Document, content string) { doc.Labels = edited(doc.Labels, content) }}
	definitions, err := labels.forms(name, edit.LabelsHead)
	for _, d := range definitions {
		f.expression(labels, d.Child(2), f.unique(item{"labels", d.Child(1).Text()}))
	}
	return err
}

// edited returns a source with other content. It keeps the name that messages use.
func edited(s model.Source, content string) model.Source {
	if s.File != "" {
		s.Name, s.File = s.File, ""
	}
	s.Text = content
	return s
}
