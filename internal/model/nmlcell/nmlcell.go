// Package nmlcell opens a NeuroML cell, a network that holds one, or a LEMS
// simulation of one as an ordinary model document.
//
// The document is self-contained. It keeps the morphology and each channel as
// NeuroML text, and says everything else in its own terms: a decor, labels, a CV
// policy, events and probes. Whatever would change the result and cannot be said
// that way is an error.
package nmlcell

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/program"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/format/nml"
	"cablescope/internal/mechanism/lems"
	"cablescope/internal/model"
)

// Options are the user's choices.
type Options struct {
	Cell         string  // the ID of a [Choice], or the id of a population or a cell
	Duration, Dt float64 // ms; 0 takes the file's
}

// Open returns the model in a NeuroML or LEMS file, and warnings about it. Those about
// the morphology come when the document's cell is loaded.
func Open(files vfs.Files, name string, o Options) (*model.Document, diag.List, error) {
	p, err := openProject(files, name)
	if err != nil {
		return nil, nil, err
	}
	target, err := p.choose(o.Cell)
	if err != nil {
		return nil, nil, err
	}
	c := &converter{project: p, target: target, doc: &model.Document{Version: model.Version, Title: target.cell.ID()}}
	c.recorded = map[*xmldoc.Element][]string{}
	for _, step := range []func() error{c.readMorphology, c.readBiophysics, c.readNetwork, c.recordOutputs} {
		if err := step(); err != nil {
			return nil, nil, err
		}
	}
	if err := c.setTimes(o); err != nil {
		return nil, nil, err
	}
	c.doc.Mechanisms = c.sources()
	c.doc.Decor.Text = acc.FormatDecor(c.decor)
	c.doc.Labels.Text = acc.FormatLabels(&c.labels)
	return c.doc, slices.Concat(p.Library.Missing, p.adopted, c.warnings), nil
}

// A project is a file with all that it includes.
type project struct {
	*lems.Model
	simulation, network *xmldoc.Element // either may be nil
	populations         []*population
	adopted             diag.List
}

func load(files vfs.Files, name string, includes vfs.Files) (*xmldoc.Library, error) {
	data, err := files.ReadFile(name)
	if err != nil {
		return nil, diag.At(diag.Pos{File: name}, err)
	}
	source, err := text.Decode(name, data)
	if err != nil {
		return nil, err
	}
	return xmldoc.Load(name, source, includes)
}

func openProject(files vfs.Files, name string) (*project, error) {
	library, err := load(files, name, files)
	if err != nil {
		return nil, err
	}
	p := new(project)
	if p.adopted, err = adoptNeighbours(library); err != nil {
		return nil, err
	}
	if p.Model, err = lems.NewModel(library); err != nil {
		return nil, err
	}
	if err := p.findNetwork(); err != nil {
		return nil, err
	}
	return p, p.readPopulations()
}

// Main returns which of several files to open: a LEMS simulation, else a network, else a cell
// with biophysics. Among equals it takes the first, but one that opens before one that does
// not. It returns "" if no file is any of these.
func Main(files vfs.Files, names []string) string {
	if !program.Full {
		_ = program.Lacks("the reader of NeuroML") // which has the operation repeated
		return ""
	}
	var ranked [3][]string
	for _, name := range slices.Sorted(slices.Values(names)) {
		library, err := load(files, name, nil)
		if err != nil {
			continue
		}
		for rank, test := range []func(*xmldoc.Element) bool{isSimulation, isNetwork, hasBiophysics} {
			if slices.ContainsFunc(library.Top, test) {
				ranked[rank] = append(ranked[rank], name)
				break
			}
		}
	}
	const tries = 8 // for each rank: a repository may hold hundreds of simulations
	all := slices.Concat(ranked[:]...)
	for _, names := range ranked {
		for _, name := range names[:min(tries, len(names))] {
			if len(all) == 1 || opens(files, name) {
				return name
			}
		}
	}
	if len(all) == 0 {
		return ""
	}
	return all[0]
}

// opens reports whether a file gives a model, or would once the user had chosen a cell.
func opens(files vfs.Files, name string) bool {
	_, _, err := Open(files, name, Options{})
	return err == nil || diag.From(err)[0].Code == "nml-choose"
}

// A converter builds the document for one cell.
type converter struct {
	*project
	target   target
	shape    *nml.Morphology
	taken    map[string]int // names of labels, each with the last number put after it
	soma     label.Locset   // the middle of the root segment
	root     int            // that segment
	lastTime float64        // ms, when the last input ends

	doc      *model.Document
	decor    cable.Decor
	labels   label.Dict
	warnings diag.List
	catalogue
	recordable
}

func (c *converter) warn(code string, at *xmldoc.Element, format string, args ...any) {
	c.warnings = append(c.warnings, diag.Warningf(code, at.Pos(), format, args...))
}

func (c *converter) note(code string, at *xmldoc.Element, format string, args ...any) {
	c.warnings = append(c.warnings, diag.Notef(code, at.Pos(), format, args...))
}

// unique returns name, with a number after it if it is taken, and takes it.
func unique(taken map[string]int, name string) string {
	free := name
	for taken[free] > 0 {
		taken[name]++
		free = name + "_" + strconv.Itoa(taken[name])
	}
	taken[free] = 1
	return free
}

func (c *converter) readMorphology() error {
	e, err := nml.MorphologyOf(c.Library, c.target.cell)
	if err != nil {
		return err
	}
	if c.shape, err = nml.ReadMorphology(e); err != nil {
		return err
	}
	c.root = slices.IndexFunc(c.shape.Segments, func(s nml.Segment) bool { return s.Parent == morph.None })
	if c.root < 0 {
		return e.Errorf("nml-empty", "%v has no segments, so there is nothing to simulate", e)
	}
	c.doc.Morphology = model.Morphology{Name: path.Base(e.File.Name), Text: c.morphologyText()}
	c.taken = map[string]int{}
	for _, g := range c.shape.Groups {
		c.taken[g.Element.ID()] = 1
	}
	for _, s := range c.shape.Segments {
		c.taken[s.Element.ID()], c.taken[s.Element.Attr("name")] = 1, 1
	}
	if c.soma, err = c.defineLocset("soma_centre", c.site(c.root, 0.5)); err != nil {
		return err
	}
	c.doc.Probes = []model.Probe{{Name: "soma", Kind: cable.ProbeVoltage, At: c.soma.String()}}
	return c.setPolicy()
}

// morphologyText returns the morphology as a document of its own, with the cell's notes. It starts
// on the line that it does in its file, so that what is said of a segment's line is true of both.
func (c *converter) morphologyText() string {
	cell, e := c.target.cell, c.shape.Element
	source := e.Source()
	head, tail, _ := strings.Cut(xmldoc.Standalone(cell.ID(), e), source)
	if notes := cell.Child("notes"); notes != nil {
		tail = "\n    " + notes.Source() + tail
	}
	return strings.TrimSpace(head) + strings.Repeat("\n", e.Pos().Line-1) + source + tail
}

// site returns the place a fraction of the way along a segment.
func (c *converter) site(segment int, fraction float64) label.Locset {
	if segment == c.root && fraction == 0.5 && !c.soma.IsZero() {
		return c.soma
	}
	at := c.shape.Locate(segment, fraction)
	return label.Location(at.Branch, at.Pos)
}

func (c *converter) defineLocset(name string, l label.Locset) (label.Locset, error) {
	name = unique(c.taken, name)
	return label.NamedLocset(name), c.labels.SetLocset(name, l)
}
