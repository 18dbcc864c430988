// Package nmodl translates NMODL, in Arbor's dialect or NEURON's, to an
// [ir.Mechanism], and prints mechanisms in Arbor's dialect.
//
// Translation is symbolic execution. Each variable holds an expression, calls
// are inlined, loops with constant bounds are unrolled, and both sides of a
// conditional run and are then merged by a select.
package nmodl

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// The limits that keep translation quick whatever the input.
const (
	maxSource = 1 << 20 // bytes
	maxName   = 200     // characters
	maxDepth  = 250     // nested brackets, operators and blocks in the source
	maxStack  = 1000    // the same, counted through inlined calls
	maxArray  = 1000    // elements
	maxValues = 5000    // variables and array elements of a mechanism
	maxList   = 64      // ions of a mechanism, or arguments of a block
	maxNested = 16      // files that include one another
	maxPasses = 100_000 // of a loop whose bounds are not constant
	maxWork   = 200_000 // operations executed
	maxNodes  = 50_000  // operations in the result
)

// A Source is a parsed NMODL file, with all that it includes.
type Source struct {
	Name     string    // of the mechanism; if the file cannot be parsed, as far as it can be told
	At       diag.Pos  // of the name
	Includes []Include // in the order they were read

	path         string
	file         *file
	err          error
	strayInclude bool
}

// An Include is a file that a source includes, by the name that it gives.
type Include struct{ Name, Text string }

// Options say how to translate a source.
type Options struct {
	Neuron      bool             // follow NEURON's conventions, not Arbor's
	Connections int              // the most that reach one synapse; 0 counts as 1
	Tables      map[string]Table // the values of each FUNCTION_TABLE
}

// A Table is a function that is linear between its points, and constant beyond
// them. X must rise. With no X, the function is the one value of Y.
type Table struct{ X, Y []float64 }

// Parse reads a source, and calls include, unless that is nil, for the text of
// each file that it includes. A fault is reported when the source is compiled.
// The path is used only in diagnostics.
func Parse(path, source string, include func(name string) (string, error)) *Source {
	p := newParser(source, include)
	s := &Source{path: path, file: &p.file}
	s.err = s.catch(p.parse)
	s.Name, s.At, s.Includes = p.file.name.text, s.place(p.file.name.at), p.included
	if s.strayInclude = p.strayInclude; s.Name == "" {
		s.Name = guessName(source)
	}
	return s
}

// guessName finds the name in a source whose parsing stopped before it.
func guessName(source string) string {
	for rest, found := source, true; found; {
		if _, rest, found = strings.Cut(rest, "NEURON"); !strings.HasPrefix(strings.TrimSpace(rest), "{") {
			continue
		}
		block, _, _ := strings.Cut(rest, "}")
		words := strings.FieldsFunc(block, func(r rune) bool { return r > 127 || !isLetter(byte(r)) && !isDigit(byte(r)) })
		for i := 1; i < len(words); i++ {
			if _, isKind := kinds[words[i-1]]; isKind || words[i-1] == "ARTIFICIAL_CELL" {
				return words[i]
			}
		}
		rest = rest[len(block):]
	}
	return ""
}

// Stray returns an error if the text, or a file that it includes, does not look like
// NMODL at all. A model must not take in such a file, or sharing it would pass the file on.
func (s *Source) Stray() error {
	if s.Name != "" && !s.strayInclude || s.err == nil && len(s.file.blocks) > 0 {
		return nil
	}
	_, err := s.Compile(Options{})
	return err
}

func (s *Source) place(at pos) diag.Pos {
	return diag.Pos{File: cmp.Or(at.file, s.path), Line: at.line, Column: at.column}
}

// catch runs some work, and returns the diagnostic with which it fails.
func (s *Source) catch(work func()) (err error) {
	defer func() {
		switch problem := recover().(type) {
		case nil:
		case diag.Diagnostic:
			problem.File = cmp.Or(problem.File, s.path)
			err = problem
		default:
			panic(problem)
		}
	}()
	work()
	return nil
}

// Compile translates the source to a mechanism.
func (s *Source) Compile(o Options) (m *ir.Mechanism, err error) {
	if s.err != nil {
		return nil, s.err
	}
	if err = s.catch(func() { m = newTranslator(s, o).mechanism() }); err != nil {
		return nil, err
	}
	m.Centred = sync.OnceValues(func() (centred *ir.Mechanism, err error) {
		err = s.catch(func() {
			t := newTranslator(s, o)
			t.declareLeads()
			centred = t.mechanism()
		})
		return centred, err
	})
	return m, nil
}

// Compile translates a source that includes no other, under Arbor's conventions.
func Compile(path, source string) (*ir.Mechanism, error) {
	return Parse(path, source, nil).Compile(Options{})
}

// A Routine is a FUNCTION or PROCEDURE, as a script would call it. Its
// expressions read its arguments, the simulator's values, and the file's
// variables under their own names.
type Routine struct {
	Args    []ir.Symbol
	Value   *ir.Expr // 0 for a PROCEDURE
	Changes ir.Block
}

// Routines names the blocks of some kinds, such as "FUNCTION".
func (s *Source) Routines(kinds ...string) (names []string) {
	for _, b := range s.file.blocks {
		if slices.Contains(kinds, b.kind) {
			names = append(names, b.text)
		}
	}
	return names
}

// Routine translates one FUNCTION or PROCEDURE.
func (s *Source) Routine(name string, o Options) (r Routine, err error) {
	if s.err != nil {
		return r, s.err
	}
	err = s.catch(func() {
		t := newTranslator(s, o)
		b := t.routines[name]
		if b == nil || !b.callable() {
			fail(codeName, t.name.at, "%s has no FUNCTION or PROCEDURE %q", s.Name, name)
		}
		var args []*ir.Expr
		for i := range b.args {
			r.Args = append(r.Args, ir.Symbol{Quantity: ir.Scratch, Name: "argument " + strconv.Itoa(i)})
			args = append(args, ir.Var(r.Args[i]))
		}
		t.begin(0)
		r.Value = t.invoke(b.at, b, args)
		r.Changes = t.changes(assigned)
	})
	return r, err
}
