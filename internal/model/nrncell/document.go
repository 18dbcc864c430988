package nrncell

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/vfs"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/model"
)

// A builder makes one document.
type builder struct {
	cell  *Cell
	shape *shape
	names *names
	doc   *model.Document
	decor cable.Decor

	known   *catalogue.Catalogue
	offered []string        // the mechanisms that the cell has sources for
	ions    map[string]bool // those in use, and whether a mechanism reads or writes their concentration
}

// Shape returns the cell's morphology alone, with its sections as regions and its segments as CVs.
func (c *Cell) Shape() (*acc.Component, error) {
	b, err := newBuilder(c)
	if err != nil {
		return nil, err
	}
	return b.component(), nil
}

// Document returns a model that needs no other file. If only the membrane or the
// protocol is at fault, it returns a document that holds the shape as well as the error.
func (c *Cell) Document() (*model.Document, error) {
	b, err := newBuilder(c)
	if err != nil {
		return nil, err
	}
	fault := b.furnish()
	if fault != nil {
		b.doc = &model.Document{Version: model.Version, Title: c.Title}
	}
	whole := b.component()
	b.doc.CVPolicy = whole.Policy.String()
	// Bare forms in a row are one component. A whole cell would need a decor of its own.
	shape, err := (&acc.Component{Morphology: whole.Morphology}).Format()
	b.doc.Morphology = model.Morphology{Name: "sections.acc", Text: shape + "\n" + acc.FormatLabels(whole.Labels)}
	return b.doc, cmp.Or(err, fault)
}

func newBuilder(c *Cell) (*builder, error) {
	if err := c.checkShape(); err != nil {
		return nil, err
	}
	sh, err := layOut(c)
	if err != nil {
		return nil, err
	}
	doc := &model.Document{Version: model.Version, Title: c.Title, Conventions: model.ConventionsNeuron, Duration: c.Duration, Dt: c.Dt}
	if c.SecondOrder {
		doc.Method = model.SecondOrder
	}
	return &builder{cell: c, shape: sh, names: newNames(sh), doc: doc, ions: map[string]bool{}}, nil
}

func (b *builder) component() *acc.Component {
	ends := b.names.fresh("segment-ends")
	_ = b.names.withShape.SetLocset(ends, b.shape.boundaries())
	return &acc.Component{Morphology: b.shape.morphology, Labels: &b.names.withShape, Policy: cv.Explicit(label.NamedLocset(ends), label.All())}
}

// furnish adds all but the shape.
func (b *builder) furnish() error {
	if err := b.cell.checkMembrane(); err != nil {
		return err
	}
	includes := vfs.Map{}
	for name, text := range b.cell.Includes {
		includes[name] = []byte(text)
	}
	b.known = new(catalogue.Catalogue).AsNeuron()
	for _, mod := range b.cell.Mods {
		names, err := b.known.Offer(mod.Name, mod.Text, includes)
		if err != nil {
			return err
		}
		b.offered = append(b.offered, names...)
		b.doc.Mechanisms = append(b.doc.Mechanisms, model.Source{Name: mod.Name, Text: mod.Text})
	}
	b.doc.Files = b.cell.Includes
	for _, t := range b.cell.Tables {
		b.doc.FunctionTables = append(b.doc.FunctionTables, model.FunctionTable{Mechanism: t.Mechanism, Function: t.Function, X: t.X, Y: t.Y})
	}
	b.paintPassive()
	if err := b.paintMechanisms(); err != nil {
		return err
	}
	b.placeClamps()
	if err := b.placePoints(); err != nil {
		return err
	}
	b.paintIons()
	b.record()
	b.doc.Labels, b.doc.Decor = model.Source{Text: acc.FormatLabels(&b.names.own)}, model.Source{Text: acc.FormatDecor(b.decor)}
	return nil
}

// Builtins lists the mechanisms that NEURON has without a source.
var Builtins = []string{"pas", "hh", "ExpSyn", "Exp2Syn", "AlphaSynapse", "SEClamp"}

// CatalogueName returns what the catalogue calls a mechanism of NEURON's.
func CatalogueName(name string) string {
	if slices.Contains(Builtins, name) {
		return "neuron::" + name
	}
	return name
}

