// Package hoc opens a NEURON model. It runs the model's hoc files, presses the
// buttons that are asked for, and gives the cell that results as a model document.
//
// The work is in three layers: package lang is the language, package nrn is
// NEURON's sections, mechanisms and library, and package nrncell makes the document.
package hoc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/model"
	"cablescope/internal/model/hoc/nrn"
)

// Options say which of a script's models to open.
type Options struct {
	// Choice is the Value of one of [Result.Choices]: any buttons' captions in the order of
	// pressing, then perhaps "run N", and then perhaps "cell ROOT", with " > " between them.
	Choice string
	// Explore presses the first buttons if the script alone makes no model.
	Explore bool
	// Progress, if not nil, is told now and then which file is being run.
	Progress func(file string)
}

// A Result is a model, or as much of one as could be had.
type Result struct {
	Doc     *model.Document // nil if there is not even a shape
	Bare    bool            // the script makes a shape and nothing else
	Alone   bool            // it read no other file
	Choice  string          // what was chosen in the end
	Choices []Choice
	Buttons []Choice // those of them that press a button, by its caption
	Notes   diag.List
}

// A Choice is a button, a run or a cell.
type Choice struct{ Value, Label string }

// CodeChoose marks the error of a script that makes no model until something is chosen.
const CodeChoose = "hoc-choose"

const progressInterval = 200 * time.Millisecond

// mostAttempts is how many times a script is run in search of a model.
const mostAttempts = 6

// Open runs a script. With an error, the result may still hold the shape and the choices.
func Open(ctx context.Context, files nrn.Files, entry string, o Options) (*Result, error) {
	s, err := play(ctx, files, entry, parseChoice(o.Choice), o.Progress)
	if err != nil {
		return &Result{}, err
	}
	if o.Explore && (s.capture.Unready || !s.hasModel() && len(s.capture.Faults) == 0) {
		queue := s.next()
		for n := 0; n < mostAttempts && len(queue) > 0; n++ {
			tried, err := play(ctx, files, entry, queue[0], o.Progress)
			if queue = queue[1:]; ctx.Err() != nil {
				return &Result{}, ctx.Err()
			} else if err != nil {
				continue
			}
			if tried.hasModel() && !tried.capture.Unready {
				s = tried
				s.notes = append(s.notes, diag.Notef(CodeChoose, diag.Pos{File: entry}, "This is what the button “%s” builds.", s.choice))
				break
			}
			queue = append(tried.next(), queue...)
		}
	}
	return s.result(entry, o.Explore)
}

// A session is one playing of a script and its buttons.
type session struct {
	choice  choice
	offered [][]*nrn.Button // the buttons that appeared on loading, and after each press
	runs    int             // that the last of those started
	capture *nrn.Capture
	notes   diag.List
	alone   bool
}

