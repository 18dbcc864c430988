package ui

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/vugu/vugu"
)

// A Patcher stands between Vugu's build and its renderer, which sends every
// node to the browser on every render. It leaves out the subtrees that have
// not changed, which is many times faster and keeps selections and open lists
// undisturbed. It relies on the renderer leaving the content of an element
// alone when it is given none.
type Patcher struct{ shown *node }

// A node is an element or text, with components and templates resolved.
type node struct {
	*vugu.VGNode
	children []*node
}

// maxAttribute keeps a value well inside the renderer's 16 KB buffer.
const maxAttribute = 4000

// Patch returns what the renderer must be given to bring the page up to date.
func (p *Patcher) Patch(results *vugu.BuildResults) *vugu.BuildResults {
	next := resolve(results, results.Out.Out[0], nil)[0]
	out, _ := difference(p.shown, next)
	p.shown = next
	return &vugu.BuildResults{Out: &vugu.BuildOut{Out: []*vugu.VGNode{out}}}
}

// resolve appends the nodes that n stands for. The renderer tells handlers
// apart by position, and only without templates is that the position in the DOM.
func resolve(results *vugu.BuildResults, n *vugu.VGNode, into []*node) []*node {
	switch {
	case n.IsComponent():
		return resolve(results, results.ResultFor(n.Component).Out[0], into)
	case n.Type == vugu.TextNode && strings.TrimSpace(n.Data) == "":
		return into
	}
	var children []*node
	for child := n.FirstChild; child != nil; child = child.NextSibling {
		children = resolve(results, child, children)
	}
	if n.IsTemplate() {
		return append(into, children...)
	}
	return append(into, &node{n, children})
}

// difference returns the part of next that must be rendered over old, and
// whether the two are the same.
func difference(old, next *node) (out *vugu.VGNode, same bool) {
	out = &vugu.VGNode{Type: next.Type, Data: next.Data, Attr: clipped(next.Attr)}
	if old == nil || old.Type != next.Type || old.Data != next.Data || hostID(old) != hostID(next) {
		old = &node{VGNode: &vugu.VGNode{InnerHTML: new("\x00")}} // nothing of it can be kept
	}
	sameHandlers := slices.EqualFunc(old.DOMEventHandlerSpecList, next.DOMEventHandlerSpecList,
		func(a, b vugu.DOMEventHandlerSpec) bool { return a.EventType == b.EventType })
	if sameHandlers {
		// The renderer holds the old list, and will not hear of the new if this node is left out.
		copy(old.DOMEventHandlerSpecList, next.DOMEventHandlerSpecList)
		next.DOMEventHandlerSpecList = old.DOMEventHandlerSpecList
	}
	out.DOMEventHandlerSpecList = next.DOMEventHandlerSpecList

	sameContent := html(old) == html(next) && len(old.children) == len(next.children)
	for i, child := range next.children {
		var before *node
		if i < len(old.children) {
			before = old.children[i]
		}
		rendered, same := difference(before, child)
		out.AppendChild(rendered)
		sameContent = sameContent && same
	}
	if sameContent {
		out.FirstChild, out.LastChild = nil, nil
	} else if len(next.children) == 0 && next.Type == vugu.ElementNode {
		out.InnerHTML = new(ascii(html(next)))
	}
	return out, old.Type == next.Type && sameHandlers && sameContent && slices.Equal(old.Attr, next.Attr)
}

func html(n *node) string {
	if n.InnerHTML == nil {
		return ""
	}
	return *n.InnerHTML
}

// hostID returns the ID of an element that other code fills, and otherwise "".
func hostID(n *node) string {
	id, host := "", false
	for _, a := range n.Attr {
		host = host || a.Key == "data-host"
		if a.Key == "id" {
			id = a.Val
		}
	}
	return when(host, id)
}

func clipped(attributes []vugu.VGAttribute) []vugu.VGAttribute {
	for i, a := range attributes {
		if len(a.Val) > maxAttribute {
			attributes[i].Val = strings.ToValidUTF8(a.Val[:maxAttribute-len("…")], "") + "…"
		}
	}
	return attributes
}

// ascii writes other characters as references, because the renderer cuts long
// markup at any byte, and would cut one in half.
func ascii(markup string) string {
	var out []byte
	for _, r := range markup {
		if r < utf8.RuneSelf {
			out = append(out, byte(r))
		} else {
			out = append(strconv.AppendInt(append(out, "&#"...), int64(r), 10), ';')
		}
	}
	return string(out)
}
