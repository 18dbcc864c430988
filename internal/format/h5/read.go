//go:build !js || full

package h5

import (
	"math"
	"slices"
	"strings"

	"cablescope/core/asc"
	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
	"cablescope/internal/format"
	"cablescope/internal/format/ascfile"
	"cablescope/internal/format/import3d"
)

func init() { Format.Read = read }

const somaType = 1

func fault(code, message string, args ...any) error {
	return diag.Errorf(code, diag.Pos{}, message, args...)
}

func read(c *format.Cell, f format.File) error {
	at := diag.Pos{File: c.Name}
	var points, structure [][]float64
	err := withFile(f.Data, func(root group) error {
		cell, err := choose(c, root, f.Options.Cell)
		if err != nil {
			return err
		}
		for _, name := range slices.Concat(cell.ListVariables(), cell.ListSubgroups()) {
			if name == "organelles" || name == "perimeters" {
				c.Diagnostics = append(c.Diagnostics, diag.Notef("h5-not-cable", at, "left out the file's %s: not cable", name))
			}
		}
		if points, err = cell.table("points", 4); err == nil {
			structure, err = cell.table("structure", 3)
		}
		return err
	})
	if err != nil {
		return diag.At(at, err)
	}
	file, err := tracing(points, structure)
	if err != nil {
		return diag.At(at, err)
	}
	file.Name = c.Name
	if c.IDs != nil {
		f.Options.Cell = "" // it has chosen the group
	}
	return ascfile.Interpret(c, file, f.Options)
}

// choose returns the group that holds the morphology: the root, or in a container of many, the one named.
func choose(c *format.Cell, root group, name string) (group, error) {
	switch {
	case root.has("connectivity"):
		return root, fault("h5-layout", "this is MorphIO's HDF5 layout for vasculature, which is a graph and no neuron")
	case root.isMorphology():
		return root, nil
	}
	names := root.ListSubgroups()
	c.IDs = root.morphologies()
	switch {
	case c.IDs == nil && slices.Contains(names, "neuron1"):
		return root, fault("h5-layout", "this is version 2 of MorphIO's HDF5 layout, which MorphIO itself no longer reads; convert it to version 1 or to SWC with a MorphIO older than 2.6")
	case c.IDs == nil && slices.Contains(names, "DataSetInfo"):
		return root, fault("h5-layout", "this is an Imaris file; export its filaments as SWC or hoc")
	case c.IDs == nil:
		held := slices.Concat(root.ListVariables(), names)
		slices.Sort(held)
		return root, fault("h5-layout", `this HDF5 file is no MorphIO morphology, which has the tables "points" and "structure"; it holds %.40q`, held[:min(len(held), 8)])
	case name == "":
		if name = c.IDs[0]; len(c.IDs) > 1 {
			c.Diagnostics = append(c.Diagnostics, diag.Notef("h5-choice", diag.Pos{File: c.Name}, "the file holds %d morphologies, and this is %q; choose another by its name", len(c.IDs), name))
		}
	case !slices.Contains(c.IDs, name):
		return root, fault("cell-choice", "the file holds no morphology %s%s", diaglog.Brief(name), suggest.Hint(name, c.IDs))
	}
	c.ID = name
	return root.child(name), nil
}

func (g group) isMorphology() bool { return g.has("points") && g.has("structure") }

// morphologies lists the paths of the groups that hold one. Links between groups may form a cycle, so the search has limits.
func (g group) morphologies() (found []string) {
	const maxDepth, maxGroups = 4, 100_000
	paths := g.ListSubgroups()
	for i := 0; i < min(len(paths), maxGroups); i++ {
		if child := g.child(paths[i]); child.isMorphology() {
			found = append(found, paths[i])
		} else if strings.Count(paths[i], "/") < maxDepth && len(paths) < maxGroups {
			for _, name := range child.ListSubgroups() {
				paths = append(paths, paths[i]+"/"+name)
			}
		}
	}
	slices.Sort(found)
	return found
}

// tracing makes outlines and trees of the two tables.
func tracing(points, structure [][]float64) (*asc.File, error) {
	// A tip is the last point of a section. A soma has none, so what hangs on it starts a tree.
	type tip struct {
		tree  int
		point int32
	}
	file, tips := new(asc.File), make([]tip, len(structure))
	for i, row := range structure {
		first, end, tag, parent := row[0], float64(len(points)), row[1], row[2]
		if i+1 < len(structure) {
			end = structure[i+1][0]
		}
		switch {
		case !(0 <= first && first <= end && end <= float64(len(points))):
			return nil, fault("h5-structure", "section %d runs from point %g to %g, and the file has %s", i, first, end, diaglog.Count(len(points), "point"))
		case !(parent < float64(i)):
			return nil, fault("h5-structure", "section %d names parent %g, which does not come before it", i, parent)
		case !(math.Abs(tag) <= math.MaxInt32):
			return nil, fault("h5-structure", "section %d has the type %g, which is too large", i, tag)
		}
		var own []morph.Point
		for k, p := range points[int(first):int(end)] {
			if !(math.Abs(p[0])+math.Abs(p[1])+math.Abs(p[2])+p[3] < 1e15 && p[3] >= 0) {
				return nil, fault("h5-point", "point %d is %g; it needs three finite coordinates, and a diameter that is not negative", int(first)+k, p)
			}
			own = append(own, morph.Point{X: p[0], Y: p[1], Z: p[2], Radius: p[3] / 2})
		}
		at := tip{point: morph.None}
		if parent >= 0 {
			at = tips[int(parent)]
		}
		if tag == somaType && at.point == morph.None && len(own) > 0 {
			file.Outlines, own = append(file.Outlines, asc.Outline{Name: import3d.SomaName, Points: own}), nil
		}
		for k, p := range own {
			if at.point == morph.None {
				at.tree, file.Trees = len(file.Trees), append(file.Trees, nil)
			}
			tree := &file.Trees[at.tree]
			*tree = append(*tree, asc.Point{Point: p, Tag: int(tag), Parent: at.point, Starts: k == 0, Gap: k == 0})
			at.point = int32(len(*tree) - 1)
		}
		tips[i] = at
	}
	return file, nil
}
