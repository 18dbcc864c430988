package model

import (
	"cmp"
	"maps"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/vfs"
	"cablescope/internal/mechanism/catalogue"
)

// ConventionsNeuron is the value of [Document].Conventions that follows NEURON where it differs from Arbor.
const ConventionsNeuron = string(cable.NeuronConventions)

// An IonStyle is a [cable.IonStyle] as text.
type IonStyle struct {
	Ion    string `json:"ion"`
	Region string `json:"region,omitempty"` // empty means the whole cell
	Nernst string `json:"nernst"`           // "never", "start" or "always"
}

// A FunctionTable gives the values of a mechanism's FUNCTION_TABLE: Y at each X, or one Y alone.
type FunctionTable struct {
	Mechanism string    `json:"mechanism"`
	Function  string    `json:"function"`
	X         []float64 `json:"x,omitempty"`
	Y         []float64 `json:"y"`
}

// addConventions gives the properties the document's conventions and ion styles.
func (d *Document) addConventions(p *cable.Properties) error {
	if !slices.Contains([]string{"", string(cable.ArborConventions), ConventionsNeuron}, d.Conventions) {
		return diag.Errorf("model-value", d.place("conventions"), `"conventions" is %q, and must be %q or %q`, d.Conventions, cable.ArborConventions, ConventionsNeuron)
	}
	p.Conventions = cable.Conventions(d.Conventions)
	for i, style := range d.IonStyles {
		key := itemKey("ion_styles", i)
		region, err := label.ParseRegion(cmp.Or(style.Region, "(all)"))
		if err != nil {
			return diag.At(diag.Pos{File: key + ".region", Line: 1, Column: 1}, err)
		}
		p.IonStyles = append(p.IonStyles, cable.IonStyle{Ion: style.Ion, Region: region, Nernst: cable.NernstRule(style.Nernst), At: d.item(key)})
	}
	return nil
}

// NewCatalogue returns the built-in mechanisms, under the document's conventions.
func (d *Document) NewCatalogue() *catalogue.Catalogue {
	if d.Conventions == ConventionsNeuron {
		return new(catalogue.Catalogue).AsNeuron()
	}
	return new(catalogue.Catalogue)
}

// loadCatalogue adds the document's own mechanisms, from files that are already
// relative to it. One that cannot be compiled is an error only where it is used.
func (d *Document) loadCatalogue(files vfs.Files) (*catalogue.Catalogue, error) {
	known := d.NewCatalogue()
	for i, source := range d.Mechanisms {
		name, content, err := plain.Read(files, source, itemKey("mechanisms", i))
		if err == nil {
			_, err = known.Offer(name, content, files)
		}
		if err != nil {
			return nil, err
		}
	}
	for i, table := range d.FunctionTables {
		if err := known.SetTable(table.Mechanism, table.Function, table.X, table.Y); err != nil {
			return nil, diag.At(d.place(itemKey("function_tables", i)), err)
		}
	}
	for i, m := range d.Derived {
		if err := known.Derive(m.Name, m.Parent, m.Globals, m.Ions); err != nil {
			return nil, diag.At(d.place(itemKey("derived_mechanisms", i)), err)
		}
	}
	return known, nil
}

// Included returns the text of each file that the document's NMODL includes, by the name that it uses, or nil.
func (d *Document) Included(files vfs.Files) (texts map[string]string) {
	for _, source := range d.Mechanisms {
		name, content, _ := d.Read(files, source, "") // a source that cannot be read includes nothing
		if included := catalogue.Includes(name, content, d.Relative(files)); texts == nil && len(included) > 0 {
			texts = included
		} else {
			maps.Copy(texts, included)
		}
	}
	return texts
}

// inlineIncludes adds to the document's files those that the original's mechanisms include.
func (d *Document) inlineIncludes(original *Document, files vfs.Files) {
	if included := original.Included(files); included != nil {
		maps.Copy(included, d.Files)
		d.Files = included
	}
}
