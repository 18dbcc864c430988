// Package load opens a morphology file of any format. The command line, the
// page and the model document all come through here.
package load

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/asc"
	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/core/swc"
	"cablescope/internal/text"
)

// Options say how to read a file. The zero value suits any file.
type Options struct {
	SWC   string  // the SWC mode; "" is auto
	Cell  string  // the id of a NeuroML cell or morphology, or a file in a zip; "" is the first
	Scale float64 // µm in one of the file's units; 0 leaves it to the file
}

// A Cell is a morphology with all that its file says about it.
type Cell struct {
	Name        string // of the file that holds the morphology
	Format      string // "swc", "asc", "neuroml" or "acc"
	Morphology  *morph.Morphology
	Labels      *label.Dict // never nil
	Listed      []string    // the labels worth showing to people, which leaves out NeuroML's one for each segment
	Diagnostics diag.List
	Metadata    []string // comments and notes, a line each
	Lines       []int32  // the source line of each segment
	Detached    []int    // the first segment of each tree that the file does not join to the root

	ID  string   // what Options.Cell chose
	IDs []string // what it can choose

	Decor      *cable.Decor // of a whole ACC cell, or nil
	Policy     cv.Policy
	Biophysics bool // the NeuroML file has channels and the like, which are not read here

	SWC     *swc.File // the samples, to interpret in other modes; nil for other formats
	Options Options
}

// Morphology reads the named file, whose format it recognises by content.
func Morphology(files Files, name string, o Options) (*Cell, error) {
	if _, err := swc.ParseMode(o.SWC); err != nil {
		return nil, err
	}
	if !(o.Scale >= 0) || math.IsInf(o.Scale, 0) {
		return nil, diag.Errorf("scale", diag.Pos{}, "the scale must be a positive number, not %g", o.Scale)
	}
	c, err := open(files, name, o, true)
	if err != nil {
		return nil, err
	}
	c.Options = o
	if o.Scale != 0 && o.Scale != 1 && c.SWC == nil {
		if c.Morphology, err = Transform(c.Morphology, func(p morph.Point) morph.Point {
			return morph.Point{X: p.X * o.Scale, Y: p.Y * o.Scale, Z: p.Z * o.Scale, Radius: p.Radius * o.Scale}
		}); err != nil {
			return nil, diag.At(diag.Pos{File: name}, err)
		}
	}
	c.warnOfSizes()
	return c, nil
}

func open(files Files, name string, o Options, unzip bool) (*Cell, error) {
	if c, ok := galleryCell(name); ok {
		return c, nil
	}
	data, err := files.ReadFile(name)
	if err == nil {
		data, err = text.Unpack(name, data)
	}
	if err != nil {
		return nil, diag.At(diag.Pos{File: name}, err)
	}
	kind, err := sniff(name, data)
	if err != nil {
		return nil, err
	}
	c := &Cell{Name: name, Labels: new(label.Dict)}
	switch {
	case kind == Zip && unzip:
		return openZip(name, data, o)
	case kind == SWC:
		err = c.readSWC(data, o)
	case kind == ASC:
		err = c.readASC(data)
	case kind == NeuroML || kind == LEMS:
		err = c.readNeuroML(files, data, o)
	case kind == ACCMorphology || kind == ACCCell || kind == ACCLabels || kind == ACCDecor:
		err = c.readACC(data)
	default:
		err = wrongFormat(name, kind, data)
	}
	if err != nil {
		return nil, err
	}
	if o.Cell != "" && c.IDs == nil {
		c.Diagnostics = append(c.Diagnostics, diag.Warningf("option-unused", diag.Pos{File: name}, "the file holds one cell, with no id; ignored the choice of %q", o.Cell))
	}
	if c.Listed == nil {
		c.Listed = c.Labels.Names()
	}
	return c, nil
}

func (c *Cell) readSWC(data []byte, o Options) (err error) {
	if c.SWC, err = swc.Parse(c.Name, data); err != nil {
		return err
	}
	read, err := c.SWC.Cell(swc.Options{Mode: swc.Mode(o.SWC), Scale: o.Scale})
	if err != nil {
		return err
	}
	c.Format, c.Morphology, c.Lines, c.Detached = "swc", read.Morphology, read.Lines, read.Detached
	c.Metadata, c.Diagnostics = c.SWC.Comments, read.Diagnostics
	return c.labelTags()
}

