package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// A tree is files by their slash-separated paths.
type tree map[string][]byte

func (t tree) names() []string { return slices.Sorted(maps.Keys(t)) }

// addAsset names a file by its content, so that a page of one release can never
// load a script or program of another. It returns the path.
func (t tree) addAsset(stem, ext string, data []byte) string {
	sum := sha256.Sum256(data)
	name := fmt.Sprintf("assets/%s-%x%s", stem, sum[:6], ext)
	t[name] = data
	return name
}

// under returns the files, moved into a folder.
func (t tree) under(folder string) tree {
	moved := tree{}
	for name, data := range t {
		moved[folder+"/"+name] = data
	}
	return moved
}

// read adds files of the checkout, which are given by the names that they are to have.
func (t tree) read(sources map[string]string) (err error) {
	for name, source := range sources {
		if t[name], err = os.ReadFile(source); err != nil {
			return err
		}
	}
	return nil
}

// publish writes the files into dir, and prints their paths.
func (t tree) publish(dir string) error {
	for _, name := range t.names() {
		if err := update(filepath.Join(dir, name), t[name], modeOf(name)); err != nil {
			return err
		}
		fmt.Println(filepath.Join(dir, name))
	}
	return nil
}

// mirror makes dir hold exactly the files of t.
func (t tree) mirror(dir string) error {
	for _, name := range t.names() { // "assets/" sorts before the pages that name its files
		if err := update(filepath.Join(dir, name), t[name], 0o644); err != nil {
			return err
		}
	}
	return fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if _, wanted := t[name]; err != nil || wanted || entry.IsDir() {
			return err
		}
		return os.Remove(filepath.Join(dir, name))
	})
}

// update replaces a file in one step, unless it already holds data.
func update(name string, data []byte, mode fs.FileMode) error {
	if old, err := os.ReadFile(name); err == nil && bytes.Equal(old, data) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	temporary := fmt.Sprintf("%s.%d.tmp", name, os.Getpid())
	if err := os.WriteFile(temporary, data, mode); err != nil {
		return err
	}
	return os.Rename(temporary, name)
}

// gzipped compresses at the default level, as web servers do.
func gzipped(data []byte) []byte {
	var out bytes.Buffer
	zip := gzip.NewWriter(&out) // a buffer cannot fail
	zip.Write(data)
	zip.Close()
	return out.Bytes()
}
