package panels

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/format"
	"cablescope/internal/format/ascfile"
	"cablescope/internal/format/gallery"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// filePanel is what the File panel has asked about the morphology's file.
type filePanel struct {
	kit
	editor  shapeEditor
	neuron  neuronSections
	repairs repairer

	surveys workbench.Query[ops.DocRequest, ops.Survey]
	survey  ops.Survey

	readings        workbench.Query[ops.DocRequest, []inspect.Interpretation]
	interpretations []inspect.Interpretation

	chosen   string // the ID of the finding whose line is on show
	at       diag.Pos
	excerpts workbench.Query[ops.ExcerptRequest, ops.Excerpt]
	excerpt  ops.Excerpt
}

// ForgetShape implements [workbench.ShapeKeeper].
func (b *filePanel) ForgetShape() {
	b.chosen, b.survey = "", ops.Survey{}
	b.surveys.Reset()
	b.neuron.forgetShape()
	b.repairs.choose(morph.None)
}

// Choose implements [workbench.Chooser].
func (b *filePanel) Choose(hit *figure.Hit) {
	if b.repairs.choose(morph.None); hit != nil && b.Form.IsOpen(repairSection) {
		b.Stage.Unpoint()
		b.repairs.choose(hit.Segment)
	}
}

// Chosen implements [workbench.Chooser].
func (b *filePanel) Chosen() ops.Place { return b.repairs.selection() }

// Ask asks only for what is on show.
func (b *filePanel) Ask(req ops.DocRequest) {
	b.surveys.Ask(b.Tasks, ops.SurveyOp, req, func(s ops.Survey, _ error) { b.survey, b.neuron.report = s, s.Report })
	if b.Form.IsOpen(form.Section{ID: "interpretations", Folded: true}) {
		b.readings.Ask(b.Tasks, ops.InterpretationsOp, req, func(list []inspect.Interpretation, _ error) { b.interpretations = list })
	}
	b.neuron.ask(req)
	b.repairs.ask(req)
	if b.chosen != "" {
		b.excerpts.Ask(b.Tasks, ops.ExcerptOp, ops.ExcerptRequest{Of: req, At: b.at}, func(listing ops.Excerpt, _ error) { b.excerpt = listing })
	}
}

// Sections implements [workbench.Content].
func (b *filePanel) Sections() []form.Section {
	sections := []form.Section{{ID: "source", Title: "Source", Badge: cmp.Or(b.Work.Project.Origin.Kind, load.Name(b.Cell.Shape.Format)), Body: b.originBlocks}}
	m, s := b.Cell.Morphology, b.survey
	if m == nil {
		return sections
	}
	if findings := b.Cell.Findings(); len(findings) > 0 {
		sections = append(sections, form.Section{ID: "warnings", Title: "Repairs and warnings", Badge: badge(len(findings)), Body: func() []form.Block {
			return b.findingBlocks("warning", findings)
		}})
	}
	sections = slices.Concat(sections, b.useSections(), b.neuron.sections())
	sections = append(sections,
		form.Section{ID: "branches", Title: "Branches", Badge: badge(m.NumBranches()), Folded: true, Body: b.branchBlocks},
		form.Section{ID: "health", Title: "Health checks", Badge: healthBadge(s.Health), Folded: true, Body: b.healthBlocks},
		b.repairs.section())
	if b.Cell.Shape.Modes != nil {
		sections = append(sections, form.Section{ID: "interpretations", Title: "Interpretations of the file", Folded: true, Body: b.interpretationBlocks})
	}
	if len(s.Metadata) > 0 {
		sections = append(sections, form.Section{ID: "metadata", Title: "Comments in the file", Folded: true, Body: func() []form.Block {
			return []form.Block{form.Note{ID: "metadata-text", Text: strings.Join(s.Metadata, "\n")}}
		}})
	}
	return append(sections, b.editor.section())
}

func (b *filePanel) setMorphology(change func(*model.Morphology)) {
	b.Work.Edit(func(d *model.Document) { change(&d.Morphology) })
}

