// Package edit changes the decor and the labels of a model document one item at
// a time, and keeps what refers to those items in step. Forms, sweeps and the
// opener all edit through it, so that one change has one meaning.
package edit

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/internal/base/sexpr"
)

// The heads of the lists that a document holds as text.
const (
	DecorHead  = "decor"
	LabelsHead = "label-dict"
)

// A List is the text of a (decor …) or a (label-dict …), with its items. Each
// edit returns a new text, in which the rest keeps its order, layout and comments.
type List struct {
	Text  string
	Items []sexpr.Node
	node  sexpr.Node
}

// Find returns the lists with the given head among nodes, whether they are bare
// or inside an ACC component or cell.
func Find(head string, nodes ...sexpr.Node) (lists []sexpr.Node) {
	for _, n := range nodes {
		switch n.Head() {
		case head:
			lists = append(lists, n)
		case "arbor-component", "cable-cell":
			lists = append(lists, Find(head, n.Args()...)...)
		}
	}
	return lists
}

// ParseList reads the list with the given head. An empty text is an empty list.
func ParseList(text, head string) (List, error) {
	if strings.TrimSpace(text) == "" {
		text = "(" + head + ")"
	}
	root, err := sexpr.Parse(text)
	if err != nil {
		return List{}, err
	}
	lists := Find(head, root)
	if len(lists) != 1 {
		return List{}, root.Errorf("syntax", "expected (%s …)", head)
	}
	return List{text, lists[0].Args(), lists[0]}, nil
}

// Replace returns the text with item i replaced.
func (l List) Replace(i int, source string) string { return sexpr.Replace(l.Text, l.Items[i], source) }

// Remove returns the text without item i.
func (l List) Remove(i int) string { return sexpr.Remove(l.Text, l.Items[i]) }

// Add returns the text with one more item, at the end.
func (l List) Add(source string) string { return sexpr.Append(l.Text, l.node, source) }

// FreshName returns stem, or else the first of stem2, stem3 … that is not taken.
func FreshName(stem string, taken []string) string {
	name := stem
	for n := 2; slices.Contains(taken, name); n++ {
		name = fmt.Sprintf("%s%d", stem, n)
	}
	return name
}
