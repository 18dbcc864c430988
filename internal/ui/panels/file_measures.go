package panels

import (
	"cmp"
	"fmt"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/base/numeral"
	"cablescope/internal/ui/form"
)

func (b *filePanel) branchBlocks() []form.Block {
	m := b.Cell.Morphology
	return []form.Block{form.Table{
		ID: "branch-table", Caption: "Branches", Len: m.NumBranches(),
		Columns: []form.Column{numericColumn("Branch", ""), numericColumn("Parent", ""), numericColumn("Children", ""), numericColumn("Segments", ""),
			numericColumn("Length", "µm"), numericColumn("Area", "µm²")},
		Row: func(i int) form.Row {
			whole := morph.Cable{Branch: i, Dist: 1}
			cells := append(form.Texts("", index(m.BranchParent(i)), count(len(m.BranchChildren(i))), count(len(m.BranchSegments(i)))),
				form.Amount(m.BranchLength(i), 1), form.Amount(m.BranchArea(i), 1))
			cells[0].Button = &form.Button{ID: fmt.Sprintf("branch-%d", i), Label: index(i), Do: func() { b.Host.Cell.Reveal([]morph.Cable{whole}, nil) }}
			return form.Row{Cells: cells, Marked: b.Stage.Hit != nil && b.Stage.Hit.Location.Branch == i, Point: b.Stage.PointAtCable(whole)}
		},
	}}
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

func (b *filePanel) healthBlocks() (blocks []form.Block) {
	var passed form.Facts
	for _, c := range b.survey.Health {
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
			if mend := b.repairs.mendAll(c.Code); mend != nil {
				blocks = append(blocks, mend)
			}
			return blocks
		}})
	}
	return append(blocks, passed)
}

func (b *filePanel) interpretationBlocks() []form.Block {
	list := b.interpretations
	if list == nil || !b.readings.HasAnswer {
		return []form.Block{form.Note{Text: "Reading the file in every mode…"}}
	}
	blocks := []form.Block{
		form.Note{Text: "Simulators make different cells of one file. Choose a mode to see its cell."},
		form.Table{
			ID: "mode-table", Caption: "Interpretations", Len: len(list),
			Columns: []form.Column{{Title: "Mode"}, numericColumn("Segments", ""), numericColumn("Branches", ""), numericColumn("Soma", "µm²"), numericColumn("Area", "µm²")},
			Row: func(i int) form.Row {
				it := list[i]
				if it.Refusal != nil {
					return form.Row{Cells: form.Texts(it.Mode, "refuses", "–", "–", "–")}
				}
				cells := form.Texts("", count(it.Segments), count(it.Branches), numeral.Fixed(it.SomaArea, 1), numeral.Fixed(it.Area, 1))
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
