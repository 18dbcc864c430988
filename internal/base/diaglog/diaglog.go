// Package diaglog collects a reader's diagnostics, and keeps their number
// bounded when a large file repeats one fault on every line.
package diaglog

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"cablescope/core/diag"
)

// MaxListed is how many diagnostics of one code are listed one by one.
const MaxListed = 200

// A Log gathers the diagnostics of one file. The zero value is ready to use.
type Log struct {
	File   string
	listed diag.List
	counts map[string]count
}

type count struct {
	n           int
	severity    diag.Severity
	first, last int // the lines of those not listed
}

// Errorf records a fault that makes the file unreadable.
func (l *Log) Errorf(code string, line int, format string, args ...any) {
	l.add(diag.Error, code, line, format, args)
}

// Warnf records a repair, or something suspect.
func (l *Log) Warnf(code string, line int, format string, args ...any) {
	l.add(diag.Warning, code, line, format, args)
}

// Notef records a fact worth knowing.
func (l *Log) Notef(code string, line int, format string, args ...any) {
	l.add(diag.Note, code, line, format, args)
}

// Has reports whether code has been recorded.
func (l *Log) Has(code string) bool { return l.counts[code].n > 0 }

func (l *Log) add(severity diag.Severity, code string, line int, format string, args []any) {
	if l.counts == nil {
		l.counts = map[string]count{}
	}
	c := l.counts[code]
	if c.n++; c.n <= MaxListed || severity == diag.Error && c.severity != diag.Error {
		l.listed = append(l.listed, diag.Diagnostic{Severity: severity, Code: code,
			Pos: diag.Pos{File: l.File, Line: line}, Message: fmt.Sprintf(format, args...)})
	} else {
		c.first, c.last = min(cmp.Or(c.first, line), line), max(c.last, line)
	}
	if c.severity != diag.Error {
		c.severity = severity
	}
	l.counts[code] = c
}

// Clone returns a log that can grow without changing l.
func (l *Log) Clone() *Log {
	return &Log{l.File, slices.Clone(l.listed), maps.Clone(l.counts)}
}

// List returns everything recorded, in the order of the file's lines, and then the counts of what is not listed.
func (l *Log) List() diag.List {
	list := slices.Clone(l.listed)
	slices.SortStableFunc(list, func(a, b diag.Diagnostic) int { return cmp.Compare(a.Line, b.Line) })
	for _, code := range slices.Sorted(maps.Keys(l.counts)) {
		if c := l.counts[code]; c.first > 0 {
			list = append(list, diag.Diagnostic{Severity: c.severity, Code: code, Pos: diag.Pos{File: l.File, Line: c.first},
				Message: fmt.Sprintf("%d more of this kind (%s) follow, up to line %d", c.n-MaxListed, code, c.last)})
		}
	}
	return list
}

// Err returns the errors recorded, or nil if there are none.
func (l *Log) Err() error {
	faults := slices.DeleteFunc(l.List(), func(d diag.Diagnostic) bool { return d.Severity != diag.Error })
	if len(faults) == 0 {
		return nil
	}
	return faults
}

// Count writes a number with its noun: "1 sample", "3 samples".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Brief quotes a user's text for a message, cut to a readable length.
func Brief(s string) string { return fmt.Sprintf("%q", Clip(s, 40)) }

// Clip cuts a text that has more than so many characters, and marks the cut.
func Clip(s string, most int) string {
	for i := range s {
		if most--; most < 0 {
			return s[:i] + "…"
		}
	}
	return s
}

// HasCode reports whether one of the diagnostics of err has the code.
func HasCode(err error, code string) bool {
	return slices.ContainsFunc(diag.From(err), func(d diag.Diagnostic) bool { return d.Code == code })
}
