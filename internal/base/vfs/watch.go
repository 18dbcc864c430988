package vfs

import (
	"errors"
	"io/fs"
	"path"
	"slices"
)

// A Watch is files that note which of them are asked for, each once and in order.
type Watch struct {
	Files
	Found, Missing []string
}

// ReadFile implements [Files].
func (w *Watch) ReadFile(name string) ([]byte, error) {
	data, err := w.Files.ReadFile(name)
	if err == nil && !slices.Contains(w.Found, name) {
		w.Found = append(w.Found, name)
	} else if errors.Is(err, fs.ErrNotExist) && !slices.Contains(w.Missing, name) {
		w.Missing = append(w.Missing, name)
	}
	return data, err
}

// mostFetched bounds what one file can have fetched.
const mostFetched = 500

// Complete adds to m each file that is missing and can be fetched, until no more
// can. missing tries the files as they now are, and lists what it did not find.
func (m Map) Complete(missing func() ([]string, error), fetch func(name string) ([]byte, error)) error {
	tried := map[string]bool{}
	for {
		names, err := missing()
		if err != nil {
			return err
		}
		// A file is looked for in several folders. Once one has it, the others wait for the next round.
		gained := map[string]bool{}
		for _, name := range names {
			if tried[name] || gained[path.Base(name)] || len(tried) >= mostFetched {
				continue
			}
			tried[name] = true
			if data, err := fetch(name); err == nil { // otherwise whatever needs the file will name it
				gained[path.Base(name)], m[name] = true, data
			}
		}
		if len(gained) == 0 {
			return nil
		}
	}
}