// mechanism finds a mechanism, notes its ions, and returns the name that also sets its globals.
func (b *builder) mechanism(name string) (m *ir.Mechanism, called string, err error) {
	if called = name; !slices.Contains(b.offered, name) {
		called = CatalogueName(name)
	}
	if m, _, err = b.known.Resolve(called); err != nil {
		return nil, "", err
	}
	for _, ion := range m.Ions {
		b.ions[ion.Name] = b.ions[ion.Name] || ion.Concentration
	}
	var settings []string
	for _, f := range m.Fields {
		if value, ok := b.cell.Globals[name][f.Name]; ok && f.Role == ir.Global && value != f.Default {
			if !finite(value) {
				return nil, "", faultf("%s_%s is %g", f.Name, name, value)
			}
			settings = append(settings, fmt.Sprintf("%s=%v", f.Name, numeral.Round(value, 14)))
		}
	}
	if settings != nil {
		called += "/" + strings.Join(settings, ",")
	}
	return m, called, nil
}

// where names a site in the document's labels if it is one of few, and returns it.
func (b *builder) where(at Site, few bool) label.Locset {
	if !few {
		return b.shape.site(at)
	}
	name := fmt.Sprintf("%s(%.4g)", b.names.sections[at.Section], at.X)
	if _, ok := b.names.own.Locset(name); !ok {
		name = b.names.fresh(name)
		_ = b.names.own.SetLocset(name, b.shape.site(at))
	}
	return label.NamedLocset(name)
}

func (b *builder) placeClamps() {
	labels := names{taken: map[string]bool{}}
	for _, c := range b.cell.Clamps {
		clamp := cable.Pulse(c.Delay, max(c.Duration, 0), c.Amplitude)
		if c.Envelope != nil {
			clamp.Envelope = nil
			for _, p := range c.Envelope {
				clamp.Envelope = append(clamp.Envelope, cable.EnvelopePoint{Time: p[0], Amplitude: p[1]})
			}
		}
		b.decor.Place(b.where(c.Site, len(b.cell.Clamps) <= mostRows), clamp, labels.fresh(cmp.Or(c.Name, "IClamp")))
	}
}

// placePoints gives one row to the point processes that differ only in their place.
func (b *builder) placePoints() error {
	points := b.cell.Points
	all := make([]int, len(points))
	for i := range all {
		all[i] = i
	}
	labels := names{taken: map[string]bool{"spike": true}}
	for _, placed := range b.decor.Placements {
		labels.taken[placed.Label] = true
	}
	for _, row := range partition(all, func(i int) string { return fmt.Sprint(points[i].Mechanism, points[i].Parameters, points[i].Inputs) }) {
		p := points[row[0]]
		m, called, err := b.mechanism(p.Mechanism)
		if err != nil {
			return err
		}
		synapse := cable.Synapse{Mechanism: cable.Mechanism{Name: called}}
		for _, f := range m.Fields {
			if value, ok := p.Parameters[f.Name]; ok && f.Role == ir.Parameter && value != f.Default {
				if !finite(value) {
					return faultf("%s of %s is %g", f.Name, cmp.Or(p.Name, p.Mechanism), value)
				}
				synapse.Mechanism.Parameters = append(synapse.Mechanism.Parameters, cable.Parameter{Name: f.Name, Value: numeral.Round(value, 14)})
			}
		}
		name := cmp.Or(p.Name, p.Mechanism)
		sites := b.where(p.Site, len(points) <= mostRows && len(row) == 1)
		if len(row) > 1 {
			var parts []label.Locset
			for _, i := range row {
				parts = append(parts, b.shape.site(points[i].Site))
			}
			name = family(name)
			together := b.names.fresh(name + "-sites")
			_ = b.names.withShape.SetLocset(together, label.Sum(parts...))
			sites = label.NamedLocset(together)
		}
		name = labels.fresh(name)
		b.decor.Place(sites, synapse, name)
		for _, input := range p.Inputs {
			if len(input.Times) > 0 {
				b.doc.Events = append(b.doc.Events, model.Events{Target: name, Times: input.Times, Weight: &input.Weight})
			}
		}
	}
	return nil
}

// record adds the probe and the detectors.
func (b *builder) record() {
	at := b.where(b.cell.Record, true)
	b.doc.Probes = []model.Probe{{Name: "soma", Kind: cable.ProbeCVVoltage, At: at.String()}}
	detectors := b.cell.Detectors
	if len(detectors) == 0 {
		detectors = []Detector{{Site: b.cell.Record}}
	}
	for _, d := range detectors {
		b.decor.Place(b.where(d.Site, len(detectors) <= mostRows), cable.Detector{Threshold: d.Threshold}, "spike")
	}
}
