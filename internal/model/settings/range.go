package settings

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"cablescope/core/diag"
)

// MaxPoints is the most values in a range, and the most points in a sweep.
const MaxPoints = 10_000

// A Range is a list of numbers, or Count of them from From to To inclusive.
type Range struct {
	From  float64   `json:"from,omitempty"`
	To    float64   `json:"to,omitempty"`
	Count int       `json:"count,omitempty"`
	Log   bool      `json:"log,omitempty"` // equal ratios, not equal steps
	List  []float64 `json:"list,omitempty"`
}

// IsZero reports whether the range is absent.
func (r Range) IsZero() bool {
	return r.From == 0 && r.To == 0 && r.Count == 0 && !r.Log && len(r.List) == 0
}

func errorf(format string, args ...any) error {
	return diag.Errorf("experiment", diag.Pos{}, format, args...)
}

// Values lists the numbers of the range.
func (r Range) Values() ([]float64, error) {
	switch {
	case len(r.List) > 0 && (r.From != 0 || r.To != 0 || r.Count != 0):
		return nil, errorf("a range has either a list, or from, to and count, but not both")
	case len(r.List) > MaxPoints || r.Count > MaxPoints:
		return nil, errorf("a range may have at most %d values", MaxPoints)
	case len(r.List) > 0:
		return r.List, nil
	case r.Count < 1 || r.Count == 1 && r.From != r.To:
		return nil, errorf("a range from %g to %g needs a count of at least 2", r.From, r.To)
	case r.Log && !(r.From > 0 && r.To > 0 || r.From < 0 && r.To < 0):
		return nil, errorf("a logarithmic range cannot reach 0, as %g to %g does", r.From, r.To)
	}
	values := make([]float64, r.Count)
	for i := range values {
		t := float64(i) / float64(max(r.Count-1, 1))
		x := r.From*(1-t) + r.To*t
		if r.Log {
			x = math.Copysign(math.Exp(math.Log(math.Abs(r.From))*(1-t)+math.Log(math.Abs(r.To))*t), r.From)
		} else if math.Abs(x) < 1e-14*math.Abs(r.From) {
			x = 0
		}
		// Twelve digits give 0.3, as a person would write it, for 0.30000000000000004.
		values[i], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64)
	}
	values[0], values[r.Count-1] = r.From, r.To
	return values, nil
}

// ParseRange reads FROM:TO:COUNT, FROM:TO:COUNT:log, or numbers between commas.
func ParseRange(text string) (Range, error) {
	bad := errorf("%q is not a range; write FROM:TO:COUNT, FROM:TO:COUNT:log, or numbers between commas", text)
	spaced, log := strings.CutSuffix(strings.TrimSpace(text), ":log")
	separator := ","
	if log || strings.Contains(text, ":") {
		separator = ":"
	}
	var numbers []float64
	for word := range strings.SplitSeq(strings.ReplaceAll(spaced, "−", "-"), separator) {
		x, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return Range{}, bad
		}
		numbers = append(numbers, x)
	}
	r := Range{List: numbers}
	if separator == ":" {
		if len(numbers) != 3 || numbers[2] != math.Trunc(numbers[2]) {
			return Range{}, bad
		}
		r = Range{From: numbers[0], To: numbers[1], Count: int(min(max(numbers[2], 0), MaxPoints+1)), Log: log}
	}
	_, err := r.Values()
	return r, err
}

// String returns the text that [ParseRange] reads, or "" for the zero range.
func (r Range) String() string {
	if r.Count == 0 {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(r.List), "[]"), " ", ",")
	}
	text := fmt.Sprintf("%g:%g:%d", r.From, r.To, r.Count)
	if r.Log {
		text += ":log"
	}
	return text
}

// Points lists every combination of the axes' values, with one number for each
// axis. The first axis changes fastest.
func (s *Sweep) Points() ([][]float64, error) {
	if len(s.Vary) < 1 || len(s.Vary) > 2 {
		return nil, errorf("a sweep varies one or two numbers, not %d", len(s.Vary))
	}
	if len(s.Vary) == 2 && s.Vary[0].Path == s.Vary[1].Path {
		return nil, errorf("the sweep varies %s twice", s.Vary[0].Path)
	}
	points := [][]float64{nil}
	for _, axis := range s.Vary {
		values, err := axis.Values.Values()
		if err != nil {
			return nil, errorf("%s: %v", axis.Path, err)
		}
		if n := len(points) * len(values); n > MaxPoints {
			return nil, errorf("the sweep has %d points, and the limit is %d", n, MaxPoints)
		}
		var grown [][]float64
		for _, x := range values {
			for _, p := range points {
				grown = append(grown, append(p[:len(p):len(p)], x))
			}
		}
		points = grown
	}
	return points, nil
}
