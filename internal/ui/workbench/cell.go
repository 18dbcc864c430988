package workbench

import (
	"bytes"
	"reflect"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/mech"
	"cablescope/core/morph"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/complete"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/param"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/works"
	"cablescope/internal/worker/ops"
	"cablescope/internal/worker/scene"
)

// A Cell is what the worker has said about the project. After a fault, the
// last good answer stays.
type Cell struct {
	host    Host
	tasks   *Tasks
	work    *Work
	notices *Notices
	stage   *Stage
	runs    *Runs
	opener  *Opener
	shell   *Shell

	sent     ops.Files // what the worker holds
	revision int       // counts changes to sent

	// Each part of the document keeps its identity until it changes.
	shapeDoc, labelDoc, mechanismDoc *model.Document

	Shapes     Query[ops.DocRequest, ops.Shape]
	Shape      ops.Shape
	ShapeID    string         // the same for the same morphology, on any visit
	shownShape ops.DocRequest // of which shape is the answer
	ShapeFault error
	Morphology *morph.Morphology

	checks Query[ops.CheckRequest, ops.Check]
	Check  ops.Check
	CVs    *scene.CVs

	catalogues Query[ops.DocRequest, ops.Catalogue]
	Catalogue  ops.Catalogue

	NumberLists Query[*model.Document, []param.Number]
	numberList  []param.Number
}

// sendFiles makes the worker's files the given ones.
func (c *Cell) sendFiles(files ops.Files) {
	for name, data := range files {
		if !files.Shares(c.sent, name) {
			c.host.Worker.SetFile(name, data)
			c.revision++
		}
	}
	for name := range c.sent {
		if _, kept := files[name]; !kept {
			c.host.Worker.RemoveFile(name)
			c.revision++
		}
	}
	c.sent = files
}

// part returns a request for some of the document, equal to the last one
// unless that part has changed.
func (c *Cell) part(held **model.Document, part model.Document) ops.DocRequest {
	if part.Version = model.Version; *held == nil || !reflect.DeepEqual(*held, &part) {
		*held = &part
	}
	return ops.DocRequest{Doc: *held, Revision: c.revision}
}

func (c *Cell) update() {
	doc := c.work.Doc()
	part := model.Document{Morphology: doc.Morphology, Files: doc.Files}
	c.Shapes.Ask(c.tasks, ops.ShapeOp, c.part(&c.shapeDoc, part), c.takeShape)
	if !c.Shapes.Current() || c.runs.hasTheCores() {
		return // the figure comes first
	}
	if c.ShapeFault == nil {
		part.Labels = doc.Labels
		c.stage.askAboutLabels(c.part(&c.labelDoc, part))
		c.checks.Ask(c.tasks, ops.CheckOp, ops.CheckRequest{Of: ops.DocRequest{Doc: doc, Revision: c.revision}, Colour: c.stage.parameter()}, c.takeCheck)
	}
	if panel, ok := c.shell.panel().Content.(Asker); ok && c.shownShape.Revision == c.revision && c.Morphology != nil {
		panel.Ask(c.shownShape)
	}
	if c.shell.panel().Catalogue {
		part = model.Document{Mechanisms: doc.Mechanisms, Derived: doc.Derived, Files: doc.Files, Conventions: doc.Conventions}
		c.catalogues.Ask(c.tasks, ops.CatalogueOp, c.part(&c.mechanismDoc, part), func(answer ops.Catalogue, err error) {
			if c.notices.Fail("worker", err); err == nil {
				c.Catalogue = answer
			}
		})
	}
}

func (c *Cell) takeShape(s ops.Shape, err error) {
	if c.ShapeFault = err; err != nil {
		return
	}
	if !bytes.Equal(s.Encoded, c.Shape.Encoded) {
		m, err := scene.DecodeMorphology(s.Encoded)
		if c.ShapeFault = err; err != nil {
			return
		}
		c.ShapeID = works.Checksum(works.Parts{"": s.Encoded})
		// Nothing that was worked out for the old shape may be drawn on the new.
		c.Morphology, c.Check, c.CVs = m, ops.Check{}, nil
		c.checks.Reset()
		c.stage.forgetShape()
		tell(c.shell.panels, ShapeKeeper.ForgetShape)
		c.runs.forget()
		c.notices.Dismiss("run")
	}
	c.Shape, c.shownShape = s, c.Shapes.Answered
	c.opener.announceOpened()
}

// forgetWork drops what was said of another model. Its shape stays on show until there is a new one.
func (c *Cell) forgetWork() {
	c.ShapeFault, c.Check.Faults, c.Check.Warnings, c.Check.Extents, c.Check.Markers, c.numberList = nil, nil, nil, nil, nil, nil
	c.Shapes.Reset()
	c.checks.Reset()
}

// evaluating reports whether the worker has yet to give its verdict on the document.
func (c *Cell) evaluating() bool {
	return !c.Shapes.Current() || c.ShapeFault == nil && !c.checks.Current() || c.killsWorker()
}

