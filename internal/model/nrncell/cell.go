// Package nrncell turns a cell as NEURON holds it into a model document that
// gives the same answers: sections become regions, segments become CVs, and a
// value that varies becomes one scale.
//
// Its input, a [Cell], is plain data with NEURON's names and units, so that the
// hoc interpreter and a running NEURON can both supply it.
package nrncell

import (
	"fmt"
	"math"

	"cablescope/core/diag"
)

// A Cell is one tree of sections, with its protocol.
type Cell struct {
	Title    string           `json:"title,omitempty"`
	Sections []Section        `json:"sections"`
	Lists    map[string][]int `json:"lists,omitempty"` // named SectionLists, as indexes into Sections

	Mods     []Mod                         `json:"mods,omitempty"`     // any mechanism with no source here is one of NEURON's own
	Includes map[string]string             `json:"includes,omitempty"` // what the sources INCLUDE, by path
	Globals  map[string]map[string]float64 `json:"globals,omitempty"`  // by mechanism, and then by name without the suffix
	Tables   []Table                       `json:"tables,omitempty"`
	Charges  map[string]int                `json:"charges,omitempty"` // of ions other than na, k and ca

	Clamps    []Clamp    `json:"clamps,omitempty"`
	Points    []Point    `json:"points,omitempty"`
	Detectors []Detector `json:"detectors,omitempty"` // none means one at Record, at 0 mV
	Record    Site       `json:"record"`              // where the probe "soma" goes

	SecondOrder bool    `json:"secondorder,omitempty"`
	Celsius     float64 `json:"celsius"`
	Dt          float64 `json:"dt,omitempty"`       // ms
	Duration    float64 `json:"duration,omitempty"` // ms
}

// Values has one number for each segment of a section in order of x, or one for them all.
type Values []float64

// A Section is an unbranched cable, divided into Nseg segments of equal length.
type Section struct {
	Name    string  `json:"name"`   // such as "dend[3]"
	Parent  int     `json:"parent"` // an index into the cell's sections; −1 for the root
	ParentX float64 `json:"parent_x"`
	End     int     `json:"end,omitempty"` // the end that is attached: 0 or 1
	Nseg    int     `json:"nseg"`

	// Points are x, y, z and diameter in µm, from the attached end. With fewer
	// than two, the section is a row of cylinders given by L and Diam.
	Points [][4]float64 `json:"points,omitempty"`
	L      float64      `json:"L,omitempty"`    // µm
	Diam   Values       `json:"diam,omitempty"` // µm

	Ra float64 `json:"Ra"` // Ω·cm
	Cm Values  `json:"cm"` // µF/cm²
	V  Values  `json:"v"`  // mV at the start

	// Mechanisms holds the parameters of each, by name without the suffix. One
	// that is left out has its default, and a name that is no parameter is ignored.
	Mechanisms map[string]map[string]Values `json:"mechanisms,omitempty"`
	Ions       map[string]Ion               `json:"ions,omitempty"` // by name, such as "ca"
}

// An Ion is the state of one species in a section, at the start.
type Ion struct {
	Reversal Values `json:"e"`       // mV
	Inside   Values `json:"inside"`  // mM
	Outside  Values `json:"outside"` // mM
	Style    int    `json:"style"`   // as ion_style returns it
}

// The bits of an ion's style that say when its reversal potential follows its concentrations.
const (
	NernstAtStart   = 32
	NernstEveryStep = 64
)

// A Mod is an NMODL source.
type Mod struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// A Table gives the values of a mechanism's FUNCTION_TABLE.
type Table struct {
	Mechanism string    `json:"mechanism"`
	Function  string    `json:"function"`
	X         []float64 `json:"x"`
	Y         []float64 `json:"y"`
}

// A Site is a position on a section. It stands for the node of the segment that holds it.
type Site struct {
	Section int     `json:"section"`
	X       float64 `json:"x"`
}

