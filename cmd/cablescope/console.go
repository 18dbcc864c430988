package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"cablescope/core/diag"
	"cablescope/internal/inspect"
	"cablescope/internal/load"
)

// A console is a command's contact with the outside. Results go to out, and
// diagnostics and progress to err.
type console struct {
	in       io.Reader
	out, err io.Writer
	verbose  bool // list every diagnostic, however many share a code
	stdin    []byte
}

// ReadFile implements [load.Files] on the working folder. "-" is standard input.
func (c *console) ReadFile(name string) (data []byte, err error) {
	if name != "-" {
		return load.Dir(".").ReadFile(name)
	}
	if c.stdin == nil {
		c.stdin, err = load.ReadAll(name, c.in, 0)
	}
	return c.stdin, err
}

// openCell reads a morphology file, and reports its diagnostics.
func (c *console) openCell(name string, o *cellOptions) (*load.Cell, error) {
	cell, err := load.Morphology(c, filepath.ToSlash(name), o.Options)
	if err != nil {
		return nil, err
	}
	for _, part := range o.with {
		if err := cell.Add(c, filepath.ToSlash(part)); err != nil {
			return nil, err
		}
	}
	c.report(cell.Diagnostics)
	return cell, nil
}

// report prints diagnostics as "file:line: severity: message".
func (c *console) report(list diag.List) {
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

// writing is held while a file is written, so that Ctrl-C leaves none half done.
var writing sync.Mutex

// writeFile writes data to the path, or to standard output if that is "" or
// "-". A file that is already there is replaced whole or not at all.
func (c *console) writeFile(path string, data []byte) error {
	if path == "" || path == "-" {
		_, err := c.out.Write(data)
		return err
	}
	writing.Lock()
	defer writing.Unlock()
	if err := replaceFile(path, data); err != nil {
		return unwritable(path, err)
	}
	return nil
}

func unwritable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		err = errors.New("its folder does not exist")
	} else if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return diag.Errorf("file-unwritable", diag.Pos{File: path}, "cannot write the file: %v", err)
}

func replaceFile(path string, data []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if mode = info.Mode(); !mode.IsRegular() {
			return os.WriteFile(path, data, 0o666) // a device or a pipe
		}
	}
	temporary := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
	defer os.Remove(temporary)
	if err := os.WriteFile(temporary, data, mode); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}
