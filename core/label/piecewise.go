package label

import (
	"sort"

	"cablescope/core/morph"
)

// A Level is one step of a [Piecewise] scale.
type Level struct {
	From  morph.Location
	Value float64
}

// Piecewise is a table of values, in order of branch and position. Each holds
// from its own location to the next one's, and the first also holds before its own.
func Piecewise(levels ...Level) Scale {
	args := make([]arg, 0, 3*len(levels))
	for _, l := range levels {
		args = append(args, num(float64(l.From.Branch)), num(l.From.Pos), num(l.Value))
	}
	return Scale{build(scale, "piecewise", args...)}
}

// levelStart returns the location of the i-th level of a piecewise form.
func (e *expr) levelStart(i int) morph.Location {
	return morph.Location{Branch: int(e.args[3*i].x), Pos: e.args[3*i+1].x}
}

func (e *expr) checkLevels() error {
	if len(e.args) == 0 || len(e.args)%3 != 0 {
		return e.errorf("bad-argument", "(piecewise …) takes a branch, a position and a value for each level, and has %d numbers", len(e.args))
	}
	for i := range len(e.args) / 3 {
		for k, want := range []kind{index, position} {
			if fault := checkNumber(want, e.args[3*i+k].x); fault != "" {
				return e.errorf("bad-argument", "in level %d of (piecewise …), %s", i+1, fault)
			}
		}
		if i > 0 && e.levelStart(i).Compare(e.levelStart(i-1)) < 0 {
			return e.errorf("bad-argument", "level %d of (piecewise …) lies before level %d; put them in order of branch and position", i+1, i)
		}
	}
	return nil
}

func (e *expr) levelAt(l morph.Location) float64 {
	next := sort.Search(len(e.args)/3, func(i int) bool { return e.levelStart(i).Compare(l) > 0 })
	return e.args[3*max(next-1, 0)+2].x
}
