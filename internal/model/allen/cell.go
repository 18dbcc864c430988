package allen

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/import3d"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/model/nrncell"
)

const (
	stubLength = 30.0 // µm, of each of the axon's two sections
	threshold  = -20  // mV
)

// sections returns the reconstruction with its axon replaced, in segments of at most 20 µm.
func (d *download) sections(shape *import3d.Cell, truncated bool) (*nrncell.Cell, error) {
	if shape.Sections[0].Array != "soma" {
		return nil, diag.Errorf("allen-fit", diag.Pos{File: shape.Name}, "the cell does not start at a soma, which the fit needs")
	}
	d.notes = append(d.notes, shape.Diagnostics...)
	middle := nrncell.Site{X: 0.5}
	cell := &nrncell.Cell{Title: format.Stem(shape.Name), Record: middle, Detectors: []nrncell.Detector{{Site: middle, Threshold: threshold}}}
	index, orphans := make([]int, len(shape.Sections)), 0
	for i, s := range shape.Sections {
		kept := nrncell.Section{Name: s.Name(), Parent: morph.None, ParentX: s.At, Nseg: 1 + 2*int(s.Length()/40)}
		if s.Parent != morph.None {
			kept.Parent = index[s.Parent]
		}
		if index[i] = morph.None; s.Array == "axon" {
			continue
		} else if s.Parent != morph.None && kept.Parent == morph.None {
			orphans++
			continue
		}
		for _, p := range s.Points {
			kept.Points = append(kept.Points, [4]float64{p.X, p.Y, p.Z, 2 * p.Radius})
		}
		index[i], cell.Sections = len(cell.Sections), append(cell.Sections, kept)
	}
	if orphans > 0 {
		d.notes = append(d.notes, diag.Warningf("allen-axon", diag.Pos{File: shape.Name}, "left out %s that grew from the replaced axon, which the AllenSDK leaves unconnected", diaglog.Count(orphans, "dendritic section")))
	}
	diameters, parent, at := [2]float64{1, 1}, 0, 0.5
	if truncated {
		var ok bool
		if diameters, ok = axonDiameters(shape); !ok {
			return nil, diag.Errorf("allen-fit", diag.Pos{File: shape.Name}, "the cell has no axon to truncate; choose the stub")
		}
		at = 1
	}
	for i, diameter := range diameters {
		cell.Sections = append(cell.Sections, nrncell.Section{Name: fmt.Sprintf("axon[%d]", i), Parent: parent, ParentX: at, Nseg: 1, L: stubLength, Diam: nrncell.Values{diameter}})
		parent, at = len(cell.Sections)-1, 1
	}
	return cell, nil
}

// axonDiameters returns those of the axon's first section, and of the first whose middle is over 60 µm from the soma's start.
func axonDiameters(shape *import3d.Cell) (diameters [2]float64, found bool) {
	starts := make([]float64, len(shape.Sections))
	var axon []int
	for i, s := range shape.Sections {
		if s.Parent != morph.None {
			starts[i] = starts[s.Parent] + s.At*shape.Sections[s.Parent].Length()
		}
		if s.Array == "axon" {
			axon = append(axon, i)
		}
	}
	if axon == nil {
		return diameters, false
	}
	first := middleDiameter(shape.Sections[axon[0]])
	for _, i := range axon {
		if s := shape.Sections[i]; starts[i]+s.Length()/2 > 2*stubLength {
			return [2]float64{first, middleDiameter(s)}, true
		}
	}
	return [2]float64{first, first}, true
}

// middleDiameter is NEURON's diam of a section: the mean over its middle segment.
func middleDiameter(s import3d.Section) float64 {
	length := s.Length()
	width := length / float64(1+2*int(length/40))
	from, to, at, sum := (length-width)/2, (length+width)/2, 0.0, 0.0
	for i := 1; i < len(s.Points); i++ {
		piece := morph.Segment{Prox: s.Points[i-1], Dist: s.Points[i]}
		if a, b := max(from, at), min(to, at+piece.Length()); b > a {
			t := ((a+b)/2 - at) / piece.Length()
			sum += (b - a) * 2 * (piece.Prox.Radius + t*(piece.Dist.Radius-piece.Prox.Radius))
		}
		at += piece.Length()
	}
	return sum / width
}

