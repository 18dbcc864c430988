// Package snt reads the .traces files of SNT and of Simple Neurite Tracer before it.
//
// A file is a list of paths, each of which may start or end on another. They become a
// table of samples, and make a cell by the rules for SWC.
package snt

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/core/swc"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/program"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/format"
	"cablescope/internal/format/swcfile"
)

// Format is SNT's XML, which it usually gzips.
var Format = &format.Format{
	ID: "snt", Name: "SNT traces", Extensions: []string{"traces"}, Read: read,
	Recognise: func(h format.Head) bool { return xmldoc.RootName(h.Body) == "tracings" },
}

// maxComparisons bounds the search for where the paths join, as the points of all the paths that are joined.
const maxComparisons = 500_000_000

// A path is a run of samples.
type path struct {
	*xmldoc.Element
	first, end int
}

type reader struct {
	log     diaglog.Log
	spacing []float64 // of the voxels along x, y and z, in the file's unit
	unit    float64   // µm
	byID    map[string]*xmldoc.Element
	paths   map[*xmldoc.Element]path
	samples []swc.Record
	links   [][]int // the neighbours of each sample
	spent   int
}

func read(c *format.Cell, f format.File) error {
	if !program.Full {
		return program.Lacks("the reader of SNT traces")
	}
	root, err := xmldoc.Decode(c.Name, f.Data)
	if err != nil {
		return err
	} else if root.Name != "tracings" {
		return root.Errorf("snt-format", "this XML file starts with <%s>, and SNT's with <tracings>", root.Name)
	}
	r := reader{log: diaglog.Log{File: c.Name}, unit: 1, byID: map[string]*xmldoc.Element{}, paths: map[*xmldoc.Element]path{}}
	if err := r.readSpacing(root.Child("samplespacing"), f.Options.Scale != 0); err != nil {
		return err
	}
	paths, err := r.readPaths(root.All("path"))
	if err != nil {
		return err
	} else if len(paths) == 0 {
		return root.Errorf("file-empty", "the file holds no path with a point")
	}
	for _, p := range paths {
		if err := cmp.Or(r.join(p, "start", p.first), r.join(p, "end", p.end-1)); err != nil {
			return err
		}
	}
	if fills := root.All("fill"); len(fills) > 0 {
		r.log.Notef("snt-fill", fills[0].Pos().Line, "left out %s, the first of them here: not cable", diaglog.Count(len(fills), "fill"))
	}
	records := r.trees(paths)
	c.Diagnostics = r.log.List()
	err = swcfile.Interpret(c, swc.NewFile(c.Name, records), f.Options)
	// The order of the samples is not the file's doing.
	c.Diagnostics = slices.DeleteFunc(c.Diagnostics, func(d diag.Diagnostic) bool { return d.Code == "swc-reordered" })
	return err
}

func (r *reader) readSpacing(e *xmldoc.Element, scaled bool) (err error) {
	if e == nil {
		r.spacing = []float64{1, 1, 1}
		return nil
	}
	if size, known := format.UnitSize(e.Attr("units")); scaled {
		r.unit = 1
	} else if r.unit = size; !known {
		r.log.Warnf("snt-units", e.Pos().Line, "the unit is %s; took it as µm, so set the scale if it is not (--scale)", diaglog.Brief(e.Attr("units")))
	}
	r.spacing, err = e.Numbers("x", "y", "z")
	return err
}

// readPaths makes samples of each path, or of its fitted version where the file says to use that.
func (r *reader) readPaths(elements []*xmldoc.Element) (paths []path, err error) {
	for _, e := range elements {
		if first := r.byID[e.ID()]; first != nil {
			return nil, e.Errorf("snt-path", "%v has the id of the path on line %d", e, first.Pos().Line)
		}
		r.byID[e.ID()] = e
	}
	for _, e := range elements {
		if r.byID[e.Attr("fittedversionof")] != nil && e.Attr("fittedversionof") != "" {
			continue
		}
		shape := e
		if e.Attr("usefitted") == "true" {
			if shape = r.byID[e.Attr("fitted")]; shape == nil {
				return nil, e.Errorf("snt-path", "%v is to be replaced by its fitted version %s, which is not in the file", e, xmldoc.Quote(e.Attr("fitted")))
			}
		}
		tag, err := strconv.ParseInt(cmp.Or(e.Attr("swctype"), "0"), 10, 32)
		if err != nil {
			return nil, e.Errorf("snt-path", "the swctype of %v is %s, which is not a whole number", e, xmldoc.Quote(e.Attr("swctype")))
		}
		p := path{Element: e, first: len(r.samples)}
		for k, point := range shape.All("point") {
			at, err := r.point(point)
			if err != nil {
				return nil, err
			}
			r.samples, r.links = append(r.samples, swc.Record{Tag: int(tag), Point: at, Line: int32(point.Pos().Line)}), append(r.links, nil)
			if k > 0 {
				r.link(p.first+k-1, p.first+k)
			}
		}
		if p.end = len(r.samples); p.end > p.first {
			paths, r.paths[e], r.paths[shape] = append(paths, p), p, p
		}
	}
	return paths, nil
}

