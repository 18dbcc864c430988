package asc

import (
	"strings"

	"cablescope/core/diag"
)

// A scanner yields the tokens of a file: the marks ( ) < > and |, quoted
// strings, and words. Commas count as white space.
type scanner struct {
	source   string
	offset   int
	line     int
	token    string   // the last one read; "" at the end, or after a fault
	comments []string // those before the first token
	err      error
}

func (s *scanner) failf(code string, line int, format string, args ...any) {
	if s.err == nil {
		s.err = diag.Errorf(code, diag.Pos{Line: line}, format, args...)
	}
	s.offset, s.token = len(s.source), ""
}

var endsWord = [256]bool{'(': true, ')': true, '<': true, '>': true, '|': true, ';': true, '"': true}

func (s *scanner) next() string {
	s.skipBlanks()
	text, start := s.source, s.offset
	end := min(start+1, len(text))
	switch {
	case start == len(text):
	case text[start] == '"':
		// There are no escapes: a string may be a Windows path.
		length := strings.IndexByte(text[end:], '"')
		if length < 0 {
			s.failf("file-truncated", s.line, "the file ends before this string is closed; it may be cut short")
			return ""
		}
		end += length + 1
		s.line += strings.Count(text[start:end], "\n")
	case !endsWord[text[start]]:
		for end < len(text) && text[end] > ' ' && !endsWord[text[end]] {
			end++
		}
	}
	s.offset, s.token = end, strings.TrimRight(text[start:end], ",")
	return s.token
}

func (s *scanner) skipBlanks() {
	const maxComments = 1000
	for ; s.offset < len(s.source); s.offset++ {
		switch c := s.source[s.offset]; {
		case c == '\n':
			s.line++
		case c == ';':
			comment, _, _ := strings.Cut(s.source[s.offset+1:], "\n")
			s.offset += len(comment)
			if comment = strings.TrimSpace(comment); s.token == "" && comment != "" && len(s.comments) < maxComments {
				s.comments = append(s.comments, strings.Clone(comment))
			}
		case c > ' ' && c != ',':
			return
		}
	}
}

// skip reads to the end of a list that opened on line, from the current token.
func (s *scanner) skip(line int) {
	for depth := 1; ; s.next() {
		switch s.token {
		case "":
			s.unclosed(line)
			return
		case "(":
			if depth++; depth > MaxDepth {
				s.tooDeep()
			}
		case ")":
			if depth--; depth == 0 {
				return
			}
		}
	}
}

func (s *scanner) unclosed(line int) {
	s.failf("file-truncated", line, "the file ends before this block is closed; it may be cut short")
}

func (s *scanner) tooDeep() {
	s.failf("limit", s.line, "blocks may nest at most %d deep", MaxDepth)
}
