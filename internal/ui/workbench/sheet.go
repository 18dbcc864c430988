package workbench

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"cablescope/internal/analysis/measure"
	"cablescope/internal/base/numeral"
	"cablescope/internal/draw"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// A Sheet shows all the cells that were opened together, with their measures.
type Sheet struct {
	host   Host
	form   *form.State
	tasks  *Tasks
	work   *Work
	opener *Opener
	saver  *Saver
	shell  *Shell

	files   ops.Files // that the entries are of
	names   []string
	entries []draw.Entry // of the first names

	cancel  context.CancelFunc // of the reading in progress
	stopped bool               // by the user

	order                      string
	reverse, oneScale, asTable bool
}

// Button returns the button that shows the sheet, which is disabled unless several cells were opened.
func (s *Sheet) Button(id string) form.Button {
	n := len(s.work.Project.Origin.Sheet)
	return form.Button{ID: id, Label: fmt.Sprintf("All %d cells…", n), Do: Enabled(n > 1, func() { s.show(id) })}
}

func (s *Sheet) show(opener string) {
	if !s.current() {
		s.forget()
		s.files, s.names = s.work.Project.Files, s.work.Project.Origin.Sheet
		s.form.ShowRow(sheetTable, 0)
	}
	s.shell.showDialog(opener, "dialog", s.dialog)
}

// current reports whether the project has the sheet's files, as it does after a click on one of them.
func (s *Sheet) current() bool {
	p := s.work.Project
	return slices.Equal(s.names, p.Origin.Sheet) && !slices.ContainsFunc(s.names, func(name string) bool { return !s.files.Shares(p.Files, name) })
}

func (s *Sheet) forget() {
	s.stop()
	s.files, s.names, s.entries, s.stopped = nil, nil, nil, false
}

func (s *Sheet) stop() {
	if s.cancel != nil {
		s.cancel()
		s.cancel = nil
	}
}

// scale returns that of every picture, or 0 for each its own. One scale waits until every cell's size is known.
func (s *Sheet) scale() float64 {
	if s.oneScale && (len(s.entries) == len(s.names) || s.stopped) {
		return draw.CommonScale(s.entries)
	}
	return 0
}

// wanted lists the files that have yet to be read, or else to be drawn at the right scale.
func (s *Sheet) wanted() (indices []int) {
	for i := len(s.entries); i < len(s.names) && !s.stopped; i++ {
		indices = append(indices, i)
	}
	if indices != nil {
		return indices
	}
	scale := s.scale()
	for i, e := range s.entries {
		if p := e.Picture; p.Fit > 0 && p.Scale != scale && (scale != 0 || p.Scale != p.Fit) {
			indices = append(indices, i)
		}
	}
	return indices
}

// update reads what is wanted in a worker of its own, a file at a time. Call it once the worker has the project's files.
func (s *Sheet) update() {
	if s.names != nil && !s.current() {
		s.forget()
	}
	if s.cancel != nil {
		return
	}
	wanted, names, scale := s.wanted(), s.names, s.scale()
	if wanted == nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.cancel = cancel
	worker, release := s.host.Fork()
	s.tasks.Spawn(func() func() {
		for _, i := range wanted {
			e, err := ops.EntryOp.Call(ctx, worker, ops.EntryRequest{Name: names[i], Scale: scale})
			if ctx.Err() != nil {
				break
			} else if err != nil { // the file stopped the worker, which starts afresh for the next
				e = draw.Entry{Report: measure.Failure(names[i], err)}
			}
			s.host.Post(func() {
				if ctx.Err() == nil && i == len(s.entries) {
					s.entries = append(s.entries, e)
				} else if ctx.Err() == nil {
					s.entries[i] = e
				}
			})
		}
		return func() {
			if release(); ctx.Err() == nil {
				s.stop()
			}
		}
	})
}

func (s *Sheet) sorted() []draw.Entry {
	entries := slices.Clone(s.entries)
	draw.Sort(entries, s.order, s.reverse)
	return entries
}

// title is the folder that holds all the files, if one does.
func (s *Sheet) title() string {
	folder, _, inFolder := strings.Cut(s.names[0], "/")
	if !inFolder || slices.ContainsFunc(s.names, func(name string) bool { return !strings.HasPrefix(name, folder+"/") }) {
		return "cells"
	}
	return folder
}

const sheetTable = "sheet-table"

func (s *Sheet) dialog() form.Dialog {
	if s.names == nil {
		return form.Dialog{Title: "Cells", Blocks: []form.Block{form.Note{Text: "Other files have been opened since."}}}
	}
	entries := s.sorted()
	d := form.Dialog{Title: fmt.Sprintf("%s: %s", s.title(), numeral.Count(len(s.names), "file", "files")), Wide: true}
	d.Blocks = append(s.controls(entries), s.progress()...)
	if s.asTable {
		d.Blocks = append(d.Blocks, s.table(entries))
	} else {
		d.Blocks = append(d.Blocks, s.tiles(entries)...)
	}
	return d
}

func (s *Sheet) controls(entries []draw.Entry) []form.Block {
	orders := []form.Option{{Label: "Name"}, {Value: "health", Label: "Health"}}
	for _, c := range measure.CellColumns {
		orders = append(orders, form.Option{Value: c.Key, Label: c.Title})
	}
	toggle := func(id, label string, on bool, do func()) form.Button {
		return form.Button{ID: "sheet-" + id, Label: label, Toggle: true, Pressed: on, Do: do}
	}
	ready := s.cancel == nil && len(entries) > 0
	return []form.Block{
		form.ChoiceField("sheet-order", "Sort by", s.order, orders, s.sortBy),
		form.Buttons{
			toggle("reverse", "Reversed", s.reverse, func() { s.reverse = !s.reverse }),
			toggle("one-scale", "One scale", s.oneScale, func() { s.oneScale = !s.oneScale }),
			toggle("as-table", "Table", s.asTable, func() { s.asTable = !s.asTable }),
			{ID: "sheet-csv", Label: "Save as CSV", Do: Enabled(ready, func() { s.saver.saveAs(s.title()+"-measures.csv", csvOf(entries), nil) })},
			{ID: "sheet-svg", Label: "Save as SVG", Do: Enabled(ready, func() { s.saver.saveAs(s.title()+"-sheet.svg", []byte(draw.Sheet(entries, s.title())), nil) })},
		},
	}
}

