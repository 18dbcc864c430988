// Package settings is the saved form of an experiment: what a model document
// holds under "experiments". Package experiment performs them.
//
// Times are in ms, voltages in mV and currents in nA. A nil or zero field has the
// default that its comment gives, or that is named below for it.
package settings

// The defaults that do not depend on the model.
const (
	FIDelay            = 100
	FIDuration         = 500
	ImpedanceFrequency = 100
	ImpedanceSettle    = 1000
	ClampHold          = -70
	ClampDelay         = 50
	ClampDuration      = 50
	ClampTail          = 10
	ClampResistance    = 1
	ConvergenceFactor  = 3
)

// The default ranges.
var (
	ClampSteps      = Range{From: -80, To: 40, Count: 13}
	ChannelVoltages = Range{From: -100, To: 60, Count: 161}
)

// An Experiment has a name and exactly one of the other fields.
type Experiment struct {
	Name         string        `json:"name,omitempty"` // the kind, by default
	Sweep        *Sweep        `json:"sweep,omitempty"`
	FI           *FI           `json:"fi,omitempty"`
	Impedance    *Impedance    `json:"impedance,omitempty"`
	VoltageClamp *VoltageClamp `json:"vclamp,omitempty"`
	Channels     *Channels     `json:"channels,omitempty"`
	Convergence  *Convergence  `json:"convergence,omitempty"`
	Fit          *Fit          `json:"fit,omitempty"`
}

// Kind returns the key of the field that is set, or "" unless exactly one is.
func (e Experiment) Kind() string {
	var kinds []string
	for kind, set := range map[string]bool{
		"sweep": e.Sweep != nil, "fi": e.FI != nil, "impedance": e.Impedance != nil,
		"vclamp": e.VoltageClamp != nil, "channels": e.Channels != nil, "convergence": e.Convergence != nil, "fit": e.Fit != nil,
	} {
		if set {
			kinds = append(kinds, kind)
		}
	}
	if len(kinds) != 1 {
		return ""
	}
	return kinds[0]
}

// Title returns the name, or else the kind.
func (e Experiment) Title() string {
	if e.Name != "" {
		return e.Name
	}
	return e.Kind()
}

// A Sweep runs the model at every combination of the values of one or two of its numbers.
type Sweep struct {
	Vary    []Axis `json:"vary"`
	Measure string `json:"measure,omitempty"` // the one to plot; "spikes", or "max" if there are none
	Probe   string `json:"probe,omitempty"`   // the one to measure; the first of a voltage
}

// An Axis is one number of the model, and the values to give it.
type Axis struct {
	Path   string `json:"path"` // as package param lists it
	Values Range  `json:"values"`
}

// FI injects steps of current, in place of the model's own stimuli.
type FI struct {
	At        string   `json:"at,omitempty"`      // a locset of one location; where the model first injects or records
	Currents  Range    `json:"currents,omitzero"` // from 0 to about three times the rheobase
	Delay     *float64 `json:"delay,omitempty"`
	Duration  *float64 `json:"duration,omitempty"`
	Threshold *float64 `json:"threshold,omitempty"` // for a spike; the model's first detector's, or −10
}

// Impedance solves for the response to a small sinusoidal current, about the resting state.
type Impedance struct {
	At        string   `json:"at,omitempty"` // where the current is injected
	To        string   `json:"to,omitempty"` // for the transfer impedance; the farthest terminal
	Frequency *float64 `json:"frequency_hz,omitempty"`
	Gating    bool     `json:"gating,omitempty"` // whether gates follow the voltage, or stay at rest
	Settle    *float64 `json:"settle,omitempty"` // the time allowed to reach rest
}

// VoltageClamp steps an electrode from a holding voltage to each of several
// others and back, in place of the model's own stimuli.
type VoltageClamp struct {
	At         string   `json:"at,omitempty"`
	Hold       *float64 `json:"hold,omitempty"`
	Steps      Range    `json:"steps,omitzero"`
	Delay      *float64 `json:"delay,omitempty"`
	Duration   *float64 `json:"duration,omitempty"`
	Tail       *float64 `json:"tail,omitempty"` // at the holding voltage afterwards
	Resistance *float64 `json:"series_resistance_mohm,omitempty"`
}

// Channels gives the steady state and time constant of each gate of a mechanism.
type Channels struct {
	Mechanism string   `json:"mechanism,omitempty"` // the model's first gated channel
	Voltages  Range    `json:"voltages,omitzero"`
	Celsius   *float64 `json:"celsius,omitempty"` // the model's temperature
}

// Convergence reruns the model with finer CVs, with a shorter step, and with both.
type Convergence struct {
	Factor int    `json:"factor,omitempty"` // by which each is divided
	Probe  string `json:"probe,omitempty"`  // the one to compare; the first of a voltage
}

// Or returns an optional number, or its default.
func Or(number *float64, otherwise float64) float64 {
	if number == nil {
		return otherwise
	}
	return *number
}