func (c *Cell) readASC(data []byte) error {
	read, err := asc.Read(c.Name, data)
	if err != nil {
		return err
	}
	c.Format, c.Morphology, c.Lines, c.Metadata, c.Diagnostics = "asc", read.Morphology, read.Lines, read.Comments, read.Diagnostics
	return c.labelTags()
}

// TagName returns the conventional label of a tag, or "" if it has none.
func TagName(tag int) string {
	if tag < 1 || tag > 4 {
		return ""
	}
	return [...]string{"soma", "axon", "dend", "apic"}[tag-1]
}

func (c *Cell) labelTags() error {
	for tag := 1; TagName(tag) != ""; tag++ {
		if err := c.Labels.SetRegion(TagName(tag), label.Tag(tag)); err != nil {
			return err
		}
		c.Listed = append(c.Listed, TagName(tag))
	}
	return nil
}

func (c *Cell) readACC(data []byte) error {
	read, err := acc.Parse(c.Name, string(data))
	if err != nil {
		return err
	}
	if read.Morphology == nil {
		what := "label dictionary"
		if read.Decor != nil {
			what = "decor"
		}
		return diag.Errorf("file-format", diag.Pos{File: c.Name}, "this is an ACC %s, with no morphology; open it together with a morphology", what)
	}
	c.Format, c.Morphology, c.Lines = "acc", read.Morphology, read.Lines
	if read.Version != "" {
		c.Metadata = []string{"ACC version " + read.Version}
	}
	if c.Morphology.NumSegments() == 0 {
		c.Diagnostics = append(c.Diagnostics, diag.Warningf("empty-morphology", diag.Pos{File: c.Name}, "the morphology has no segments"))
	}
	return c.merge(read)
}

// Add combines the cell with a file that holds an ACC label dictionary or decor.
func (c *Cell) Add(files Files, name string) error {
	data, err := files.ReadFile(name)
	if err != nil {
		return err
	}
	part, err := acc.Parse(name, string(data))
	if err != nil {
		return err
	}
	if part.Morphology != nil {
		return diag.Errorf("file-format", diag.Pos{File: name}, "this holds a morphology of its own; only a label dictionary or a decor can be added to a cell")
	}
	if part.Labels != nil {
		c.Listed = appendNew(c.Listed, part.Labels.Names())
	}
	return diag.At(diag.Pos{File: name}, c.merge(part))
}

func (c *Cell) merge(part *acc.Component) error {
	c.Diagnostics = append(c.Diagnostics, part.Diagnostics...)
	if !part.Policy.IsZero() {
		c.Policy = part.Policy
	}
	if d := part.Decor; d != nil {
		c.Decor = cmp.Or(c.Decor, new(cable.Decor))
		c.Decor.Defaults = append(c.Decor.Defaults, d.Defaults...)
		c.Decor.Paintings = append(c.Decor.Paintings, d.Paintings...)
		c.Decor.Placements = append(c.Decor.Placements, d.Placements...)
	}
	if part.Labels == nil {
		return nil
	}
	return c.Labels.Merge(part.Labels)
}

func appendNew(list, more []string) []string {
	have := map[string]bool{}
	for _, name := range list {
		have[name] = true
	}
	for _, name := range more {
		if !have[name] {
			list = append(list, name)
		}
	}
	return list
}

// wrongFormat says what a file is that holds no morphology.
func wrongFormat(name string, kind Kind, data []byte) error {
	at := diag.Pos{File: name}
	source, err := text.Decode(name, data)
	if err != nil && kind != Zip {
		return err
	}
	what := ""
	switch head := strings.TrimSpace(source[:min(len(source), 1<<16)]); {
	case kind == Zip:
		what = "a zip inside a zip"
	case head == "":
		return diag.Errorf("file-empty", at, "the file is empty")
	case kind == NMODL:
		what = "an NMODL mechanism"
	case kind == Model && strings.Contains(head, `"version"`) && strings.Contains(source, `"morphology"`):
		what = "a model document"
	case kind == Model || head[0] == '[':
		what = "JSON"
	case strings.HasPrefix(head, "version https://git-lfs"):
		what = "a Git LFS pointer (fetch the file itself with git lfs pull)"
	case strings.Contains(head, "pt3dadd") || strings.Contains(head, "create soma"):
		what = "a NEURON hoc script"
	case strings.Contains(head, "AmiraMesh"):
		what = "an Amira file"
	default:
		first, _, _ := strings.Cut(head, "\n")
		what = fmt.Sprintf("text that starts %.40q", first)
	}
	return diag.Errorf("file-format", at, "this is %s, not a morphology in SWC, NeuroML 2, Neurolucida ASC or ACC", what)
}
