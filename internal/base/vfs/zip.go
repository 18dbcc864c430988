// Merely to import archive/zip links its compressors, which the smallest program can do without.

//go:build !figure

package vfs

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/text"
)

// Unzip returns the files in a zip, by their paths in it. It leaves out
// folders, hidden files and the extras that macOS adds.
func Unzip(name string, data []byte) (Map, error) {
	at := diag.Pos{File: name}
	data, err := text.Unpack(name, data)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, diag.Errorf("file-truncated", at, "the zip file is cut short or damaged; download or copy it again")
	}
	if len(archive.File) > MaxZipFiles {
		return nil, diag.Errorf("file-too-large", at, "the zip holds more than the limit of %d files", MaxZipFiles)
	}
	// The stated sizes can be trusted: the reader fails on a file that exceeds its own.
	var total uint64
	for _, f := range archive.File {
		if total += min(f.UncompressedSize64, text.MaxSize+1); total > text.MaxSize {
			return nil, diag.Errorf("file-too-large", at, "the zip expands to more than the limit of %d MB", text.MaxSize/1_000_000)
		}
	}
	files := Map{}
	for _, f := range archive.File {
		inner := clean("/" + f.Name)[1:]
		if !f.Mode().IsRegular() || strings.HasPrefix(inner, "__MACOSX/") || strings.HasPrefix(path.Base(inner), ".") {
			continue
		}
		if f.Flags&1 != 0 {
			return nil, diag.Errorf("file-zip", at, "the zip is encrypted; unpack it with its password first")
		}
		if files[inner], err = unzipFile(f); err != nil {
			return nil, diag.Errorf("file-zip", at, "cannot unpack %q: %v", inner, err)
		}
	}
	return files, nil
}

func unzipFile(f *zip.File) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}
