package workbench

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/core/swc"
	"cablescope/internal/inspect"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
	"cablescope/web/gallery"
)

// fileState is what the File panel has asked about the morphology's file.
type fileState struct {
	surveys query[docRequest, survey]
	survey  survey

	readings        query[docRequest, []inspect.Interpretation]
	interpretations []inspect.Interpretation

	shollStep float64
	sholls    query[shollRequest, figure.Plot]

	chosen   string // the ID of the finding whose line is on show
	at       diag.Pos
	excerpts query[excerptRequest, form.Listing]
	excerpt  form.Listing

	rows     []segmentRow // of the segment table, when the morphology is rowsText
	rowsText string
}

func (f *fileState) forgetShape() {
	f.chosen, f.survey = "", survey{}
	f.surveys.reset()
}

const shollPlot = "sholl-plot"

// askAboutFile asks only for what is on show.
func (b *Bench) askAboutFile(req docRequest) {
	f := &b.file
	if b.tab != "file" {
		return
	}
	f.surveys.ask(b, surveyOp, req, func(s survey, _ error) { f.survey = s })
	if b.Form.IsOpen(form.Section{ID: "interpretations", Folded: true}) {
		f.readings.ask(b, interpretationsOp, req, func(list []inspect.Interpretation, _ error) { f.interpretations = list })
	}
	if b.Form.IsOpen(form.Section{ID: "sholl", Folded: true}) {
		f.sholls.ask(b, shollOp, shollRequest{req, f.shollStep}, func(plot figure.Plot, err error) {
			if b.fail("sholl", err); err == nil {
				plot.Title = ""
				b.host.Plot(shollPlot).Show(plot)
			}
		})
	}
	if f.chosen != "" {
		f.excerpts.ask(b, excerptOp, excerptRequest{req, f.at}, func(listing form.Listing, _ error) { f.excerpt = listing })
	}
}

func (b *Bench) fileSections() []form.Section {
	sections := []form.Section{{ID: "source", Title: "Source", Badge: formatNames[b.cell.shape.Format], Body: b.originBlocks}}
	m, s := b.cell.morphology, b.file.survey
	if m == nil {
		return sections
	}
	if findings := b.findings(); len(findings) > 0 {
		sections = append(sections, form.Section{ID: "warnings", Title: "Repairs and warnings", Badge: badge(len(findings)), Body: func() []form.Block {
			return b.findingBlocks("warning", findings)
		}})
	}
	sections = append(sections,
		form.Section{ID: "tags", Title: "Summary", Body: b.tagBlocks},
		form.Section{ID: "branches", Title: "Branches", Badge: badge(m.NumBranches()), Folded: true, Body: b.branchBlocks},
		form.Section{ID: "sholl", Title: "Sholl plot", Folded: true, Body: b.shollBlocks},
		form.Section{ID: "health", Title: "Health checks", Badge: healthBadge(s.Health), Folded: true, Body: b.healthBlocks})
	if b.cell.shape.Format == "swc" {
		sections = append(sections, form.Section{ID: "interpretations", Title: "Interpretations of SWC", Folded: true, Body: b.interpretationBlocks})
	}
	if len(s.Metadata) > 0 {
		sections = append(sections, form.Section{ID: "metadata", Title: "Comments in the file", Folded: true, Body: func() []form.Block {
			return []form.Block{form.Note{ID: "metadata-text", Text: strings.Join(s.Metadata, "\n")}}
		}})
	}
	return append(sections, b.buildSection())
}

var formatNames = map[string]string{"swc": "SWC", "asc": "Neurolucida", "neuroml": "NeuroML", "acc": "ACC"}

func (b *Bench) setMorphology(change func(*model.Morphology)) {
	b.edit(func(d *model.Document) { change(&d.Morphology) })
}

