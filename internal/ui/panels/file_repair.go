package panels

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/numeral"
	"cablescope/internal/format"
	"cablescope/internal/format/repair"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// A repairer is the part of the File panel that adds steps to the morphology's repairs.
type repairer struct {
	kit

	segment  int // that the chosen subtree starts with, or [morph.None] for the whole cell
	subtrees workbench.Query[ops.SubtreeRequest, ops.Subtree]
	subtree  ops.Subtree
	busy     bool // a step is being tried

	// The form.
	op                  string
	only                bool
	tag, window         float64
	radius, least, step float64 // µm
	factors             [3]float64
	axis                string
}

func newRepairer(k kit) repairer {
	return repairer{kit: k, segment: morph.None, op: repair.Retag, tag: 2, window: 5, radius: 0.5, least: 0.1, step: 2, factors: [3]float64{1, 1, 1}, axis: "y"}
}

var repairSection = form.Section{ID: "repair", Title: "Repair the cell", Folded: true}

func (b *repairer) section() form.Section {
	s := repairSection
	s.Badge, s.Body = badge(len(b.Work.Doc().Morphology.Repairs)), b.blocks
	return s
}

func (b *repairer) choose(segment int) {
	b.segment, b.subtree = segment, ops.Subtree{}
	b.subtrees.Reset()
}

func (b *repairer) ask(req ops.DocRequest) {
	if b.segment != morph.None && b.Form.IsOpen(repairSection) {
		b.subtrees.Ask(b.Tasks, ops.SubtreeOp, ops.SubtreeRequest{Of: req, Segment: b.segment}, func(s ops.Subtree, _ error) { b.subtree = s })
	}
}

// selection is what the next step will act on, to be shown on the cell.
func (b *repairer) selection() ops.Place {
	if b.segment == morph.None || !b.Form.IsOpen(repairSection) {
		return ops.Place{}
	}
	first := b.Cell.Morphology.SegmentCable(b.segment)
	at := ops.Place{Cables: b.subtree.Cables, Locations: []morph.Location{{Branch: first.Branch, Pos: first.Prox}}}
	if b.alone() {
		at.Cables = []morph.Cable{first}
	}
	return at
}

// canBeAlone reports whether the form's operation can act on one segment.
func (b *repairer) canBeAlone() bool {
	return b.segment != morph.None && slices.Contains([]string{repair.Retag, repair.Radius, repair.MinRadius, repair.DropEmpty}, b.op)
}

func (b *repairer) alone() bool { return b.only && b.canBeAlone() }

// button makes a button that takes a step. It waits for the figure, since segment is an id of the cell on show.
func (b *repairer) button(id, label string, segment int, step format.Repair) form.Button {
	ready := !b.busy && b.Cell.Shapes.Current() && b.Cell.ShapeFault == nil
	return form.Button{ID: id, Label: label, Do: workbench.Enabled(ready, func() { b.take(segment, step) })}
}

func (b *repairer) take(segment int, step format.Repair) {
	doc := b.Work.Doc()
	b.busy = true
	b.Tasks.Spawn(func() func() {
		answer, err := ops.RepairOp.Call(context.Background(), b.Host.Worker, ops.RepairRequest{Doc: doc, Segment: segment, Step: step})
		return func() {
			if b.busy = false; !reflect.DeepEqual(b.Work.Doc().Morphology, doc.Morphology) {
				return // the user has gone on to another shape
			}
			b.Notices.Dismiss("repair")
			if b.Notices.Fail("repair", ops.Bare(err)); err != nil {
				return
			}
			b.setSteps(answer.Steps)
			b.Notices.Dismiss("open") // its warnings may have just been mended
			b.Form.SetOpen(repairSection.ID, true)
			b.Form.ShowRow("repair-steps", len(answer.Steps)-1)
			if answer.Displaces {
				b.Notices.Notify("repair", diag.Warning, []string{"The model names places by the number of a branch or segment, which this step may have changed. Check its clamps, synapses and probes."})
			}
		}
	})
}

func (b *repairer) setSteps(steps []format.Repair) {
	if len(steps) == 0 {
		steps = nil
	}
	b.Work.Edit(func(d *model.Document) { d.Morphology.Repairs = steps })
}

// dropSteps removes those of a morphology's steps that would go to the wrong place once it is read otherwise, and says so.
func (b *repairer) dropSteps(m *model.Morphology, lost func(format.Repair) bool) {
	kept := edit.Kept(m.Repairs, func(step *format.Repair) bool { return !lost(*step) })
	if n := len(m.Repairs) - len(kept); n > 0 {
		m.Repairs = kept
		b.Notices.Notify("repair", diag.Warning, []string{numeral.Count(n, "repair was", "repairs were") + " at a place on the other cell, and so removed. Undo brings back both."})
	}
}

