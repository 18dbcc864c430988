package nml

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/xmldoc"
)

// Write returns a NeuroML 2 document that holds one cell with the given id and notes.
// Tags become the standard groups, and each region of labels, which may be nil, becomes
// a group. The warnings say what NeuroML could not hold.
func Write(id, notes string, m *morph.Morphology, labels *label.Dict) ([]byte, diag.List) {
	w := writer{m: m, used: map[string]bool{}}
	id = xmldoc.Identifier(id)
	w.printf(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	w.printf(`<neuroml xmlns="http://www.neuroml.org/schema/neuroml2" id="%s">`+"\n", id)
	w.printf(`  <cell id="%s">`+"\n", id)
	if notes != "" {
		w.printf("    <notes>%s</notes>\n", xmldoc.Escape(notes))
	}
	w.printf(`    <morphology id="%s_morphology">`+"\n", id)
	w.segments()
	w.groups(labels)
	w.printf("    </morphology>\n  </cell>\n</neuroml>\n")
	return w.out.Bytes(), w.warnings
}

type writer struct {
	m        *morph.Morphology
	out      bytes.Buffer
	used     map[string]bool
	warnings diag.List
}

func (w *writer) printf(format string, args ...any) { fmt.Fprintf(&w.out, format, args...) }

func (w *writer) warn(code, format string, args ...any) {
	w.warnings = append(w.warnings, diag.Warningf(code, diag.Pos{}, format, args...))
}

// hair is a length too short to change any result, in µm.
const hair = 1e-12

func (w *writer) segments() {
	thin, flat := 0, 0
	for i := range w.m.NumSegments() {
		s, parent := w.m.Segment(i), w.m.SegmentParent(i)
		w.printf(`      <segment id="%d">`+"\n", i)
		switch {
		case parent != morph.None:
			w.printf(`        <parent segment="%d"/>`+"\n", parent)
		case i > 0:
			// NeuroML has one root, so the others attach to its start.
			w.printf(`        <parent segment="0" fractionAlong="0"/>` + "\n")
		}
		if s.Length() == 0 {
			s.Dist.X = max(s.Dist.X+hair, math.Nextafter(s.Dist.X, math.MaxFloat64))
			flat++
		}
		w.point("proximal", s.Prox)
		w.point("distal", s.Dist)
		w.printf("      </segment>\n")
		if s.Prox.Radius == 0 || s.Dist.Radius == 0 {
			thin++
		}
	}
	if flat > 0 {
		w.warn("nml-write-length", "%d segments have no length, which to NeuroML would make them spheres; each is written about %g µm long", flat, hair)
	}
	if thin > 0 {
		w.warn("nml-write-radius", "%d segments have a radius of 0, which NeuroML's schema does not allow; they are written as they are", thin)
	}
}

func (w *writer) point(name string, p morph.Point) {
	w.printf(`        <%s x="%v" y="%v" z="%v" diameter="%v"/>`+"\n", name, p.X, p.Y, p.Z, 2*p.Radius)
}

func (w *writer) group(id, neuroLex string, members []int) {
	w.used[id] = true
	if neuroLex != "" {
		neuroLex = ` neuroLexId="` + neuroLex + `"`
	}
	w.printf(`      <segmentGroup id="%s"%s>`+"\n", id, neuroLex)
	for _, i := range members {
		w.printf(`        <member segment="%d"/>`+"\n", i)
	}
	w.printf("      </segmentGroup>\n")
}

func (w *writer) groups(labels *label.Dict) {
	written := w.tagGroups()
	if labels == nil {
		return
	}
	scope := label.Bind(w.m, labels)
	var cut, renamed, failed []string
	for _, name := range labels.RegionNames() {
		cables, err := scope.Cables(label.Named(name))
		if err != nil {
			failed = append(failed, name)
			continue
		}
		members, whole := w.members(cables)
		if same, ok := written[name]; ok && slices.Equal(same, members) {
			continue
		}
		if _, err := strconv.Atoi(name); err == nil {
			continue // the id of a segment in the NeuroML file that was read
		}
		id := xmldoc.Identifier(name)
		for w.used[id] {
			id += "_"
		}
		if id != name {
			renamed = append(renamed, name)
		}
		if !whole {
			cut = append(cut, name)
		}
		w.group(id, "", members)
	}
	w.warnOf("nml-write-region", "a group holds whole segments, so each of these regions keeps those whose middle it covers", cut)
	w.warnOf("nml-write-name", "these regions are renamed, to make ids that are valid and distinct", renamed)
	w.warnOf("nml-write-label", "these regions cannot be worked out on this cell, and are left out", failed)
	w.warnOf("nml-write-label", "NeuroML has no locsets or scale expressions, so these are left out", slices.Concat(labels.LocsetNames(), labels.ScaleNames()))
}

func (w *writer) warnOf(code, cause string, names []string) {
	const shown = 10
	if len(names) > shown {
		w.warn(code, "%s: %q and %d more", cause, names[:shown], len(names)-shown)
	} else if len(names) > 0 {
		w.warn(code, "%s: %q", cause, names)
	}
}

// tagGroups writes a group for each tag, and returns their members by id.
func (w *writer) tagGroups() map[string][]int {
	byTag := map[int][]int{}
	for i := range w.m.NumSegments() {
		tag := w.m.Segment(i).Tag
		byTag[tag] = append(byTag[tag], i)
	}
	// Apical dendrites are dendrites too.
	byTag[3] = slices.Sorted(slices.Values(slices.Concat(byTag[3], byTag[4])))
	written := map[string][]int{}
	for _, tag := range slices.Sorted(maps.Keys(byTag)) {
		id, neuroLex := TagGroupPrefix+strings.Replace(strconv.Itoa(tag), "-", "minus_", 1), ""
		if i := slices.IndexFunc(Parts, func(p Part) bool { return p.Tag == tag }); i >= 0 {
			id, neuroLex = Parts[i].Group, Parts[i].NeuroLex
		}
		if tag != 0 && len(byTag[tag]) > 0 {
			w.group(id, neuroLex, byTag[tag])
			written[id] = byTag[tag]
		}
	}
	return written
}

// members returns the segments whose middles the cables cover, and whether they are all that the cables cover.
func (w *writer) members(cables []morph.Cable) (segments []int, whole bool) {
	const slack = 1e-9
	whole = true
	for _, c := range cables {
		ids := w.m.BranchSegments(c.Branch)
		first, _ := slices.BinarySearchFunc(ids, c.Prox, func(id int, pos float64) int {
			if w.m.SegmentCable(id).Dist < pos {
				return -1
			}
			return 1
		})
		for _, id := range ids[first:] {
			s := w.m.SegmentCable(id)
			if s.Prox > c.Dist {
				break
			}
			if mid := s.Mid().Pos; mid >= c.Prox && mid <= c.Dist {
				segments = append(segments, id)
			}
			if shared := min(s.Dist, c.Dist) - max(s.Prox, c.Prox); shared > slack && shared < s.Dist-s.Prox-slack {
				whole = false
			}
		}
	}
	slices.Sort(segments)
	return slices.Compact(segments), whole
}
