// Package diag describes errors and warnings as data, so that the command
// line, the page and the JavaScript API can each present them in their own way.
package diag

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Severity says whether a diagnostic stopped the work.
type Severity string

// The severities, from the gravest.
const (
	Error   Severity = "error"   // the input was refused
	Warning Severity = "warning" // the input was repaired, or is suspect
	Note    Severity = "note"    // a fact worth knowing
)

// A Pos is a place in a text. Lines and columns count from 1; 0 is unknown.
type Pos struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

// String gives "file:line:column", without the parts that are unknown.
func (p Pos) String() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, p.File)
	}
	if p.Line > 0 {
		parts = append(parts, strconv.Itoa(p.Line))
		if p.Column > 0 {
			parts = append(parts, strconv.Itoa(p.Column))
		}
	}
	return strings.Join(parts, ":")
}

// A Diagnostic is one finding about the input. It is also an error.
type Diagnostic struct {
	Severity Severity `json:"severity"`
	Code     string   `json:"code"` // a stable name for the kind of finding, such as "swc-reordered"
	Pos
	Message string `json:"message"` // the cause and, where there is one, the remedy
}

// Errorf returns a diagnostic of severity [Error].
func Errorf(code string, at Pos, format string, args ...any) Diagnostic {
	return Diagnostic{Error, code, at, fmt.Sprintf(format, args...)}
}

// Warningf returns a diagnostic of severity [Warning].
func Warningf(code string, at Pos, format string, args ...any) Diagnostic {
	return Diagnostic{Warning, code, at, fmt.Sprintf(format, args...)}
}

// Notef returns a diagnostic of severity [Note].
func Notef(code string, at Pos, format string, args ...any) Diagnostic {
	return Diagnostic{Note, code, at, fmt.Sprintf(format, args...)}
}

// Error gives "file:line:column: message".
func (d Diagnostic) Error() string {
	if where := d.Pos.String(); where != "" {
		return where + ": " + d.Message
	}
	return d.Message
}

// String is the same as Error.
func (d Diagnostic) String() string { return d.Error() }

// A List is several diagnostics. As an error, it prints one on each line.
type List []Diagnostic

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, d := range l {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}

// From returns a copy of the diagnostics that err carries. Any other error
// becomes one diagnostic with the code "error", and nil becomes none.
func From(err error) List {
	if err == nil {
		return nil
	}
	if list, ok := errors.AsType[List](err); ok {
		return append(List(nil), list...)
	}
	if d, ok := errors.AsType[Diagnostic](err); ok {
		return List{d}
	}
	return List{Errorf("error", Pos{}, "%v", err)}
}

// At returns err with a position on each diagnostic that lacks one. A
// diagnostic that has a line but no file is given the file alone.
func At(at Pos, err error) error {
	if err == nil {
		return nil
	}
	list := From(err)
	for i := range list {
		switch d := &list[i]; {
		case d.Pos == Pos{}:
			d.Pos = at
		case d.File == "":
			d.File = at.File
		}
	}
	return list
}
