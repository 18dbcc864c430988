package workbench

import (
	"cmp"
	"path"
	"slices"

	"cablescope/internal/base/diaglog"
	"cablescope/internal/model"
	"cablescope/internal/worker/ops"
)

// A Project is one state of a work, as an immutable value. The document's
// texts are inline, except for the morphology, which may be large.
type Project struct {
	Doc    *model.Document
	Files  ops.Files
	Origin ops.Origin

	slot *slot // the work that this is a state of
}

func (p Project) title() string {
	return diaglog.Clip(cmp.Or(p.Doc.Title, path.Base(cmp.Or(p.Origin.Entry, p.Doc.Morphology.File, p.Doc.Morphology.Name, "Untitled"))), 300)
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

// drop removes the steps for which gone is true.
func (h *history) drop(gone func(Project) bool) {
	h.past, h.future = slices.DeleteFunc(h.past, gone), slices.DeleteFunc(h.future, gone)
}

// ParseDocument reads the page's own document, whose paths are those of its Files.
func ParseDocument(data []byte) (*model.Document, error) { return model.Parse("", data) }
