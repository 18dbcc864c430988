package cable

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
)

// A ProbeKind is a quantity that can be recorded. Its value is its name in a model document.
type ProbeKind string

// The kinds of probe. Those that end in Cell record the whole cell.
const (
	ProbeVoltage                ProbeKind = "membrane-voltage"
	ProbeCVVoltage              ProbeKind = "cv-voltage" // of the CV that holds the site, not interpolated
	ProbeAxialCurrent           ProbeKind = "axial-current"
	ProbeIonCurrentDensity      ProbeKind = "ion-current-density"
	ProbeTotalIonCurrentDensity ProbeKind = "total-ion-current-density"
	ProbeIonInside              ProbeKind = "ion-int-concentration"
	ProbeIonOutside             ProbeKind = "ion-ext-concentration"
	ProbeIonReversal            ProbeKind = "ion-reversal-potential"
	ProbeDensityState           ProbeKind = "density-state"
	ProbePointState             ProbeKind = "point-state"
	ProbePointStateCell         ProbeKind = "point-state-cell"
	ProbeVoltageCell            ProbeKind = "membrane-voltage-cell"
	ProbeIonCurrentCell         ProbeKind = "ion-current-cell"
	ProbeTotalIonCurrentCell    ProbeKind = "total-ion-current-cell"
	ProbeTotalCurrentCell       ProbeKind = "total-current-cell"
	ProbeStimulusCurrentCell    ProbeKind = "stimulus-current-cell"
	ProbeIonInsideCell          ProbeKind = "ion-int-concentration-cell"
	ProbeIonOutsideCell         ProbeKind = "ion-ext-concentration-cell"
	ProbeIonReversalCell        ProbeKind = "ion-reversal-potential-cell"
	ProbeDensityStateCell       ProbeKind = "density-state-cell"
)

// ProbeInfo describes a kind of probe.
type ProbeInfo struct {
	Kind   ProbeKind
	Unit   string
	Cables bool // whether its sites are cables, rather than locations

	// Which fields of a [Probe] the kind needs. State implies Mechanism.
	Locset, Target, Ion, State bool
}

var probeKinds = []ProbeInfo{
	{Kind: ProbeVoltage, Unit: "mV", Locset: true},
	{Kind: ProbeCVVoltage, Unit: "mV", Locset: true},
	{Kind: ProbeAxialCurrent, Unit: "nA", Locset: true},
	{Kind: ProbeIonCurrentDensity, Unit: "A/m²", Locset: true, Ion: true},
	{Kind: ProbeTotalIonCurrentDensity, Unit: "A/m²", Locset: true},
	{Kind: ProbeIonInside, Unit: "mM", Locset: true, Ion: true},
	{Kind: ProbeIonOutside, Unit: "mM", Locset: true, Ion: true},
	{Kind: ProbeIonReversal, Unit: "mV", Locset: true, Ion: true},
	{Kind: ProbeDensityState, Locset: true, State: true},
	{Kind: ProbePointState, Target: true, State: true},
	{Kind: ProbePointStateCell, State: true},
	{Kind: ProbeVoltageCell, Unit: "mV", Cables: true},
	{Kind: ProbeIonCurrentCell, Unit: "nA", Cables: true, Ion: true},
	{Kind: ProbeTotalIonCurrentCell, Unit: "nA", Cables: true},
	{Kind: ProbeTotalCurrentCell, Unit: "nA", Cables: true},
	{Kind: ProbeStimulusCurrentCell, Unit: "nA", Cables: true},
	{Kind: ProbeIonInsideCell, Unit: "mM", Cables: true, Ion: true},
	{Kind: ProbeIonOutsideCell, Unit: "mM", Cables: true, Ion: true},
	{Kind: ProbeIonReversalCell, Unit: "mV", Cables: true, Ion: true},
	{Kind: ProbeDensityStateCell, Cables: true, State: true},
}

// ProbeKinds describes every kind of probe.
func ProbeKinds() []ProbeInfo { return slices.Clone(probeKinds) }

// Info describes the kind, and reports whether it exists.
func (k ProbeKind) Info() (ProbeInfo, bool) {
	if i := slices.IndexFunc(probeKinds, func(p ProbeInfo) bool { return p.Kind == k }); i >= 0 {
		return probeKinds[i], true
	}
	return ProbeInfo{}, false
}

// A Probe asks for a recording. [ProbeInfo] says which fields each kind needs.
type Probe struct {
	Name      string
	Kind      ProbeKind
	Locset    label.Locset
	Target    string // the label of a placed synapse
	Ion       string
	Mechanism string
	State     string
	Interval  float64 // ms between its samples; 0 means the run's
	At        diag.Pos
}

// A Trace is what one probe recorded. Its sites are sorted, and leave out
// those where the quantity does not exist.
type Trace struct {
	Name      string
	Kind      ProbeKind
	Unit      string
	Locations []morph.Location // the sites, unless they are cables
	Cables    []morph.Cable    // the sites of a kind that has [ProbeInfo].Cables
	Points    []PointInfo      // for the states of point mechanisms, one for each location
	Time      []float64        // ms; set only if the probe has its own Interval
	Values    [][]float64      // a row for each site, a column for each time
}

// PointInfo identifies one synapse.
type PointInfo struct {
	Target       int // its number among the cell's synapses, in the order they were placed
	Multiplicity int // how many synapses share its state
}

// A Spike is a rise through a detector's threshold.
type Spike struct {
	Detector int     `json:"detector"` // numbered in the order they were placed
	Time     float64 `json:"time"`     // ms
}

// A Result is the outcome of a run, or of the part of it that is done.
type Result struct {
	CVCount      int
	Reached      float64   // ms simulated
	Time         []float64 // ms, of each sample
	Traces       []Trace   // one for each probe, in order
	Spikes       []Spike   // in time order
	Compiled     bool      // whether a kernel had to be compiled, rather than reused
	SetupSeconds float64   // wall time to discretise, compile and initialise
	RunSeconds   float64   // wall time of all stepping and sampling

	// Warnings name what has no effect, a value that is surely in another unit, a step
	// that is too coarse, and a voltage that no membrane reaches. Each has the position of its item.
	Warnings diag.List
	// Crossings stand in for the spikes of a cell that has no detector, once the run has ended. Otherwise they are nil.
	Crossings *Crossings
}

// Crossings are the rises of the voltage at one site through a threshold.
type Crossings struct {
	Site      string    `json:"site"`      // in words: the first probe of a voltage, or else a location
	Threshold float64   `json:"threshold"` // mV
	Times     []float64 `json:"times"`     // ms
}

// SpikeTimes returns the times of all the detectors' spikes or, with no detector, of the crossings.
func (r *Result) SpikeTimes() []float64 {
	if r.Crossings != nil {
		return r.Crossings.Times
	}
	times := make([]float64, len(r.Spikes))
	for i, s := range r.Spikes {
		times[i] = s.Time
	}
	return times
}