func (b *repairer) blocks() []form.Block {
	return slices.Concat(b.choiceBlocks(), b.formBlocks(), b.stepBlocks())
}

// choiceBlocks says what is chosen, and has the steps that need nothing more.
func (b *repairer) choiceBlocks() []form.Block {
	if b.segment == morph.None {
		return []form.Block{form.Note{ID: "repair-chosen", Text: "Steps apply to the whole cell. Click the cell, or a health finding, to choose the subtree that starts there."}}
	}
	m, length := b.Cell.Morphology, 0.0
	for _, c := range b.subtree.Cables {
		length += m.Length(c)
	}
	from := fmt.Sprintf("segment %d", b.segment)
	if b.subtree.Line > 0 {
		from += fmt.Sprintf(" (line %d)", b.subtree.Line)
	}
	// A wider choice starts where the branch does, and then where its parent does.
	branch := m.SegmentCable(b.segment).Branch
	if m.BranchSegments(branch)[0] == b.segment {
		branch = m.BranchParent(branch)
	}
	steps := form.Buttons{
		b.button("repair-delete", "Delete", b.segment, format.Repair{Op: repair.Delete}),
		b.button("repair-root", "Make it the root", b.segment, format.Repair{Op: repair.Root}),
	}
	if b.subtree.Loose {
		steps = append(steps, b.button("repair-join", "Join to the nearest point", b.segment, format.Repair{Op: repair.Join}))
	}
	return []form.Block{
		form.Note{ID: "repair-chosen", Text: fmt.Sprintf("Chosen: %s µm of cable, from %s.", numeral.Measure(length), from)},
		form.Buttons{
			{ID: "repair-wider", Label: "Back to the fork", Do: workbench.Enabled(branch != morph.None, func() { b.choose(m.BranchSegments(branch)[0]) })},
			{ID: "repair-whole", Label: "The whole cell", Do: func() { b.choose(morph.None) }},
		},
		steps,
	}
}

// formBlocks chooses any other step, with its numbers.
func (b *repairer) formBlocks() []form.Block {
	const here, whole = "The chosen part", "The whole cell"
	group, level := whole, "Remove every jump in z"
	if b.segment != morph.None {
		group, level = here, "Remove its step in z"
	}
	options := []form.Option{
		{Value: repair.Retag, Label: "Change the tag"}, {Value: repair.Radius, Label: "Set the radii"}, {Value: repair.MinRadius, Label: "Raise small radii"},
		{Value: repair.Smooth, Label: "Smooth the radii"}, {Value: repair.Level, Label: level}, {Value: repair.Resample, Label: "Resample"},
		{Value: repair.DropEmpty, Label: "Drop segments of no length"},
		{Value: repair.Join, Label: "Join every fragment"}, {Value: repair.Shrinkage, Label: "Correct shrinkage"},
		{Value: repair.Centre, Label: "Centre on the soma"}, {Value: repair.Flip, Label: "Flip"},
	}
	const local = 7 // of those options can act on a part
	segment := b.segment
	for i := range options {
		if options[i].Group = group; i >= local {
			if options[i].Group = whole; options[i].Value == b.op {
				segment = morph.None
			}
		}
	}
	step := format.Repair{Op: b.op, Only: b.alone()}
	var fields []form.Field
	number := func(key, label, unit, hint string, at *float64, limits ...form.Limit) float64 {
		fields = append(fields, hinted(form.NumberField("repair-"+key, label, unit, *at, func(x float64) { *at = x }, limits...), hint))
		return *at
	}
	switch b.op {
	case repair.Retag:
		step.Tag = new(int(number("tag", "Tag", "", "1 is soma, 2 axon, 3 dendrite and 4 apical.", &b.tag, form.Whole)))
	case repair.Radius:
		step.Radius = number("radius", "Radius", "µm", "", &b.radius, form.Positive)
	case repair.MinRadius:
		step.Radius = number("least", "To at least", "µm", "", &b.least, form.Positive)
	case repair.Smooth:
		step.Window = int(number("window", "Over", "points", "An odd number.", &b.window, form.Whole, form.Between(3, 101)))
	case repair.Resample:
		step.Step = number("step", "A point every", "µm", "", &b.step, form.Positive)
	case repair.Shrinkage:
		for i, axis := range axes[:3] {
			step.Factors[i] = number("factor-"+axis, "Multiply "+axis+" by", "", "", &b.factors[i], form.Positive)
		}
	case repair.Flip:
		step.Axis, fields = b.axis, append(fields, form.ChoiceField("repair-axis", "Along", b.axis, form.Options(axes[:3]...), func(axis string) { b.axis = axis }))
	}
	if b.canBeAlone() {
		fields = append(fields, form.SwitchField("repair-only", "That segment alone", b.only, func(on bool) { b.only = on }))
	}
	blocks := []form.Block{form.ChoiceField("repair-op", "Step", b.op, options, func(op string) { b.op = op })}
	apply := b.button("repair-apply", "Apply to the whole cell", segment, step)
	if segment != morph.None {
		apply.Label = "Apply to the chosen part"
	}
	for _, f := range fields {
		if _, err := b.Form.Shown(f); err != nil {
			apply.Do = nil // it would use the last good number, and not the one on show
		}
		blocks = append(blocks, f)
	}
	return append(blocks, form.Buttons{apply})
}

