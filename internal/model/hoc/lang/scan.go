package lang

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"cablescope/internal/base/numeral"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	endOfLine
	word
	numberToken
	quoted
	argument // text is "", "s", "o" or "&", and then the number or the name of a local
	operator
)

type token struct {
	kind  tokenKind
	text  string
	value float64
	line  int
}

// A Source is a text that is being read: as statements, as numbers, or as both in turn.
type Source struct {
	Name    string
	Text    string
	Offset  int
	Library bool // a fault in it is reported where the user's script called it
	line    int  // lines before Offset
}

func isLetter(c byte) bool { return c == '_' || c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }

func (s *Source) rest() string { return s.Text[s.Offset:] }

func (s *Source) advance(n int) string {
	taken := s.rest()[:n]
	s.Offset, s.line = s.Offset+n, s.line+strings.Count(taken, "\n")
	return taken
}

// Line reads the rest of the current line, with its newline. It is "" at the end of the text.
func (s *Source) Line() string {
	n := strings.IndexByte(s.rest(), '\n') + 1
	if n == 0 {
		n = len(s.rest())
	}
	return s.advance(n)
}

// Word reads up to the next white space, and the white space after that.
func (s *Source) Word() string {
	const space = " \t\r\n\f\v"
	skip := func() { s.advance(len(s.rest()) - len(strings.TrimLeft(s.rest(), space))) }
	skip()
	n := strings.IndexAny(s.rest(), space)
	if n < 0 {
		n = len(s.rest())
	}
	defer skip()
	return s.advance(n)
}

// Number reads the next word that starts with a number, as fscan does.
func (s *Source) Number() (float64, bool) {
	for w := s.Word(); w != ""; w = s.Word() {
		if x, n := leadingNumber(w); n > 0 {
			return x, true
		}
	}
	return 0, false
}

// leadingNumber parses the decimal number at the start of a text, and returns its length, or 0.
func leadingNumber(s string) (x float64, n int) {
	if s != "" && (s[0] == '+' || s[0] == '-') {
		n++
	}
	if !startsNumber(s[n:]) {
		return 0, 0
	}
	n += numeral.Length(s[n:])
	x, _ = strconv.ParseFloat(s[:n], 64) // too large a number is infinite
	return x, n
}

func startsNumber(s string) bool {
	s = strings.TrimPrefix(s, ".")
	return s != "" && isDigit(s[0])
}

// skipBlanks passes spaces, comments and escaped newlines.
func (p *parser) skipBlanks() {
	for s := p.source; s.Offset < len(s.Text); {
		switch rest := s.rest(); {
		case rest[0] != '\n' && (rest[0] <= ' ' || rest[0] == 0x7f):
			s.Offset++
		case strings.HasPrefix(rest, "\u00a0"):
			s.advance(2)
		case rest[0] == '\\' && strings.HasPrefix(strings.TrimLeft(rest[1:], " \t\r"), "\n"):
			s.Line()
		case strings.HasPrefix(rest, "//"):
			comment, _, _ := strings.Cut(rest, "\n")
			s.Offset += len(comment)
		case strings.HasPrefix(rest, "/*"):
			end := strings.Index(rest[2:], "*/")
			if end < 0 {
				p.token.line = s.line + 1
				p.failf("this comment is never closed")
			}
			s.advance(end + 4)
		default:
			return
		}
	}
}

var operators = []string{"==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/="}

// next reads one token. After a newline it reads nothing more, so that a
// statement may take what follows it as data.
func (p *parser) next() {
	p.skipBlanks()
	s := p.source
	rest, n := s.rest(), 1
	p.token = token{line: s.line + 1}
	t := &p.token
	name := func() {
		for n < len(rest) && (isLetter(rest[n]) || isDigit(rest[n])) {
			n++
		}
	}
	switch {
	case rest == "":
		return
	case rest[0] == '\n':
		t.kind = endOfLine
		s.line++
	case isLetter(rest[0]):
		name()
		t.kind, t.text = word, rest[:n]
	case startsNumber(rest):
		t.value, n = leadingNumber(rest)
		t.kind, t.text = numberToken, rest[:n]
	case rest[0] == '"':
		t.kind, t.text = quoted, p.quoted()
		return
	case rest[0] == '$':
		if strings.HasPrefix(rest, "$&") {
			n++
		}
		name()
		t.kind, t.text = argument, rest[1:n]
	default:
		_, n = utf8.DecodeRuneInString(rest)
		for _, op := range operators {
			if strings.HasPrefix(rest, op) {
				n = 2
			}
		}
		t.kind, t.text = operator, rest[:n]
	}
	s.Offset += n
}

func (p *parser) quoted() string {
	var text strings.Builder
	rest := p.source.rest()
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		c := rest[i]
		if c == '"' {
			p.source.advance(i + 1)
			return text.String()
		}
		if c == '\\' && i+1 < len(rest) {
			i++
			if c = rest[i]; c == '\n' {
				continue
			} else if k := strings.IndexByte("ntrbf", c); k >= 0 {
				c = "\n\t\r\b\f"[k]
			}
		}
		text.WriteByte(c)
	}
	p.failf("this string has no closing quote")
	return ""
}
