// Package param gives every number of a model document a path, by which a sweep
// or a slider can change it.
//
// A path is made of names rather than positions, so it survives other edits:
// "stimulus.amplitude", "soma.hh.gnabar", "default.temperature-kelvin". Saved
// experiments and embedded figures hold paths, so their spelling must not change.
// docs/experiments.md lists the forms.
package param

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"cablescope/core/diag"
	"cablescope/core/mech"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
)

// A Number is one number of a model.
type Number struct {
	Path  string  `json:"path"`
	Label string  `json:"label"` // for people
	Unit  string  `json:"unit"`
	Value float64 `json:"value"`

	// Implicit marks a default that the document does not state.
	Implicit bool `json:"implicit"`
}

// An Editor reads and changes the numbers of documents, with the caches of a session.
type Editor struct {
	Session *model.Session
	Files   vfs.Files
}

// List returns the numbers of a document, the most often varied first.
func (e Editor) List(doc *model.Document) ([]Number, error) {
	entries, err := e.entries(doc, true)
	numbers := make([]Number, len(entries))
	for i, entry := range entries {
		numbers[i] = entry.Number
	}
	return numbers, err
}

// Get returns one number of a document.
func (e Editor) Get(doc *model.Document, path string) (Number, error) {
	entry, err := e.find(doc, path, true)
	return entry.Number, err
}

// Set returns a copy of the document with one number changed. The rest of its
// text stays as it was written, though a text that was in a file is now inline.
func (e Editor) Set(doc *model.Document, path string, value float64) (*model.Document, error) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return nil, diag.Errorf("param-value", diag.Pos{}, "%s cannot be %g", path, value)
	}
	// A number that is written out is found without compiling the mechanisms.
	entry, err := e.find(doc, path, false)
	if err != nil {
		if entry, err = e.find(doc, path, true); err != nil {
			return nil, err
		}
	}
	changed := *doc
	if err := entry.set(&changed, value); err != nil {
		return nil, diag.Errorf("param-value", diag.Pos{}, "%s cannot be %g: %v", path, value, err)
	}
	return &changed, nil
}

func (e Editor) find(doc *model.Document, path string, withCatalogue bool) (entry, error) {
	entries, err := e.entries(doc, withCatalogue)
	if err != nil {
		return entry{}, err
	}
	var paths []string
	for _, entry := range entries {
		if entry.Path == path {
			return entry, nil
		}
		paths = append(paths, entry.Path)
	}
	hint := suggest.Hint(path, paths)
	if hint == "" {
		hint = `; "cablescope numbers" lists them`
	}
	return entry{}, diag.Errorf("param-unknown", diag.Pos{}, "the model has no number %q%s", path, hint)
}

// An entry is a number, with the way to change it in a shallow copy of the document.
type entry struct {
	Number
	set setter
}

type setter func(doc *model.Document, value float64) error

// A finder gathers the entries of one document.
type finder struct {
	Editor
	doc       *model.Document
	catalogue *mech.Catalogue // nil to leave out what only the mechanisms know
	entries   []entry
	uses      map[string]int    // of each item's path
	owners    map[string]string // by an item's path; see belongs
}

func (e Editor) entries(doc *model.Document, withCatalogue bool) (_ []entry, err error) {
	f := &finder{Editor: e, doc: doc, uses: map[string]int{}, owners: map[string]string{}}
	if withCatalogue {
		if f.catalogue, err = e.Session.Catalogue(doc, e.Files); err != nil {
			return nil, err
		}
	}
	if err := f.findInDecor(); err != nil {
		return nil, err
	}
	f.findGlobals()
	f.findInProtocol()
	err = f.findInLabels()
	return f.entries, err
}

// An item is the names that lead to a number, or to a group of numbers.
type item []string

func unsafeInPath(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && r != '-'
}

func (it item) path() string {
	parts := make([]string, len(it))
	for i, name := range it {
		parts[i] = strings.Join(strings.FieldsFunc(name, unsafeInPath), "-")
	}
	return strings.Join(parts, ".")
}

func (it item) and(names ...string) item { return slices.Concat(it, names) }

// unique numbers the second and later items that would share a path.
func (f *finder) unique(it item) item {
	path := it.path()
	if f.uses[path]++; f.uses[path] == 1 {
		return it
	}
	return it.and(fmt.Sprint(f.uses[path]))
}

func (f *finder) add(it item, unit string, value float64, implicit bool, set setter) {
	f.entries = append(f.entries, entry{Number{it.path(), f.label(it), unit, value, implicit}, set})
}