// A Clamp is an IClamp. If a vector is played into its amplitude, Envelope replaces the pulse.
type Clamp struct {
	Name string `json:"name,omitempty"`
	Site
	Delay     float64      `json:"del"`                // ms
	Duration  float64      `json:"dur"`                // ms
	Amplitude float64      `json:"amp"`                // nA
	Envelope  [][2]float64 `json:"envelope,omitempty"` // ms and nA
}

// A Point is any other point process.
type Point struct {
	Name string `json:"name,omitempty"`
	Site
	Mechanism  string             `json:"mechanism"`
	Parameters map[string]float64 `json:"parameters,omitempty"`
	Inputs     []Input            `json:"inputs,omitempty"`
}

// An Input is the events that one NetCon delivers.
type Input struct {
	Weight float64   `json:"weight"`
	Times  []float64 `json:"times"` // ms, with the delay added
}

// A Detector is an APCount, or a NetCon that watches the voltage.
type Detector struct {
	Site
	Threshold float64 `json:"threshold"` // mV
}

// MaxNseg is the most segments that NEURON allows a section.
const MaxNseg = 32767

// at returns the value of a segment.
func (v Values) at(segment int) float64 { return v[min(segment, len(v)-1)] }

func (v Values) uniform() bool {
	for _, x := range v {
		if x != v[0] {
			return false
		}
	}
	return true
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func faultf(format string, args ...any) error {
	return diag.Errorf("neuron-cell", diag.Pos{}, format, args...)
}

// checkShape refuses sections that do not describe a tree of cables.
func (c *Cell) checkShape() error {
	if len(c.Sections) == 0 {
		return faultf("the cell has no sections")
	}
	for _, s := range c.Sections {
		switch {
		case s.Parent < -1 || s.Parent >= len(c.Sections) || !(s.ParentX >= 0 && s.ParentX <= 1) || s.End != 0 && s.End != 1:
			return faultf("section %s is connected to a place that does not exist", s.Name)
		case s.Nseg < 1 || s.Nseg > MaxNseg:
			return faultf("section %s has nseg = %d, which must be from 1 to %d", s.Name, s.Nseg, MaxNseg)
		case len(s.Points) < 2:
			if err := s.checkValues(map[string]Values{"L": {s.L}, "diam": s.Diam}); err != nil {
				return err
			}
		}
		for _, p := range s.Points {
			if !finite(p[0] + p[1] + p[2] + p[3]) {
				return faultf("section %s has a 3-D point that is not finite", s.Name)
			}
		}
	}
	return nil
}

// checkMembrane refuses values and sites that do not fit the sections.
func (c *Cell) checkMembrane() error {
	for _, s := range c.Sections {
		all := map[string]Values{"Ra": {s.Ra}, "cm": s.Cm, "v": s.V}
		for name, ion := range s.Ions {
			all["e"+name], all[name+"i"], all[name+"o"] = ion.Reversal, ion.Inside, ion.Outside
		}
		for mechanism, parameters := range s.Mechanisms {
			for name, values := range parameters {
				all[name+"_"+mechanism] = values
			}
		}
		if err := s.checkValues(all); err != nil {
			return err
		}
	}
	sites := []Site{c.Record}
	for _, p := range c.Clamps {
		sites = append(sites, p.Site)
	}
	for _, p := range c.Points {
		sites = append(sites, p.Site)
	}
	for _, p := range c.Detectors {
		sites = append(sites, p.Site)
	}
	for _, at := range sites {
		if at.Section < 0 || at.Section >= len(c.Sections) || !(at.X >= 0 && at.X <= 1) {
			return faultf("there is no place %g on section number %d", at.X, at.Section)
		}
	}
	return nil
}

func (s *Section) checkValues(all map[string]Values) error {
	for _, name := range sorted(all) {
		values, fault := all[name], ""
		if len(values) != 1 && len(values) != s.Nseg {
			fault = fmt.Sprintf("has %d values for %d segments", len(values), s.Nseg)
		}
		for _, x := range values {
			if !finite(x) {
				fault = fmt.Sprintf("is %g", x)
			}
		}
		if fault != "" {
			return faultf("%s of section %s %s", name, s.Name, fault)
		}
	}
	return nil
}
