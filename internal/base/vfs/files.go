// Package vfs gives the content of files by path, from a disk, from memory or from a zip.
package vfs

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/text"
)

// MaxZipFiles is the most files that a zip may hold. Together they may expand
// to [text.MaxSize].
const MaxZipFiles = 10_000

// Files gives the content of files by slash-separated path. For a file that
// does not exist, the error matches [fs.ErrNotExist].
type Files interface {
	ReadFile(name string) ([]byte, error)
}

// missing is a diagnostic that also matches [fs.ErrNotExist].
type missing struct{ diag.Diagnostic }

func (m missing) Unwrap() []error { return []error{m.Diagnostic, fs.ErrNotExist} }

// Missing makes an error of a diagnostic about a file that does not exist.
func Missing(d diag.Diagnostic) error { return missing{d} }

func notFound(name string, known []string) error {
	return missing{diag.Errorf("file-missing", diag.Pos{File: name}, "no such file%s", suggest.Hint(path.Base(name), known))}
}

// Dir reads files from disk. Relative names start at this folder.
type Dir string

// ReadFile implements [Files].
func (d Dir) ReadFile(name string) ([]byte, error) {
	full := filepath.FromSlash(name)
	if !filepath.IsAbs(full) {
		full = filepath.Join(string(d), full)
	}
	data, err := readPath(name, full)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		if errors.Is(err, fs.ErrNotExist) {
			entries, _ := os.ReadDir(filepath.Dir(full))
			var siblings []string
			for _, e := range entries {
				siblings = append(siblings, e.Name())
			}
			return nil, notFound(name, siblings)
		}
		return nil, diag.Errorf("file-unreadable", diag.Pos{File: name}, "cannot read the file: %v", failure.Err)
	}
	return data, err
}

func readPath(name, full string) ([]byte, error) {
	f, err := os.Open(full)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, diag.Errorf("file-unreadable", diag.Pos{File: name}, "this is a folder; name a file in it")
	}
	return ReadAll(name, f, info.Size())
}

// ReadAll reads r, which is expected to hold size bytes, up to [text.MaxSize].
func ReadAll(name string, r io.Reader, size int64) ([]byte, error) {
	if err := text.CheckSize(name, size); err != nil {
		return nil, err
	}
	b := bytes.NewBuffer(make([]byte, 0, max(size, 0)+bytes.MinRead))
	n, err := b.ReadFrom(io.LimitReader(r, text.MaxSize+1))
	if err != nil {
		return nil, err
	}
	return b.Bytes(), text.CheckSize(name, n)
}

// Map holds files in memory.
type Map map[string][]byte

// ReadFile implements [Files]. A name is also found in its cleaned form.
func (m Map) ReadFile(name string) ([]byte, error) {
	if data, ok := m[name]; ok {
		return data, nil
	}
	names := m.Names()
	for _, have := range names {
		if clean(have) == clean(name) {
			return m[have], nil
		}
	}
	return nil, notFound(name, names)
}

// Names lists the files, sorted.
func (m Map) Names() []string { return slices.Sorted(maps.Keys(m)) }

func clean(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }
