// Package sexpr reads the s-expressions of labels, policies and ACC files, and
// edits them in place, so that the text around an edit keeps its layout and comments.
package sexpr

import (
	"math"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
)

// Kind tells what a [Node] is.
type Kind uint8

// The kinds of node.
const (
	List Kind = iota
	Symbol
	String
	Number
)

// A Node is an atom or a list, with its place in the source.
type Node struct {
	Kind         Kind
	Line, Column int32
	offset       int32   // in bytes, from the start of the text
	Source       string  // the node exactly as written
	Value        float64 // of a Number; always finite
	Items        []Node  // of a List
}

// Pos returns where the node starts. It names no file; see [diag.At].
func (n Node) Pos() diag.Pos { return diag.Pos{Line: int(n.Line), Column: int(n.Column)} }

// Text returns the content of a String, or the source of any other node.
func (n Node) Text() string {
	if n.Kind != String {
		return n.Source
	}
	text := n.Source[1 : len(n.Source)-1]
	if strings.Contains(text, `\`) {
		return unescaper.Replace(text)
	}
	return text
}

// Head returns the symbol that starts a list, or "".
func (n Node) Head() string {
	if len(n.Items) > 0 && n.Items[0].Kind == Symbol {
		return n.Items[0].Source
	}
	return ""
}

// Args returns the items of a list after the first.
func (n Node) Args() []Node {
	if len(n.Items) == 0 {
		return nil
	}
	return n.Items[1:]
}

// Child returns item i of a list, or an empty list if there are too few.
func (n Node) Child(i int) Node {
	if i < len(n.Items) {
		return n.Items[i]
	}
	return Node{}
}

// Int returns the value of a whole Number that fits in 53 bits.
func (n Node) Int() (int, bool) {
	if n.Kind != Number || n.Value != math.Trunc(n.Value) || math.Abs(n.Value) > 1<<53 {
		return 0, false
	}
	return int(n.Value), true
}

// Brief returns the source on one line, cut short enough for a message.
func (n Node) Brief() string {
	const most = 60
	return diaglog.Clip(strings.Join(strings.Fields(n.Source[:min(len(n.Source), 8*most)]), " "), most)
}

// Errorf returns an error at the node.
func (n Node) Errorf(code, format string, args ...any) error {
	return diag.Errorf(code, n.Pos(), format, args...)
}

// Locate takes an error from parsing n.Source on its own, and moves its
// positions to the text that n came from.
func (n Node) Locate(err error) error {
	if err == nil {
		return nil
	}
	list := diag.From(err)
	for i := range list {
		d := &list[i]
		if d.Line <= 1 {
			d.Line, d.Column = 1, max(d.Column, 1)+int(n.Column)-1
		}
		d.Line += int(n.Line) - 1
	}
	return list
}

var (
	escaper   = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	unescaper = strings.NewReplacer(`\\`, `\`, `\"`, `"`)
)

// Quote writes text as a String that [Node.Text] reads back unchanged.
func Quote(text string) string { return `"` + escaper.Replace(text) + `"` }

// Float writes a finite number in the shortest form that reads back exactly.
func Float(x float64) string {
	if a := math.Abs(x); a == 0 || a >= 1e-5 && a < 1e9 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'e', -1, 64)
}