func play(ctx context.Context, files nrn.Files, entry string, c choice, progress func(string)) (*session, error) {
	w, err := nrn.New(ctx, files, entry)
	if err != nil {
		return nil, err
	}
	if progress != nil {
		var told time.Time
		w.Tick = func() {
			if time.Since(told) > progressInterval {
				told = time.Now()
				progress(cmp.Or(w.At().File, entry))
			}
		}
	}
	c.buttons = slices.Clone(c.buttons)
	s, seen := &session{choice: c}, 0
	for step := 0; step <= len(c.buttons) && err == nil; step++ {
		// A button is taken to mean the first run that it starts, and a file alone the state that it leaves.
		if w.Want(0, c.root); step == len(c.buttons) {
			w.Want(cmp.Or(c.run, min(step, 1)), c.root)
		}
		before := w.Runs
		if step == 0 {
			err = w.Load(entry)
		} else if button, caption, fault := find(w.Buttons, c.buttons[step-1]); fault != nil {
			return nil, append(w.Faults, diag.From(diag.At(diag.Pos{File: entry}, fault))...)
		} else {
			s.choice.buttons[step-1] = caption
			err = w.Press(button)
		}
		s.offered, s.runs, seen = append(s.offered, w.Buttons[seen:]), w.Runs-before, len(w.Buttons)
		if errors.Is(err, nrn.ErrQuit) {
			err = nil
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if s.capture, err = w.Finish(err); err != nil {
		return nil, err
	} else if c.run > s.runs {
		return nil, diag.Errorf(CodeChoose, diag.Pos{File: entry}, "there is no run %d; the script starts %d", c.run, s.runs)
	} else if c.root != "" && c.root != s.capture.Root {
		var roots []string
		for _, tree := range s.capture.Cells {
			roots = append(roots, tree.Root)
		}
		return nil, diag.Errorf(CodeChoose, diag.Pos{File: entry}, "no cell has the root section %q%s", c.root, suggest.Hint(c.root, roots))
	}
	s.notes, s.alone = slices.Concat(w.Notes, s.capture.Notes), w.Reads == 1
	return s, ctx.Err()
}

func asError(faults diag.List) error {
	if len(faults) == 0 {
		return nil
	}
	return faults
}

func (s *session) hasModel() bool { return len(s.capture.Cell.Sections) > 0 && !s.capture.Bare }

func (s *session) result(entry string, explored bool) (*Result, error) {
	r := &Result{Alone: s.alone, Choice: s.choice.String()}
	r.Choices, r.Buttons = s.choices(entry)
	cell, faults := &s.capture.Cell, s.capture.Faults
	for _, d := range s.notes {
		d.File = cmp.Or(d.File, entry)
		r.Notes = append(r.Notes, d)
	}
	offers := slices.ContainsFunc(s.offered, func(buttons []*nrn.Button) bool { return len(buttons) > 0 })
	switch {
	case len(faults) > 0 && !(s.capture.Unready && offers && r.Choice == ""):
	case offers && (s.capture.Unready || !s.hasModel()):
		faults = append(faults, diag.Errorf(CodeChoose, diag.Pos{}, "the script builds its model when a button is pressed; choose one of %s", listed(r.Choices)))
	case len(cell.Sections) == 0:
		faults = append(faults, diag.Errorf("hoc-empty", diag.Pos{}, "the script creates no sections; it may be a part of a model, which another file loads"))
	case len(r.Choices) > 1 && r.Choice == "" && !explored:
		r.Notes = append(r.Notes, diag.Notef(CodeChoose, diag.Pos{File: entry}, "this is the model as the script leaves it; it also offers %s", listed(r.Choices)))
	}
	if len(cell.Sections) > 0 {
		cell.Title = title(entry, s.choice.buttons)
		doc, err := cell.Document()
		if len(faults) == 0 {
			faults = diag.From(err)
		}
		if r.Doc, r.Bare = doc, s.capture.Bare && len(faults) == 0; doc != nil && (len(faults) > 0 || r.Bare) {
			r.Doc = ShapeOf(doc)
		}
	}
	return r, diag.At(diag.Pos{File: entry}, asError(faults))
}

// ShapeOf returns a document that keeps a script's sections and segments, and none of its biophysics.
func ShapeOf(doc *model.Document) *model.Document {
	return &model.Document{Version: model.Version, Title: doc.Title, Morphology: doc.Morphology, CVPolicy: doc.CVPolicy}
}

// title names a model after its last button and its script or, since so many are mosinit.hoc, its folder.
func title(entry string, buttons []string) string {
	parts := []string{strings.TrimSuffix(path.Base(entry), path.Ext(entry))}
	if folder := path.Base(path.Dir(entry)); parts[0] == "mosinit" && folder != "." {
		parts[0] = folder
	} else if parts[0] == "mosinit" && len(buttons) > 0 {
		parts = nil
	}
	return strings.Join(append(parts, buttons[max(len(buttons)-1, 0):]...), ": ")
}

func listed(choices []Choice) string {
	const most = 12
	var values []string
	for _, c := range choices {
		if c.Value != "" {
			values = append(values, fmt.Sprintf("%q", c.Value))
		}
	}
	if len(values) > most {
		values = append(values[:most], fmt.Sprintf("and %d more", len(values)-most))
	}
	return strings.Join(values, ", ")
}
