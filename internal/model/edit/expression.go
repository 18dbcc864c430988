package edit

import (
	"cmp"
	"strings"

	"cablescope/core/label"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model/complete"
)

// ParseLabel reads an expression of any of the three kinds, trying likely first.
// The error is that of the kind which the text seems meant to be.
func ParseLabel(text string, likely Kind) (Kind, error) {
	parsers := map[Kind]func() error{
		Region: func() error { _, err := label.ParseRegion(text); return err },
		Locset: func() error { _, err := label.ParseLocset(text); return err },
		Scale:  func() error { _, err := label.ParseScale(text); return err },
	}
	guess := cmp.Or(Kind(complete.GrammarOf(text)), likely, Region)
	for _, kind := range []Kind{guess, Region, Locset, Scale} {
		if parsers[kind]() == nil {
			return kind, nil
		}
	}
	return guess, parsers[guess]()
}

// BareName returns the name, if the text is one in quotes.
func BareName(text string) (string, bool) {
	node, err := sexpr.Parse(text)
	return node.Text(), err == nil && node.Kind == sexpr.String
}

// ExpressionSource returns the one expression in a field's text, without the
// comments around it, which would swallow whatever it is put in front of.
func ExpressionSource(text string) (string, error) {
	node, err := sexpr.Parse(text)
	return node.Source, err
}

// ShortExpression writes a reference to a label as the name alone.
func ShortExpression(text string) string {
	for _, prefix := range []string{`(region "`, `(locset "`} {
		if name, ok := strings.CutPrefix(text, prefix); ok {
			return strings.TrimSuffix(name, `")`)
		}
	}
	return text
}
