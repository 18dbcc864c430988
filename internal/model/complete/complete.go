// Package complete suggests how to go on with a region, locset, scale or
// policy that is half typed.
package complete

import (
	"slices"
	"strings"

	"cablescope/internal/base/sexpr"
)

// Limit is the most suggestions that [At] returns.
const Limit = 8

// Names holds the defined labels of each grammar.
type Names map[Grammar][]string

// A Suggestion is one way to go on.
type Suggestion struct {
	Label, Help string
	Text        string // the whole text once the suggestion is taken
	Caret       int    // a byte offset in Text
}

// A call is a list that is still open at the caret.
type call struct {
	head  string
	items int // complete items so far, the head included
}

// A place describes the word that ends at the caret.
type place struct {
	calls  []call
	start  int // of the word, or of its opening quote
	quoted bool
}

// At returns suggestions for the word that ends at the caret, a byte offset.
func At(grammar Grammar, names Names, text string, caret int) []Suggestion {
	p := scan(text[:caret])
	before, word, after := text[:p.start], text[p.start:caret], text[caret:]
	opened := !p.quoted && len(p.calls) > 0 && p.calls[len(p.calls)-1].items == 0
	if opened {
		p.calls = p.calls[:len(p.calls)-1]
	}
	wanted, nameOnly := p.wanted(grammar)
	var out []Suggestion
	if !opened {
		out = suggestNames(wanted, names, before, word, after)
	}
	if !p.quoted && !nameOnly {
		out = append(out, suggestShapes(wanted, before, word, after, opened)...)
	}
	out = slices.DeleteFunc(out, func(s Suggestion) bool { return s.Text == text })
	return out[:min(len(out), Limit)]
}

// GrammarOf returns the grammar of the first form in a text that belongs to
// only one, which is that of the whole unless the text is mistaken.
func GrammarOf(text string) Grammar {
	for _, piece := range strings.Split(text, "(")[1:] {
		head := strings.FieldsFunc(piece, func(r rune) bool { return strings.ContainsRune(delimiters, r) })
		if i := slices.IndexFunc(shapes, func(s shape) bool { return len(head) > 0 && s.name == head[0] }); i >= 0 && shapes[i].name != "join" {
			if shapes[i].grammar != Policy {
				return shapes[i].grammar
			}
		}
	}
	return NoGrammar
}

func scan(text string) place {
	var p place
	endItem := func(end int) {
		if n := len(p.calls); n > 0 && end > p.start {
			if p.calls[n-1].items == 0 {
				p.calls[n-1].head = text[p.start:end]
			}
			p.calls[n-1].items++
		}
	}
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case p.quoted && c == '\\':
			i++
		case c == '"':
			p.quoted = !p.quoted
		case p.quoted:
		case strings.IndexByte(delimiters, c) >= 0:
			endItem(i)
			if c == '(' {
				p.calls = append(p.calls, call{})
			} else if c == ')' && len(p.calls) > 0 {
				p.calls = p.calls[:len(p.calls)-1]
				p.start = i
				endItem(i + 1)
			}
			p.start = i + 1
		}
	}
	if len(p.calls) == 0 && strings.TrimSpace(text[:p.start]) != "" {
		p.calls = []call{{items: 1}} // the expression has ended; nothing may follow
	}
	return p
}

const delimiters = "() \t\n"

// wanted follows the open lists inwards to find what may stand at the caret.
func (p place) wanted(grammar Grammar) (grammars []Grammar, nameOnly bool) {
	grammars = []Grammar{grammar}
	if grammar == Label {
		grammars = []Grammar{Region, Locset, Scale}
	}
	for _, c := range p.calls {
		var inner []Grammar
		for _, s := range shapes {
			if s.name == c.head && slices.Contains(grammars, s.grammar) {
				var more []Grammar
				more, nameOnly = s.wants(c.items - 1)
				inner = append(inner, more...)
			}
		}
		grammars = inner
	}
	return grammars, nameOnly
}

func suggestNames(wanted []Grammar, names Names, before, word, after string) []Suggestion {
	prefix, quoted := strings.CutPrefix(word, `"`)
	if end := strings.IndexAny(after, `"()`); quoted && end >= 0 && after[end] == '"' {
		after = after[end+1:]
	}
	var out []Suggestion
	for _, grammar := range wanted {
		for _, name := range names[grammar] {
			if len(out) < Limit && strings.HasPrefix(strings.ToLower(name), strings.ToLower(prefix)) {
				text := before + sexpr.Quote(name)
				out = append(out, Suggestion{sexpr.Quote(name), "label", text + after, len(text)})
			}
		}
	}
	return out
}

func suggestShapes(wanted []Grammar, before, word, after string, opened bool) []Suggestion {
	after = strings.TrimLeftFunc(after, func(r rune) bool { return !strings.ContainsRune(delimiters, r) })
	hasArguments := opened && strings.HasPrefix(strings.TrimSpace(after), "(") ||
		opened && strings.HasPrefix(after, " ") && strings.Count(before+after, "(") <= strings.Count(before+after, ")")
	var starts, contains []Suggestion
	for _, s := range shapes {
		if !slices.Contains(wanted, s.grammar) || !strings.Contains(s.name, word) {
			continue
		}
		whole := "(" + strings.TrimSpace(s.name+" "+s.example) + ")"
		text, rest := before+whole, after
		switch {
		case hasArguments:
			text = before + s.name
		case opened:
			text = before + whole[1:]
			if strings.Count(text+rest, ")") > strings.Count(text+rest, "(") {
				rest = strings.TrimPrefix(rest, ")")
			}
		}
		if suggestion := (Suggestion{whole, s.help, text + rest, len(text)}); strings.HasPrefix(s.name, word) {
			starts = append(starts, suggestion)
		} else {
			contains = append(contains, suggestion)
		}
	}
	return append(starts, contains...)
}
