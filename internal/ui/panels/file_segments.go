package panels

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// maxEditable is the most segments that the table edits. Each edit rewrites the whole cell.
const maxEditable = 500

// A shapeEditor edits a small cell as a table of segments or of stitches.
type shapeEditor struct {
	kit
	rows     []segmentRow // of the segment table, when the morphology is rowsText
	rowsText string
}

// A segmentRow is one line of the segment table.
type segmentRow struct {
	parent     int
	prox, dist [4]float64
	tag        int
}

func pointOf(p [4]float64) morph.Point { return morph.Point{X: p[0], Y: p[1], Z: p[2], Radius: p[3]} }
func arrayOf(p morph.Point) [4]float64 { return [4]float64{p.X, p.Y, p.Z, p.Radius} }

func rowsOf(m *morph.Morphology) []segmentRow {
	rows := make([]segmentRow, m.NumSegments())
	for id := range rows {
		s := m.Segment(id)
		rows[id] = segmentRow{m.SegmentParent(id), arrayOf(s.Prox), arrayOf(s.Dist), s.Tag}
	}
	return rows
}

func morphologyText(rows []segmentRow) (string, error) {
	var tree morph.SegmentTree
	for _, r := range rows {
		if _, err := tree.Append(r.parent, pointOf(r.prox), pointOf(r.dist), r.tag); err != nil {
			return "", err
		}
	}
	return (&acc.Component{Morphology: morph.New(&tree)}).Format()
}

// withoutSegment removes a segment. Its children pass to its parent, and later ids move down.
func withoutSegment(rows []segmentRow, id int) []segmentRow {
	rest := edit.Without(rows, id)
	for i := range rest {
		if rest[i].parent == id {
			rest[i].parent = rows[id].parent
		} else if rest[i].parent > id {
			rest[i].parent--
		}
	}
	return rest
}

// segmentRows returns the table of the document's morphology, or nil if it is not known yet.
func (b *shapeEditor) segmentRows() []segmentRow {
	if b.rows != nil && b.rowsText == b.Work.Doc().Morphology.Text {
		return b.rows // the worker may not have caught up with the last edit
	}
	if !b.Cell.Shapes.Current() || b.Cell.ShapeFault != nil {
		return nil
	}
	return rowsOf(b.Cell.Morphology)
}

// reshape replaces the morphology by an edited one. The document takes over
// the labels that came from the old one's file, but for unused lists of
// segments, which the next edit could make untrue.
func (b *shapeEditor) reshape(m model.Morphology) {
	doc := *b.Work.Doc()
	if doc.Morphology.Name != ops.EditedName && b.Cell.Shapes.Current() {
		uses := doc.Labels.Text + doc.Decor.Text + doc.CVPolicy + fmt.Sprint(doc.Probes)
		doc.Labels.Text = edit.MergeLabels(doc.Labels.Text, edit.Kept(b.Cell.Shape.Labels, func(l *edit.Label) bool {
			return !strings.Contains(l.Text, "(segment ") || strings.Contains(uses, sexpr.Quote(l.Name))
		}))
	}
	doc.Title, doc.Morphology = b.Work.Title(), m
	b.Work.Commit(workbench.Project{Doc: &doc, Origin: ops.Origin{Edited: true}})
}

func (b *shapeEditor) setSegments(rows []segmentRow) error {
	text, err := morphologyText(rows)
	if err == nil {
		b.rows, b.rowsText = rows, text
		b.reshape(model.Morphology{Name: ops.EditedName, Text: text})
	}
	return ops.Bare(err)
}

func (b *shapeEditor) section() form.Section {
	return form.Section{ID: "build", Title: "Edit the shape", Folded: true, Wide: b.editable(), Body: b.buildBlocks}
}

func (b *shapeEditor) editable() bool {
	return b.Cell.Morphology != nil && b.Cell.Morphology.NumSegments() <= maxEditable
}

func (b *shapeEditor) buildBlocks() []form.Block {
	if !b.editable() {
		return []form.Block{
			form.Note{Text: fmt.Sprintf("The table edits cells of up to %d segments. “Repair the cell” changes one of any size.", maxEditable)},
			form.Buttons{{ID: "build-new", Label: "Start a new cell", Icon: "add", Do: b.Opener.NewCell}},
		}
	}
	rows, stitched := b.segmentRows(), len(b.Work.Doc().Morphology.Stitches) > 0
	modes := form.Buttons{
		{ID: "as-segments", Label: "Segments", Toggle: true, Pressed: !stitched, Do: func() {
			if b.Form.Discard(); stitched && rows != nil {
				b.Notices.Fail("edit", b.setSegments(rows))
			}
		}},
		{ID: "as-stitches", Label: "Stitches", Toggle: true, Pressed: stitched, Do: func() {
			if b.Form.Discard(); !stitched && rows != nil {
				b.reshape(model.Morphology{Stitches: stitchesOf(rows)})
			}
		}},
	}
	if stitched {
		return append([]form.Block{modes}, b.stitchBlocks()...)
	}
	return append([]form.Block{modes}, b.segmentBlocks(rows)...)
}

