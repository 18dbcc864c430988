package workbench

import (
	"cmp"
	"fmt"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/inspect"
	"cablescope/internal/workbench/form"
)

func numericColumn(title, unit string) form.Column {
	return form.Column{Title: title, Unit: unit, Numeric: true}
}

func count(n int) string { return form.Fixed(float64(n), 0) }

// decimals returns how many places suit a column whose values reach x.
func decimals(x float64) int {
	if x < 1000 {
		return 1
	}
	return 0
}

func (b *Bench) tagBlocks() []form.Block {
	s := b.file.survey
	if s.Tags == nil {
		return []form.Block{form.Note{Text: "Measuring…"}}
	}
	return []form.Block{form.Table{
		ID: "tag-table", Caption: "Summary by tag", Len: len(s.Tags) + 1,
		Columns: []form.Column{{Title: "Tag"}, numericColumn("Length", "µm"), numericColumn("Area", "µm²"), numericColumn("Volume", "µm³"),
			numericColumn("Forks", ""), numericColumn("Tips", ""), numericColumn("Reach", "µm"), numericColumn("Order", "")},
		Row: func(i int) (row form.Row) {
			name, t := "all", s.Total
			if i < len(s.Tags) {
				tag := s.Tags[i]
				name, t, row.Point = cmp.Or(tag.Name, fmt.Sprint(tag.Tag)), tag.Summary, b.pointAt(fmt.Sprintf("(tag %d)", tag.Tag))
				row.Marked = b.stage.hit != nil && b.cell.morphology.Segment(b.stage.hit.Segment).Tag == tag.Tag
			}
			row.Cells = form.Texts(name, form.Fixed(t.Length, decimals(s.Total.Length)), form.Fixed(t.Area, decimals(s.Total.Area)), form.Fixed(t.Volume, decimals(s.Total.Volume)),
				count(t.Forks), count(t.Terminals), form.Fixed(t.MaxDistance, decimals(s.Total.Length)), count(t.MaxOrder))
			return row
		},
	}}
}

func (b *Bench) branchBlocks() []form.Block {
	m := b.cell.morphology
	return []form.Block{form.Table{
		ID: "branch-table", Caption: "Branches", Len: m.NumBranches(),
		Columns: []form.Column{numericColumn("Branch", ""), numericColumn("Parent", ""), numericColumn("Children", ""), numericColumn("Segments", ""),
			numericColumn("Length", "µm"), numericColumn("Area", "µm²")},
		Row: func(i int) form.Row {
			whole := morph.Cable{Branch: i, Dist: 1}
			cells := form.Texts("", index(m.BranchParent(i)), count(len(m.BranchChildren(i))), count(len(m.BranchSegments(i))),
				form.Fixed(m.BranchLength(i), 1), form.Fixed(m.BranchArea(i), 1))
			cells[0].Button = &form.Button{ID: fmt.Sprintf("branch-%d", i), Label: index(i), Do: func() { b.host.Cell.Reveal([]morph.Cable{whole}, nil) }}
			return form.Row{Cells: cells, Marked: b.stage.hit != nil && b.stage.hit.Location.Branch == i, Point: b.pointAtCable(whole)}
		},
	}}
}

func (b *Bench) shollBlocks() []form.Block {
	var step *float64
	if b.file.shollStep > 0 {
		step = &b.file.shollStep
	}
	save := func(format string) func() {
		return func() { b.saveFigure(b.host.Plot(shollPlot), "-sholl", format) }
	}
	return []form.Block{
		form.Host{ID: shollPlot},
		form.OptionalField("sholl-step", "Step in radius", "µm", step, "to suit", func(x *float64) { b.file.shollStep = valueOr(x, 0) }, form.Positive),
		form.Buttons{{ID: "sholl-svg", Label: "Save as SVG", Do: save("svg")}, {ID: "sholl-png", Label: "Save as PNG", Do: save("png")}},
	}
}

func healthBadge(checks []inspect.Check) string {
	failed := 0
	for _, c := range checks {
		failed += min(c.Count, 1)
	}
	switch {
	case checks == nil:
		return ""
	case failed == 0:
		return "all pass"
	}
	return fmt.Sprintf("%d to look at", failed)
}

func (b *Bench) healthBlocks() (blocks []form.Block) {
	var passed form.Facts
	for _, c := range b.file.survey.Health {
		if c.Count == 0 {
			passed = append(passed, form.Fact{Name: c.Title, Value: "none"})
			continue
		}
		id := "health-" + c.Code
		blocks = append(blocks, form.Card{ID: id, Title: c.Title, Detail: count(c.Count), Body: func() []form.Block {
			blocks := b.findingBlocks(id, c.Findings)
			if c.Count > len(c.Findings) {
				blocks = append(blocks, form.Note{Text: fmt.Sprintf("The first %d are listed.", len(c.Findings))})
			}
			return blocks
		}})
	}
	return append(blocks, passed)
}

func (b *Bench) interpretationBlocks() []form.Block {
	list := b.file.interpretations
	if list == nil || !b.file.readings.hasAnswer {
		return []form.Block{form.Note{Text: "Reading the file in every mode…"}}
	}
	blocks := []form.Block{
		form.Note{Text: "Simulators make different cells of one SWC file. Choose a mode to see its cell."},
		form.Table{
			ID: "mode-table", Caption: "Interpretations", Len: len(list),
			Columns: []form.Column{{Title: "Mode"}, numericColumn("Segments", ""), numericColumn("Branches", ""), numericColumn("Soma", "µm²"), numericColumn("Area", "µm²")},
			Row: func(i int) form.Row {
				it := list[i]
				if it.Refusal != nil {
					return form.Row{Cells: form.Texts(it.Mode, "refuses", "–", "–", "–")}
				}
				cells := form.Texts("", count(it.Segments), count(it.Branches), form.Fixed(it.SomaArea, 1), form.Fixed(it.Area, 1))
				cells[0].Button = &form.Button{ID: "mode-" + it.Mode, Label: it.Mode, Do: func() { b.setMode(it.Mode) }}
				return form.Row{Cells: cells, Marked: it.Chosen}
			},
		},
	}
	var reasons []inspect.Finding
	for _, it := range list {
		if reason := cmp.Or(it.Refusal, it.Warning); reason != nil {
			reasons = append(reasons, inspect.Finding{Diagnostic: diag.Notef(reason.Code, reason.Pos, "%s: %s", it.Mode, reason.Message)})
		}
	}
	return append(blocks, b.findingBlocks("refusal", reasons)...)
}
