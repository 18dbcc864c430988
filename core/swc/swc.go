// Package swc reads and writes SWC, the table of samples in which most
// reconstructions are published.
//
// [Parse] reads the table. Simulators disagree on the cell that it describes,
// so [File.Cell] takes a [Mode] that names the rules to apply.
package swc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
)

// MaxSamples is the most samples that a file may hold.
const MaxSamples = 4_000_000

// The tags that SWC gives a meaning.
const (
	somaTag = 1
	axonTag = 2
	dendTag = 3
	apicTag = 4
)

// A Mode is a set of rules for turning samples into segments.
type Mode string

// The modes. All but Auto are strict: they repair nothing, and end at a blank line.
const (
	Auto          Mode = "auto"           // Neuron, after repairing what that would refuse or misread
	Arbor         Mode = "arbor"          // a segment from each sample to its parent; no one-sample soma
	Allen         Mode = "allen"          // a one-sample soma, as a cylinder along y at the origin
	AllenNoGaps   Mode = "allen-no-gaps"  // Allen, with every neurite starting on the soma's surface
	NeuronClassic Mode = "neuron-classic" // the soma as one cylinder, with neurites at its middle
	Neuron        Mode = "neuron"         // NEURON 8's rules, as Arbor 0.11 applies them
)

// Modes lists every mode, the default first.
func Modes() []Mode { return []Mode{Auto, Arbor, Allen, AllenNoGaps, NeuronClassic, Neuron} }

// ParseMode returns the mode of that name. The empty name is [Auto].
func ParseMode(name string) (Mode, error) {
	if mode := cmp.Or(Mode(name), Auto); slices.Contains(Modes(), mode) {
		return mode, nil
	}
	var names []string
	for _, mode := range Modes() {
		names = append(names, string(mode))
	}
	hint := cmp.Or(suggest.Hint(name, names), fmt.Sprintf("; the modes are %v", names))
	return "", diag.Errorf("swc-mode", diag.Pos{}, "no SWC mode %s%s", diaglog.Brief(name), hint)
}

// A Record is one sample, as the file gives it.
type Record struct {
	ID, Parent  int // Parent is -1 at a root
	Tag         int
	morph.Point // in the file's own unit; a missing value is NaN
	Line        int32
	noTag       bool
	noParent    bool
}

// A File is the content of an SWC file, not yet checked or interpreted.
type File struct {
	Comments []string // without their "#", titles and footers among them
	Records  []Record // in the file's order

	log     diaglog.Log // what reading the lines took
	blank   int         // the first blank line, or 0
	texts   []textLine  // the lines that are neither samples nor comments
	broken  []textLine  // the samples that could not be read, each with the reason
	unended bool        // the last sample's line has no line ending
	header
}

// NewFile returns a file of samples that were read from another format. There must be at least one.
func NewFile(name string, records []Record) *File {
	return &File{Records: records, log: diaglog.Log{File: name}}
}

type textLine struct {
	line int
	text string
}

// Options choose how a file is interpreted. The zero value is [Auto].
type Options struct {
	Mode  Mode
	Scale float64 // µm in one of the file's units; 0 leaves it to the header, or else 1
}

// A Cell is a file's samples as segments.
type Cell struct {
	Morphology  *morph.Morphology
	Lines       []int32   // for each segment, the line of the sample that made it
	Detached    []int     // the first segment of each tree after the first
	Diagnostics diag.List // every repair made, and what is suspect
}

// Read is [Parse] followed by [File.Cell].
func Read(name string, data []byte, o Options) (*Cell, error) {
	f, err := Parse(name, data)
	if err != nil {
		return nil, err
	}
	return f.Cell(o)
}

// Cell interprets the samples. If a strict mode refuses them, the error also
// says whether [Auto] reads them.
func (f *File) Cell(o Options) (*Cell, error) {
	out := new(assembly)
	b, err := f.interpret(o, out)
	if err == nil {
		return &Cell{morph.New(&out.tree), out.lines, b.detached, b.log.List()}, nil
	}
	faults := diag.From(err)
	if last := &faults[len(faults)-1]; last.Line > 0 && cmp.Or(o.Mode, Auto) != Auto {
		if _, err := f.Measure(Options{Scale: o.Scale}); err == nil {
			last.Message += `; the mode "auto" can read this file`
		} else {
			last.Message += `; the mode "auto" cannot read this file either`
		}
	}
	return nil, faults
}

// A Size is the extent of the cell that a mode gives.
type Size struct {
	Segments, Branches int
	Length             float64 // µm
	Area, SomaArea     float64 // µm²
	Diagnostics        diag.List
}

// Measure is a quick way to compare modes: it applies the same rules as
// [File.Cell], but keeps no segments.
func (f *File) Measure(o Options) (Size, error) {
	out := new(tally)
	b, err := f.interpret(o, out)
	if err != nil {
		return Size{}, err
	}
	out.Diagnostics = b.log.List()
	return out.Size, nil
}

// Links are a file's samples as trees, with each after its parent.
type Links struct {
	Samples     []Record // read only
	Parents     []int32  // indices into Samples, or [morph.None]
	Diagnostics diag.List
}

// Link is for those who apply rules of their own. It mends the table as [Auto] does, but
// keeps the file's roots, somas and tags, and its unit unless a scale is given.
func (f *File) Link(scale float64) (Links, error) {
	t := &tree{log: f.log.Clone()}
	if t.mend(f); t.log.Err() != nil {
		return Links{}, t.log.Err()
	}
	t.halveDiameters(f.diameters, Neuron)
	t.convertUnits(f.unit, scale, Neuron)
	return Links{t.samples, t.parent, t.log.List()}, nil
}

func (f *File) interpret(o Options, out sink) (*builder, error) {
	mode, err := ParseMode(string(o.Mode))
	if err != nil {
		return nil, err
	}
	if !(o.Scale >= 0) || math.IsInf(o.Scale, 0) {
		return nil, diag.Errorf("swc-scale", diag.Pos{File: f.log.File}, "the scale must be a positive number, not %g", o.Scale)
	}
	t := &tree{log: f.log.Clone()}
	if mode == Auto {
		t.repair(f)
	} else {
		t.check(f, mode)
		t.halveDiameters(f.diameters, mode)
	}
	if err := t.log.Err(); err != nil {
		return nil, err
	}
	t.convertUnits(f.unit, o.Scale, mode)
	b := newBuilder(t, out)
	switch mode {
	case Auto:
		b.auto()
	case Arbor:
		b.arbor()
	case Allen, AllenNoGaps:
		b.allen(mode == AllenNoGaps)
	case NeuronClassic:
		b.neuronClassic()
	case Neuron:
		b.neuron()
	}
	return b, t.log.Err()
}
