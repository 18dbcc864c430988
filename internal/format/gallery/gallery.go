// Package gallery holds the example cells and models that "gallery:NAME" names.
//
// Links and saved documents refer to entries by name, so an entry's name and
// shape never change. A better example gets a new name.
package gallery

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/vfs"
)

// Prefix marks the name of an example where a file's name may stand.
const Prefix = "gallery:"

// With returns files to which the examples are added, under their prefixed names.
func With(files vfs.Files) vfs.Files { return withExamples{files} }

type withExamples struct{ vfs.Files }

func (w withExamples) ReadFile(name string) ([]byte, error) {
	entry, ok := strings.CutPrefix(name, Prefix)
	if !ok {
		return w.Files.ReadFile(name)
	}
	data, err := ReadFile(entry)
	if err != nil {
		return nil, vfs.Missing(diag.Errorf("file-missing", diag.Pos{}, "%v", err))
	}
	return data, nil
}

// An Entry describes one example.
type Entry struct {
	Name, Title, Caption string
	Group                string // a heading for lists
	Model                bool   // it has a model document; see [ModelFile]
	Synthetic            bool   // it looks like a reconstruction, but is generated
}

type example struct {
	name, title, caption string
	shape                func() *morph.Morphology
}

type group struct {
	heading  string
	examples []example
}

var groups = []group{
	{"Models", models},
	{"Segment trees", segmentTrees},
	{"Sample trees", sampleTrees},
	{"Stitches", stitches},
}

//go:embed models/*.json
var documents embed.FS

// Entries lists the examples, group by group. The first is the one to show first.
func Entries() []Entry {
	var entries []Entry
	for _, g := range groups {
		for _, e := range g.examples {
			_, err := fs.Stat(documents, "models/"+ModelFile(e.name))
			entries = append(entries, Entry{e.name, e.title, e.caption, g.heading, err == nil, e.name == "pyramidal"})
		}
	}
	return entries
}

// ModelFile gives the name under which [ReadFile] has an entry's model document.
func ModelFile(name string) string { return strings.TrimSuffix(name, ".json") + ".json" }

// A notFound matches [fs.ErrNotExist].
type notFound string

func (e notFound) Error() string        { return string(e) }
func (e notFound) Is(target error) bool { return target == fs.ErrNotExist }

func find(name string) (example, error) {
	var names []string
	for _, g := range groups {
		for _, e := range g.examples {
			if e.name == name {
				return e, nil
			}
			names = append(names, e.name)
		}
	}
	return example{}, notFound(fmt.Sprintf("the gallery has no %q%s", name, suggest.Hint(name, names)))
}

// Morphology returns an entry's cell. Unlike its text, this records whether the root is a sphere.
func Morphology(name string) (*morph.Morphology, error) {
	e, err := find(name)
	if err != nil {
		return nil, err
	}
	return e.shape(), nil
}

// Labels returns the labels that come with an entry's cell: its stitches if it
// has any, and otherwise the names that SWC files give to tags 1 to 4.
func Labels(name string) (*label.Dict, error) {
	if _, err := find(name); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(stitches, func(e example) bool { return e.name == name }) {
		return label.StitchLabels(stitchedT(), ""), nil
	}
	return TagLabels(), nil
}

// TagLabels returns the names that SWC files give to tags 1 to 4.
func TagLabels() *label.Dict {
	var dict label.Dict
	for i, region := range []string{"soma", "axon", "dend", "apic"} {
		must(0, dict.SetRegion(region, label.Tag(i+1)))
	}
	return &dict
}

// ReadFile returns an entry's cell in Arbor's ACC format or, given its
// [ModelFile], its model document.
func ReadFile(name string) ([]byte, error) {
	stem, isModel := strings.CutSuffix(name, ".json")
	e, err := find(stem)
	switch {
	case err != nil:
		return nil, err
	case !isModel:
		return text(e), nil
	}
	data, err := documents.ReadFile("models/" + name)
	if err != nil {
		return nil, notFound(fmt.Sprintf("the gallery's %q is a shape alone, with no model to run", stem))
	}
	return data, nil
}

func text(e example) []byte {
	m := e.shape()
	out := []byte("; " + e.title + ". " + e.caption + "\n(arbor-component\n  (meta-data (version \"0.10-dev\"))\n  (morphology")
	for b := range m.NumBranches() {
		out = fmt.Appendf(out, "\n    (branch %d %d", b, m.BranchParent(b))
		for _, id := range m.BranchSegments(b) {
			s := m.Segment(id)
			out = fmt.Appendf(out, "\n      (segment %d", id)
			for _, p := range [...]morph.Point{s.Prox, s.Dist} {
				out = append(out, " (point"...)
				for _, v := range [...]float64{p.X, p.Y, p.Z, p.Radius} {
					out = strconv.AppendFloat(append(out, ' '), v, 'f', -1, 64)
				}
				out = append(out, ')')
			}
			out = fmt.Appendf(out, " %d)", s.Tag)
		}
		out = append(out, ')')
	}
	return append(out, "))\n"...)
}

// must is for examples, whose every step the tests take.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