// stepBlocks lists the steps so far. Any one can be removed.
func (b *repairer) stepBlocks() []form.Block {
	steps, did := b.Work.Doc().Morphology.Repairs, b.Cell.Shape.Repaired
	if len(steps) == 0 {
		return []form.Block{form.Note{Text: "Your file is not changed. The steps are kept in the model, and can be undone."}}
	}
	blocks := []form.Block{form.Table{
		ID: "repair-steps", Caption: "Repairs", Len: len(steps), PageSize: 8,
		Columns: []form.Column{numericColumn("Step", ""), {Title: "What it did"}, {Title: "Remove", Unseen: true}},
		Row: func(i int) form.Row {
			text := repair.Text(steps[i])
			if b.Cell.Shapes.Current() && b.Cell.ShapeFault == nil && len(did) == len(steps) {
				text = did[i]
			}
			remove := &form.Button{ID: fmt.Sprintf("repair-%d-remove", i), Label: fmt.Sprintf("Remove step %d", i+1), Icon: "close", IconOnly: true, Do: func() {
				b.Notices.Dismiss("repair")
				b.setSteps(edit.Without(steps, i))
			}}
			return form.Row{Cells: append(form.Texts(count(i+1), text), form.Cell{Button: remove})}
		},
	}}
	if diaglog.HasCode(b.Cell.ShapeFault, repair.Code) {
		return append(blocks, form.Note{ID: "repair-fault", Severity: diag.Error, Text: ops.Bare(b.Cell.ShapeFault).Error()})
	}
	return append(blocks, form.Buttons{{ID: "repair-save", Label: "Save the repaired cell as SWC", Do: func() { b.Saver.SaveMorphology("swc") }}})
}

// A remedy is a step that mends a kind of finding, with the labels of its buttons for one and for all.
type remedy struct {
	step     format.Repair
	one, all string
}

func (b *repairer) remedies(code string) []remedy {
	least := numeral.Plain(b.least) + " µm"
	return map[string][]remedy{
		format.CodeZeroRadius: {{format.Repair{Op: repair.MinRadius, Radius: b.least, Only: true}, "Raise it to " + least, "Raise all to " + least}},
		"radius-jump":         {{format.Repair{Op: repair.Smooth}, "Smooth from here on", "Smooth all radii"}},
		"zero-length":         {{format.Repair{Op: repair.DropEmpty, Only: true}, "Drop it", "Drop them all"}},
		"duplicate-point":     {{format.Repair{Op: repair.Delete}, "Delete from here on", ""}},
		"z-jump":              {{format.Repair{Op: repair.Level}, "Remove the jump", "Remove every jump"}},
		"detached-tree":       {{format.Repair{Op: repair.Join}, "Join it", "Join them all"}, {format.Repair{Op: repair.Delete}, "Delete it", ""}},
	}[code]
}

// mendOne returns the buttons under a finding that has been clicked.
func (b *repairer) mendOne(f inspect.Finding) (buttons form.Buttons) {
	for _, r := range b.remedies(f.Code) {
		buttons = append(buttons, b.button("mend-"+r.step.Op, r.one, f.Segment, r.step))
	}
	return append(buttons, form.Button{ID: "mend-otherwise", Label: "Other repairs…", Do: func() {
		b.choose(f.Segment)
		b.Stage.Unpoint()
		b.Form.SetOpen(repairSection.ID, true)
		b.Host.Focus("repair-op")
	}})
}

// mendAll returns the buttons that mend every finding of a check.
func (b *repairer) mendAll(code string) (buttons form.Buttons) {
	for _, r := range b.remedies(code) {
		if r.step.Only = false; r.all != "" {
			buttons = append(buttons, b.button("mend-all-"+code, r.all, morph.None, r.step))
		}
	}
	return buttons
}
