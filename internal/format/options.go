package format

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/swc"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
)

// Options say how to read a file. The zero value suits any file.
type Options struct {
	SWC   string  // one of [SWCModes]; "" is the first
	ASC   string  // one of [ASCModes], likewise
	Cell  string  // a cell's id, its number from 1 if it has no id, or a file in a zip
	Scale float64 // µm in one of the file's units; 0 leaves it to the file

	Repairs []Repair // to follow any that a model document has
}

// Import3d is the mode, of both SWC and ASC, that gives NEURON's own cell.
const Import3d = "import3d"

// SWCModes lists the ways to make a cell of a table of samples, the default first.
func SWCModes() (modes []string) {
	for _, mode := range swc.Modes() {
		modes = append(modes, string(mode))
	}
	return append(modes, Import3d)
}

// ASCModes lists the ways to make a cell of outlines and trees, the default first.
func ASCModes() []string { return []string{"arbor", Import3d} }

// Check returns an error if an option has a value that means nothing.
func (o Options) Check() error {
	if !(o.Scale >= 0) || math.IsInf(o.Scale, 0) {
		return diag.Errorf("scale", diag.Pos{}, "the scale must be a positive number, not %g", o.Scale)
	}
	return cmp.Or(checkMode("SWC", o.SWC, SWCModes()), checkMode("ASC", o.ASC, ASCModes()))
}

func checkMode(of, mode string, modes []string) error {
	if mode == "" || slices.Contains(modes, mode) {
		return nil
	}
	hint := cmp.Or(suggest.Hint(mode, modes), "; the modes are "+strings.Join(modes, ", "))
	return diag.Errorf(strings.ToLower(of)+"-mode", diag.Pos{}, "no %s mode %s%s", of, diaglog.Brief(mode), hint)
}

// Modes returns the ways in which the cell's file can be read, and the one that was used.
// Most formats have none.
func (c *Cell) Modes() (modes []string, used string) {
	switch {
	case c.SWC != nil:
		modes, used = SWCModes(), c.Options.SWC
	case c.ASC != nil:
		modes, used = ASCModes(), c.Options.ASC
	default:
		return nil, ""
	}
	return modes, cmp.Or(used, modes[0])
}

// CodeSeveralCells is the code of the warning that a file's cells were all read, as one.
const CodeSeveralCells = "several-cells"

// NoteCells says so if the cell is several that [Choose] left together. Trees with
// no soma may as well be the pieces of one cell, so for them it is no warning.
func (c *Cell) NoteCells() {
	if c.ID != "" || len(c.IDs) < 2 || c.Morphology.NumSegments() == 0 {
		return
	}
	at := diag.Pos{File: c.Name}
	said := diag.Warningf(CodeSeveralCells, at, "the file holds %d cells, which were read as one; choose a cell by its number (--cell)", len(c.IDs))
	if TagName(c.Morphology.Segment(0).Tag) != "soma" {
		said = diag.Notef(CodeSeveralCells, at, "the file holds %d trees and no soma; if they are separate cells, choose one by its number (--cell)", len(c.IDs))
	}
	c.Diagnostics = append(diag.List{said}, c.Diagnostics...)
}

// Choose takes one of a file's numbered cells, as Options.Cell asks, and lists them in c.
// With no choice it takes the whole. cells is nil if the whole is one cell.
func Choose[T any](c *Cell, choice string, whole T, cells []T) (T, error) {
	if len(cells) == 0 {
		if choice == "1" {
			c.ID = choice
		}
		return whole, nil
	}
	for i := range cells {
		c.IDs = append(c.IDs, strconv.Itoa(i+1))
	}
	if choice == "" {
		return whole, nil
	}
	i := slices.Index(c.IDs, choice)
	if i < 0 {
		return whole, diag.Errorf("cell-choice", diag.Pos{File: c.Name}, "there is no cell %s; the file's cells are numbered 1 to %d", diaglog.Brief(choice), len(cells))
	}
	c.ID = choice
	return cells[i], nil
}
