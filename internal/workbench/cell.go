package workbench

import (
	"bytes"
	"reflect"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/scene"
	"cablescope/internal/workbench/complete"
	"cablescope/internal/workbench/form"
)

// cellState is what the worker has said about the project. After a fault, the
// last good answer stays.
type cellState struct {
	sent     Files // what the worker holds
	revision int   // counts changes to sent

	// Each part of the document keeps its identity until it changes.
	shapeDoc, labelDoc, mechanismDoc *model.Document

	shapes     query[docRequest, shape]
	shape      shape
	shownShape docRequest // of which shape is the answer
	shapeFault error
	morphology *morph.Morphology

	checks query[checkRequest, check]
	check  check
	cvs    *scene.CVs

	catalogues query[docRequest, catalogue]
	catalogue  catalogue
}

// A docRequest asks about a document. The revision only tells requests apart.
type docRequest struct {
	Doc      *model.Document
	Revision int
}

func (r docRequest) document() *model.Document { return r.Doc }

// sendFiles makes the worker's files the given ones.
func (b *Bench) sendFiles(files Files) {
	c := &b.cell
	for name, data := range files {
		if !files.Shares(c.sent, name) {
			b.host.Worker.SetFile(name, data)
			c.revision++
		}
	}
	for name := range c.sent {
		if _, kept := files[name]; !kept {
			b.host.Worker.RemoveFile(name)
			c.revision++
		}
	}
	c.sent = files
}

// part returns a request for some of the document, equal to the last one
// unless that part has changed.
func (c *cellState) part(held **model.Document, part model.Document) docRequest {
	if part.Version = model.Version; *held == nil || !reflect.DeepEqual(*held, &part) {
		*held = &part
	}
	return docRequest{*held, c.revision}
}

func (b *Bench) updateCell() {
	c, doc := &b.cell, b.doc()
	part := model.Document{Morphology: doc.Morphology, Files: doc.Files}
	c.shapes.ask(b, shapeOp, c.part(&c.shapeDoc, part), b.takeShape)
	if !c.shapes.current() {
		return // the figure comes first
	}
	if c.shapeFault == nil {
		part.Labels = doc.Labels
		b.askAboutLabels(c.part(&c.labelDoc, part))
		c.checks.ask(b, checkOp, checkRequest{docRequest{doc, c.revision}, b.stage.parameter()}, b.takeCheck)
	}
	if c.shownShape.Revision == c.revision && c.morphology != nil {
		b.askAboutFile(c.shownShape)
	}
	if b.tab == "biophysics" || b.tab == "run" || b.tab == "experiments" {
		part = model.Document{Mechanisms: doc.Mechanisms, Derived: doc.Derived, Files: doc.Files}
		c.catalogues.ask(b, catalogueOp, c.part(&c.mechanismDoc, part), func(answer catalogue, err error) {
			if b.fail("worker", err); err == nil {
				c.catalogue = answer
			}
		})
	}
}

func (b *Bench) takeShape(s shape, err error) {
	c := &b.cell
	if c.shapeFault = err; err != nil {
		return
	}
	if !bytes.Equal(s.Encoded, c.shape.Encoded) {
		m, err := scene.DecodeMorphology(s.Encoded)
		if c.shapeFault = err; err != nil {
			return
		}
		// Nothing that was worked out for the old shape may be drawn on the new.
		c.morphology, c.check, c.cvs = m, check{}, nil
		c.checks.reset()
		b.stage.forgetShape()
		b.file.forgetShape()
		b.forgetRuns()
	}
	c.shape, c.shownShape = s, c.shapes.answered
	b.announceOpened()
}

func (b *Bench) takeCheck(answer check, err error) {
	c := &b.cell
	if err != nil {
		c.check.Faults = diag.From(err)
		return
	}
	if answer.CVs.Encoded == nil {
		answer.CVs = c.check.CVs
	} else if !bytes.Equal(answer.CVs.Encoded, c.check.CVs.Encoded) {
		c.cvs, err = scene.DecodeCVs(answer.CVs.Encoded)
		b.fail("worker", err)
	}
	if answer.Field == nil && len(answer.Faults) > 0 || reflect.DeepEqual(answer.Field, c.check.Field) {
		answer.Field = c.check.Field
	}
	c.check = answer
}

// faults returns the faults that the worker found in one of the document's
// texts, or nil. They may be of the text before the latest keystroke.
func (b *Bench) faults(source string, within func(diag.Pos) bool) error {
	var list diag.List
	for _, d := range b.cell.check.Faults {
		if d.File == source && (within == nil || within(d.Pos)) {
			list = append(list, d)
		}
	}
	if list == nil {
		return nil
	}
	return list
}

// faultNotice says why the model cannot run, unless the open panel marks the place.
func (b *Bench) faultNotice() []form.Notice {
	faults, tab := diag.From(b.cell.shapeFault), "file"
	if faults == nil {
		if faults = b.cell.check.Faults; faults == nil {
			return nil
		}
		tab = b.tabOf(faults[0])
	}
	if b.tab == tab && tab != "" || b.tab == "document" {
		return nil
	}
	n := form.Notice{Severity: diag.Error, Lines: messages(faults[:1])}
	if tab != "" {
		n.Actions = form.Buttons{{ID: "show-fault", Label: "Show", Do: func() { b.showTab(tab) }}}
	}
	return []form.Notice{n}
}

// tabOf returns the panel that marks a fault, or "".
func (b *Bench) tabOf(d diag.Diagnostic) string {
	switch {
	case d.File == labelSource:
		return "labels"
	case d.File == policySource:
		return "cvs"
	case d.File == decorSource, slices.ContainsFunc(b.doc().Mechanisms, func(s model.Source) bool { return s.Name == d.File }):
		return "biophysics"
	case strings.HasPrefix(d.File, "probes["):
		return "run"
	}
	return ""
}

// Names returns the labels that an expression may refer to.
func (b *Bench) Names() complete.Names {
	names := complete.Names{}
	if b.doc() == nil {
		return names
	}
	for _, l := range slices.Concat(b.ownLabels().labels, b.cell.shape.Labels) {
		if !slices.Contains(names[l.Grammar], l.Name) {
			names[l.Grammar] = append(names[l.Grammar], l.Name)
		}
	}
	return names
}

func (b *Bench) summary() []string {
	m, s := b.cell.morphology, b.cell.shape
	if m == nil {
		return nil
	}
	facts := []string{
		form.Count(m.NumSegments(), "segment", "segments"),
		form.Count(m.NumBranches(), "branch", "branches"),
		form.Measure(s.Length) + " µm",
		form.Measure(s.Area) + " µm²",
	}
	if b.cell.cvs != nil {
		facts = append(facts, form.Count(b.cell.cvs.Len(), "CV", "CVs"))
	}
	return facts
}
