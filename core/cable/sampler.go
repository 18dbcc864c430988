package cable

import (
	"cmp"
	"math"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/solver/kernel"
)

// MaxValues is the most numbers that one run may record: 512 MB of them.
const MaxValues = 1 << 26

// slack, in steps, keeps rounding error from moving a sample to the step before its own.
const slack = 1e-7

// A sampler takes the samples of the probes that share an interval.
type sampler struct {
	interval float64
	count    int // of samples in the whole run
	asked    int // of the kernel so far
	traces   []*Trace
	width    int // sites in all its traces
	time     []float64
	own      bool // whether its times are its traces' own, rather than the result's
}

// count returns how many multiples of an interval are before the end.
func count(end, interval float64) float64 { return max(1, math.Ceil(end/interval-slack)) }

// step returns the step in which a sample is due.
func (s *sampler) step(sample int, dt float64) int { return int(float64(sample)*s.interval/dt + slack) }

// recorders resolves the probes.
func (l *lowering) recorders() ([]*recorder, error) {
	var recorders []*recorder
	names, sites := map[string]bool{}, 0
	for i, p := range l.Probes {
		if p.Name == "" || names[p.Name] {
			return nil, diag.Errorf("cable-probe", p.At, "each probe needs a name of its own, and probe %d has %q", i+1, p.Name)
		} else if p.Interval != 0 && !positive(p.Interval) {
			return nil, diag.Errorf("cable-probe", p.At, "the interval of the probe %q is %g ms, and must be positive", p.Name, p.Interval)
		}
		r, err := l.record(p)
		if err != nil {
			return nil, err
		}
		if sites += r.trace.sites(); sites > l.mostSites() {
			return nil, diag.Errorf("limit", p.At, "with %q, the probes have %d sites, and the limit is %d in all; record fewer", p.Name, sites, l.mostSites())
		}
		names[p.Name], recorders = true, append(recorders, r)
	}
	return recorders, nil
}

// samplers turns the probes into the kernel's recordings and the result's traces.
// It also returns the trace of [lowering.watch].
func (l *lowering) samplers(s Settings, result *Result) ([]*sampler, *Trace, error) {
	recorders, err := l.recorders()
	if err != nil {
		return nil, nil, err
	}
	var samplers []*sampler
	result.Traces = make([]Trace, len(recorders))
	for i, r := range recorders {
		if result.Traces[i] = r.trace; len(r.terms) == 0 {
			continue
		}
		interval, own := cmp.Or(r.Interval, s.SampleInterval, s.Dt), r.Interval != 0
		at := slices.IndexFunc(samplers, func(s *sampler) bool { return s.interval == interval && s.own == own })
		if at < 0 {
			at, samplers, l.out.Recordings = len(samplers), append(samplers, &sampler{interval: interval, own: own}), append(l.out.Recordings, nil)
		}
		l.out.Recordings[at] = append(l.out.Recordings[at], r.terms...)
		samplers[at].add(&result.Traces[i])
	}
	samplers, watched := l.watch(samplers, s)
	return samplers, watched, allocate(samplers, s.Duration)
}

func (s *sampler) add(t *Trace) { s.traces, s.width = append(s.traces, t), s.width+t.sites() }

func (t *Trace) sites() int { return len(t.Locations) + len(t.Cables) }

// allocate makes room for the whole run, or says what would fit.
func allocate(samplers []*sampler, duration float64) error {
	values, width := 0.0, 0
	for _, s := range samplers {
		values, width = values+count(duration, s.interval)*float64(s.width+1), width+s.width+1
	}
	if values > MaxValues {
		return diag.Errorf("cable-recording", diag.Pos{},
			"the probes would record %.3g values, and a run can hold %.3g; a sample interval of %g ms would fit, or record fewer sites",
			values, float64(MaxValues), roundUp(duration/float64(max(1, MaxValues/width))))
	}
	for _, s := range samplers {
		s.count = int(count(duration, s.interval))
		s.time = make([]float64, 0, s.count)
		for _, t := range s.traces {
			room := make([]float64, t.sites()*s.count)
			t.Values = make([][]float64, t.sites())
			for site := range t.Values {
				t.Values[site] = room[site*s.count : site*s.count : (site+1)*s.count]
			}
		}
	}
	return nil
}

// roundUp returns the least of 1, 2, 5, 10, 20… and their tenths that is not below x.
func roundUp(x float64) float64 {
	exponent := int(math.Floor(math.Log10(x)))
	for _, digit := range []float64{1, 2, 5} {
		round := digit * math.Pow10(max(exponent, 0)) / math.Pow10(max(-exponent, 0))
		if round >= x {
			return round
		}
	}
	return math.Pow10(exponent + 1)
}

// ask appends the samples that are due in a chunk.
func (s *sampler) ask(samples []kernel.Sample, index, firstStep, steps int, dt float64) []kernel.Sample {
	for ; s.asked < s.count; s.asked++ {
		step := s.step(s.asked, dt) - firstStep
		if step >= steps {
			break
		}
		samples = append(samples, kernel.Sample{Step: step, Recording: index})
	}
	return samples
}

// take stores one sample. If a value is not finite, it stores nothing and says which.
func (s *sampler) take(values []float64, time float64, result *Result) error {
	if i := slices.IndexFunc(values, func(x float64) bool { return x-x != 0 }); i >= 0 {
		return s.notFinite(i, time)
	}
	s.time = append(s.time, time)
	for _, t := range s.traces {
		for site, row := range t.Values {
			t.Values[site] = append(row, values[site])
		}
		if values = values[len(t.Values):]; s.own {
			t.Time = s.time
		}
	}
	if !s.own {
		result.Time = s.time
	}
	return nil
}

func (s *sampler) notFinite(site int, time float64) error {
	traces := s.traces
	for ; site >= traces[0].sites(); traces = traces[1:] {
		site -= traces[0].sites()
	}
	t, where := traces[0], ""
	if t.Cables != nil {
		where = describe(t.Cables[site].Mid())
	} else {
		where = describe(t.Locations[site])
	}
	return diag.Errorf(codeNotFinite, diag.Pos{}, "the probe %q stopped being finite at %s after %.10g ms%s", t.Name, where, time, notFiniteAdvice)
}
