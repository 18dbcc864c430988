package inspect

import (
	"fmt"
	"math"
	"math/bits"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/format"
	"cablescope/internal/format/repair"
)

// MaxFindings is how many findings of one check are listed.
const MaxFindings = 100

// A Check is one test of a reconstruction's health. It passes if Count is 0.
type Check struct {
	Code     string    `json:"code"`
	Title    string    `json:"title"`
	Count    int       `json:"count"`
	Findings []Finding `json:"findings"` // the first MaxFindings
}

// A Finding is one suspect place, in the file and on the cell.
type Finding struct {
	diag.Diagnostic
	Segment  int             `json:"segment"`            // -1 if it concerns the whole cell
	Location *morph.Location `json:"location,omitempty"` // nil if it concerns the whole cell
}

// The thresholds of the checks.
const (
	radiusJump = 4 // the ratio of neighbouring radii
	wideGap    = repair.WideGap
)

// Health runs every check on the cell.
func Health(c *format.Cell) []Check {
	checks := []struct {
		code, title string
		run         func(*checker)
	}{
		{format.CodeZeroRadius, "Zero radii", (*checker).zeroRadii},
		{"radius-jump", "Jumps in radius", (*checker).radiusJumps},
		{"zero-length", "Zero-length segments", (*checker).zeroLengths},
		{"duplicate-point", "Duplicate points", (*checker).duplicates},
		{"z-jump", "Jumps in z", (*checker).zJumps},
		{"detached-tree", "Detached trees", (*checker).detached},
		{"no-soma", "Missing soma", (*checker).soma},
		{format.CodeUnits, "Implausible units", (*checker).units},
	}
	results := make([]Check, len(checks))
	for i, check := range checks {
		k := checker{Check{Code: check.code, Title: check.title, Findings: []Finding{}}, c, c.Morphology}
		check.run(&k)
		results[i] = k.Check
	}
	return results
}

type checker struct {
	Check
	cell *format.Cell
	m    *morph.Morphology
}

// The ends of a segment.
const (
	proximal = false
	distal   = true
)

// found records a finding at one end of a segment, or on the whole cell.
func (k *checker) found(segment int, atDistal bool, format string, args ...any) {
	if k.Count++; k.Count > MaxFindings {
		return
	}
	f := Finding{Diagnostic: diag.Warningf(k.Code, k.cell.Pos(segment), format, args...), Segment: segment}
	if segment != morph.None {
		c := k.m.SegmentCable(segment)
		if f.Location = (&morph.Location{Branch: c.Branch, Pos: c.Prox}); atDistal {
			f.Location.Pos = c.Dist
		}
	}
	k.Findings = append(k.Findings, f)
}

func (k *checker) zeroRadii() {
	for id := range k.m.NumSegments() {
		if s := k.m.Segment(id); s.Dist.Radius == 0 {
			k.found(id, distal, "the radius is zero, so no current can pass")
		} else if p := k.m.SegmentParent(id); s.Prox.Radius == 0 && (p == morph.None || k.m.Segment(p).Dist.Radius != 0) {
			k.found(id, proximal, "the segment starts with a radius of zero, so no current can pass")
		}
	}
}

func (k *checker) radiusJumps() {
	jumps := func(a, b float64) bool { return a > 0 && b > 0 && (a > radiusJump*b || b > radiusJump*a) }
	for id := range k.m.NumSegments() {
		s, p := k.m.Segment(id), k.m.SegmentParent(id)
		if s.Tag == somaTag {
			continue
		}
		// A neurite may taper steeply from the soma, or along a long segment.
		inNeurite := p != morph.None && k.m.Segment(p).Tag != somaTag
		if r0, r1 := s.Prox.Radius, s.Dist.Radius; jumps(r0, r1) && (inNeurite || r1 > r0) && s.Length() < 20*max(r0, r1) {
			k.found(id, distal, "the radius goes from %.3g to %.3g µm within %.3g µm", r0, r1, s.Length())
		} else if inNeurite && jumps(k.m.Segment(p).Dist.Radius, r0) {
			k.found(id, proximal, "the radius steps from %.3g to %.3g µm", k.m.Segment(p).Dist.Radius, r0)
		}
	}
}

func samePlace(a, b morph.Point) bool { return a.X == b.X && a.Y == b.Y && a.Z == b.Z }

