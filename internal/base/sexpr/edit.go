package sexpr

import (
	"strings"
	"unicode/utf8"

	"cablescope/core/diag"
)

// span returns the offsets of a node's first byte and of the byte after its last.
func (n Node) span() (start, end int) { return int(n.offset), int(n.offset) + len(n.Source) }

// Replace returns the text that n was parsed from, with source in n's place.
func Replace(text string, n Node, source string) string {
	start, end := n.span()
	return text[:start] + source + text[end:]
}

// Remove returns the text that n was parsed from, without n or the line that
// it had to itself.
func Remove(text string, n Node) string {
	start, end := n.span()
	before, after := strings.TrimRight(text[:start], " \t"), text[end:]
	lastLine := strings.TrimSuffix(before, "\n")
	lastLine = lastLine[strings.LastIndexByte(lastLine, '\n')+1:]
	// What follows must not move up into a comment.
	if strings.HasPrefix(after, "\n") || !strings.Contains(lastLine, ";") {
		before = strings.TrimSuffix(before, "\n")
	}
	return before + after
}

// Append returns the text that a list was parsed from, with source as the
// list's last item, on a line of its own.
func Append(text string, list Node, source string) string {
	_, end := list.span()
	return strings.TrimRight(text[:end-1], " \t\n") + "\n  " + source + text[end-1:]
}

// Rewrite returns the source of n with some of its parts replaced. It offers
// each node to change, outermost first, and looks inside those that are declined.
func Rewrite(n Node, change func(Node) (source string, changed bool)) string {
	if source, changed := change(n); changed {
		return source
	}
	var out strings.Builder
	done := 0 // bytes of n.Source
	for _, item := range n.Items {
		start := int(item.offset - n.offset)
		out.WriteString(n.Source[done:start])
		out.WriteString(Rewrite(item, change))
		done = start + len(item.Source)
	}
	return out.String() + n.Source[done:]
}

// Holds reports whether a position in the text lies in the node. A position
// with no column stands for its whole line.
func (n Node) Holds(at diag.Pos) bool {
	first, last := int(n.Line), int(n.Line)+strings.Count(n.Source, "\n")
	if at.Line == first && at.Column > 0 {
		return at.Column >= int(n.Column) && (last > first || at.Column < int(n.Column)+utf8.RuneCountInString(n.Source))
	}
	return first <= at.Line && at.Line <= last
}
