package experiment

import (
	"math"
	"slices"
	"sort"

	"cablescope/core/figure"
)

const (
	// onsetSlope, in mV/ms, is the rate of rise that marks a spike's threshold.
	onsetSlope = 10
	// longestSpike, in ms, tells a spike from a voltage that has only been driven high.
	longestSpike = 20
)

// A spike is one action potential. Its shape is NaN if the trace ends during it.
type spike struct {
	time      float64 // ms, of the rise through the detection level
	threshold float64 // mV, where the upstroke first rises at onsetSlope
	height    float64 // mV, from the threshold to the peak
	halfWidth float64 // ms, at half the height
	ended     bool    // whether the trace falls through the level again
}

// crossing returns the time at which the trace passes a level between samples i−1 and i.
func crossing(t, v []float64, i int, level float64) float64 {
	return t[i-1] + (t[i]-t[i-1])*(level-v[i-1])/(v[i]-v[i-1])
}

// findSpikes returns a spike for each rise through a level, unless the trace
// then stays above the level to its end, for longer than any spike.
func findSpikes(t, v []float64, level float64) []spike {
	var spikes []spike
	for i := 1; i < len(v); i++ {
		if !(v[i-1] < level && v[i] >= level) {
			continue
		}
		s := spike{crossing(t, v, i, level), math.NaN(), math.NaN(), math.NaN(), false}
		if length := slices.IndexFunc(v[i:], func(x float64) bool { return x < level }); length >= 0 {
			s.ended = true
			s.measure(t, v, i, i+slices.Index(v[i:], slices.Max(v[i:i+length])))
		} else if t[len(t)-1]-s.time > longestSpike {
			break
		}
		spikes = append(spikes, s)
	}
	return spikes
}

// measure finds the shape of the spike that rises through its level before the sample rise.
func (s *spike) measure(t, v []float64, rise, peak int) {
	slope := func(i int) float64 { return (v[i] - v[i-1]) / (t[i] - t[i-1]) } // half a step before sample i
	i := rise
	for i < peak && slope(i) < onsetSlope {
		i++
	}
	if slope(i) < onsetSlope {
		return
	}
	for i > 1 && slope(i-1) >= onsetSlope {
		i--
	}
	// A strong stimulus alone passes that slope. Its rise slows until the spike takes over.
	for i < rise && slope(i+1) < slope(i) {
		i++
	}
	s.threshold = v[i-1]
	if i > 1 && slope(i-1) < onsetSlope {
		share := (onsetSlope - slope(i-1)) / (slope(i) - slope(i-1))
		s.threshold = ((v[i-2]+v[i-1])*(1-share) + (v[i-1]+v[i])*share) / 2
	}
	s.height = v[peak] - s.threshold
	half := s.threshold + s.height/2
	up, down := peak, peak
	for up > 0 && v[up-1] >= half {
		up--
	}
	for down < len(v) && v[down] >= half {
		down++
	}
	if up > 0 && down < len(v) {
		s.halfWidth = crossing(t, v, down, half) - crossing(t, v, up, half)
	}
}

func timesOf(spikes []spike) []float64 {
	times := make([]float64, len(spikes))
	for i, s := range spikes {
		times[i] = s.time
	}
	return times
}

// shapeColumns describe the first spike, and the train.
var shapeColumns = []Column{
	{"threshold", "Spike threshold", "mV"},
	{"height", "Spike height", "mV"},
	{"half_width", "Half-width", "ms"},
	{"adaptation", "Adaptation index", ""},
}

// addShape adds the values of shapeColumns. The adaptation index is the mean of
// (b − a)/(b + a) over successive intervals a and b: positive if the train slows.
func addShape(values map[string]float64, spikes []spike, times []float64) {
	if len(spikes) > 0 {
		values["threshold"], values["height"], values["half_width"] = spikes[0].threshold, spikes[0].height, spikes[0].halfWidth
	}
	for i := 2; i < len(times); i++ {
		a, b := times[i-1]-times[i-2], times[i]-times[i-1]
		values["adaptation"] += (b - a) / (b + a) / float64(len(times)-2)
	}
}

// between returns the part of a recording from one time to another, inclusive.
func (r recording) between(from, to float64) recording {
	const slack = 1e-9
	i, j := sort.SearchFloat64s(r.t, from-slack), sort.SearchFloat64s(r.t, to+slack)
	r.t, r.v = r.t[i:j], r.v[i:j]
	return r
}

func mean(values []float64) float64 {
	sum := 0.0
	for _, x := range values {
		sum += x
	}
	return sum / float64(len(values))
}

// keptSamples is about the most samples that the traces of one experiment keep.
const keptSamples = 2_000_000

// series returns a recording as one of so many traces. If they would be too long
// together, it keeps the least and greatest of each stretch, so that no spike is lost.
func (r recording) series(traces int) []figure.Series {
	if r.stride > 1 {
		var thin recording
		for i := 0; i < len(r.v); i += r.stride {
			thin.t, thin.v = append(thin.t, r.t[i]), append(thin.v, r.v[i])
		}
		r = thin
	}
	stretch := 2 * len(r.v) * traces / keptSamples
	if stretch <= 2 {
		return []figure.Series{{X: r.t, Y: r.v}}
	}
	var s figure.Series
	for start := 0; start < len(r.v); start += stretch {
		part := r.v[start:min(start+stretch, len(r.v))]
		low, high := start+slices.Index(part, slices.Min(part)), start+slices.Index(part, slices.Max(part))
		for _, i := range slices.Compact([]int{min(low, high), max(low, high)}) {
			s.X, s.Y = append(s.X, r.t[i]), append(s.Y, r.v[i])
		}
	}
	return []figure.Series{s}
}