func (b *Bench) originBlocks() (blocks []form.Block) {
	m, origin, shape := b.doc().Morphology, b.project.Origin, b.cell.shape
	for _, e := range gallery.Entries() {
		if m.File == galleryPrefix+e.Name {
			blocks = append(blocks, form.Note{ID: "caption", Text: e.Caption})
		}
	}
	if len(origin.Entries) > 1 {
		blocks = append(blocks, form.ChoiceField("entry", "File", origin.Entry, form.Options(origin.Entries...), func(entry string) { b.reopen(openRequest{Entry: entry}) }))
	} else if name := cmp.Or(origin.Entry, m.File); name != "" && !strings.HasPrefix(name, galleryPrefix) {
		blocks = append(blocks, form.Facts{{Name: "File", Value: path.Base(name)}})
	}
	switch {
	case len(origin.Cells) > 1:
		blocks = append(blocks, form.ChoiceField("cell-id", "Cell", origin.Cell, origin.Cells, func(id string) { b.reopen(openRequest{Entry: origin.Entry, Cell: id}) }))
	case len(shape.IDs) > 1:
		blocks = append(blocks, form.ChoiceField("cell-id", "Cell", cmp.Or(m.Cell, shape.ID), form.Options(shape.IDs...), func(id string) {
			b.setMorphology(func(m *model.Morphology) { m.Cell = id })
		}))
	case shape.Format == "swc" || m.SWC != "":
		var modes []form.Option
		for _, mode := range swc.Modes() {
			modes = append(modes, form.Options(string(mode))...)
		}
		blocks = append(blocks, form.ChoiceField("swc-mode", "Interpretation", cmp.Or(m.SWC, string(swc.Auto)), modes, b.setMode))
	}
	if err := b.cell.shapeFault; err != nil {
		blocks = append(blocks, form.Note{ID: "shape-fault", Severity: diag.Error, Text: diag.From(err)[0].Error()})
	}
	if !strings.HasPrefix(m.File, galleryPrefix) && m.Stitches == nil && m.Name != editedName {
		blocks = append(blocks, b.docOptional("scale", "One unit of the file", "µm", "as stated", func(d *model.Document) *float64 { return &d.Morphology.Scale }))
	}
	if !strings.HasPrefix(m.File, galleryPrefix) || b.doc().MinRadius != 0 {
		blocks = append(blocks, b.docOptional("min-radius", "Minimum radius", "µm", "none", func(d *model.Document) *float64 { return &d.MinRadius }))
	}
	return append(blocks, form.Buttons{
		{ID: "pick", Label: "Open a file…", Do: func() { b.host.Pick(false) }},
		{ID: "gallery", Label: "Gallery…", Do: func() { b.showDialog("gallery", "dialog", b.galleryDialog) }},
	})
}

func (b *Bench) setMode(mode string) {
	b.setMorphology(func(m *model.Morphology) {
		if m.SWC = mode; mode == string(swc.Auto) {
			m.SWC = ""
		}
	})
}

// findings returns what was said while the model and its morphology were read.
func (b *Bench) findings() []inspect.Finding {
	findings := b.cell.shape.Findings
	for _, d := range slices.Concat(b.project.Origin.Refusal, b.project.Origin.Notes) {
		if !slices.ContainsFunc(findings, func(f inspect.Finding) bool { return f.Message == d.Message }) {
			findings = with(findings, inspect.Finding{Diagnostic: d, Segment: morph.None})
		}
	}
	return findings
}

// findingBlocks lists findings. A click on one shows its line and its place on the cell.
func (b *Bench) findingBlocks(list string, findings []inspect.Finding) (blocks []form.Block) {
	page := form.Table{ID: list + "-page", Len: len(findings), PageSize: 6}
	first, end := b.Form.Page(page)
	for i := first; i < end; i++ {
		f, id := findings[i], fmt.Sprintf("%s-%d", list, i)
		note := form.Note{ID: id, Severity: f.Severity, Text: f.Message}
		if f.Line > 0 && path.Base(f.File) == path.Base(b.cell.shape.Name) {
			note.Text = fmt.Sprintf("Line %d: %s", f.Line, f.Message)
		} else if f.Line > 0 {
			note.Text = fmt.Sprintf("%s, line %d: %s", path.Base(f.File), f.Line, f.Message)
		}
		if f.Line > 0 || f.Location != nil {
			note.Do = func() { b.showFinding(id, f) }
		}
		blocks = append(blocks, note)
		if listing := b.file.excerpt; b.file.chosen == id && b.file.excerpts.current() && len(listing.Lines) > 0 {
			listing.ID, listing.Caption = "excerpt", "Lines of "+path.Base(f.File)
			blocks = append(blocks, listing)
		}
		if f.Code == load.CodeUnits {
			blocks = append(blocks, b.unitButtons(id))
		}
	}
	if pager := b.pager(page); pager != nil {
		blocks = append(blocks, pager)
	}
	return blocks
}

func (b *Bench) unitButtons(id string) (buttons form.Buttons) {
	for _, unit := range []struct {
		name  string
		scale float64
	}{{"nm", 0.001}, {"8 nm voxels", 0.008}, {"mm", 1000}, {"m", 1e6}} {
		buttons = append(buttons, form.Button{ID: fmt.Sprintf("%s-unit-%d", id, len(buttons)), Label: "Read as " + unit.name, Do: func() { b.rescale(unit.scale) }})
	}
	return buttons
}

// rescale reads the file in another unit. Untouched biophysics is sized to the cell afresh.
func (b *Bench) rescale(scale float64) {
	b.Form.Discard()
	if origin := b.project.Origin; origin.Edited || origin.Entry == "" {
		b.setMorphology(func(m *model.Morphology) { m.Scale = scale })
	} else {
		b.reopen(openRequest{Entry: origin.Entry, Scale: scale})
	}
}

func (b *Bench) showFinding(id string, f inspect.Finding) {
	b.file.chosen, b.file.at = id, f.Pos
	if b.stage.pointed = (pointed{}); f.Location != nil {
		at := place{Cables: []morph.Cable{b.cell.morphology.SegmentCable(f.Segment)}, Locations: []morph.Location{*f.Location}}
		b.stage.pointed.place = at
		b.host.Cell.Reveal(at.Cables, at.Locations)
	}
}
