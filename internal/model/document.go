// Package model reads, writes and runs the model document: the JSON that the
// command line, the page and the JavaScript API share.
package model

import (
	"bytes"
	"encoding/json"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/format"
	"cablescope/internal/model/settings"
)

// Version is the format version that this release writes, and the newest it reads.
const Version = 1

// DefaultDt is the time step, in ms, of a document that gives none.
const DefaultDt = 0.025

// A Document is one model with its protocol. Treat it as immutable: edit a
// shallow copy, and replace a slice or map instead of changing it.
type Document struct {
	Version          int                   `json:"version"`
	Title            string                `json:"title,omitempty"`
	Morphology       Morphology            `json:"morphology"`
	Labels           Source                `json:"labels,omitzero"`
	Decor            Source                `json:"decor,omitzero"`
	CVPolicy         string                `json:"cv_policy,omitempty"`
	Mechanisms       []Source              `json:"mechanisms,omitempty"`
	Derived          []Derived             `json:"derived_mechanisms,omitempty"`
	FunctionTables   []FunctionTable       `json:"function_tables,omitempty"`
	Conventions      string                `json:"conventions,omitempty"` // empty means Arbor's
	Defaults         Defaults              `json:"defaults,omitzero"`
	Ions             []Ion                 `json:"ions,omitempty"`
	IonStyles        []IonStyle            `json:"ion_styles,omitempty"`
	CoalesceSynapses *bool                 `json:"coalesce_synapses,omitempty"` // nil means true
	ScaleEachCV      bool                  `json:"scale_each_cv,omitempty"`
	VoltageLimit     float64               `json:"voltage_limit,omitempty"` // mV; 0 is none
	MinRadius        float64               `json:"min_radius,omitempty"`    // µm
	Events           []Events              `json:"events,omitempty"`
	Waveforms        []Waveform            `json:"waveforms,omitempty"`
	Junctions        []Junction            `json:"junctions,omitempty"`
	Probes           []Probe               `json:"probes,omitempty"`
	Duration         float64               `json:"duration,omitempty"`        // ms
	Dt               float64               `json:"dt,omitempty"`              // ms; 0 means DefaultDt
	Method           Method                `json:"method,omitempty"`          // empty means FirstOrder
	SampleInterval   float64               `json:"sample_interval,omitempty"` // ms; 0 means every step
	Experiments      []settings.Experiment `json:"experiments,omitempty"`
	Files            map[string]string     `json:"files,omitempty"` // text by path, found before any file outside

	// Name is the path of the document, which its own paths are relative to.
	Name string `json:"-"`
	// Outputs are the files that an imported LEMS simulation asks for. They are not saved with the document.
	Outputs []Output `json:"-"`

	places map[string]diag.Pos // where each key was written, by a path such as "probes[0].at"
}

// A Source is a text: in a file, or inline. In JSON it is {"file": PATH},
// {"text": TEXT, "name": NAME}, or the text alone as a string.
type Source struct {
	File string `json:"file,omitempty"`
	Name string `json:"name,omitempty"` // what messages call an inline text
	Text string `json:"text,omitempty"`
}

// Morphology says where the cell's shape comes from, and how to read it. It
// has one of File, Text, Data and Stitches. In JSON a string stands for Text.
type Morphology struct {
	File     string          `json:"file,omitempty"`
	Name     string          `json:"name,omitempty"`
	SWC      string          `json:"swc,omitempty"`
	ASC      string          `json:"asc,omitempty"`
	Cell     string          `json:"cell,omitempty"`
	Scale    float64         `json:"scale,omitempty"`   // µm for each unit of the file; 0 leaves it to the reader
	Repairs  []format.Repair `json:"repairs,omitempty"` // applied in order, after reading
	Stitches []Stitch        `json:"stitches,omitempty"`
	Text     string          `json:"text,omitempty"`
	Data     []byte          `json:"base64,omitempty"` // a file that is not text
}

// A Stitch is a named piece of cable, attached anywhere along another. Points
// are x, y, z and radius. Each id becomes a region.
type Stitch struct {
	ID     string      `json:"id"`
	Parent string      `json:"parent,omitempty"` // empty means the stitch before
	Along  *float64    `json:"along,omitempty"`  // nil means 1
	Prox   *[4]float64 `json:"prox,omitempty"`   // nil means the point of attachment
	Dist   [4]float64  `json:"dist"`
	Tag    int         `json:"tag,omitempty"`
}

