package vfs

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/text"
)

// A Lister is [Files] that can also say what is in a folder.
type Lister interface {
	// List gives the files in a folder and below it, by their paths from it.
	List(folder string) []string
}

// maxListed is the most files and folders that are looked at in one listing.
const maxListed = 20_000

// List implements [Lister]. It leaves out hidden files, links and what cannot be read.
// It goes level by level, so that a huge folder loses only its deepest files.
func (d Dir) List(folder string) (names []string) {
	root := filepath.FromSlash(folder)
	if !filepath.IsAbs(root) {
		root = filepath.Join(string(d), root)
	}
	folders := []string{"."}
	for i := 0; i < len(folders) && len(names)+len(folders) < maxListed; i++ {
		entries, _ := os.ReadDir(filepath.Join(root, filepath.FromSlash(folders[i])))
		for _, e := range entries {
			switch name := path.Join(folders[i], e.Name()); {
			case strings.HasPrefix(e.Name(), "."):
			case e.IsDir():
				folders = append(folders, name)
			case e.Type().IsRegular():
				names = append(names, name)
			}
		}
	}
	return names
}

// ReadFolder returns the files in and below a folder, by their paths from it, within the
// limits of a zip. Unless one of those paths is wanted, the error is otherwise.
func ReadFolder(files Files, folder string, wanted func(name string) bool, otherwise error) (Map, error) {
	lister, ok := files.(Lister)
	if !ok {
		return nil, otherwise
	}
	names, inside, size := lister.List(folder), Map{}, 0
	if !slices.ContainsFunc(names, wanted) {
		return nil, otherwise
	}
	for _, name := range names {
		data, err := files.ReadFile(path.Join(folder, name))
		if err != nil {
			return nil, err
		}
		if inside[name], size = data, size+len(data); size > text.MaxSize || len(inside) > MaxZipFiles {
			return nil, diag.Errorf("file-too-large", diag.Pos{File: folder}, "the folder holds more than the limit of %d files or %d MB; name a file in it", MaxZipFiles, text.MaxSize/1_000_000)
		}
	}
	return inside, nil
}

// List implements [Lister].
func (m Map) List(folder string) (names []string) {
	for _, name := range m.Names() {
		if rest, ok := strings.CutPrefix(clean(name), clean(folder)+"/"); ok || clean(folder) == "." {
			names = append(names, rest)
		}
	}
	return names
}

// List implements [Lister]. It finds nothing if the files that are watched cannot be listed.
func (w *Watch) List(folder string) []string {
	if lister, ok := w.Files.(Lister); ok {
		return lister.List(folder)
	}
	return nil
}
