package open

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/accfile"
	"cablescope/internal/format/load"
	"cablescope/internal/format/repair"
	"cablescope/internal/model"
	"cablescope/internal/model/starter"
)

// File opens one file, zip or gallery entry. The cell has the document's labels,
// and the notes include the cell's own.
func File(ctx context.Context, s *model.Session, files vfs.Files, name string, o Options) (*Opened, error) {
	p, err := Gather(files, name)
	if err != nil {
		return nil, err
	}
	opened, err := p.Open(ctx, s, o)
	if errors.Is(err, ErrNoCell) {
		err = p.WhyNoCell()
	}
	if err != nil {
		return nil, err
	}
	opened.heed(o.Options)
	if opened.Cell, err = s.Cell(opened.Doc, p); err != nil {
		return nil, diag.At(diag.Pos{File: opened.Entry}, err)
	}
	said := opened.Notes
	for _, d := range opened.Cell.Diagnostics {
		if !slices.Contains(said, d) {
			opened.Notes = append(opened.Notes, d)
		}
	}
	if others := slices.DeleteFunc(slices.Clone(opened.Entries), p.Used); p.zip != "" && len(others) > 0 {
		opened.Notes = append(opened.Notes, diag.Notef("zip-choice", diag.Pos{File: p.zip},
			"read %q; the zip holds %s with a cell, such as %q", opened.Entry, diaglog.Count(len(others), "other file"), others[0]))
	}
	return opened, nil
}

// heed appends the options' repairs to the document's. It warns if they could move what
// the model has placed, and of options that a model's own way of reading its cell has overruled.
func (opened *Opened) heed(o format.Options) {
	doc, m, steps := opened.Doc, &opened.Doc.Morphology, o.Repairs
	if o.SWC != "" && o.SWC != m.SWC || o.ASC != "" && o.ASC != m.ASC || o.Scale != 0 && o.Scale != m.Scale {
		opened.Notes = append(opened.Notes, diag.Warningf("option-unused", diag.Pos{File: opened.Entry}, "this model says how its cell is read; ignored the choice of mode or scale"))
	}
	m.Repairs = slices.Concat(m.Repairs, steps)
	if slices.ContainsFunc(steps, repair.Renumbers) && doc.NamesByNumber(opened.Files) {
		opened.Notes = append(opened.Notes, diag.Warningf("repair-labels", diag.Pos{File: opened.Entry},
			"the model names segments or branches by number, and these repairs change the numbers; check where its expressions now lie"))
	}
}

// WhyNoCell explains [ErrNoCell].
func (p *Pile) WhyNoCell() error {
	names := p.Names()
	switch inner := slices.IndexFunc(names, func(name string) bool { return p.Kind(name) == load.Zip }); {
	case inner >= 0:
		return diag.Errorf("zip-nested", diag.Pos{File: p.zip}, "this holds another zip, %s, which was not read; take that out and open it", names[inner])
	case p.zip != "":
		return diag.Errorf("file-format", diag.Pos{File: p.zip}, "the zip holds no morphology in %s, and no model", load.Readable())
	case len(names) == 0:
		return errors.New("there are no files there")
	case len(names) == 1:
		_, err := load.Morphology(p, names[0], format.Options{})
		return err
	}
	return fmt.Errorf("none of these files is a model, a mechanism, or a morphology in %s", load.Readable())
}

// Model opens a file to be run, and returns what there is to say about it. The document's
// paths lead to files. A bare morphology becomes a starter model, with a warning.
func Model(ctx context.Context, s *model.Session, files vfs.Files, name string, o Options) (*model.Document, diag.List, error) {
	opened, err := File(ctx, s, files, name, o)
	if err != nil {
		return nil, nil, err
	}
	if opened.Refusal != nil {
		return nil, nil, opened.Refusal
	}
	doc, notes := opened.Doc, opened.Notes
	if opened.Bare {
		starter.Adopt(doc, opened.Cell)
		what := "its own decor, with a current step and a detector unless it has them"
		if starter.Furnish(doc, opened.Cell) {
			what = "Hodgkin–Huxley channels everywhere, and a current step"
		}
		notes = append(notes, diag.Warningf("starter-model", diag.Pos{File: opened.Entry},
			"this is a cell with no protocol, so it was given %s; to choose those yourself, name it in a model document", what))
	}
	if opened.NoProtocol {
		starter.Furnish(doc, opened.Cell)
		notes = append(notes, diag.Notef("starter-protocol", diag.Pos{File: opened.Entry}, "the model comes with no stimulus, so it was given a current step"))
	}
	if opened.Files.zip != "" {
		doc, err = doc.Inline(opened.Files)
		notes = append(notes, opened.Files.unusedNote()...)
	}
	return doc, notes, err
}

// Cell opens a file for its shape. That of a model comes with the model's labels, decor and policy.
// with names ACC label dictionaries and decors to add to it.
func Cell(ctx context.Context, s *model.Session, files vfs.Files, name string, o format.Options, with ...string) (*format.Cell, *Opened, error) {
	opened, err := File(ctx, s, files, name, Options{Options: o, ShapeOnly: true})
	if err != nil {
		return nil, nil, err
	}
	cell, doc := opened.Cell.Cell, opened.Doc
	faults := opened.Refusal // which do not touch the shape
	if doc.Decor != (model.Source{}) {
		decor, err := s.Decor(doc, opened.Files)
		if faults = append(faults, diag.From(err)...); err == nil {
			cell.Decor = &decor
		}
	}
	if doc.CVPolicy != "" {
		cell.Policy, err = cv.Parse(doc.CVPolicy)
		faults = append(faults, diag.From(diag.At(diag.Pos{File: "cv_policy"}, err))...)
	}
	cell.Diagnostics = opened.Notes
	for _, d := range faults {
		d.Severity = diag.Warning
		cell.Diagnostics = append(cell.Diagnostics, d)
	}
	if opened.Bare && len(opened.Entries) > 1 {
		cell.ID, cell.IDs = opened.Entry, opened.Entries
	}
	for _, part := range with {
		data, err := files.ReadFile(part)
		if err == nil {
			err = accfile.Add(&cell, part, data)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return &cell, opened, nil
}