func (k *checker) zeroLengths() {
	for id := range k.m.NumSegments() {
		if s := k.m.Segment(id); samePlace(s.Prox, s.Dist) {
			k.found(id, distal, "the point duplicates the one before it, so the segment has no length")
		}
	}
}

// duplicates finds segments that end where an unrelated one ends, as when a
// branch was traced twice.
func (k *checker) duplicates() {
	// An open-addressed table of ids takes a tenth of the memory of a map.
	shift := 63 - bits.Len(uint(k.m.NumSegments()))
	table := make([]int32, 1<<(64-shift)) // a segment's id + 1
	for id := range k.m.NumSegments() {
		s := k.m.Segment(id)
		if samePlace(s.Prox, s.Dist) {
			continue
		}
		var hash uint64
		for _, x := range [...]float64{s.Dist.X, s.Dist.Y, s.Dist.Z} {
			high, low := bits.Mul64(hash^math.Float64bits(x+0)^0x243f6a8885a308d3, 0x9e3779b97f4a7c15)
			hash = high ^ low
		}
		slot := int(hash * 0x9e3779b97f4a7c15 >> shift)
		for table[slot] != 0 && !samePlace(k.m.Segment(int(table[slot])-1).Dist, s.Dist) {
			slot = (slot + 1) & (len(table) - 1)
		}
		if table[slot] == 0 {
			table[slot] = int32(id) + 1
		} else {
			k.found(id, distal, "the point is the same as that of %s", k.name(int(table[slot])-1))
		}
	}
}

func (k *checker) name(segment int) string {
	if line := k.cell.Pos(segment).Line; line > 0 {
		return fmt.Sprintf("line %d", line)
	}
	return fmt.Sprintf("segment %d", segment)
}

// zJumps finds the steep, long steps that a slip of focus leaves in a tracing.
func (k *checker) zJumps() {
	typical := format.Median(k.m, morph.Segment.Length)
	for id := range k.m.NumSegments() {
		if s := k.m.Segment(id); repair.IsZJump(s, typical) {
			k.found(id, distal, "z jumps by %.3g µm while x and y move %.3g µm", math.Abs(s.Dist.Z-s.Prox.Z), math.Hypot(s.Dist.X-s.Prox.X, s.Dist.Y-s.Prox.Y))
		}
	}
}

// detached finds the trees that the file leaves unjoined, and those that start
// far from their parent.
func (k *checker) detached() {
	unjoined, reach := map[int]bool{}, 0.0
	for _, id := range k.cell.Detached {
		unjoined[id] = true
	}
	for id := range k.m.NumSegments() {
		if s := k.m.Segment(id); s.Tag == somaTag {
			reach = max(reach, 2*s.Prox.Radius, 2*s.Dist.Radius)
		}
	}
	for id := range k.m.NumSegments() {
		if p := k.m.SegmentParent(id); len(unjoined) == 0 && p != morph.None && k.m.Segment(p).Dist == k.m.Segment(id).Prox {
			continue
		}
		from, allowed := k.m.Segment(0).Prox, wideGap+reach
		if p := k.m.SegmentParent(id); p != morph.None {
			if from = k.m.Segment(p).Dist; k.m.Segment(p).Tag != somaTag {
				allowed = wideGap
			}
		}
		switch gap := (morph.Segment{Prox: from, Dist: k.m.Segment(id).Prox}).Length(); {
		case len(unjoined) > 0 && unjoined[id]:
			k.found(id, proximal, "this tree has a root of its own, %.4g µm from the cell's; they are joined electrically", gap)
		case gap > allowed:
			k.found(id, proximal, "this cable starts %.4g µm from where it is joined electrically", gap)
		}
	}
}

func (k *checker) soma() {
	first := morph.None
	for id := range k.m.NumSegments() {
		if s := k.m.Segment(id); s.Tag == somaTag && s.Area() > 0 {
			return
		} else if s.Tag == somaTag && first == morph.None {
			first = id
		}
	}
	if first == morph.None {
		k.found(morph.None, distal, "no segment is soma (tag 1)")
	} else {
		k.found(first, distal, "the soma has no area")
	}
}

func (k *checker) units() {
	for _, d := range k.cell.Diagnostics {
		if d.Code == format.CodeUnits {
			k.found(morph.None, distal, "%s", d.Message)
		}
	}
}
