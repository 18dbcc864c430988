package nmodl

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/numeral"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	nameToken
	numberToken
	stringToken
	verbatimToken // its text is the C between the keywords
	markToken     // an operator or a bracket
)

// A pos is a line and a column, each from 1.
type pos struct {
	line, column int
	file         string // if it is an included one
}

type token struct {
	kind  tokenKind
	text  string
	value float64 // of a number
	at    pos
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the file"
	} else if t.kind == verbatimToken {
		return "VERBATIM"
	}
	return quote(t.text)
}

// quote gives text in quotation marks, cut to a length that suits a message.
func quote(text string) string { return strconv.Quote(diaglog.Clip(text, 60)) }

// fail abandons the translation. Source.catch recovers the diagnostic.
func fail(code string, at pos, format string, args ...any) {
	panic(diag.Errorf(code, diag.Pos{File: at.file, Line: at.line, Column: at.column}, format, args...))
}

// The codes of this package's diagnostics.
const (
	codeSyntax      = "nmodl-syntax"
	codeUnsupported = "nmodl-unsupported"
	codeName        = "nmodl-name"
	codeMeaning     = "nmodl-meaning"
	codeInclude     = "nmodl-include"
	codeIgnored     = "nmodl-ignored"
	codeLimit       = "nmodl-limit"
)

// CodeConventions marks a warning that NEURON would give another result.
const CodeConventions = "conventions"

// marks lists the operators and brackets, each before any that begins it.
var marks = []string{
	"<->", "<<", "->", "<=", ">=", "==", "!=", "&&", "||",
	"{", "}", "(", ")", "[", "]", ",", "+", "-", "*", "/", "^", "<", ">", "=", "!", "~", "'",
}

type scanner struct {
	src       string
	path      string // of an included file
	offset    int
	line      int
	lineStart int
	title     string   // the text after TITLE
	header    []string // the comment lines that come before any code
	inC       bool     // whether the text is that of a VERBATIM block
	begun     bool     // whether there has been a token
}

func (s *scanner) here() pos { return pos{s.line, s.offset - s.lineStart + 1, s.path} }

// advance moves on by n bytes, counting lines.
func (s *scanner) advance(n int) {
	for end := s.offset + n; s.offset < end; s.offset++ {
		if s.src[s.offset] == '\n' {
			s.line, s.lineStart = s.line+1, s.offset+1
		}
	}
}

func (s *scanner) restOfLine() string {
	text, _, _ := strings.Cut(s.src[s.offset:], "\n")
	s.offset += len(text)
	return text
}

func isLetter(c byte) bool { return c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }

// nameLength gives the length of the name that text starts with, or 0.
func nameLength(text string) int {
	n := 0
	for n < len(text) && (isLetter(text[n]) || n > 0 && isDigit(text[n])) {
		n++
	}
	return n
}

// IsName reports whether text is an NMODL identifier.
func IsName(text string) bool { return text != "" && nameLength(text) == len(text) }

// skip passes over spaces, comments and the title.
func (s *scanner) skip() {
	for s.offset < len(s.src) {
		rest := s.src[s.offset:]
		switch word := rest[:nameLength(rest)]; {
		case rest[0] == ':' || rest[0] == '?':
			if line := s.restOfLine(); !s.begun {
				s.header = append(s.header, strings.TrimSpace(line[1:]))
			}
		case word == "TITLE":
			s.title = strings.TrimSpace(s.restOfLine()[len(word):])
		case word == "COMMENT":
			end := strings.Index(rest, "ENDCOMMENT")
			if end < 0 {
				fail(codeSyntax, s.here(), "COMMENT has no ENDCOMMENT")
			}
			s.advance(end + len("ENDCOMMENT"))
		default:
			r, size := utf8.DecodeRuneInString(rest)
			// Besides ASCII spaces: DOS's end-of-file mark, a no-break space and a byte order mark.
			if !strings.ContainsRune(" \t\r\n\f\v\x1a\u00a0\ufeff", r) {
				return
			}
			s.advance(size)
		}
	}
}

func (s *scanner) scan() token {
	s.skip()
	s.begun = true
	t, rest := token{at: s.here()}, s.src[s.offset:]
	switch {
	case rest == "":
	case rest[:nameLength(rest)] == "VERBATIM":
		end := strings.Index(rest, "ENDVERBATIM")
		if end < 0 {
			fail(codeSyntax, t.at, "VERBATIM has no ENDVERBATIM")
		}
		s.advance(end + len("ENDVERBATIM"))
		return token{kind: verbatimToken, text: " " + rest[len("VERBATIM"):end], at: t.at} // the space keeps it from matching a keyword
	case isLetter(rest[0]):
		t.kind, t.text = nameToken, rest[:nameLength(rest)]
		if len(t.text) > maxName {
			fail(codeLimit, t.at, "the name %s is longer than the limit of %d characters", t, maxName)
		}
	case isDigit(rest[0]) || len(rest) > 1 && rest[0] == '.' && isDigit(rest[1]):
		t.kind, t.text = numberToken, rest[:numeral.Length(rest)]
		var err error
		if t.value, err = strconv.ParseFloat(t.text, 64); err != nil {
			fail(codeSyntax, t.at, "the number %s is too large", t)
		}
		if after := rest[len(t.text):]; strings.HasPrefix(after, ".") {
			fail(codeSyntax, t.at, "the number %s is followed by another decimal point", t)
		}
	case rest[0] == '"':
		t.kind, t.text = stringToken, s.quoted(rest)
	default:
		t.kind, t.text = markToken, s.mark(rest)
	}
	s.advance(len(t.text))
	return t
}

func (s *scanner) mark(rest string) string {
	for _, mark := range marks {
		if strings.HasPrefix(rest, mark) {
			return mark
		}
	}
	if s.inC && rest[0] == ';' {
		return ";"
	}
	r, _ := utf8.DecodeRuneInString(rest)
	fail(codeSyntax, s.here(), "unexpected character %q", r)
	return ""
}

func (s *scanner) quoted(rest string) string {
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		switch rest[i] {
		case '\\':
			i++
		case '"':
			return rest[:i+1]
		}
	}
	fail(codeSyntax, s.here(), "the string has no closing quotation mark")
	return ""
}

// unit reads up to the bracket that closes the one just scanned. A unit is
// free text, so it is not split into tokens.
func (s *scanner) unit(open pos) string {
	rest, depth := s.src[s.offset:], 1
	for i := 0; i < len(rest) && rest[i] != '\n'; i++ {
		switch rest[i] {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				s.offset += i + 1
				return strings.TrimSpace(rest[:i])
			}
		}
	}
	fail(codeSyntax, open, "the unit has no closing bracket on its line")
	return ""
}
