// Package lems turns NeuroML 2 components, and the LEMS ComponentTypes behind them,
// into mechanisms: the second front end of the kernel, beside NMODL.
//
// Each of these top-level elements gives a mechanism, named by its id:
//
//   - a channel, as a density with the parameters condDensity and erev;
//   - a concentration model, with its own parameters;
//   - a synapse, a voltage clamp or a custom input, as a point mechanism;
//   - a channel density, which names a channel and says how it conducts: by the Nernst or the
//     Goldman–Hodgkin–Katz equation, or for another ion;
//   - a species, which names a concentration model and the ion that it holds.
package lems

import (
	"slices"
	"sync"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/ir"
)

// The types that mechanisms descend from.
const (
	Channel      = "baseIonChannel"
	Density      = "baseChannelDensity"
	Pool         = "concentrationModel"
	PointCurrent = "basePointCurrent"
)

// A Source is the text of a NeuroML file. Its includes are not followed.
type Source struct{ Name, Text string }

// Mechanisms returns the mechanisms that the sources define. One source may use the types of another.
func Mechanisms(sources []Source) ([]*ir.Mechanism, error) {
	var files []*xmldoc.File
	for _, s := range sources {
		file, err := xmldoc.Parse(s.Name, s.Text)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	library := xmldoc.NewLibrary(files...)
	for _, file := range files {
		if e := file.Root.Child("include"); e != nil {
			library.Missing = append(library.Missing, diag.Warningf("nml-include-ignored", e.Pos(), "a mechanism's includes are not followed; copy what it needs into this file"))
		}
	}
	model, err := NewModel(library)
	if err != nil {
		return nil, err
	}
	var all []*ir.Mechanism
	wanted := requests(files)
	for _, e := range model.Library.Top {
		if !model.isMechanism(e) {
			continue
		}
		lowered, err := model.Lower(e, wanted[e.ID()]...)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(all, func(m *ir.Mechanism) bool { return m.Name == e.ID() }); i >= 0 {
			return nil, e.Errorf("nml-duplicate", "%v is also defined at %v", e, all[i].At)
		}
		all = append(all, lowered.Mechanism)
	}
	if len(all) == 0 && len(model.definitions) == 0 && len(files) > 0 {
		return nil, diag.Errorf("nml-no-mechanism", diag.Pos{File: files[0].Name}, "the file defines no channel, concentration model or synapse")
	}
	return all, nil
}

// A Model is the types and units of a library.
type Model struct {
	Library *xmldoc.Library

	definitions map[string][]*xmldoc.Element // ComponentTypes by name
	types       map[*xmldoc.Element]*componentType
	units       map[string]unit
	declared    map[string]*xmldoc.Element // the library's own units
}

// NewModel indexes a library. A ComponentType is read when something first needs it.
func NewModel(library *xmldoc.Library) (*Model, error) {
	m := &Model{Library: library, definitions: map[string][]*xmldoc.Element{}, types: map[*xmldoc.Element]*componentType{},
		units: coreUnits(), declared: map[string]*xmldoc.Element{}}
	for _, e := range library.Top {
		switch e.Name {
		case "ComponentType":
			m.definitions[e.Attr("name")] = append(m.definitions[e.Attr("name")], e)
		case "Unit":
			if err := m.declareUnit(e); err != nil {
				return nil, err
			}
		}
	}
	return m, nil
}

// ancestry lists the names of a component's type and of those that it extends, as far as they are defined.
func (m *Model) ancestry(e *xmldoc.Element) (names []string, complete bool) {
	name := typeName(e)
	for len(names) < maxAncestry && len(m.definitions[name]) > 0 {
		names = append(names, name)
		if name = m.definitions[name][0].Attr("extends"); name == "" {
			return names, true
		}
	}
	if coreTypes()[name] == nil {
		return append(names, name), false
	}
	for t := coreTypes()[name]; t != nil; t = t.base {
		names = append(names, t.name)
	}
	return names, true
}

// Is reports whether a component's type is the named one, or extends it.
func (m *Model) Is(e *xmldoc.Element, kind string) bool {
	names, _ := m.ancestry(e)
	return slices.Contains(names, kind)
}

// isMechanism also holds for a channel or pool whose type is missing, so that this is reported.
func (m *Model) isMechanism(e *xmldoc.Element) bool {
	return e.Name == "species" || e.Name == Pool || e.Name == "ionChannel" ||
		m.Is(e, Channel) || m.Is(e, Density) || m.Is(e, Pool) || m.Is(e, PointCurrent)
}

var kindNames = map[string]string{Channel: "channel", Pool: "concentration model", PointCurrent: "input or synapse"}

// Find returns the top-level component that from names, which must be of the given type.
func (m *Model) Find(from *xmldoc.Element, id, kind string) (*xmldoc.Element, error) {
	what := kindNames[kind]
	if what == "" {
		what = "component"
	}
	return m.Library.Find(from, what, id, func(e *xmldoc.Element) bool {
		names, complete := m.ancestry(e)
		// One of an unknown type may be meant, and then that type is what to report.
		return slices.Contains(names, kind) || !complete && !slices.Contains([]string{"cell", "cell2CaPools", "morphology", "network"}, e.Name)
	})
}

func (m *Model) find(from *xmldoc.Element, id, kind string) (*xmldoc.Element, *componentType, error) {
	e, err := m.Find(from, id, kind)
	if err != nil {
		return nil, nil, err
	}
	t, err := m.typeNamed(typeName(e), e, 0)
	return e, t, err
}

// Ion returns the ion that a top-level element's mechanism carries or holds, or "" for none.
// A channel by itself carries only an ion that every model has.
func (m *Model) Ion(e *xmldoc.Element) string {
	ion := e.Attr("ion")
	if ion == "" {
		ion = e.Attr("species")
	}
	switch {
	case m.Is(e, Channel):
		if ion = e.Attr("species"); ion == "na" || ion == "k" || ion == "ca" {
			return ion
		}
		return ""
	case m.Is(e, PointCurrent):
		return ""
	case m.Is(e, "channelDensityNernstCa2"):
		return "ca2"
	case ion != "" && ion != "non_specific":
		return ion
	case m.Is(e, "channelDensityNernst") || m.Is(e, "channelDensityGHK") || m.Is(e, "channelDensityGHK2") || !m.Is(e, Density):
		return "ca"
	}
	return ""
}

// Lowered is a mechanism, with the top-level elements that a source needs in order to define it.
type Lowered struct {
	*ir.Mechanism
	Parts    []*xmldoc.Element
	Warnings diag.List
	Recorded []Recorded // one for each path that was asked for
}

// Lower returns the mechanism of a channel, density, concentration model, species or point current.
// It keeps the quantities at the paths in record, so that they can be probed.
func (m *Model) Lower(e *xmldoc.Element, record ...string) (Lowered, error) {
	lowered, err := m.lowered(e, record, false)
	if err == nil {
		lowered.Centred = sync.OnceValues(func() (*ir.Mechanism, error) {
			centred, err := m.lowered(e, record, true)
			return centred.Mechanism, err
		})
	}
	return lowered, err
}

func (m *Model) lowered(e *xmldoc.Element, record []string, centred bool) (Lowered, error) {
	if e.ID() == "" {
		return Lowered{}, e.Errorf("nml-attribute", "%v has no id", e)
	}
	l := &lowering{model: m, centred: centred, ion: m.Ion(e), parameters: map[string]ir.Symbol{}, remembered: frame{}, used: []*xmldoc.Element{e},
		mechanism: &ir.Mechanism{Name: e.ID(), At: e.Pos()}}
	root := e
	var kind *componentType
	var err error
	switch {
	case e.Name == "species":
		if root, kind, err = m.find(e, e.Attr("concentrationModel"), Pool); err == nil {
			l.use(root)
		}
	case m.Is(e, Channel):
		root, kind = e.Derive("channelDensity", "id", e.ID(), "ionChannel", e.ID()), coreTypes()["channelDensity"]
	default:
		kind, err = m.typeNamed(typeName(e), e, 0)
	}
	if err != nil {
		return Lowered{}, err
	}
	l.lower(root, kind)
	var recorded []Recorded
	for _, path := range record {
		if l.err == nil {
			recorded = append(recorded, l.instances[0].record(path))
		}
	}
	if l.err != nil {
		return Lowered{}, l.err
	}
	l.mechanism.About = about(l.used)
	for _, top := range m.Library.Top {
		if top.Name == "Unit" && m.declared[top.Attr("symbol")] == top {
			l.use(top)
		}
	}
	return Lowered{l.mechanism, l.used, l.warnings, recorded}, nil
}

// about returns the start of the first notes.
func about(parts []*xmldoc.Element) string {
	for _, e := range parts {
		if notes := e.Child("notes"); notes != nil {
			return diaglog.Clip(notes.Text(), 200)
		}
	}
	return "A NeuroML " + typeName(parts[0]) + "."
}
