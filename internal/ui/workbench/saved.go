package workbench

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"cablescope/internal/model"
	"cablescope/internal/ui/works"
	"cablescope/internal/worker/ops"
)

// The parts of a stored work.
const (
	statePart  = "state" // a [saved]
	filePrefix = "file/" // the project's files
	stepPrefix = "step/" // earlier documents, for Undo
	keptPrefix = "kept/" // what is on each [Shelf]
)

// savedVersion is the format of a work's state.
const savedVersion = 1

// saved is a work's state.
type saved struct {
	Version  int             `json:"version"`
	Document json.RawMessage `json:"document"`
	Origin   ops.Origin      `json:"origin"`
	Exact    bool            `json:"exact,omitempty"`
	Steps    []string        `json:"steps,omitempty"` // the names of the earlier documents, the oldest first
}

// Undo reaches this far back after a reload.
const maxSavedSteps, maxSavedStepBytes = 20, 1 << 20

// A draft is a work as it is to be stored.
type draft struct {
	Project
	exact bool
	steps []*model.Document
	kept  works.Parts

	pristine bool
}

// encode returns a draft's parts. A step that before holds already is the very same, and so is not written again.
func (d draft) encode(before works.Parts, names map[*model.Document]string) (works.Parts, map[*model.Document]string, error) {
	doc, err := d.Doc.Marshal()
	if err != nil {
		return nil, nil, err
	}
	parts, state := works.Parts{}, saved{Version: savedVersion, Document: doc, Origin: d.Origin, Exact: d.exact}
	parts.Add(filePrefix, d.Files)
	parts.Add(keptPrefix, d.kept)
	named, size := map[*model.Document]string{}, len(doc)
	for _, step := range slices.Backward(d.steps) {
		name := names[step]
		data := before[stepPrefix+name]
		if data == nil && size <= maxSavedStepBytes {
			if data, err = step.Marshal(); err != nil {
				return nil, nil, err
			}
			name = works.NewID()
		}
		if size += len(data); size > maxSavedStepBytes {
			break
		}
		named[step], parts[stepPrefix+name], state.Steps = name, data, append(state.Steps, name)
	}
	slices.Reverse(state.Steps)
	parts[statePart], err = json.Marshal(state)
	return parts, named, err
}

func decodeDraft(parts works.Parts) (d draft, err error) {
	var s saved
	err = json.Unmarshal(parts[statePart], &s)
	switch {
	case s.Version > savedVersion:
		return d, fmt.Errorf("a newer Cablescope saved it, in version %d of the format", s.Version)
	case err != nil || s.Version < 1:
		return d, errors.New("it is damaged")
	}
	d = draft{Project: Project{Files: ops.Files(parts.Under(filePrefix)), Origin: s.Origin}, exact: s.Exact, kept: parts.Under(keptPrefix)}
	for _, name := range s.Steps {
		if step, err := ParseDocument(parts[stepPrefix+name]); err == nil {
			d.steps = append(d.steps, step)
		}
	}
	d.Doc, err = ParseDocument(s.Document)
	return d, err
}

// firstVersion makes a work of the one record of version 1, whose state has the same form.
func firstVersion(state []byte, files map[string][]byte) (title string, parts works.Parts) {
	parts = works.Parts{statePart: state}
	parts.Add(filePrefix, files)
	if d, err := decodeDraft(parts); err == nil {
		return d.title(), parts
	}
	return "Earlier work", parts
}
