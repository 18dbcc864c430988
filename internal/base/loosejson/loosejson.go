// Package loosejson reads JSON as people type it. It accepts what has only one meaning,
// and explains the rest in words.
package loosejson

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Tidy returns strict JSON for a text with comments, trailing commas, odd spaces, or single
// backslashes in the value of a "file". Every character keeps its line and column.
func Tidy(source string) (strict string, commented bool) {
	out := make([]byte, 0, len(source))
	comma, key := -1, "" // where a comma is that nothing has followed yet; the last string
	for rest := source; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		if n := commentLength(rest); n > 0 {
			out, size, commented = append(out, strings.Map(blankOut, rest[:n])...), n, true
		} else if unicode.IsSpace(r) || r == '\u200b' {
			out = append(out, byte(blankOut(r)))
		} else if r == '"' {
			isPath := key == `"file"` && bytes.HasSuffix(bytes.TrimSpace(out), []byte(":"))
			size = stringLength(rest)
			if comma, key = -1, rest[:size]; isPath {
				out = append(out, pathWithSlashes(key)...)
			} else {
				out = append(out, key...)
			}
		} else {
			if (r == '}' || r == ']') && comma >= 0 {
				out[comma] = ' '
			}
			if comma = -1; r == ',' && !bytes.ContainsAny(lastByte(out), "{[,:") {
				comma = len(out)
			}
			out = append(out, rest[:size]...)
		}
		rest = rest[size:]
	}
	return string(out), commented
}

func lastByte(text []byte) []byte {
	text = bytes.TrimRight(text, " \n")
	return text[max(0, len(text)-1):]
}

func blankOut(r rune) rune {
	if r == '\n' {
		return r
	}
	return ' '
}

// commentLength returns the length of the comment that a text starts with, or 0.
func commentLength(text string) int {
	switch {
	case strings.HasPrefix(text, "//"), strings.HasPrefix(text, "#"):
		line, _, _ := strings.Cut(text, "\n")
		return len(line)
	case strings.HasPrefix(text, "/*"):
		if inside, _, closed := strings.Cut(text[2:], "*/"); closed {
			return len(inside) + 4
		}
		return len(text) // which then ends too soon, if anything was to follow
	}
	return 0
}

// StartsObject reports whether a text opens an object, after any comments.
func StartsObject(text string) bool {
	for {
		text = strings.TrimLeft(text, "\ufeff \t\r\n")
		n := commentLength(text)
		if n == 0 {
			return strings.HasPrefix(text, "{")
		}
		text = text[n:]
	}
}

// stringLength returns the length of the string that a text starts with. One that is not closed ends with its line.
func stringLength(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		case '\n':
			return i
		}
	}
	return len(text)
}

// pathWithSlashes turns the single backslashes of a Windows path into slashes. No path
// holds a tab or a new line, so \t and \n start names here. The other escapes keep their meaning.
func pathWithSlashes(quoted string) []byte {
	path := []byte(quoted)
	for i := 0; i+1 < len(path); i++ {
		switch next := path[i+1]; {
		case path[i] != '\\':
		case next == '\\' || next == '/' || next == '"':
			i++
		case next != 'u' || len(path) < i+6 || len(bytes.Trim(path[i+2:i+6], "0123456789abcdefABCDEF")) > 0:
			path[i] = '/'
		}
	}
	return path
}

const curlyQuotes = "“”„‘’"

// Explain returns the offset of a fault in the source, and its cause and remedy.
func Explain(source string, err *json.SyntaxError) (offset int, message string) {
	offset = max(0, min(int(err.Offset), len(source))-1)
	for offset > 0 && !utf8.RuneStart(source[offset]) {
		offset--
	}
	found, size := utf8.DecodeRuneInString(source[offset:])
	is := func(context string) bool { return strings.Contains(err.Error(), context) }
	// A curly quote that was meant to close a string is noticed only further on in its line.
	line := strings.LastIndexByte(source[:offset], '\n') + 1
	if strings.ContainsRune(curlyQuotes, found) {
		line = offset
	}
	if i := strings.IndexAny(source[line:offset+size], curlyQuotes); i >= 0 && !is("escape") && !is("unexpected end") {
		quote, _ := utf8.DecodeRuneInString(source[line+i:])
		return line + i, fmt.Sprintf(`%c is a curly quote, as a word processor makes them; type a straight one (") in its place`, quote)
	}
	start := strings.LastIndexFunc(source[:offset], func(r rune) bool { return strings.ContainsRune(" \n,:[]{}\"", r) }) + 1
	word := source[start:]
	if end := strings.IndexAny(word, " \n,:[]{}\""); end >= 0 {
		word = word[:end]
	}
	switch {
	case is("unexpected end"):
		return len(source), "the text ends before the document does"
	case is("exceeded max depth"):
		return offset, "the brackets are nested too deep"
	case is("in string literal") && found == '\n':
		return offset, `the string is not closed on its line; close it with ", or write \n for a new line inside it`
	case is("in string literal"):
		return offset, "a string cannot hold a tab or another control character; type a space"
	case is("escape"):
		return offset, `a backslash in a string must be doubled, as \\`
	case found == '\'':
		return offset, `a string needs double quotes ("), not single ones`
	case found == '−' || found == '–':
		return offset, fmt.Sprintf("%c is a typographic dash; type a plain minus (-) in its place", found)
	case is("after object key:value pair") || is("after array element"):
		if strings.ContainsRune("]}", found) {
			return offset, fmt.Sprintf("this %c does not match the bracket that is open", found)
		} else if start < offset || unicode.IsLetter(found) && !strings.HasSuffix(source[:offset], `"`) {
			return start, fmt.Sprintf("%.20q cannot stand here; write a number with no unit and no leading zero, and put a comma between items", word)
		} else if strings.HasSuffix(source[:offset], `"`) && found != '"' {
			return offset - 1, `this quote ends the string too soon; inside a string, write \"`
		}
		return offset, "a comma is missing before this"
	case is("after object key"):
		return offset, "a colon is missing after the key"
	case is("beginning of object key") && unicode.IsDigit(found):
		return offset, "a key is expected here; a number takes a decimal point, not a comma"
	case is("beginning of object key"):
		return offset, "a key in double quotes is expected here"
	case is("after top-level value"):
		return offset, "there is more text after the end of the document"
	case word == "":
		return offset, "a value is missing here"
	}
	return start, fmt.Sprintf("%.20q is no value; write a number such as 0.5, a string in double quotes, true, false or null", word)
}