// Derived adds a mechanism that is another with other globals or ions.
type Derived struct {
	Name    string             `json:"name"`
	Parent  string             `json:"parent"`
	Globals map[string]float64 `json:"globals,omitempty"`
	Ions    map[string]string  `json:"ions,omitempty"`
}

// Defaults replaces NEURON's global values. The decor's own defaults come before these.
type Defaults struct {
	MembranePotential   *float64 `json:"membrane_potential,omitempty"`   // mV
	Temperature         *float64 `json:"temperature_kelvin,omitempty"`   // K
	AxialResistivity    *float64 `json:"axial_resistivity,omitempty"`    // Ω·cm
	MembraneCapacitance *float64 `json:"membrane_capacitance,omitempty"` // F/m²
}

// An Ion adds a species, or changes the global values of na, k or ca. A new
// one needs a charge, both concentrations, and a potential or a method, except
// under NEURON's conventions.
type Ion struct {
	Name              string   `json:"name"`
	Charge            *int     `json:"charge,omitempty"`
	Inside            *float64 `json:"internal_concentration,omitempty"` // mM
	Outside           *float64 `json:"external_concentration,omitempty"` // mM
	ReversalPotential *float64 `json:"reversal_potential,omitempty"`     // mV
	ReversalMethod    string   `json:"reversal_method,omitempty"`        // such as "nernst/ca"
}

// Events reach every synapse that has the label Target: at the given times,
// and on each schedule.
type Events struct {
	Target  string    `json:"target"`
	Times   []float64 `json:"times,omitempty"` // ms
	Regular *Regular  `json:"regular,omitempty"`
	Poisson *Poisson  `json:"poisson,omitempty"`
	Weight  *float64  `json:"weight"` // required
}

// Regular is a schedule of evenly spaced events. Times are in ms.
type Regular struct {
	Start    float64  `json:"start,omitempty"`
	Interval float64  `json:"interval"`
	Stop     *float64 `json:"stop,omitempty"` // nil means never
}

// Poisson is a schedule of random events. Times are in ms.
type Poisson struct {
	Start float64  `json:"start,omitempty"`
	Rate  float64  `json:"rate_hz"`
	Stop  *float64 `json:"stop,omitempty"` // nil means never
	Seed  uint64   `json:"seed,omitempty"`
	// Refractory is the least time between two events. The mean rate stays Rate.
	Refractory float64 `json:"refractory,omitempty"`
	// Independent gives each synapse of the label a train of its own.
	Independent bool `json:"independent,omitempty"`
}

// A Junction joins two placed junction sites, both ways.
type Junction struct {
	Between [2]string `json:"between"`
	Weight  *float64  `json:"weight"` // required
}

// A Probe is a [cable.Probe] as text.
type Probe struct {
	Name      string          `json:"name"`
	Kind      cable.ProbeKind `json:"kind"`
	At        string          `json:"at,omitempty"`
	Target    string          `json:"target,omitempty"`
	Ion       string          `json:"ion,omitempty"`
	Mechanism string          `json:"mechanism,omitempty"`
	State     string          `json:"state,omitempty"`
	Interval  float64         `json:"interval,omitempty"` // ms; 0 means the document's sample interval
}

// MarshalJSON writes an unnamed inline text as a string.
func (s Source) MarshalJSON() ([]byte, error) {
	if s.File == "" && s.Name == "" {
		return marshal(s.Text, "")
	}
	type object Source
	return marshal(object(s), "")
}

// UnmarshalJSON reads either form of a source.
func (s *Source) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, &s.Text)
	}
	type object Source
	return json.Unmarshal(data, (*object)(s))
}

// Marshal writes the document as indented JSON.
func (d *Document) Marshal() ([]byte, error) {
	data, err := marshal(d, "  ")
	return append(data, '\n'), err
}

// marshal leaves <, > and & as they are, so that inline XML stays readable.
func marshal(value any, indent string) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)
	return bytes.TrimSpace(out.Bytes()), err
}

// place returns where a key was written, or the document's name alone.
func (d *Document) place(path string) diag.Pos {
	if at, ok := d.places[path]; ok {
		return at
	}
	return diag.Pos{File: d.Name}
}
