package swc

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
)

// FormatOptions adjust what [Format] writes.
type FormatOptions struct {
	Comments []string // for the header
	// KeepTags writes every tag as it is. Otherwise each neurite gets one tag
	// from 2 to 4, since Arbor or MorphIO refuses anything else.
	KeepTags bool
}

// Format writes a morphology so that the modes [Neuron] and [Auto] read it back
// with the same length and area. The warnings say what that took: SWC has gaps
// only at the soma, and a step in radius has an area that must be offset.
func Format(m *morph.Morphology, o FormatOptions) ([]byte, diag.List, error) {
	if m.NumSegments() == 0 {
		return nil, nil, diag.Errorf("swc-write-empty", diag.Pos{}, "SWC cannot hold a morphology with no segments")
	}
	w := writer{m: m, tags: make([]int, m.NumSegments())}
	for id := range w.tags {
		w.tags[id] = m.Segment(id).Tag
	}
	if !o.KeepTags {
		w.simplifyTags()
	}
	w.header(o.Comments)
	// Area that the last segments cannot offset is taken from the first instead.
	start := w
	if left := w.samples(0); left > 0 {
		w = start
		w.samples(left)
	}
	return w.out, w.warnings, nil
}

type writer struct {
	m        *morph.Morphology
	tags     []int // as written, by segment
	out      []byte
	count    int // of samples
	warnings diag.List
}

func (w *writer) warn(code, format string, args ...any) {
	w.warnings = append(w.warnings, diag.Warningf(code, diag.Pos{}, format, args...))
}

func (w *writer) header(comments []string) {
	w.out = append(w.out, "# Written by Cablescope. Units: micrometers\n"...)
	for line := range strings.FieldsFuncSeq(strings.Join(comments, "\n"), func(r rune) bool { return r == '\n' || r == '\r' || r == 0 }) {
		// A statement of another unit, or of diameters, is no longer true.
		var h header
		h.heed(line, 1, true)
		if u := h.unit; !strings.HasPrefix(line, "Written by Cablescope") && (u.line == 0 || u.size == [3]float64{1, 1, 1}) && h.diameters == 0 && !w.hasLegend(h) {
			w.out = append(w.out, "# "+line+"\n"...)
		}
	}
}

// hasLegend reports whether a comment would take away the meaning of a tag that is written.
func (w *writer) hasLegend(h header) bool {
	return h.fork > 0 && slices.Contains(w.tags, 5) || h.end > 0 && slices.Contains(w.tags, 6)
}

// simplifyTags gives each neurite the first standard tag found in it, or else
// that of a dendrite. Only a soma at the root stays soma, up to any fork in it.
func (w *writer) simplifyTags() {
	const onSoma = -1
	stem, chosen := make([]int, len(w.tags)), map[int]int{}
	continued := map[int]int{} // the soma children of each segment
	for id, tag := range w.tags {
		if p := w.m.SegmentParent(id); tag == somaTag && p != none {
			continued[p]++
		}
	}
	for id, tag := range w.tags {
		p := w.m.SegmentParent(id)
		switch {
		case p != none && stem[p] != onSoma:
			stem[id] = stem[p]
		case tag == somaTag && (continued[p] < 2 || id < w.m.SphereSegments()):
			stem[id] = onSoma
		default:
			stem[id] = id
		}
		if tag >= axonTag && tag <= apicTag && chosen[stem[id]] == 0 {
			chosen[stem[id]] = tag
		}
	}
	changed, lost := 0, map[int]bool{}
	for id, tag := range w.tags {
		if stem[id] != onSoma {
			w.tags[id] = cmp.Or(chosen[stem[id]], dendTag)
		}
		if w.tags[id] != tag {
			changed, lost[tag] = changed+1, true
		}
	}
	if list := slices.Sorted(maps.Keys(lost)); changed > 0 {
		w.warn("swc-write-tags", "changed the tag of %s (from %v), because Arbor and MorphIO need each neurite to have one tag from 2 to 4; to avoid this, keep the tags (--keep-tags) or write ACC",
			diaglog.Count(changed, "segment"), list[:min(len(list), 10)])
	}
}

// A tip is a written sample that later ones can hang on.
type tip struct {
	id    int
	soma  bool // it and all its ancestors are soma
	point morph.Point
	shift morph.Point // how far its tree was moved
}

func (w *writer) sample(parent tip, tag int, p, shift morph.Point) tip {
	p.X, p.Y, p.Z = p.X+shift.X, p.Y+shift.Y, p.Z+shift.Z
	w.count++
	w.out = append(strconv.AppendInt(w.out, int64(w.count), 10), ' ')
	w.out = append(strconv.AppendInt(w.out, int64(tag), 10), ' ')
	for _, x := range [...]float64{p.X, p.Y, p.Z, p.Radius} {
		w.out = append(strconv.AppendFloat(w.out, x, 'f', -1, 64), ' ')
	}
	w.out = append(strconv.AppendInt(w.out, int64(parent.id), 10), '\n')
	return tip{w.count, parent.soma && tag == somaTag, p, shift}
}

