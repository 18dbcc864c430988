package workbench

import (
	"strings"
	"unicode/utf8"

	"cablescope/core/diag"
	"cablescope/internal/sexpr"
)

// An itemList is the text of a (decor …) or a (label-dict …). A form edits
// one item at a time, so the rest keeps its order, layout and comments.
type itemList struct {
	text  string
	items []item
	end   int // the offset of the list's closing parenthesis
}

// An item is one expression of the list.
type item struct {
	sexpr.Node
	start int // its offset in the text
}

// parseItems finds the list with the given head, which may be inside an
// (arbor-component …). An empty text is an empty list.
func parseItems(text, head string) (itemList, error) {
	if strings.TrimSpace(text) == "" {
		text = "(" + head + ")"
	}
	root, err := sexpr.Parse(text)
	if err != nil {
		return itemList{}, err
	}
	if args := root.Args(); root.Head() == "arbor-component" && len(args) > 0 {
		root = args[len(args)-1]
	}
	if root.Head() != head {
		return itemList{}, root.Errorf("syntax", "expected (%s …)", head)
	}
	at := cursor{text: text, line: 1, column: 1}
	list := itemList{text: text, end: at.moveTo(root) + len(root.Source) - 1}
	for _, node := range root.Args() {
		list.items = append(list.items, item{node, at.moveTo(node)})
	}
	return list, nil
}

// A cursor turns lines and columns, given in order, into offsets.
type cursor struct {
	text         string
	offset       int
	line, column int32
}

func (c *cursor) moveTo(n sexpr.Node) int {
	for c.line < n.Line || c.column < n.Column {
		r, size := utf8.DecodeRuneInString(c.text[c.offset:])
		if c.offset, c.column = c.offset+size, c.column+1; r == '\n' {
			c.line, c.column = c.line+1, 1
		}
	}
	return c.offset
}

// replace returns the text with item i replaced.
func (l itemList) replace(i int, source string) string {
	it := l.items[i]
	return l.text[:it.start] + source + l.text[it.start+len(it.Source):]
}

// remove returns the text without item i, or the line that it had to itself.
func (l itemList) remove(i int) string {
	it := l.items[i]
	before, after := strings.TrimRight(l.text[:it.start], " \t"), l.text[it.start+len(it.Source):]
	lastLine := strings.TrimSuffix(before, "\n")
	lastLine = lastLine[strings.LastIndexByte(lastLine, '\n')+1:]
	// What follows must not move up into a comment.
	if strings.HasPrefix(after, "\n") || !strings.Contains(lastLine, ";") {
		before = strings.TrimSuffix(before, "\n")
	}
	return before + after
}

// add returns the text with one more item, on a line of its own at the end.
func (l itemList) add(source string) string {
	return strings.TrimRight(l.text[:l.end], " \t\n") + "\n  " + source + l.text[l.end:]
}

// holds reports whether a position in the list's text lies in the item.
func (it item) holds(at diag.Pos) bool {
	first, last := int(it.Line), int(it.Line)+strings.Count(it.Source, "\n")
	if at.Line == first && at.Column > 0 {
		return at.Column >= int(it.Column) && (last > first || at.Column < int(it.Column)+utf8.RuneCountInString(it.Source))
	}
	return first <= at.Line && at.Line <= last
}

// expressionSource returns the one expression in a field's text, without the
// comments around it, which would swallow whatever it is put in front of.
func expressionSource(text string) (string, error) {
	node, err := sexpr.Parse(text)
	return node.Source, err
}
