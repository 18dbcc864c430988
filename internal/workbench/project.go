package workbench

import (
	"encoding/json"
	"fmt"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

// Files holds contents by slash path. Neither the map nor a content is ever changed.
type Files map[string][]byte

// Shares reports whether both have the very same content under a name.
func (f Files) Shares(other Files, name string) bool {
	a, inF := f[name]
	b, inOther := other[name]
	return inF && inOther && len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}

// A Project is all of the user's work, as an immutable value. The document's
// texts are inline, except for the morphology, which may be large.
type Project struct {
	Doc    *model.Document
	Files  Files
	Origin Origin
}

// Origin says how the files became the document, so that they can be opened
// again in another way.
type Origin struct {
	Entry   string        `json:"entry,omitempty"`   // the file that was opened
	Entries []string      `json:"entries,omitempty"` // all that could have been
	Cell    string        `json:"cell,omitempty"`    // the chosen one of Cells
	Cells   []form.Option `json:"cells,omitempty"`   // of a NeuroML file
	Notes   diag.List     `json:"notes,omitempty"`   // from reading the model
	Refusal diag.List     `json:"refusal,omitempty"` // why only the entry's shape could be opened
	Parts   bool          `json:"parts,omitempty"`   // a decor or labels await their morphology
	Edited  bool          `json:"edited,omitempty"`
}

// A history is the projects that undo and redo step between.
type history struct {
	past, future []Project
	run          string // what made the latest change, while more of it may be merged
}

// The oldest steps are dropped beyond any of these limits, so that memory stays bounded.
const (
	maxSteps     = 200
	maxStepBytes = 16 << 20
	maxOpenings  = 10 // steps that bring other files
)

// record notes that before is being replaced. Changes in a row with the same
// cause, unless that is empty, make one step.
func (h *history) record(before Project, cause string) {
	if cause == "" || cause != h.run {
		h.past = append(h.past, before)
	}
	h.future, h.run = nil, cause
	size, openings, keep := 0, 0, 1
	for ; keep < min(len(h.past), maxSteps); keep++ {
		older, newer := h.past[len(h.past)-keep-1], h.past[len(h.past)-keep]
		own := older.sizeApartFrom(newer)
		if size, openings = size+own, openings+min(own, 1); size > maxStepBytes || openings >= maxOpenings {
			break
		}
	}
	h.past = slices.Delete(h.past, 0, len(h.past)-keep)
}

func (p Project) sizeApartFrom(other Project) (size int) {
	for name, data := range p.Files {
		if !p.Files.Shares(other.Files, name) {
			size += len(data)
		}
	}
	return size
}

// step moves the last of from to the present, and the present to the end of to.
func (h *history) step(from, to *[]Project, present Project) Project {
	last := len(*from) - 1
	next := (*from)[last]
	*from, *to, h.run = slices.Delete(*from, last, last+1), append(*to, present), ""
	return next
}

// savedVersion is the format of the browser's storage.
const savedVersion = 1

// saved is what the browser's storage holds, beside the files.
type saved struct {
	Version  int             `json:"version"`
	Document json.RawMessage `json:"document"`
	Origin   Origin          `json:"origin"`
	Exact    bool            `json:"exact,omitempty"`
}

func encodeSaved(p Project, exact bool) ([]byte, error) {
	doc, err := p.Doc.Marshal()
	if err != nil {
		return nil, err
	}
	return json.Marshal(saved{savedVersion, doc, p.Origin, exact})
}

func decodeSaved(state []byte, files Files) (p Project, exact bool, err error) {
	var s saved
	err = json.Unmarshal(state, &s)
	switch {
	case s.Version > savedVersion:
		return p, false, fmt.Errorf("a newer Cablescope saved it, in version %d of the format", s.Version)
	case err != nil || s.Version < 1:
		return p, false, fmt.Errorf("it is damaged")
	}
	doc, err := parseDocument(s.Document)
	return Project{doc, files, s.Origin}, s.Exact, err
}

// parseDocument reads the page's own document, whose paths are those of its Files.
func parseDocument(data []byte) (*model.Document, error) { return model.Parse("", data) }