// root writes the first sample, and returns the tips of the segments that it stands for.
func (w *writer) root() (root tip, tips []tip) {
	m, stems, nothing := w.m, w.m.BranchChildren(none), tip{id: none, soma: true}
	if centre, ok := m.Sphere(); ok && w.isOneSample(centre) {
		root = w.sample(nothing, somaTag, centre, morph.Point{})
		return root, []tip{root, root}
	}
	first := 0
	if i := slices.IndexFunc(stems, func(b int) bool { return w.tags[m.BranchSegments(b)[0]] == somaTag }); i >= 0 {
		first = m.BranchSegments(stems[i])[0]
	}
	return w.sample(nothing, w.tags[first], m.Segment(first).Prox, morph.Point{}), nil
}

// isOneSample reports whether the cell's soma is just what one sample would give.
func (w *writer) isOneSample(centre morph.Point) bool {
	m := w.m
	if m.SphereSegments() != 2 || m.Segment(0).Dist != centre || w.tags[0] != somaTag || w.tags[1] != somaTag {
		return false
	}
	for id := 1; id < m.NumSegments(); id++ {
		if p := m.SegmentParent(id); p == none || p == 1 || id > 1 && p == 0 && w.tags[id] == somaTag {
			return false
		}
	}
	return true
}

// samples writes every segment, and takes the area advance out of the first
// neurites. It returns the area by which the file then exceeds the cell.
func (w *writer) samples(advance float64) float64 {
	const negligible = 1e-6 // µm
	var gaps, steps int
	var widest, annuli, excess float64
	root, tips := w.root()
	owed := advance
	for id := len(tips); id < w.m.NumSegments(); id++ {
		s, tag, from := w.m.Segment(id), w.tags[id], root
		if p := w.m.SegmentParent(id); p != none {
			from = tips[p]
		}
		shift, prox := from.shift, s.Prox
		prox.X, prox.Y, prox.Z = prox.X+shift.X, prox.Y+shift.Y, prox.Z+shift.Z
		if from.soma && tag != somaTag {
			from = w.sample(from, tag, s.Prox, shift) // this sample makes no segment
		} else {
			if gap := distance(prox, from.point); gap > 0 {
				shift = morph.Point{X: from.point.X - s.Prox.X, Y: from.point.Y - s.Prox.Y, Z: from.point.Z - s.Prox.Z}
				if gap > negligible {
					gaps, widest = gaps+1, max(widest, gap)
				}
			}
			if from.point.Radius != prox.Radius {
				var step morph.Segment
				whole := s.Area()
				step, s = splitStep(s, from.point.Radius, shift)
				from = w.sample(from, tag, step.Dist, shift)
				ring := step.Area() + s.Area() - whole
				steps, annuli, excess = steps+1, annuli+ring, excess+ring
			}
		}
		if tag != somaTag {
			excess, owed = excess+owed, 0
		}
		if middle, saved := waist(s, excess); saved > 0 {
			from, excess = w.sample(from, tag, middle, shift), excess-saved
		}
		tips = append(tips, w.sample(from, tag, s.Dist, shift))
	}
	excess += owed - advance
	if gaps > 0 {
		w.warn("swc-write-gaps", "SWC has gaps only at the soma; closed %s, of up to %.4g µm, by moving the cable beyond each, so lengths are kept but positions are not",
			diaglog.Count(gaps, "gap"), widest)
	}
	if steps > 0 {
		outcome := "so the total area is kept"
		if excess > 1e-9*annuli {
			outcome = fmt.Sprintf("but %.4g µm² too much remains", excess)
		}
		w.warn("swc-write-steps", "SWC has one radius at a point; wrote %s in radius as segments of almost no length, and narrowed the cable after each to offset their %.4g µm², %s",
			diaglog.Count(steps, "step"), annuli, outcome)
	}
	return excess
}

// splitStep divides a segment into a short step from another radius, and the rest.
// The step has a length that 32-bit coordinates can resolve once they are shifted,
// because MorphIO drops a step of no length that follows a fork, and its area with it.
func splitStep(s morph.Segment, radius float64, shift morph.Point) (step, rest morph.Segment) {
	reach := max(math.Abs(s.Prox.X+shift.X), math.Abs(s.Prox.Y+shift.Y), math.Abs(s.Prox.Z+shift.Z))
	step, rest = s, s
	step.Prox.Radius = radius
	step.Dist = s.At(min(1e-6*max(reach, 100)/s.Length(), 0.25))
	rest.Prox = step.Dist
	return step, rest
}

// waist returns a middle point that takes as much as it can of the excess area
// out of a segment, and how much that is. It narrows by a third at most.
func waist(s morph.Segment, excess float64) (middle morph.Point, saved float64) {
	if excess <= 0 {
		return middle, 0
	}
	middle = s.At(0.5)
	saving := func(radius float64) float64 {
		middle.Radius = radius
		return s.Area() - morph.Segment{Prox: s.Prox, Dist: middle}.Area() - morph.Segment{Prox: middle, Dist: s.Dist}.Area()
	}
	low, high := middle.Radius*2/3, middle.Radius
	if most := saving(low); most <= excess {
		return middle, most
	}
	for range 60 {
		if r := (low + high) / 2; saving(r) > excess {
			low = r
		} else {
			high = r
		}
	}
	return middle, excess
}