var axes = [4]string{"x", "y", "z", "r"}

func pointColumns() (columns []form.Column) {
	for _, end := range []string{"prox", "dist"} {
		for _, axis := range axes {
			columns = append(columns, form.Column{Title: axis + " " + end, Unit: "µm", Numeric: true})
		}
	}
	return columns
}

func coordinateLimits(axis int) []form.Limit {
	if axes[axis] == "r" {
		return []form.Limit{form.NonNegative}
	}
	return nil
}

// numberCell makes a cell whose set may refuse the number.
func numberCell(id, name string, value float64, set func(float64) error, limits ...form.Limit) form.Cell {
	return form.Cell{Field: &form.Field{Kind: form.Number, ID: id, Label: name, Value: numeral.Plain(value), Set: func(text string) error {
		x, err := form.ParseNumber(text, limits...)
		if err != nil {
			return err
		}
		return set(x)
	}}}
}

func (b *shapeEditor) removeCell(id, name string, possible bool, remove func() error) form.Cell {
	return form.Cell{Button: &form.Button{ID: id + "-remove", Label: "Remove " + name, Icon: "close", IconOnly: true, Do: workbench.Enabled(possible, func() {
		b.Form.Discard()
		b.Stage.Unpoint()
		b.Notices.Fail("edit", remove())
	})}}
}

func (b *shapeEditor) segmentBlocks(rows []segmentRow) []form.Block {
	table := form.Table{
		ID: "segment-table", Caption: "Segments", Len: len(rows), Row: func(id int) form.Row { return b.segmentLine(rows, id) },
		Columns: slices.Concat([]form.Column{{Title: "Id", Numeric: true}, {Title: "Parent", Numeric: true}}, pointColumns(), []form.Column{{Title: "Tag", Numeric: true}, {Title: "Remove", Unseen: true}}),
	}
	add := func() {
		last := rows[len(rows)-1]
		b.Notices.Fail("edit", b.setSegments(edit.With(rows, segmentRow{len(rows) - 1, last.dist, onward(last.dist), 3})))
		b.Form.ShowRow(table.ID, len(rows))
	}
	return []form.Block{
		table,
		form.Buttons{{ID: "add-segment", Label: "Add a segment", Icon: "add", Do: workbench.Enabled(len(rows) > 0 && len(rows) < maxEditable, add)}},
		form.Note{Text: "A parent of −1 starts at the root. A segment that starts at its parent's end follows that end as it moves."},
	}
}

// onward returns an end for a new piece of dendrite that starts at p.
func onward(p [4]float64) [4]float64 { return [4]float64{p[0] + 20, p[1] + 10, p[2], min(p[3], 1)} }

func (b *shapeEditor) segmentLine(rows []segmentRow, id int) form.Row {
	r, key, name := rows[id], fmt.Sprintf("segment-%d", id), fmt.Sprintf("segment %d", id)
	change := func(f func(rows []segmentRow)) error {
		changed := slices.Clone(rows)
		f(changed)
		return b.setSegments(changed)
	}
	cells := []form.Cell{{Text: index(id)}, numberCell(key+"-parent", "Parent of "+name, float64(r.parent), func(x float64) error {
		return change(func(rows []segmentRow) {
			if rows[id].parent = int(x); x >= 0 && r.parent >= 0 && samePlace(r.prox, rows[r.parent].dist) {
				copy(rows[id].prox[:3], rows[int(x)].dist[:3])
			}
		})
	}, form.Whole, form.Between(-1, float64(id-1)))}
	for axis, letter := range axes {
		cells = append(cells, numberCell(key+"-prox-"+letter, "Proximal "+letter+" of "+name, r.prox[axis], func(x float64) error {
			return change(func(rows []segmentRow) { rows[id].prox[axis] = x })
		}, coordinateLimits(axis)...))
	}
	for axis, letter := range axes {
		cells = append(cells, numberCell(key+"-dist-"+letter, "Distal "+letter+" of "+name, r.dist[axis], func(x float64) error {
			return change(func(rows []segmentRow) {
				for child := range rows {
					if c := &rows[child]; c.parent == id && samePlace(c.prox, r.dist) && c.prox[axis] == r.dist[axis] {
						c.prox[axis] = x
					}
				}
				rows[id].dist[axis] = x
			})
		}, coordinateLimits(axis)...))
	}
	cells = append(cells,
		numberCell(key+"-tag", "Tag of "+name, float64(r.tag), func(x float64) error {
			return change(func(rows []segmentRow) { rows[id].tag = int(x) })
		}, form.Whole),
		b.removeCell(key, name, len(rows) > 1, func() error { return b.setSegments(withoutSegment(rows, id)) }))
	return form.Row{Cells: cells, Marked: b.Stage.Hit != nil && b.Stage.Hit.Segment == id, Point: b.Stage.PointAt(fmt.Sprintf("(segment %d)", id))}
}

func samePlace(a, b [4]float64) bool { return [3]float64(a[:3]) == [3]float64(b[:3]) }