func (s *Sheet) sortBy(key string) {
	s.order, s.reverse = key, false
	s.form.ShowRow(sheetTable, 0)
}

func csvOf(entries []draw.Entry) []byte {
	var rows []measure.Row
	for _, e := range entries {
		rows = append(rows, e.Rows()...)
	}
	return measure.CSVOf(rows)
}

func (s *Sheet) progress() []form.Block {
	read := fmt.Sprintf("%d of %d files", len(s.entries), len(s.names))
	if left := len(s.wanted()); left > 0 {
		label := "Reading: " + read
		if len(s.entries) == len(s.names) || s.stopped {
			label = "Drawing at the new scale"
		}
		return []form.Block{
			form.Progress{Label: label, Fraction: 1 - float64(left)/float64(len(s.names))},
			form.Buttons{{ID: "sheet-cancel", Label: "Cancel", Do: s.halt}},
			form.Note{ID: "sheet-status", Text: label},
		}
	}
	if len(s.entries) < len(s.names) {
		return []form.Block{
			form.Buttons{{ID: "sheet-resume", Label: "Read the rest", Do: func() { s.stopped = false }}},
			form.Note{ID: "sheet-status", Text: "Stopped after " + read + "."},
		}
	}
	return nil
}

// halt stops the reading of files. Pictures that were on their way to one scale go back to their own.
func (s *Sheet) halt() {
	s.stop()
	s.stopped, s.oneScale = true, false
}

func (s *Sheet) open(e draw.Entry) func() {
	return func() { s.opener.Reopen(ops.OpenRequest{Entry: e.File}) }
}

// id is the same for a file whatever the order.
func (s *Sheet) id(e draw.Entry) string {
	i, _ := slices.BinarySearch(s.names, e.File)
	return fmt.Sprintf("sheet-cell-%d", i)
}

const sheetPage = 60 // cells

func (s *Sheet) tiles(entries []draw.Entry) []form.Block {
	first, end := s.form.Page(form.Table{ID: sheetTable, Len: len(entries), PageSize: sheetPage})
	tiles := form.Tiles{Heading: "Click a cell to open it"}
	for _, e := range entries[first:end] {
		lines := []string{e.Caption()}
		if c, ok := measure.Find(measure.CellColumns, s.order); ok && !slices.Contains([]string{"length", "stems", "tips"}, c.Key) {
			lines = append(lines, strings.TrimSpace(c.Title+" "+c.Format(c.Of(&e.Report))+" "+c.Unit))
		}
		tile := form.Tile{ID: s.id(e), Title: path.Base(e.File), Caption: strings.Join(append(lines, e.Problems...), "\n"), SVG: e.Picture.SVG(), Do: s.open(e)}
		if e.Error != "" {
			tile.Badge, tile.Caption, tile.SVG = "not read", e.Error, ""
		}
		tiles.Items = append(tiles.Items, tile)
	}
	if end-first == len(entries) {
		return []form.Block{tiles}
	}
	return []form.Block{tiles, form.Buttons{
		{ID: "sheet-previous", Label: "Earlier", Do: Enabled(first > 0, func() { s.form.ShowRow(sheetTable, first-1) })},
		{ID: "sheet-next", Label: "Later", Do: Enabled(end < len(entries), func() { s.form.ShowRow(sheetTable, end) })},
	}}
}

func (s *Sheet) table(entries []draw.Entry) form.Table {
	sortable := func(c form.Column, key string) form.Column {
		c.Sort = func() { s.sortBy(key) }
		if s.order == key {
			c.Sort, c.Sorted = func() { s.reverse = !s.reverse }, "descending"
			if s.reverse != (key == "") {
				c.Sorted = "ascending"
			}
		}
		return c
	}
	measures := slices.DeleteFunc(slices.Clone(measure.CellColumns), func(c measure.Column[measure.Report]) bool {
		return c.Key == "soma_volume" || c.Key == "soma_radius" // the CSV has them
	})
	t := form.Table{
		ID: sheetTable, Caption: "Measures of each cell", Len: len(entries), PageSize: sheetPage, CSV: func() []byte { return csvOf(entries) },
		Columns: []form.Column{{Title: "Picture", Unseen: true}, sortable(form.Column{Title: "File"}, "")},
	}
	for _, c := range measures {
		t.Columns = append(t.Columns, sortable(form.Column{Title: c.Title, Unit: c.Unit, Numeric: true}, c.Key))
	}
	t.Columns = append(t.Columns, sortable(form.Column{Title: "Health"}, "health"))
	t.Row = func(i int) form.Row {
		e := entries[i]
		cells := []form.Cell{{SVG: e.Picture.SVG()}, {Button: &form.Button{ID: s.id(e), Label: path.Base(e.File), Do: s.open(e)}}}
		for _, c := range measures {
			cells = append(cells, form.Cell{Text: c.Format(c.Of(&e.Report))})
		}
		return form.Row{Cells: append(cells, form.Cell{Text: e.Error + strings.Join(e.Problems, "\n")}), Marked: e.File == s.work.Project.Origin.Entry}
	}
	return t
}
