package panels

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
)

// stitchesOf makes a stitch of each segment. Stitches have one root, so any
// further root is attached at the start of the first.
func stitchesOf(rows []segmentRow) []model.Stitch {
	stitches := make([]model.Stitch, len(rows))
	for id, r := range rows {
		s := model.Stitch{ID: fmt.Sprintf("s%d", id), Prox: &r.prox, Dist: r.dist, Tag: r.tag}
		switch {
		case r.parent != morph.None:
			if s.Parent = stitches[r.parent].ID; r.prox == rows[r.parent].dist {
				s.Prox = nil
			}
		case id > 0:
			s.Parent, s.Along = stitches[0].ID, new(0.0)
		}
		stitches[id] = s
	}
	return stitches
}

func (b *shapeEditor) setStitches(stitches []model.Stitch) {
	b.Work.Edit(func(d *model.Document) { d.Morphology.Stitches = stitches })
}

// parentOf returns the id of the stitch that stitch i is attached to, or "".
func parentOf(stitches []model.Stitch, i int) string {
	if i == 0 {
		return ""
	}
	return cmp.Or(stitches[i].Parent, stitches[i-1].ID)
}

func (b *shapeEditor) stitchBlocks() []form.Block {
	stitches := b.Work.Doc().Morphology.Stitches
	var ids []string
	for _, s := range stitches {
		ids = append(ids, s.ID)
	}
	blocks := []form.Block{
		form.Table{
			ID: "stitch-table", Caption: "Stitches", Len: len(stitches), Row: func(i int) form.Row { return b.stitchLine(stitches, ids, i) },
			Columns: slices.Concat([]form.Column{{Title: "Name"}, {Title: "Parent"}, {Title: "Along", Numeric: true}}, pointColumns(), []form.Column{{Title: "Tag", Numeric: true}, {Title: "Remove", Unseen: true}}),
		},
		form.Buttons{{ID: "add-stitch", Label: "Add a stitch", Icon: "add", Do: func() {
			last := stitches[len(stitches)-1]
			b.setStitches(edit.With(stitches, model.Stitch{ID: edit.FreshName("branch", slices.Concat(ids, b.labelNames())), Parent: last.ID, Along: new(0.5), Dist: onward(last.Dist), Tag: 3}))
			b.Form.ShowRow("stitch-table", len(stitches))
		}}},
		form.Note{Text: "A stitch is attached anywhere along its parent, from 0 to 1, and starts there unless it has a proximal point. Each name is a region."},
	}
	if err := b.Cell.ShapeFault; err != nil {
		blocks = append(blocks, faultNote(err))
	}
	return blocks
}

func (b *shapeEditor) stitchLine(stitches []model.Stitch, ids []string, i int) form.Row {
	s, key := stitches[i], fmt.Sprintf("stitch-%d", i)
	set := func() error {
		b.setStitches(edit.Replaced(stitches, i, func(old *model.Stitch) { *old = s }))
		return nil
	}
	// reattach returns the stitches with those on this one moved to another name.
	reattach := func(to string) []model.Stitch {
		changed := slices.Clone(stitches)
		for j := range changed {
			if changed[j].Parent = parentOf(stitches, j); changed[j].Parent == s.ID {
				changed[j].Parent = to
			}
		}
		return changed
	}
	cells := []form.Cell{{Field: new(nameField(key+"-name", fmt.Sprintf("Name of stitch %d", i), s.ID, ids, func(name string) {
		b.setStitches(edit.Replaced(reattach(name), i, func(s *model.Stitch) { s.ID = name }))
	}))}, {Text: "–"}, {Text: "–"}}
	if i > 0 {
		cells[1] = form.Cell{Field: new(form.ChoiceField(key+"-parent", "Parent of "+s.ID, parentOf(stitches, i), form.Options(ids[:i]...), func(id string) { s.Parent = id; set() }))}
		cells[2] = numberCell(key+"-along", "Position of "+s.ID+" along its parent", edit.ValueOr(s.Along, 1), func(x float64) error { s.Along = &x; return set() }, form.Between(0, 1))
	}
	for axis := range axes {
		cells = append(cells, b.proximalCell(key, &s, i, axis, set))
	}
	for axis, letter := range axes {
		cells = append(cells, numberCell(key+"-dist-"+letter, "Distal "+letter+" of "+s.ID, s.Dist[axis], func(x float64) error { s.Dist[axis] = x; return set() }, coordinateLimits(axis)...))
	}
	cells = append(cells,
		numberCell(key+"-tag", "Tag of "+s.ID, float64(s.Tag), func(x float64) error { s.Tag = int(x); return set() }, form.Whole),
		b.removeCell(key, s.ID, i > 0, func() error {
			b.setStitches(edit.Without(reattach(parentOf(stitches, i)), i))
			return nil
		}))
	return form.Row{Cells: cells, Point: b.Stage.PointAt(edit.Label{Name: s.ID, Kind: edit.Region}.Reference())}
}

// proximalCell edits a stitch's optional proximal point. Clearing any coordinate clears it all.
func (b *shapeEditor) proximalCell(key string, s *model.Stitch, i, axis int, set func() error) form.Cell {
	prox := edit.ValueOr(s.Prox, attachment(b.Work.Doc().Morphology.Stitches, i))
	cell := numberCell(key+"-prox-"+axes[axis], "Proximal "+axes[axis]+" of "+s.ID, prox[axis], func(x float64) error {
		prox[axis], s.Prox = x, &prox
		return set()
	}, coordinateLimits(axis)...)
	f, setNumber := cell.Field, cell.Field.Set
	if s.Prox == nil {
		f.Value, f.Placeholder = "", numeral.Plain(numeral.Round(prox[axis], 3))
	}
	f.Set = func(text string) error {
		switch {
		case strings.TrimSpace(text) != "":
			return setNumber(text)
		case i == 0:
			return errors.New("the first stitch needs a proximal point")
		}
		s.Prox = nil
		return set()
	}
	return cell
}

// attachment returns the point at which stitch i meets its parent.
func attachment(stitches []model.Stitch, i int) (at [4]float64) {
	starts := map[string]morph.Segment{}
	for j, s := range stitches[:i+1] {
		at = arrayOf(starts[parentOf(stitches, j)].At(edit.ValueOr(s.Along, 1)))
		starts[s.ID] = morph.Segment{Prox: pointOf(edit.ValueOr(s.Prox, at)), Dist: pointOf(s.Dist)}
	}
	return at
}
