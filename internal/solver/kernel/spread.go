package kernel

// spread returns the share of a waveform's [Impulse] that each CV takes.
//
// An impulse that went into the clamp's own CV would make its voltage overshoot
// for a step, if the CV is small. So it goes where the cable would carry it within
// the step: the shares are M·(M + A)⁻¹·b, where M holds the capacitances as they are
// in the voltage system, A the axial conductances, and b is 1 at each clamp.
func (p *plan) spread(waveform int) []float64 {
	const perMillisecond = 1.5 * 1e-3 // F/m²·µm² per ms, in µS, as the second-order formula weighs it
	n := len(p.Parent)
	inertia := func(cv int) float64 { return perMillisecond * p.Capacitance.At(cv) * p.Area.At(cv) / p.dt }
	load, x := make([]float64, n), make([]float64, n) // load is the admittance of a CV and all beyond it
	for _, c := range p.Clamps {
		if int(c.Waveform) == waveform {
			x[c.CV]++
		}
	}
	for cv := n - 1; cv > 0; cv-- {
		load[cv] += inertia(cv)
		passed := p.Face.At(cv) / (p.Face.At(cv) + load[cv])
		load[p.Parent[cv]] += passed * load[cv]
		x[p.Parent[cv]] += passed * x[cv]
	}
	x[0] /= load[0] + inertia(0)
	for cv := 1; cv < n; cv++ {
		x[cv] = (x[cv] + p.Face.At(cv)*x[p.Parent[cv]]) / (p.Face.At(cv) + load[cv])
	}
	for cv := range x {
		x[cv] *= inertia(cv)
	}
	return x
}

// laySpreads writes, for each waveform, a term for each CV that takes a share of its impulses.
func (im *image) laySpreads() {
	const least = 1e-9
	for waveform := range im.plan.Waveforms {
		terms := recording{first: im.here()}
		for cv, share := range im.plan.spread(waveform) {
			if share > least {
				im.ints(im.node(int32(cv)), 0)
				im.floats(share)
			}
		}
		terms.end = im.end()
		im.spreads = append(im.spreads, terms)
	}
}
