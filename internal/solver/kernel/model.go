// Package kernel compiles a discretised cell into a WebAssembly SIMD module
// that holds the whole time loop, and runs it.
//
// The module's code depends only on the model's structure: which mechanisms
// share CVs, which values vary, and what is observed. Every number lives in
// its memory, so a change of parameter, stimulus or time step reuses the code.
// docs/architecture.md gives the reasons for the design.
package kernel

import "cablescope/internal/mechanism/ir"

// Values holds a number for each CV or instance, or one number for them all.
type Values []float64

// At returns the value for item i.
func (v Values) At(i int) float64 {
	if len(v) == 1 {
		return v[0]
	}
	return v[i]
}

// A Model is a cell after discretisation. Its slices run over the CVs.
type Model struct {
	Parent      []int32 // less than the CV's own index; −1 for CV 0 alone
	Face        Values  // µS, between the CV and its parent
	Area        Values  // µm²
	Diameter    Values  // µm
	Capacitance Values  // F/m²
	Voltage     Values  // mV, initially
	Celsius     Values

	// Neuron orders the work as NEURON does: Init runs once, and a mechanism that
	// writes a concentration both starts and steps before those that read it.
	Neuron bool

	Ions      []Ion
	Densities []Density
	Points    []Point
	Reversals []Use

	Waveforms    int // how many amplitudes a [Chunk] gives for each step
	Clamps       []Clamp
	Detectors    []Detector
	Signals      []Signal
	Recordings   [][]Term
	VoltageLimit float64 // mV; 0 is none

	SecondOrder bool // the method: see centred.go
}

// An Ion is a species with its initial values, in mM and mV.
type Ion struct {
	Name                      string
	Charge                    int
	Inside, Outside, Reversal Values

	// InsideRest and OutsideRest are the shares of the initial concentrations
	// that come from membrane where no mechanism writes them.
	InsideRest, OutsideRest Values

	// With Model.Neuron, Nernst says when the reversal potential follows the
	// concentrations on the CVs where a mechanism writes one. Nil means never.
	Nernst Values

	// Chained says that several mechanisms may write a concentration on the same
	// membrane. Each then starts from what the last one left.
	Chained bool
}

// The values of [Ion].Nernst.
const (
	NernstNever = iota
	NernstAtStart
	NernstAlways
)

// A Use is a mechanism with values for its parameters and globals. Those left
// out have their defaults.
type Use struct {
	Mechanism *ir.Mechanism
	Values    map[string]Values
}

// A Density is a mechanism on some CVs. Its values run over those.
type Density struct {
	Use
	CVs   []int32 // ascending
	Cover Values  // the share of each CV's area
}

// A Point is the instances of a synapse or junction. Its values run over those.
type Point struct {
	Use
	CVs          []int32
	Peers        []int32 // for a junction, the CV at the far side
	Weight       Values  // multiplies the currents
	Multiplicity Values  // multiplies the initial states
}

// A Clamp injects one of the waveforms into a CV.
type Clamp struct{ CV, Waveform int32 }

// A Detector watches one CV.
type Detector struct {
	CV        int32
	Threshold float64 // mV
}

// A SignalKind is a family of values that can be sampled.
type SignalKind uint8

// The kinds of signal. A site is a CV unless noted.
const (
	Voltage      SignalKind = iota // mV
	IonValue                       // Symbol, in the unit of the IR
	TotalCurrent                   // mA/cm², of all mechanisms
	TotalSlope                     // S/cm²: ∂(TotalCurrent)/∂v with the states held
	DensityField                   // Symbol of Densities[Index]
	PointField                     // Symbol of Points[Index]; a site is an instance
	Amplitude                      // nA; a site is a waveform
)

// A Signal is something that a recording reads.
type Signal struct {
	Kind   SignalKind
	Index  int
	Symbol ir.Symbol
}

// A Term is part of a sampled value, which is the sum of Weight times the
// signal at the site, over the terms up to and including one that is Last.
type Term struct {
	Signal, Site int32
	Weight       float64
	Last         bool
}
