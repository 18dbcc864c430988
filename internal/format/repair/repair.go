// Package repair changes a cell by a list of steps, and leaves its file as it was.
//
// Each step is a [format.Repair]. The same file and steps always give the same cell,
// so a model document needs to keep only the steps.
package repair

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
	"cablescope/internal/format"
)

// The operations.
const (
	Delete    = "delete"
	Retag     = "retag"
	Join      = "join"
	Root      = "root"
	Radius    = "radius"
	MinRadius = "min-radius"
	Smooth    = "smooth"
	Level     = "level"
	Shrinkage = "shrinkage"
	Resample  = "resample"
	DropEmpty = "drop-empty"
	Centre    = "centre"
	Flip      = "flip"
)

// An operation changes the cell, and says what it did. at is the step's segment, or none.
type operation struct {
	name  string
	needs string // keys of the step, separated by spaces
	takes string // those that it may also have; "segment" stands for "line" too
	do    func(c *cell, at int, step format.Repair) (string, error)
}

var operations = []operation{
	{Delete, "segment", "", (*cell).delete},
	{Retag, "tag", "segment only", (*cell).retag},
	{Join, "", "segment", (*cell).join},
	{Root, "segment", "", (*cell).root},
	{Radius, "radius", "segment only", (*cell).radius},
	{MinRadius, "radius", "segment only", (*cell).minRadius},
	{Smooth, "", "segment window", (*cell).smooth},
	{Level, "", "segment", (*cell).level},
	{Shrinkage, "factors", "", (*cell).shrinkage},
	{Resample, "step", "segment", (*cell).resample},
	{DropEmpty, "", "segment only", (*cell).dropEmpty},
	{Centre, "", "", (*cell).centre},
	{Flip, "axis", "", (*cell).flip},
}

// Limits on a list of steps.
const (
	MaxSegments = 4_000_000
	maxWork     = 500_000_000 // the cell's segments, summed over every step and every join
)

// Code is that of every error here.
const Code = "repair"

// Apply returns a repaired copy of a cell that has had no repairs. place says where step i was written.
func Apply(from *format.Cell, steps []format.Repair, place func(i int) diag.Pos) (*format.Cell, error) {
	c, out := load(from), *from
	out.Repaired, out.Metadata = nil, slices.Clip(from.Metadata)
	for i, step := range steps {
		did, err := c.apply(step, from)
		if err != nil {
			return nil, diag.Errorf(Code, place(i), "repair %d (%s): %v", i+1, Text(step), err)
		}
		out.Repaired, out.Retagged = append(out.Repaired, did), out.Retagged || step.Op == Retag
		out.Metadata = append(out.Metadata, fmt.Sprintf("Repair %d (%s): %s", i+1, Text(step), did))
	}
	if err := c.store(&out); err != nil {
		return nil, diag.Errorf(Code, place(len(steps)-1), "the repairs give no cell: %v", err)
	}
	return &out, nil
}

func (c *cell) apply(step format.Repair, from *format.Cell) (string, error) {
	op, err := operationOf(step)
	if err != nil {
		return "", err
	}
	at := none
	if step.Segment != nil || step.Line != 0 {
		if at, err = c.find(step, from); err != nil {
			return "", err
		}
	}
	if len(c.segments) == 0 {
		return "", errors.New("the cell has no segments")
	}
	if err := c.spend(); err != nil {
		return "", err
	}
	return op.do(c, at, step)
}

// spend counts one pass over the cell.
func (c *cell) spend() error {
	if c.work += len(c.segments); c.work > maxWork {
		return fmt.Errorf("the steps and joins pass over more than the limit of %d segments in all; save the cell, and repair that file further", maxWork)
	}
	return nil
}