func (b *filePanel) cellChoice(name string) form.Block {
	origin := b.Work.Project.Origin
	return form.ChoiceField("cell-id", name, origin.Cell, workbench.OptionsOf(origin.Cells), func(id string) { b.Opener.Reopen(ops.OpenRequest{Entry: origin.Entry, Cell: id}) })
}

func (b *filePanel) originBlocks() (blocks []form.Block) {
	m, origin, shape := b.Work.Doc().Morphology, b.Work.Project.Origin, b.Cell.Shape
	for _, e := range gallery.Entries() {
		if m.File == gallery.Prefix+e.Name {
			blocks = append(blocks, form.Note{ID: "caption", Text: e.Caption})
		}
	}
	if len(origin.Entries) > 1 {
		blocks = append(blocks, form.ChoiceField("entry", "File", origin.Entry, form.Options(origin.Entries...), func(entry string) { b.Opener.Reopen(ops.OpenRequest{Entry: entry}) }))
	} else if name := cmp.Or(origin.Entry, m.File); name != "" && !strings.HasPrefix(name, gallery.Prefix) {
		blocks = append(blocks, form.Facts{{Name: "File", Value: path.Base(name)}})
	}
	switch buttons := b.Opener.ScriptButtons(); {
	case len(buttons) > 0:
		blocks = append(blocks, form.Note{ID: "script-buttons", Text: "The model's own buttons. Each builds its cell and protocol."}, buttons)
		if len(origin.Cells) > len(buttons)+1 {
			blocks = append(blocks, b.cellChoice("Run or cell"))
		}
	case len(origin.Cells) > 1:
		blocks = append(blocks, b.cellChoice("Cell"))
	case len(shape.IDs) > 1:
		cells := form.Options(shape.IDs...)
		if shape.Modes != nil { // the cells are numbered, and can be read together
			cells = append([]form.Option{{Value: "", Label: "All, joined"}}, cells...)
		}
		blocks = append(blocks, form.ChoiceField("cell-id", "Cell", cmp.Or(m.Cell, shape.ID), cells, b.setCell))
	}
	if id, modes, mode := b.modes(&m); modes != nil {
		blocks = append(blocks, form.ChoiceField(id, "Interpretation", cmp.Or(*mode, modes[0]), form.Options(modes...), b.setMode))
	}
	if err := b.Cell.ShapeFault; err != nil {
		blocks = append(blocks, form.Note{ID: "shape-fault", Severity: diag.Error, Text: diag.From(err)[0].Error()})
	}
	if !strings.HasPrefix(m.File, gallery.Prefix) && m.Stitches == nil && m.Name != ops.EditedName {
		blocks = append(blocks, b.docOptional("scale", "One unit of the file", "µm", "as stated", func(d *model.Document) *float64 { return &d.Morphology.Scale }))
	}
	if !strings.HasPrefix(m.File, gallery.Prefix) || b.Work.Doc().MinRadius != 0 {
		blocks = append(blocks, b.docOptional("min-radius", "Minimum radius", "µm", "none", func(d *model.Document) *float64 { return &d.MinRadius }))
	}
	buttons := form.Buttons{
		{ID: "pick", Label: "Open a file…", Do: func() { b.Host.Pick(false) }},
		{ID: "gallery", Label: "Gallery…", Do: func() { b.Opener.ShowGallery("gallery") }},
	}
	if sheet := b.Sheet.Button("show-sheet"); sheet.Do != nil {
		buttons = append(buttons, sheet)
	}
	return append(blocks, buttons)
}

// modes returns the ID of the control that chooses how the file is read, the choices, and where m keeps the choice.
func (b *filePanel) modes(m *model.Morphology) (id string, modes []string, chosen *string) {
	modes = b.Cell.Shape.Modes
	switch {
	case slices.Equal(modes, format.ASCModes()), modes == nil && m.ASC != "":
		return "asc-mode", format.ASCModes(), &m.ASC
	case modes != nil, m.SWC != "":
		return "swc-mode", format.SWCModes(), &m.SWC
	}
	return "", nil, nil
}