func (c *Cell) killsWorker() bool {
	return diaglog.HasCode(c.ShapeFault, "worker-stopped") || diaglog.HasCode(c.Check.Faults, "worker-stopped")
}

func (c *Cell) takeCheck(answer ops.Check, err error) {
	if err != nil {
		c.Check.Faults, c.Check.Warnings = diag.From(err), nil
		return
	}
	if answer.CVs.Count == 0 {
		answer.CVs = c.Check.CVs
	} else if answer.CVs.Encoded == nil {
		c.CVs = nil
	} else if !bytes.Equal(answer.CVs.Encoded, c.Check.CVs.Encoded) {
		c.CVs, err = scene.DecodeCVs(answer.CVs.Encoded)
		c.notices.Fail("worker", err)
	}
	if answer.Field == nil && len(answer.Faults) > 0 || reflect.DeepEqual(answer.Field, c.Check.Field) {
		answer.Field = c.Check.Field
	}
	c.Check = answer
}

// Faults returns the faults that the worker found in one of the document's
// texts, or nil. They may be of the text before the latest keystroke.
func (c *Cell) Faults(source string, within func(diag.Pos) bool) error {
	var list diag.List
	for _, d := range c.Check.Faults {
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
func (c *Cell) faultNotice() []form.Notice {
	faults, tab := diag.From(c.ShapeFault), "file"
	if faults == nil {
		if faults = c.Check.Faults; faults == nil {
			return nil
		}
		tab = c.tabOf(faults[0])
	}
	if c.shell.tab == tab && tab != "" || c.shell.tab == "document" {
		return nil
	}
	n := form.Notice{Severity: diag.Error, Lines: clipped(messages(faults[:1]))}
	if tab != "" {
		n.Actions = form.Buttons{{ID: "show-fault", Label: "Show", Do: func() { c.shell.ShowTab(tab) }}}
	}
	return []form.Notice{n}
}

// tabOf returns the panel that marks a fault, or "".
func (c *Cell) tabOf(d diag.Diagnostic) string {
	switch {
	case d.File == edit.LabelSource:
		return "labels"
	case d.File == edit.PolicySource:
		return "cvs"
	case d.File == edit.DecorSource, slices.ContainsFunc(c.work.Doc().Mechanisms, func(s model.Source) bool { return s.Name == d.File }):
		return "biophysics"
	case strings.HasPrefix(d.File, "probes["):
		return "run"
	}
	return ""
}

// Names returns the labels that an expression may refer to.
func (c *Cell) Names() complete.Names {
	names := complete.Names{}
	if c.work.Doc() == nil {
		return names
	}
	seen := map[string]bool{}
	for _, l := range slices.Concat(c.work.OwnLabels().Labels, c.Shape.Labels) {
		if !seen[l.Reference()] {
			seen[l.Reference()] = true
			names[complete.Grammar(l.Kind)] = append(names[complete.Grammar(l.Kind)], l.Name)
		}
	}
	return names
}

func (c *Cell) summary() []string {
	m, s := c.Morphology, c.Shape
	if m == nil {
		return nil
	}
	facts := []string{
		numeral.Count(m.NumSegments(), "segment", "segments"),
		numeral.Count(m.NumBranches(), "branch", "branches"),
		numeral.Measure(s.Length) + " µm of neurite",
		numeral.Measure(s.Area) + " µm²",
	}
	if n := c.Check.CVs.Count; n > 0 {
		facts = append(facts, numeral.Count(n, "CV", "CVs"))
	}
	return facts
}

// MechanismInfo looks a mechanism up in the catalogue, as of the worker's last answer.
func (c *Cell) MechanismInfo(name string) (mech.Info, bool) {
	all := c.Catalogue.Mechanisms
	for _, name := range []string{edit.BaseName(name), strings.TrimPrefix(edit.BaseName(name), "default::")} {
		if i := slices.IndexFunc(all, func(info mech.Info) bool { return info.Name == name }); i >= 0 {
			return all[i], true
		}
	}
	return mech.Info{}, false
}

// Findings returns what was said while the model and its morphology were read.
func (c *Cell) Findings() []inspect.Finding {
	findings := c.Shape.Findings
	for _, d := range slices.Concat(c.work.Project.Origin.Refusal, c.work.Project.Origin.Notes) {
		if !slices.ContainsFunc(findings, func(f inspect.Finding) bool { return f.Message == d.Message }) {
			findings = edit.With(findings, inspect.Finding{Diagnostic: d, Segment: morph.None})
		}
	}
	return findings
}

// Numbers lists the numbers of the model, as of the worker's last answer.
func (c *Cell) Numbers() []param.Number {
	if c.opener.cancel == nil {
		c.NumberLists.Ask(c.tasks, ops.Numbers, c.work.Doc(), func(numbers []param.Number, err error) {
			if err == nil {
				c.numberList = numbers
			}
		})
	}
	return c.numberList
}