// point reads the position in the file's unit, or failing that in voxels. Only a fitted path has radii.
func (r *reader) point(e *xmldoc.Element) (p morph.Point, err error) {
	if len(r.samples) == swc.MaxSamples {
		return p, e.Errorf("file-too-large", "the file holds more than the limit of %d points", swc.MaxSamples)
	}
	names, size := []string{"xd", "yd", "zd"}, []float64{1, 1, 1}
	if _, ok := e.Lookup("xd"); !ok {
		names, size = []string{"x", "y", "z"}, r.spacing
	}
	v, err := e.Numbers(names...)
	if err != nil {
		return p, err
	}
	if radius := e.Attr("r"); radius != "" && radius != "NaN" {
		p.Radius, err = e.Number("r")
	}
	return morph.Point{X: v[0] * size[0] * r.unit, Y: v[1] * size[1] * r.unit, Z: v[2] * size[2] * r.unit, Radius: p.Radius * r.unit}, err
}

func (r *reader) link(a, b int) {
	r.links[a], r.links[b] = append(r.links[a], b), append(r.links[b], a)
}

// join links the sample at a path's "start" or "end" to the path that it lies on, if there is
// one. The place is the point nearest to what the file gives: a position, an index, or nothing.
func (r *reader) join(p path, which string, sample int) error {
	id, joined := p.Lookup(which + "son")
	if !joined {
		return nil
	}
	on, ok := r.paths[r.byID[id]]
	if !ok {
		r.log.Warnf("snt-join", p.Pos().Line, "%v %ss on the path %s, which is not in the file; left it apart", p.Element, which, xmldoc.Quote(id))
		return nil
	}
	if r.spent += on.end - on.first; r.spent > maxComparisons {
		return p.Errorf("limit", "too many paths join long ones: the limit is %d points in all the paths that are joined", maxComparisons)
	}
	at := r.samples[sample].Point
	index, err := strconv.Atoi(p.Attr(which + "sindex"))
	if err == nil && index >= 0 && index < on.end-on.first && on.Attr("usefitted") != "true" {
		at = r.samples[on.first+index].Point
	}
	for _, prefix := range []string{which, which + "s"} {
		if v, err := p.Numbers(prefix+"x", prefix+"y", prefix+"z"); err == nil {
			at = morph.Point{X: v[0] * r.unit, Y: v[1] * r.unit, Z: v[2] * r.unit}
		}
	}
	nearest, least := on.first, math.Inf(1)
	for i := on.first; i < on.end; i++ {
		if d := (morph.Segment{Prox: at, Dist: r.samples[i].Point}).Length(); d < least {
			nearest, least = i, d
		}
	}
	r.link(nearest, sample)
	return nil
}

// trees numbers the samples outwards from each root: the start of a primary path,
// or else of one that lies on no other.
func (r *reader) trees(paths []path) (records []swc.Record) {
	rank := func(p path) int {
		if p.Attr("primary") == "true" {
			return 0
		} else if p.Attr("startson") == "" && p.Attr("endson") == "" {
			return 1
		}
		return 2
	}
	slices.SortStableFunc(paths, func(a, b path) int { return rank(a) - rank(b) })
	type step struct{ sample, from int }
	ids, reached := make([]int, len(r.samples)), make([]bool, len(r.samples))
	for _, p := range paths {
		if reached[p.first] {
			continue
		}
		reached[p.first] = true
		for stack := []step{{p.first, morph.None}}; len(stack) > 0; {
			at := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			s := r.samples[at.sample]
			if s.Parent = -1; at.from != morph.None {
				s.Parent = ids[at.from]
			}
			// A path usually starts on the very point that it joins, which is then one sample.
			if at.from != morph.None && (morph.Segment{Prox: r.samples[at.from].Point, Dist: s.Point}).Length() == 0 && r.samples[at.from].Tag != 1 {
				ids[at.sample] = s.Parent
			} else {
				s.ID = len(records) + 1
				ids[at.sample], records = s.ID, append(records, s)
			}
			for _, next := range slices.Backward(r.links[at.sample]) {
				if !reached[next] {
					reached[next], stack = true, append(stack, step{next, at.sample})
				} else if next != at.from && ids[next] != 0 {
					r.log.Warnf("snt-loop", int(s.Line), "the paths form a loop, which a cell cannot have; opened it at this point")
				}
			}
		}
	}
	return records
}
