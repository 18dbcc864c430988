package workbench

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/morph"
	"cablescope/internal/model"
	"cablescope/internal/sexpr"
	"cablescope/internal/workbench/form"
)

// maxEditable is the most segments that the table edits. Each edit rewrites the whole cell.
const maxEditable = 500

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
	rest := without(rows, id)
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
func (b *Bench) segmentRows() []segmentRow {
	if f := &b.file; f.rows != nil && f.rowsText == b.doc().Morphology.Text {
		return f.rows // the worker may not have caught up with the last edit
	}
	if !b.cell.shapes.current() || b.cell.shapeFault != nil {
		return nil
	}
	return rowsOf(b.cell.morphology)
}

// reshape replaces the morphology by an edited one. The document takes over
// the labels that came from the old one's file, but for unused lists of
// segments, which the next edit could make untrue.
func (b *Bench) reshape(m model.Morphology) {
	doc := *b.doc()
	if doc.Morphology.Name != editedName && b.cell.shapes.current() {
		uses := doc.Labels.Text + doc.Decor.Text + doc.CVPolicy + fmt.Sprint(doc.Probes)
		doc.Labels.Text = mergeLabels(doc.Labels.Text, kept(b.cell.shape.Labels, func(l *namedLabel) bool {
			return !strings.Contains(l.Text, "(segment ") || strings.Contains(uses, sexpr.Quote(l.Name))
		}))
	}
	doc.Title, doc.Morphology = b.title(), m
	b.commit(Project{Doc: &doc, Origin: Origin{Edited: true}})
}

const editedName = "edited.acc"

func (b *Bench) setSegments(rows []segmentRow) error {
	text, err := morphologyText(rows)
	if err == nil {
		b.file.rows, b.file.rowsText = rows, text
		b.reshape(model.Morphology{Name: editedName, Text: text})
	}
	return bare(err)
}

func (b *Bench) buildSection() form.Section {
	return form.Section{ID: "build", Title: "Edit the shape", Folded: true, Wide: b.editable(), Body: b.buildBlocks}
}

func (b *Bench) editable() bool {
	return b.cell.morphology != nil && b.cell.morphology.NumSegments() <= maxEditable
}

func (b *Bench) buildBlocks() []form.Block {
	if !b.editable() {
		return []form.Block{
			form.Note{Text: fmt.Sprintf("The table edits cells of up to %d segments.", maxEditable)},
			form.Buttons{{ID: "build-new", Label: "Start a new cell", Icon: "add", Do: b.newCell}},
		}
	}
	rows, stitched := b.segmentRows(), len(b.doc().Morphology.Stitches) > 0
	modes := form.Buttons{
		{ID: "as-segments", Label: "Segments", Toggle: true, Pressed: !stitched, Do: func() {
			if b.Form.Discard(); stitched && rows != nil {
				b.fail("edit", b.setSegments(rows))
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
	return form.Cell{Field: &form.Field{Kind: form.Number, ID: id, Label: name, Value: form.Plain(value), Set: func(text string) error {
		x, err := form.ParseNumber(text, limits...)
		if err != nil {
			return err
		}
		return set(x)
	}}}
}

func (b *Bench) removeCell(id, name string, possible bool, remove func() error) form.Cell {
	return form.Cell{Button: &form.Button{ID: id + "-remove", Label: "Remove " + name, Icon: "close", IconOnly: true, Do: enabled(possible, func() {
		b.Form.Discard()
		b.stage.pointed = pointed{}
		b.fail("edit", remove())
	})}}
}

func (b *Bench) segmentBlocks(rows []segmentRow) []form.Block {
	table := form.Table{
		ID: "segment-table", Caption: "Segments", Len: len(rows), Row: func(id int) form.Row { return b.segmentLine(rows, id) },
		Columns: slices.Concat([]form.Column{{Title: "Id", Numeric: true}, {Title: "Parent", Numeric: true}}, pointColumns(), []form.Column{{Title: "Tag", Numeric: true}, {Title: "Remove", Unseen: true}}),
	}
	add := func() {
		last := rows[len(rows)-1]
		b.fail("edit", b.setSegments(with(rows, segmentRow{len(rows) - 1, last.dist, onward(last.dist), 3})))
		b.Form.ShowRow(table.ID, len(rows))
	}
	return []form.Block{
		table,
		form.Buttons{{ID: "add-segment", Label: "Add a segment", Icon: "add", Do: enabled(len(rows) > 0 && len(rows) < maxEditable, add)}},
		form.Note{Text: "A parent of −1 starts at the root. A segment that starts at its parent's end follows that end as it moves."},
	}
}

// onward returns an end for a new piece of dendrite that starts at p.
func onward(p [4]float64) [4]float64 { return [4]float64{p[0] + 20, p[1] + 10, p[2], min(p[3], 1)} }

func (b *Bench) segmentLine(rows []segmentRow, id int) form.Row {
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
	return form.Row{Cells: cells, Marked: b.stage.hit != nil && b.stage.hit.Segment == id, Point: b.pointAt(fmt.Sprintf("(segment %d)", id))}
}

func samePlace(a, b [4]float64) bool { return [3]float64(a[:3]) == [3]float64(b[:3]) }