// setMembrane applies the fit, in the AllenSDK's order. Calcium is left to NEURON's
// conventions, by which its reversal potential follows the pool wherever there is one.
func (d *download) setMembrane(cell *nrncell.Cell, allActive bool) error {
	passive, conditions := d.fit.Passive[0], d.fit.Conditions[0]
	cell.Celsius, cell.Globals = float64(*conditions.Celsius), map[string]map[string]float64{}
	value := sixDigits
	if allActive {
		value = func(x number) float64 { return float64(x) }
	}
	// each visits the sections of a kind. A perisomatic fit's "dend" also takes "dend_7".
	each := func(kind string, do func(*nrncell.Section)) {
		for i := range cell.Sections {
			if s := &cell.Sections[i]; strings.HasPrefix(s.Name, kind+"[") || kind == "" || !allActive && strings.Contains(s.Name, kind) {
				do(s)
			}
		}
	}
	each("", func(s *nrncell.Section) {
		s.Ra, s.Cm, s.V = float64(*passive.Ra), nrncell.Values{1}, nrncell.Values{float64(*conditions.VInit)}
		s.Mechanisms = map[string]map[string]nrncell.Values{"pas": {}}
		if passive.EPas != nil {
			s.Mechanisms["pas"]["e"] = nrncell.Values{float64(*passive.EPas)}
		}
		s.Ions = map[string]nrncell.Ion{"na": ion(50, 10, 140), "k": ion(-77, 54.4, 2.5)}
	})
	for _, c := range passive.Cm {
		each(c.Section, func(s *nrncell.Section) { s.Cm = nrncell.Values{value(c.Cm)} })
	}
	for _, g := range d.fit.Genome {
		if g.Value == nil || !slices.Contains([]string{"soma", "axon", "dend", "apic", "glob"}, g.Section) {
			return d.errorf(`the genome's %q needs a "value", and a "section" of soma, axon, dend, apic or glob`, g.Name)
		}
		set, err := d.setter(cell, g, value(*g.Value))
		if err != nil {
			return err
		}
		each(g.Section, set)
	}
	for _, e := range conditions.Erev {
		each(e.Section, func(s *nrncell.Section) {
			for name, reversal := range map[string]*number{"na": e.Ena, "k": e.Ek} {
				if reversal != nil {
					s.Ions[name].Reversal[0] = value(*reversal)
				}
			}
		})
	}
	return nil
}

func ion(reversal, inside, outside float64) nrncell.Ion {
	return nrncell.Ion{Reversal: nrncell.Values{reversal}, Inside: nrncell.Values{inside}, Outside: nrncell.Values{outside}}
}

// setter returns what a gene does to each of its sections. A global it sets at once.
func (d *download) setter(cell *nrncell.Cell, g gene, x float64) (func(*nrncell.Section), error) {
	switch g.Name {
	case "cm":
		return func(s *nrncell.Section) { s.Cm = nrncell.Values{x} }, nil
	case "Ra":
		return func(s *nrncell.Section) { s.Ra = x }, nil
	}
	if g.Mechanism == "" {
		_, g.Mechanism, _ = strings.Cut(g.Name, "_")
	}
	parameter, ok := strings.CutSuffix(g.Name, "_"+g.Mechanism)
	if !ok {
		return nil, d.errorf("the genome's %q is neither cm, Ra, nor a parameter that ends in its mechanism's name", g.Name)
	}
	name, err := d.mechanism(cell, g.Mechanism)
	if err != nil {
		return nil, err
	}
	known := new(catalogue.Catalogue).AsNeuron()
	for _, mod := range cell.Mods {
		if mod.Name == name+".mod" {
			known.Offer(mod.Name, mod.Text, vfs.Map{})
		}
	}
	m, _, err := known.Resolve(nrncell.CatalogueName(name))
	if err != nil {
		return nil, diag.At(diag.Pos{File: d.fitName}, err)
	}
	f, has := m.Field(parameter)
	if !has || f.Role != ir.Global && (f.Role != ir.Parameter || g.Section == "glob") {
		return nil, d.errorf("the genome sets %q, which %s does not have there%s", parameter, g.Mechanism, suggest.Hint(parameter, m.FieldNames(ir.Parameter, ir.Global)))
	}
	if f.Role == ir.Global {
		if cell.Globals[name] == nil {
			cell.Globals[name] = map[string]float64{}
		}
		cell.Globals[name][parameter] = x
	}
	return func(s *nrncell.Section) {
		if s.Mechanisms[name] == nil {
			s.Mechanisms[name] = map[string]nrncell.Values{}
		}
		s.Mechanisms[name][parameter] = nrncell.Values{x}
	}, nil
}
