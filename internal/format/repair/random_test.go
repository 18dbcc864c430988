package repair_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"cablescope/core/morph"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
	"cablescope/internal/format/repair"
)

// untidySWC is a small forest on a coarse grid, so that somas, points and roots often coincide.
func untidySWC(random *rand.Rand) []byte {
	var file strings.Builder
	for id := 1; id < 3+random.IntN(14); id++ {
		parent := -1
		if id > 1 && random.IntN(5) > 0 {
			parent = max(1, id-1-random.IntN(3))
		}
		fmt.Fprintln(&file, id, []int{1, 1, 2, 3, 3, 3}[random.IntN(6)], 30*random.IntN(3), 4*random.IntN(2), 40*random.IntN(2), random.IntN(4), parent)
	}
	return []byte(file.String())
}

// Any step on any segment that a user can click either gives a cell or says why not.
func TestAnyStepsOnAnyCell(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	steps := []string{"delete segment=0", "retag tag=1", "retag tag=2", "join", "root segment=0", "radius radius=2", "min-radius radius=1",
		"smooth", "level", "resample step=25", "drop-empty"}
	applied := 0
	for range 3000 {
		file := untidySWC(random)
		o := format.Options{SWC: []string{"", "", format.Import3d}[random.IntN(3)], Cell: []string{"", "", "1"}[random.IntN(3)]}
		first, err := load.Morphology(vfs.Map{"c.swc": file}, "c.swc", o)
		if err != nil || first.Morphology.NumSegments() == 0 {
			continue
		}
		var list []format.Repair
		for c := first; len(list) < 5; applied++ {
			step, _ := repair.Parse(steps[random.IntN(len(steps))])
			clicked := random.IntN(c.Morphology.NumSegments())
			if cables, _ := repair.Subtree(c, clicked); len(cables) == 0 {
				t.Fatalf("segment %d has no subtree after %v on\n%s", clicked, list, file)
			}
			if at := repair.At(c, clicked); step.Segment != nil || random.IntN(2) == 0 {
				step.Segment, step.Line = at.Segment, at.Line
			}
			list = append(list, step)
			before := lengthOf(c)
			if c, err = load.Repair(first, list, nowhere); err != nil {
				if said := err.Error(); !strings.Contains(said, "whole cell") && !strings.Contains(said, "not in a fragment") && !strings.Contains(said, "is the soma") {
					t.Fatalf("%v, on\n%s", err, file)
				}
				break
			}
			keeps := step.Op == repair.Root || step.Op == repair.Retag || step.Op == repair.DropEmpty
			if keeps && math.Abs(lengthOf(c)-before) > 1e-9 || step.Op == repair.Join && step.Segment == nil && len(c.Detached) > 0 || c.Morphology.SegmentParent(0) != morph.None {
				t.Fatalf("%q went wrong on\n%s", c.Repaired, file)
			}
		}
	}
	if applied < 5000 {
		t.Errorf("only %d steps were applied", applied)
	}
}
