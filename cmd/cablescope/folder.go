package main

import (
	"context"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
)

// A foundFile was named on the command line, or is in a folder that was.
type foundFile struct {
	name     string
	inFolder bool
	err      error
}

// walk yields the operands, and in place of each folder the files under it, by name. It skips hidden ones.
func walk(operands []string) iter.Seq[foundFile] {
	return func(yield func(foundFile) bool) {
		for _, operand := range operands {
			root, more := filepath.ToSlash(operand), true
			if info, err := os.Stat(operand); err != nil || !info.IsDir() {
				more = yield(foundFile{name: root})
			} else {
				_ = fs.WalkDir(os.DirFS(operand), ".", func(name string, entry fs.DirEntry, err error) error { // its faults are yielded
					hidden := name != "." && strings.HasPrefix(path.Base(name), ".")
					switch {
					case hidden && entry.IsDir():
						return fs.SkipDir
					case hidden || err == nil && !isFile(filepath.Join(operand, name)):
					case !yield(foundFile{path.Join(root, name), true, err}):
						more = false
						return fs.SkipAll
					}
					return nil
				})
			}
			if !more {
				return
			}
		}
	}
}

// isFile is false for a folder, a pipe or a device, or a link to one. A broken link is a file that cannot be read.
func isFile(name string) bool {
	info, err := os.Stat(name)
	return err != nil || info.Mode().IsRegular()
}

// eachCell opens every cell in some files, zips and folders, on all cores, with only a few in
// memory at once. It calls reduce with each cell or its error, on any goroutine, and then take with
// the results in order. It reports diagnostics, and the files of a folder that hold no cell.
func eachCell[T any](ctx context.Context, c *console, operands []string, o *cellOptions, reduce func(string, *format.Cell, error) T, take func(T)) error {
	type outcome struct {
		results []T
		said    diag.List
	}
	read := func(f foundFile) (out outcome) {
		add := func(name string, cell *format.Cell, err error) {
			if out.said = append(out.said, diag.From(diag.At(diag.Pos{File: name}, err))...); err == nil {
				out.said = append(out.said, cell.Diagnostics...)
			}
			out.results = append(out.results, reduce(name, cell, err))
		}
		one := func(files vfs.Files, name, shown string) {
			var session model.Session
			defer session.Close()
			cell, _, err := open.Cell(ctx, &session, files, name, o.Options, o.with...)
			add(shown, cell, err)
		}
		if f.err != nil {
			add(f.name, nil, f.err)
			return out
		}
		switch pile, err := open.Gather(c, f.name); {
		case err != nil && f.inFolder:
			add(f.name, nil, err)
		case err == nil && len(pile.Unpacked) > 0 && o.Cell == "" && len(pile.Cells()) > 1:
			for _, name := range pile.Cells() {
				one(pile.Unpacked, name, path.Join(f.name, name))
			}
		case !f.inFolder || len(pile.Cells()) > 0:
			one(c, f.name, f.name)
		}
		return out
	}
	for _, operand := range operands {
		if operand == "-" {
			_, _ = c.ReadFile("-") // now, while there is one goroutine
		}
	}

	type job struct {
		name string
		done chan outcome
	}
	jobs := make(chan job, 2*runtime.GOMAXPROCS(0))
	go func() {
		defer close(jobs)
		cores := make(chan struct{}, runtime.GOMAXPROCS(0))
		for f := range walk(operands) {
			if ctx.Err() != nil {
				return
			}
			j := job{f.name, make(chan outcome, 1)}
			jobs <- j
			cores <- struct{}{}
			go func() {
				j.done <- read(f)
				<-cores
			}()
		}
	}()
	others, example := 0, ""
	for j := range jobs {
		out := <-j.done
		if c.report(out.said); out.results == nil {
			others, example = others+1, j.name
		}
		for _, result := range out.results {
			take(result)
		}
	}
	if others > 0 {
		c.report(diag.List{diag.Notef("no-cell", diag.Pos{}, "passed over %s with no cell, such as %q", diaglog.Count(others, "file"), example)})
	}
	return ctx.Err()
}