// operationOf checks that a step has the keys of its operation, with values that make sense.
func operationOf(step format.Repair) (operation, error) {
	i := slices.IndexFunc(operations, func(op operation) bool { return op.name == step.Op })
	if i < 0 {
		var names []string
		for _, op := range operations {
			names = append(names, op.name)
		}
		return operation{}, fmt.Errorf("no operation %s%s", diaglog.Brief(step.Op), cmp.Or(suggest.Hint(step.Op, names), "; the operations are "+strings.Join(names, ", ")))
	}
	op, given := operations[i], map[string]bool{}
	for _, word := range words(step) {
		key, _, _ := strings.Cut(strings.Replace(word, "line=", "segment=", 1), "=")
		if given[key] = true; !slices.Contains(strings.Fields(op.needs+" "+op.takes), key) {
			return op, fmt.Errorf("%s has no use for %s", op.name, word)
		}
	}
	for key := range strings.FieldsSeq(op.needs) {
		if !given[key] {
			return op, fmt.Errorf("%s needs %s", op.name, wants[key])
		}
	}
	positive := func(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
	for _, check := range []struct {
		key string
		ok  bool
	}{
		{"radius", positive(step.Radius)}, {"step", positive(step.Step)}, {"only", given["segment"]},
		{"factors", positive(step.Factors[0]) && positive(step.Factors[1]) && positive(step.Factors[2])},
		{"window", step.Window >= 3 && step.Window <= maxWindow && step.Window%2 == 1},
		{"axis", slices.Contains(axes, step.Axis)},
		{"tag", step.Tag != nil && *step.Tag == int(int32(*step.Tag))},
	} {
		if given[check.key] && !check.ok {
			return op, fmt.Errorf("%s needs %s", op.name, wants[check.key])
		}
	}
	return op, nil
}

var wants = map[string]string{
	"segment": `a "segment" or a "line"`, "only": `a "segment" or a "line" to go with "only"`, "tag": `a "tag", such as 2 for an axon`,
	"radius": `a "radius" above zero, in µm`, "step": `a "step" above zero, in µm`, "factors": `three "factors" above zero, for x, y and z`,
	"window": `a "window" that is an odd number of points, from 3 to 101`, "axis": `an "axis": x, y or z`,
}

// find returns the present segment that a step names. If the file is now read in another
// mode, so that the segment is no longer on its line, the line decides.
func (c *cell) find(step format.Repair, from *format.Cell) (int, error) {
	origin := none
	if s := step.Segment; s != nil && *s >= 0 && *s < from.Morphology.NumSegments() && (step.Line == 0 || from.Pos(*s).Line == step.Line) {
		origin = *s
	} else if step.Line == 0 {
		return none, fmt.Errorf("there is no segment %d; before any repair the cell has %s", *s, diaglog.Count(from.Morphology.NumSegments(), "segment"))
	} else if origin = slices.IndexFunc(from.Lines, func(line int32) bool { return int(line) == step.Line }); origin < 0 {
		return none, fmt.Errorf("line %d of the file makes no segment of this cell", step.Line)
	}
	at := c.present(origin)
	if at == none {
		return none, errors.New("an earlier step deleted that segment")
	}
	return at, nil
}

// At returns a step, still without its operation, that names a segment of a cell as its repairs have left it.
func At(c *format.Cell, segment int) format.Repair {
	return format.Repair{Segment: new(originOf(c, segment)), Line: c.Pos(segment).Line}
}

func originOf(c *format.Cell, segment int) int {
	if c.Origins == nil {
		return segment
	}
	return int(c.Origins[segment])
}

// Subtree returns what a step made by [At] would act on, and whether that lies in a fragment that [Join] can join.
func Subtree(from *format.Cell, segment int) (cables []morph.Cable, loose bool) {
	c, m := load(from), from.Morphology
	at := c.present(originOf(from, segment))
	chosen := c.choose(at, format.Repair{})
	for b := range m.NumBranches() {
		extends := false
		for _, id := range m.BranchSegments(b) {
			if chosen[id] && extends {
				cables[len(cables)-1].Dist = m.SegmentCable(id).Dist
			} else if chosen[id] {
				cables = append(cables, m.SegmentCable(id))
			}
			extends = chosen[id]
		}
	}
	return cables, c.looseTop(at) != none
}