func (b *filePanel) setMode(mode string) {
	b.Notices.Dismiss("open") // what it says was true of the last reading
	b.setMorphology(func(m *model.Morphology) {
		if _, modes, chosen := b.modes(m); modes != nil && mode == modes[0] {
			*chosen = ""
		} else if modes != nil {
			*chosen = mode
		}
		b.repairs.dropSteps(m, func(step format.Repair) bool { return step.Segment != nil && step.Line == 0 }) // a line holds in any mode
	})
}

func (b *filePanel) setCell(id string) {
	b.Notices.Dismiss("open") // what it says was true of the last reading
	b.setMorphology(func(m *model.Morphology) {
		m.Cell = id
		b.repairs.dropSteps(m, func(step format.Repair) bool { return step.Segment != nil || step.Line != 0 })
	})
}

// findingBlocks lists findings. A click on one shows its line and its place on the cell.
func (b *filePanel) findingBlocks(list string, findings []inspect.Finding) (blocks []form.Block) {
	page := form.Table{ID: list + "-page", Len: len(findings), PageSize: 6}
	first, end := b.Form.Page(page)
	for i := first; i < end; i++ {
		f, id := findings[i], fmt.Sprintf("%s-%d", list, i)
		note := form.Note{ID: id, Severity: f.Severity, Text: f.Message}
		if f.Line > 0 && path.Base(f.File) == path.Base(b.Cell.Shape.Name) {
			note.Text = fmt.Sprintf("Line %d: %s", f.Line, f.Message)
		} else if f.Line > 0 {
			note.Text = fmt.Sprintf("%s, line %d: %s", path.Base(f.File), f.Line, f.Message)
		}
		if f.Line > 0 || f.Location != nil {
			note.Do = func() { b.showFinding(id, f) }
		}
		blocks = append(blocks, note)
		if listing := b.excerpt; b.chosen == id && b.excerpts.Current() && len(listing.Lines) > 0 {
			blocks = append(blocks, form.Listing{ID: "excerpt", Caption: "Lines of " + path.Base(f.File), First: listing.First, Marked: listing.Marked, Lines: listing.Lines})
		}
		if b.chosen == id && f.Location != nil {
			blocks = append(blocks, b.repairs.mendOne(f))
		}
		switch f.Code {
		case format.CodeUnits:
			blocks = append(blocks, b.unitButtons(id))
		case ascfile.CodeSoma:
			blocks = append(blocks, form.Buttons{{ID: "read-as-neuron", Label: "Read as NEURON does", Do: func() { b.setMode(format.Import3d) }}})
		case format.CodeSeveralCells:
			blocks = append(blocks, form.Buttons{{ID: "read-first-cell", Label: "Show the first cell alone", Do: func() { b.setCell("1") }}})
		}
	}
	if pager := b.pager(page); pager != nil {
		blocks = append(blocks, pager)
	}
	return blocks
}

func (b *filePanel) unitButtons(id string) (buttons form.Buttons) {
	for _, unit := range []struct {
		name  string
		scale float64
	}{{"nm", 0.001}, {"8 nm voxels", 0.008}, {"mm", 1000}, {"m", 1e6}} {
		buttons = append(buttons, form.Button{ID: fmt.Sprintf("%s-unit-%d", id, len(buttons)), Label: "Read as " + unit.name, Do: func() { b.rescale(unit.scale) }})
	}
	return buttons
}

// rescale reads the file in another unit. Untouched biophysics is sized to the cell afresh.
func (b *filePanel) rescale(scale float64) {
	b.Form.Discard()
	if origin := b.Work.Project.Origin; origin.Edited || origin.Entry == "" {
		b.setMorphology(func(m *model.Morphology) { m.Scale = scale })
	} else {
		b.Opener.Reopen(ops.OpenRequest{Entry: origin.Entry, Scale: scale})
	}
}

func (b *filePanel) showFinding(id string, f inspect.Finding) {
	b.chosen, b.at = id, f.Pos
	if b.Stage.Pointed = (workbench.Pointed{}); f.Location != nil {
		at := ops.Place{Cables: []morph.Cable{b.Cell.Morphology.SegmentCable(f.Segment)}, Locations: []morph.Location{*f.Location}}
		b.Stage.Pointed.Place = at
		b.repairs.choose(f.Segment)
		b.Host.Cell.Reveal(at.Cables, at.Locations)
	}
}
