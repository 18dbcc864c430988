package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"cablescope/core/diag"
)

// inputs are the files that a command has read, which it must not write.
type inputs struct {
	mu    sync.Mutex // the workers of an experiment read at once
	names map[string]bool
}

func (in *inputs) add(name string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.names == nil {
		in.names = map[string]bool{}
	}
	in.names[filepath.FromSlash(name)] = true
}

// release lets one input be written, because the user asked for just that.
func (in *inputs) release(path string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	maps.DeleteFunc(in.names, func(name string, _ bool) bool { return sameFile(name, path) })
}

// checkNotInput refuses a path that is, by any name, a file that has been read.
func (c *console) checkNotInput(paths ...string) error {
	c.inputs.mu.Lock()
	defer c.inputs.mu.Unlock()
	for _, path := range paths {
		for name := range c.inputs.names {
			if sameFile(name, path) || name == "-" && c.isStdin(path) {
				return diag.Errorf("file-is-input", diag.Pos{File: path}, "this file is one of the command's inputs; choose another name for the output, so that it is kept")
			}
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, err1 := os.Stat(a)
	second, err2 := os.Stat(b)
	return err1 == nil && err2 == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

func (c *console) isStdin(path string) bool {
	file, ok := c.in.(*os.File)
	if !ok {
		return false
	}
	first, err1 := file.Stat()
	second, err2 := os.Stat(path)
	return err1 == nil && err2 == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

// interruptible returns what work does, or the context's error as soon as it has one. It
// is for work that does not watch the context, and that writes no file: it is left to run on.
func interruptible[T any](ctx context.Context, work func() (T, error)) (value T, err error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		if ctx.Err() == nil {
			return o.value, o.err
		}
	case <-ctx.Done():
	}
	return value, ctx.Err()
}

// writing is held while files are written, so that Ctrl-C leaves none half done.
var writing sync.Mutex

// writeFile writes data to the path, or to standard output if that is "" or
// "-". A file that is already there is replaced whole or not at all, and an input never.
func (c *console) writeFile(path string, data []byte) error {
	return c.writeStream(path, writerOf(data))
}

// A content writes what a file is to hold.
type content = func(io.Writer) error

func writerOf(data []byte) content {
	return func(out io.Writer) error {
		_, err := out.Write(data)
		return err
	}
}

// writeStream is like writeFile for what write gives, a piece at a time. If that fails, no file is left.
func (c *console) writeStream(path string, write content) error {
	if path == "" || path == "-" {
		return write(c.out)
	}
	if err := c.checkNotInput(path); err != nil {
		return err
	}
	return replaceFiles(map[string]content{path: write}, false)
}

// writeFolder writes files below dir: all of them, or none. Unless forced, it
// writes none if one would replace other content.
func (c *console) writeFolder(dir string, files map[string][]byte, force bool) error {
	changed := map[string]content{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(dir, name)
		old, unread := os.ReadFile(path)
		if unread == nil && bytes.Equal(old, files[name]) {
			continue
		}
		if err := c.checkNotInput(path); err != nil {
			return err
		}
		if unread == nil && !force {
			return diag.Errorf("file-exists", diag.Pos{File: path}, "the file is already there, with other content; choose another folder, or replace it with --force")
		}
		changed[path] = writerOf(files[name])
	}
	return replaceFiles(changed, true)
}

// replaceFiles first writes every file beside its place, and only then moves them all
// there. After a failure it removes what it made, folders too.
func replaceFiles(files map[string]content, makeFolders bool) (err error) {
	writing.Lock()
	defer writing.Unlock()
	var made []string
	defer func() {
		for _, path := range slices.Backward(made) {
			if err != nil {
				os.Remove(path)
			}
		}
	}()
	var moves [][2]string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path, mode := name, fs.FileMode(0o666)
		if target, err := filepath.EvalSymlinks(path); err == nil {
			path = target
		}
		if makeFolders {
			if err := makeFolder(filepath.Dir(path), &made); err != nil {
				return unwritable(name, err)
			}
		}
		temporary := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			mode = info.Mode()
		} else if err == nil {
			temporary = path // a device or a pipe is written as it is, and a folder refuses
		}
		if temporary != path {
			made, moves = append(made, temporary), append(moves, [2]string{temporary, path})
		}
		file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
		if err == nil {
			err = cmp.Or(files[name](file), file.Close())
		}
		if _, ofFile := errors.AsType[*fs.PathError](err); ofFile {
			return unwritable(name, err)
		} else if err != nil {
			return err
		}
	}
	for _, move := range moves {
		if err := os.Rename(move[0], move[1]); err != nil {
			return unwritable(move[1], err)
		}
	}
	return nil
}

// makeFolder makes a folder and those above it, and lists the ones that are new.
func makeFolder(dir string, made *[]string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || dir == filepath.Dir(dir) {
		return err
	}
	if err := makeFolder(filepath.Dir(dir), made); err != nil {
		return err
	}
	*made = append(*made, dir)
	return os.Mkdir(dir, 0o777)
}

func unwritable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		err = errors.New("its folder does not exist")
	} else if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return diag.Errorf("file-unwritable", diag.Pos{File: path}, "cannot write the file: %v", err)
}

// outside warns of each input that lies outside a folder, links resolved, for a document that now holds them all.
func (in *inputs) outside(folder string) (warnings diag.List) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(in.names)) {
		path := realPath(name)
		within, err := filepath.Rel(realPath(folder), path)
		if _, missing := os.Stat(name); missing == nil && (err != nil || strings.HasPrefix(within, ".."+string(filepath.Separator))) {
			warnings = append(warnings, diag.Warningf("save-outside", diag.Pos{File: path},
				"this file is outside the model's folder, and what the model read from it is now in the saved document; look before you share that"))
		}
	}
	return slices.Compact(warnings)
}

func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
