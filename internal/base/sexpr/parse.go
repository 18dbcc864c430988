package sexpr

import (
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"cablescope/core/diag"
)

// MaxDepth is the deepest nesting of lists that is read. It lets every
// consumer of a [Node] recurse safely.
const MaxDepth = 200

// Parse reads text that holds exactly one expression. A comment runs from a
// semicolon to the end of its line.
func Parse(text string) (Node, error) {
	nodes, err := ParseAll(text)
	switch {
	case err != nil:
		return Node{}, err
	case len(nodes) == 0:
		return Node{}, diag.Errorf("syntax", diag.Pos{Line: 1, Column: 1}, "the expression is empty")
	case len(nodes) > 1:
		return Node{}, nodes[1].Errorf("syntax", "unexpected %s after the end of the expression", nodes[1].Brief())
	}
	return nodes[0], nil
}

// ParseAll reads any number of expressions.
func ParseAll(text string) ([]Node, error) {
	type opening struct{ offset, index int }
	var (
		s     = scanner{text: text, line: 1, column: 1}
		nodes []Node    // finished nodes, each unclosed list followed by its items so far
		open  []opening // the unclosed lists
	)
	for s.skipBlanks(); s.offset < len(text); s.skipBlanks() {
		n := Node{Line: s.line, Column: s.column, offset: int32(s.offset)}
		switch text[s.offset] {
		case '(':
			if len(open) == MaxDepth {
				return nil, n.Errorf("limit", "expressions may nest at most %d deep", MaxDepth)
			}
			open = append(open, opening{s.offset, len(nodes)})
			nodes = append(nodes, n)
			s.next()
		case ')':
			if len(open) == 0 {
				return nil, n.Errorf("syntax", "this ) closes nothing")
			}
			s.next()
			last := open[len(open)-1]
			list := &nodes[last.index]
			list.Source, list.Items = text[last.offset:s.offset], slices.Clone(nodes[last.index+1:])
			nodes, open = nodes[:last.index+1], open[:len(open)-1]
		default:
			if err := s.atom(&n); err != nil {
				return nil, err
			}
			nodes = append(nodes, n)
		}
	}
	if len(open) > 0 {
		return nil, nodes[open[len(open)-1].index].Errorf("syntax", "the text ends before this ( is closed")
	}
	return nodes, nil
}

// Heads yields the first atom of each list in a text, without building the lists. It stops at any fault.
func Heads(text string) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		s, opened := scanner{text: text, line: 1, column: 1}, false
		for s.skipBlanks(); s.offset < len(text); s.skipBlanks() {
			c, n := text[s.offset], Node{Line: s.line, Column: s.column}
			if c == '(' || c == ')' {
				s.next()
			} else if s.atom(&n) != nil || opened && !yield(n) {
				return
			}
			opened = c == '('
		}
	}
}

type scanner struct {
	text         string
	offset       int
	line, column int32
}

// peek returns the next character and its size in bytes.
func (s *scanner) peek() (rune, int) { return utf8.DecodeRuneInString(s.text[s.offset:]) }

func (s *scanner) next() rune {
	r, size := s.peek()
	s.offset += size
	s.column++
	if r == '\n' {
		s.line, s.column = s.line+1, 1
	}
	return r
}

func blank(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }

func (s *scanner) skipBlanks() {
	for comment := false; s.offset < len(s.text); s.next() {
		r, _ := s.peek()
		comment = r == ';' || comment && r != '\n' && r != '\r'
		if !comment && !blank(r) {
			return
		}
	}
}

// atom reads a string, number or symbol into n.
func (s *scanner) atom(n *Node) error {
	start := s.offset
	if s.next() == '"' {
		for s.offset < len(s.text) {
			switch s.next() {
			case '\\':
				s.next()
			case '"':
				n.Kind, n.Source = String, s.text[start:s.offset]
				return nil
			}
		}
		if strings.Contains(s.text, "”") {
			return n.Errorf("syntax", `the text ends before this string is closed; a curly quote (”) closes none, so type a straight one (")`)
		}
		return n.Errorf("syntax", "the text ends before this string is closed")
	}
	for ; s.offset < len(s.text); s.next() {
		if r, _ := s.peek(); r == '(' || r == ')' || r == '"' || r == ';' || blank(r) {
			break
		}
	}
	n.Kind, n.Source = Symbol, s.text[start:s.offset]
	if strings.HasPrefix(n.Source, "“") || strings.HasPrefix(n.Source, "”") || strings.HasPrefix(n.Source, "„") {
		return n.Errorf("syntax", `%s has a curly quote, as a word processor makes them; type a straight one (") in its place`, n.Brief())
	}
	if digits := strings.TrimLeft(n.Source, "+-."); digits == "" || digits[0] < '0' || digits[0] > '9' {
		return nil
	}
	value, err := strconv.ParseFloat(n.Source, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return n.Errorf("syntax", "the number %s is too large", n.Brief())
	case err != nil || strings.ContainsAny(n.Source, "_xX"):
		return n.Errorf("syntax", "%s is not a number", n.Brief())
	}
	n.Kind, n.Value = Number, value
	return nil
}
