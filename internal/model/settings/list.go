package settings

import "slices"

// Find returns the index of the first experiment of a kind that has a title, or −1.
// An empty title matches any.
func Find(list []Experiment, kind, title string) int {
	return slices.IndexFunc(list, func(e Experiment) bool { return e.Kind() == kind && (title == "" || e.Title() == title) })
}

// Blank returns an experiment of a kind, with every default.
func Blank(kind string) Experiment {
	return map[string]Experiment{
		"sweep": {Sweep: &Sweep{}}, "fi": {FI: &FI{}}, "impedance": {Impedance: &Impedance{}},
		"vclamp": {VoltageClamp: &VoltageClamp{}}, "channels": {Channels: &Channels{}}, "convergence": {Convergence: &Convergence{}}, "fit": {Fit: &Fit{}},
	}[kind]
}

// Clone returns a copy whose fields, and whose lists of numbers and features, can be assigned without changing e.
func (e Experiment) Clone() Experiment {
	e.Sweep, e.FI, e.Impedance = copyOf(e.Sweep), copyOf(e.FI), copyOf(e.Impedance)
	e.VoltageClamp, e.Channels, e.Convergence = copyOf(e.VoltageClamp), copyOf(e.Channels), copyOf(e.Convergence)
	if e.Sweep != nil {
		e.Sweep.Vary = slices.Clone(e.Sweep.Vary)
	}
	if e.Fit = copyOf(e.Fit); e.Fit != nil {
		e.Fit.Vary, e.Fit.Features = slices.Clone(e.Fit.Vary), slices.Clone(e.Fit.Features)
	}
	return e
}

func copyOf[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
