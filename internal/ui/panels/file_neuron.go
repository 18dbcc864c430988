package panels

import (
	"fmt"
	"slices"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/analysis/measure"
	"cablescope/internal/base/numeral"
	"cablescope/internal/draw"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// neuronSections are the parts of the File panel that measure the neuron.
type neuronSections struct {
	kit

	report measure.Report // from the panel's survey

	neurons workbench.Query[ops.DocRequest, measure.Neuron]
	neuron  measure.Neuron
	column  int // of measure.SectionColumns: the one that is plotted

	shollStep float64
	sholls    workbench.Query[ops.ShollRequest, figure.Plot]
	sholl     figure.Plot
}

const shollPlot, distributionPlot = "sholl-plot", "distribution-plot"

func (b *neuronSections) forgetShape() {
	b.report, b.neuron, b.sholl = measure.Report{}, measure.Neuron{}, figure.Plot{}
	b.neurons.Reset()
	b.sholls.Reset()
}

func (b *neuronSections) ask(req ops.DocRequest) {
	if b.Form.IsOpen(form.Section{ID: "sections", Folded: true}) {
		b.neurons.Ask(b.Tasks, ops.SectionsOp, req, func(n measure.Neuron, _ error) {
			b.neuron = n
			b.plotDistribution()
		})
	}
	if b.Form.IsOpen(form.Section{ID: "sholl", Folded: true}) {
		b.sholls.Ask(b.Tasks, ops.ShollOp, ops.ShollRequest{Of: req, Step: b.shollStep}, func(plot figure.Plot, err error) {
			if b.Notices.Fail("sholl", err); err == nil {
				b.sholl, plot.Title = plot, ""
				b.Host.Plot(shollPlot).Show(plot)
			}
		})
	}
}

func (b *neuronSections) plotDistribution() {
	b.Host.Plot(distributionPlot).Show(draw.Distribution(b.neuron, measure.SectionColumns[b.column]))
}

func (b *neuronSections) sections() []form.Section {
	count := 0
	if b.report.Totals != nil {
		count = b.report.Totals[0].Sections
	}
	return []form.Section{
		{ID: "tags", Title: "Summary", Body: b.summaryBlocks},
		{ID: "sections", Title: "Sections of neurite", Badge: badge(count), Folded: true, Body: b.sectionBlocks},
		{ID: "sholl", Title: "Sholl analysis", Folded: true, Body: b.shollBlocks},
	}
}

// summaryBlocks splits the measures among tables that are narrow enough for the panel. One file holds them all.
func (b *neuronSections) summaryBlocks() []form.Block {
	r := &b.report
	if r.Totals == nil {
		return []form.Block{form.Note{Text: "Measuring…"}}
	}
	soma := form.Facts{{Name: "Soma", Value: "none"}}
	if r.Soma.Area > 0 {
		soma[0].Value = fmt.Sprintf("%s µm², %s µm³", numeral.Measure(r.Soma.Area), numeral.Measure(r.Soma.Volume))
	}
	if r.Totals[0].Sections == 0 {
		return []form.Block{append(soma, form.Fact{Name: "Neurites", Value: "none"})}
	}
	kinds := r.Totals[1:]
	if len(kinds) > 1 {
		kinds = append(slices.Clone(kinds), r.Totals[0])
	}
	blocks, all := []form.Block{soma}, measure.TotalColumns
	for i, columns := range [][]measure.Column[measure.Totals]{all[:4], all[5:11], slices.Concat(all[4:5], all[11:])} {
		table := form.Table{
			ID: []string{"size", "count", "summary"}[i] + "-table", Caption: []string{"Sizes", "Counts", "Shapes"}[i] + " of the neurites", Len: len(kinds),
			Columns: []form.Column{{Title: "Kind"}}, Row: func(row int) form.Row { return b.totalsRow(&kinds[row], columns) },
			CSV: func() []byte { return measure.CSVOf(r.Rows()) }, Unsaved: i < 2,
		}
		for _, c := range columns {
			table.Columns = append(table.Columns, numericColumn(c.Title, c.Unit))
		}
		blocks = append(blocks, table)
	}
	return blocks
}

func (b *neuronSections) totalsRow(t *measure.Totals, columns []measure.Column[measure.Totals]) form.Row {
	row := form.Row{Cells: form.Texts(t.Neurites)}
	for _, c := range columns {
		row.Cells = append(row.Cells, form.Cell{Text: c.Format(c.Of(t))})
	}
	if t.Neurites != measure.All {
		row.Point = b.Stage.PointAt(fmt.Sprintf("(tag %d)", t.Tag))
		row.Marked = b.Stage.Hit != nil && b.Cell.Morphology.Segment(b.Stage.Hit.Segment).Tag == t.Tag
	}
	return row
}

func (b *neuronSections) sectionBlocks() []form.Block {
	sections, c := b.neuron.Sections, measure.SectionColumns[b.column]
	if !b.neurons.HasAnswer || b.report.Totals == nil {
		return []form.Block{form.Note{Text: "Measuring…"}}
	} else if len(sections) == 0 {
		return []form.Block{form.Note{Text: "The cell has no neurites."}}
	}
	var options []form.Option
	for _, c := range measure.SectionColumns {
		options = append(options, form.Option{Value: c.Key, Label: c.Title})
	}
	colour := ops.ShapeColour(c.Key)
	return []form.Block{
		form.ChoiceField("measure", "Measure", c.Key, options, func(key string) {
			if b.column = max(0, slices.Index(measure.Keys(measure.SectionColumns), key)); b.Stage.Colour == colour {
				b.Stage.Colour = ops.ShapeColour(key)
			}
			b.plotDistribution()
		}),
		form.Host{ID: distributionPlot},
		append(form.Buttons{{ID: "colour-by-measure", Label: "Colour the cell", Toggle: true, Pressed: b.Stage.Colour == colour, Do: func() {
			if b.Stage.Colour == colour {
				colour = ""
			}
			b.Stage.Colour = colour
		}}}, b.saveButtons(distributionPlot, "distribution")...),
		form.Table{
			ID: "sections-table", Caption: "Sections", Len: len(sections), PageSize: 8, Row: b.sectionRow,
			Columns: []form.Column{numericColumn("Section", ""), numericColumn("Parent", ""), {Title: "Kind"}, numericColumn(c.Title, c.Unit)},
			CSV:     func() []byte { return measure.CSVOf(b.report.SectionRows(b.neuron)) },
		},
	}
}

func (b *neuronSections) sectionRow(i int) form.Row {
	s, c, hit := &b.neuron.Sections[i], measure.SectionColumns[b.column], b.Stage.Hit
	cells := form.Texts("", index(s.Parent), measure.TagName(s.Tag), c.Format(c.Of(s)))
	cells[0].Button = &form.Button{ID: fmt.Sprintf("section-%d", i), Label: index(i), Do: func() { b.Host.Cell.Reveal([]morph.Cable{s.Cable}, nil) }}
	marked := hit != nil && hit.Location.Branch == s.Cable.Branch && s.Cable.Prox <= hit.Location.Pos && hit.Location.Pos <= s.Cable.Dist
	return form.Row{Cells: cells, Marked: marked, Point: b.Stage.PointAtCable(s.Cable)}
}

func (b *neuronSections) saveButtons(plot, name string) form.Buttons {
	save := func(format string) func() {
		return func() { b.Saver.SaveFigure(b.Host.Plot(plot), "-"+name, format) }
	}
	return form.Buttons{{ID: name + "-svg", Label: "Save as SVG", Do: save("svg")}, {ID: name + "-png", Label: "Save as PNG", Do: save("png")}}
}

func (b *neuronSections) shollBlocks() []form.Block {
	var step *float64
	if b.shollStep > 0 {
		step = &b.shollStep
	}
	blocks := []form.Block{
		form.Host{ID: shollPlot},
		form.OptionalField("sholl-step", "Step in radius", "µm", step, "to suit", func(x *float64) { b.shollStep = edit.ValueOr(x, 0) }, form.Positive),
		b.saveButtons(shollPlot, "sholl"),
	}
	series := b.sholl.Series
	if len(series) == 0 {
		return blocks
	}
	table := form.Table{ID: "sholl-table", Caption: "Sholl crossings", Len: len(series[0].X), PageSize: 6, Columns: []form.Column{numericColumn("Radius", "µm")}}
	for _, s := range series {
		table.Columns = append(table.Columns, numericColumn(s.Name, ""))
	}
	table.Row = func(i int) form.Row {
		cells := form.Texts(numeral.Plain(series[0].X[i]))
		for _, s := range series {
			cells = append(cells, form.Amount(s.Y[i], 0))
		}
		return form.Row{Cells: cells}
	}
	return append(blocks, table)
}
