// Package mbfxml reads the XML format of Neurolucida, from MBF Bioscience. It holds
// the same outlines and trees as ASC, and makes a cell by the same rules.
package mbfxml

import (
	"maps"
	"slices"
	"strings"

	"cablescope/core/asc"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/program"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/format"
	"cablescope/internal/format/ascfile"
	"cablescope/internal/format/import3d"
)

// Format is Neurolucida's XML.
var Format = &format.Format{
	ID: "neurolucida-xml", Name: "Neurolucida XML", Read: read,
	Recognise: func(h format.Head) bool { return xmldoc.RootName(h.Body) == "mbf" },
}

var tags = map[string]int{"axon": 2, "dendrite": 3, "apical": 4, "apical dendrite": 4}

type reader struct {
	file    asc.File
	log     diaglog.Log
	points  int
	skipped map[string][]int // the lines of the anatomy that is not cable, by kind
}

func read(c *format.Cell, f format.File) error {
	if !program.Full {
		return program.Lacks("the reader of Neurolucida XML")
	}
	root, err := xmldoc.Decode(c.Name, f.Data)
	if err != nil {
		return err
	}
	r := reader{file: asc.File{Name: c.Name}, log: diaglog.Log{File: c.Name}, skipped: map[string][]int{}}
	for _, e := range root.Children {
		switch e.Name {
		case "contour":
			err = r.contour(e)
		case "tree":
			err = r.tree(e)
		case "description":
			if text := e.Text(); text != "" {
				r.file.Comments = append(r.file.Comments, text)
			}
		default:
			r.leaveOut(e)
		}
		if err != nil {
			return err
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(r.skipped)) {
		lines := r.skipped[kind]
		r.log.Notef("asc-not-cable", lines[0], "left out %s, the first of them here: not cable", diaglog.Count(len(lines), "<"+kind+"> element"))
	}
	r.file.Diagnostics = r.log.List()
	return ascfile.Interpret(c, &r.file, f.Options)
}

// leaveOut counts an element that marks something in the tissue. The rest are settings of the program.
func (r *reader) leaveOut(e *xmldoc.Element) {
	if e.Child("point", "nodes") != nil {
		r.skipped[e.Name] = append(r.skipped[e.Name], e.Pos().Line)
	}
}

func (r *reader) point(e *xmldoc.Element) (morph.Point, error) {
	if r.points++; r.points > asc.MaxPoints {
		return morph.Point{}, e.Errorf("file-too-large", "the file holds more than the limit of %d points", asc.MaxPoints)
	}
	v, err := e.Numbers("x", "y", "z", "d")
	if err != nil {
		return morph.Point{}, err
	} else if v[3] < 0 {
		return morph.Point{}, e.Errorf("asc-point", "the diameter d is %g, and cannot be negative", v[3])
	}
	return morph.Point{X: v[0], Y: v[1], Z: v[2], Radius: v[3] / 2}, nil
}

func (r *reader) contour(e *xmldoc.Element) error {
	marked := slices.ContainsFunc(e.All("property"), func(p *xmldoc.Element) bool { return p.Attr("name") == "CellBody" })
	if !marked && !(asc.Outline{Name: e.Attr("name")}).NamesSoma() {
		r.leaveOut(e)
		return nil
	}
	outline := asc.Outline{Name: import3d.SomaName, Line: e.Pos().Line}
	for _, child := range e.Children {
		if child.Name != "point" {
			r.leaveOut(child)
			continue
		}
		p, err := r.point(child)
		if err != nil {
			return err
		}
		outline.Points = append(outline.Points, p)
	}
	if len(outline.Points) > 0 {
		r.file.Outlines = append(r.file.Outlines, outline)
	}
	return nil
}

func (r *reader) tree(e *xmldoc.Element) error {
	tag, typed := tags[strings.ToLower(e.Attr("type"))]
	if !typed {
		r.log.Warnf("asc-untyped-tree", e.Pos().Line, "this tree's type is %s, and not an axon or a dendrite; gave it the tag 0", diaglog.Brief(e.Attr("type")))
	}
	points, err := r.branch(e, nil, morph.None, tag)
	if len(points) > 0 {
		r.file.Trees = append(r.file.Trees, points)
	}
	return err
}

// branch appends the points of a tree or a branch that starts from the point last.
// Its recursion is bounded by [xmldoc.MaxDepth].
func (r *reader) branch(e *xmldoc.Element, points []asc.Point, last int32, tag int) (_ []asc.Point, err error) {
	starts := true
	for _, child := range e.Children {
		switch child.Name {
		case "point":
			p := asc.Point{Tag: tag, Parent: last, Line: int32(child.Pos().Line), Starts: starts}
			p.Point, err = r.point(child)
			points, last, starts = append(points, p), int32(len(points)), false
		case "branch":
			points, err = r.branch(child, points, last, tag)
			starts = true
		default:
			r.leaveOut(child)
		}
		if err != nil {
			return nil, err
		}
	}
	return points, nil
}
