package settings

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// MaxFitted is the most numbers that one fit may vary.
const MaxFitted = 12

// A Fit searches for the values of some numbers with which the model best matches
// a target: a recording, or else features of its spikes.
type Fit struct {
	Vary      []Bounds  `json:"vary"`
	Recording Recording `json:"recording,omitzero"`
	Features  []Feature `json:"features,omitempty"`
	Probe     string    `json:"probe,omitempty"` // the one to compare; the first of a voltage
	Start     *float64  `json:"start,omitempty"` // of the part of the recording to compare; 0
	Stop      *float64  `json:"stop,omitempty"`  // the end of the run
	Seed      uint64    `json:"seed,omitempty"`
	Runs      int       `json:"runs,omitempty"` // about the most; see [Fit.MostRuns]
}

// Bounds are one number of the model, and the range in which to look for its value.
type Bounds struct {
	Path string  `json:"path"` // as package param lists it
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// A Feature is the value wanted for one of the measures of a sweep, such as "rate".
type Feature struct {
	Name      string  `json:"name"`
	Value     float64 `json:"value"`
	Tolerance float64 `json:"tolerance,omitempty"` // the miss that counts as one unit of error
}

// A Recording is one sweep of a file that package recording reads. It has either File or Text.
type Recording struct {
	File  string `json:"file,omitempty"`
	Name  string `json:"name,omitempty"`  // what messages call the text
	Sweep int    `json:"sweep,omitempty"` // from 1; the only one that has the unit wanted

	// What the file does not say.
	TimeUnit string  `json:"time_unit,omitempty"`
	Unit     string  `json:"unit,omitempty"`
	Interval float64 `json:"interval,omitempty"` // between the samples of a file with no times

	Shift  float64 `json:"shift,omitempty"`  // added to each time
	Offset float64 `json:"offset,omitempty"` // added to each value, in mV or nA

	Text string `json:"text,omitempty"`
}

// IsZero reports whether there is no recording.
func (r Recording) IsZero() bool { return r == Recording{} }

// MostRuns returns the number of runs after which the search stops.
func (f *Fit) MostRuns() int {
	if f.Runs > 0 {
		return f.Runs
	}
	return 400 * (1 + len(f.Vary))
}

// Check returns the first fault that can be found without the model.
func (f *Fit) Check() error {
	const mostRuns = 1_000_000
	switch {
	case len(f.Vary) < 1 || len(f.Vary) > MaxFitted:
		return errorf("a fit varies from 1 to %d numbers, not %d", MaxFitted, len(f.Vary))
	case f.Recording.IsZero() == (len(f.Features) == 0):
		return errorf("a fit needs one target: a recording, or else spike features")
	case f.Runs < 0 || f.Runs > mostRuns:
		return errorf("a fit may take from 1 to %d runs, not %d", mostRuns, f.Runs)
	case Or(f.Start, 0) >= Or(f.Stop, math.Inf(1)):
		return errorf("the part to compare stops at %g ms, which is not after its start at %g ms", *f.Stop, Or(f.Start, 0))
	}
	for i, b := range f.Vary {
		if !(b.Low < b.High) || math.IsInf(b.High-b.Low, 0) {
			return errorf("the range of %s is from %g to %g; the first must be the lower", b.Path, b.Low, b.High)
		} else if slices.ContainsFunc(f.Vary[:i], func(other Bounds) bool { return other.Path == b.Path }) {
			return errorf("the fit varies %s twice", b.Path)
		}
	}
	for _, feature := range f.Features {
		if feature.Tolerance < 0 {
			return errorf("the tolerance of %s is %g, and must be above zero", feature.Name, feature.Tolerance)
		}
	}
	return nil
}

// isLog reports whether the range is searched by ratios: if it keeps one sign, and is wide.
func (b Bounds) isLog() bool { return b.Low*b.High > 0 && max(b.High/b.Low, b.Low/b.High) >= 3 }

// At returns the value that lies a share of the way through the range.
func (b Bounds) At(share float64) float64 {
	x := b.Low + share*(b.High-b.Low)
	if b.isLog() {
		x = b.Low * math.Pow(b.High/b.Low, share)
	}
	return min(max(x, b.Low), b.High)
}

// Share is the inverse of [Bounds.At]. A value outside the range counts as its nearer end.
func (b Bounds) Share(x float64) float64 {
	if x = min(max(x, b.Low), b.High); b.isLog() {
		return math.Log(x/b.Low) / math.Log(b.High/b.Low)
	}
	return (x - b.Low) / (b.High - b.Low)
}

// assignment reads NAME=NUMBER, or several numbers with colons between.
func assignment(text string) (name string, numbers []float64) {
	name, values, _ := strings.Cut(text, "=")
	for word := range strings.SplitSeq(strings.ReplaceAll(values, "−", "-"), ":") {
		x, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return name, nil
		}
		numbers = append(numbers, x)
	}
	return strings.TrimSpace(name), numbers
}

// ParseBounds reads PATH=LOW:HIGH.
func ParseBounds(text string) (Bounds, error) {
	path, numbers := assignment(text)
	if len(numbers) != 2 || numbers[0] >= numbers[1] {
		return Bounds{}, errorf("write PATH=LOW:HIGH, with the lower number first")
	}
	return Bounds{path, numbers[0], numbers[1]}, nil
}

// ParseFeature reads NAME=VALUE or NAME=VALUE:TOLERANCE.
func ParseFeature(text string) (Feature, error) {
	name, numbers := assignment(text)
	if len(numbers) < 1 || len(numbers) > 2 {
		return Feature{}, errorf("write NAME=VALUE or NAME=VALUE:TOLERANCE")
	}
	return Feature{name, numbers[0], append(numbers, 0)[1]}, nil
}
