package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
)

// A console is a command's contact with the outside. Results go to out, and
// diagnostics and progress to err.
type console struct {
	in       io.Reader
	out, err io.Writer
	verbose  bool // list every diagnostic, however many share a code
	stdin    []byte
	inputs   inputs

	jsonDiagnostics bool
}

// ReadFile implements [vfs.Files] on the working folder. "-" is standard input.
func (c *console) ReadFile(name string) (data []byte, err error) {
	if c.inputs.add(name); name != "-" {
		return vfs.Dir(".").ReadFile(name)
	}
	if c.stdin == nil {
		c.stdin, err = vfs.ReadAll(name, c.in, 0)
	}
	return c.stdin, err
}

// List implements [vfs.Lister].
func (c *console) List(folder string) []string { return vfs.Dir(".").List(folder) }

// openCell reads the cell of any file, and reports its diagnostics.
func (c *console) openCell(ctx context.Context, name string, o *cellOptions) (*format.Cell, error) {
	cell, _, err := open.Cell(ctx, new(model.Session), c, filepath.ToSlash(name), o.Options, o.with...)
	if err != nil {
		return nil, err
	}
	c.report(cell.Diagnostics)
	return cell, nil
}

// report prints diagnostics as "file:line: severity: message".
func (c *console) report(list diag.List) {
	if c.jsonDiagnostics {
		for _, d := range list {
			line, _ := json.Marshal(d) // a diagnostic always marshals
			fmt.Fprintf(c.err, "%s\n", line)
		}
		return
	}
	const most = 25 // of one code
	seen := map[string]int{}
	for _, d := range list {
		if seen[d.Code]++; seen[d.Code] > most && !c.verbose {
			continue
		}
		d.Message = string(d.Severity) + ": " + d.Message
		fmt.Fprintln(c.err, inspect.Printable(d.Error()))
	}
	for _, d := range list {
		if n := seen[d.Code]; n > most && !c.verbose {
			fmt.Fprintf(c.err, "… and %d more of the kind %s\n", n-most, d.Code)
			delete(seen, d.Code)
		}
	}
}

// printJSON writes a value to standard output, on one line.
func (c *console) printJSON(value any) error {
	encoder := json.NewEncoder(c.out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// checkOutput refuses, before any long work, a flag's file that has none of the
// extensions or whose folder is missing. An empty path is a flag that was not given.
func checkOutput(flag, path string, extensions ...string) error {
	if path == "" {
		return nil
	}
	if !slices.Contains(extensions, extension(path)) {
		return usagef("%s takes a file that ends in %s, not %q", flag, strings.Join(extensions, " or "), path)
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return unwritable(path, err)
	}
	return nil
}
