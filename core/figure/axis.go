package figure

import (
	"math"
	"strconv"
	"strings"
)

// An Axis names a quantity and gives its range.
type Axis struct {
	Label, Unit string
	Log         bool    // values that are not positive are left out
	Min, Max    float64 // the range of the data, unless Min < Max
}

// caption gives "label (unit)".
func (a Axis) caption() string {
	switch {
	case a.Unit == "":
		return a.Label
	case a.Label == "":
		return a.Unit
	}
	return a.Label + " (" + a.Unit + ")"
}

// An axis keeps within these sizes, so that arithmetic on it cannot overflow.
const huge, tiny = 1e290, 1e-290

// fixed reports whether the axis has a range that can be drawn.
func (a Axis) fixed() bool {
	size := max(math.Abs(a.Min), math.Abs(a.Max))
	return size <= 2*huge && a.Max-a.Min > max(size*1e-13, tiny) && (!a.Log || a.Min >= tiny/2)
}

// shows reports whether v has a place on an axis of this kind.
func (a Axis) shows(v float64) bool { return finite(v) && (!a.Log || v > 0) }

// fraction gives how far along the axis v lies.
func (a Axis) fraction(v float64) float64 {
	if a.Log {
		return (math.Log(v) - math.Log(a.Min)) / (math.Log(a.Max) - math.Log(a.Min))
	}
	return (v - a.Min) / (a.Max - a.Min)
}

// value is the inverse of fraction.
func (a Axis) value(fraction float64) float64 {
	if a.Log {
		return math.Exp(lerp(math.Log(a.Min), math.Log(a.Max), fraction))
	}
	return lerp(a.Min, a.Max, fraction)
}

// An extent is the range of the values seen so far.
type extent struct{ lo, hi float64 }

func noExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

func (e *extent) add(v float64) {
	if v < e.lo {
		e.lo = v
	}
	if v > e.hi {
		e.hi = v
	}
}

// over returns the axis with a usable range: its own, or else that of the data
// with a margin, which is a fraction of the range.
func (a Axis) over(e extent, margin float64) Axis {
	least := -huge
	if a.Log {
		least = tiny
	}
	switch {
	case a.fixed():
		return a
	case e.lo > e.hi && a.Log:
		e = extent{1, 10}
	case e.lo > e.hi:
		e = extent{0, 1}
	}
	a.Min, a.Max = clamp(e.lo, least, huge), clamp(e.hi, least, huge)
	size := max(math.Abs(a.Min), math.Abs(a.Max))
	switch {
	case a.Max-a.Min > max(size*1e-9, tiny): // anything less is rounding error
		if margin > 0 {
			a.Min, a.Max = max(a.value(-margin), least), min(a.value(1+margin), huge)
		}
	case a.Log:
		a.Min, a.Max = a.Min/2, a.Max*2
	case size < tiny*1e9:
		a.Min, a.Max = -1, 1
	default:
		a.Min, a.Max = a.Min-size/50, a.Max+size/50
	}
	return a
}

// A tick is a mark on an axis. A minor one has no text.
type tick struct {
	value float64
	text  string
}

// ticks returns round values on the axis, at most about n of them with text.
func (a Axis) ticks(n float64) []tick {
	n = clamp(n, 2, 20)
	if a.Log && a.Max >= 10*a.Min {
		return a.logTicks(n)
	}
	step := roundUp((a.Max - a.Min) / n)
	if math.Floor(a.Max/step) <= math.Ceil(a.Min/step) {
		step = roundDown(step * 0.9) // a single tick gives no scale
	}
	var ticks []tick
	first := math.Ceil(a.Min/step - 1e-9)
	for i := 0.0; i <= 3*n && first+i <= a.Max/step+1e-9; i++ {
		v := (first + i) * step
		ticks = append(ticks, tick{v, tickText(v, step, max(-a.Min, a.Max))})
	}
	return ticks
}

func (a Axis) logTicks(n float64) []tick {
	lo, hi := math.Log10(a.Min), math.Log10(a.Max)
	stride := int(math.Ceil((hi - lo) / n))
	var ticks []tick
	for decade := int(math.Floor(lo)); decade <= int(math.Ceil(hi)); decade++ {
		for k := 1; k < 10; k++ {
			t := tick{value: float64(k) * math.Pow10(decade)}
			if t.value < a.Min*(1-1e-9) || t.value > a.Max*(1+1e-9) || stride > 1 && (k > 1 || decade%stride != 0) {
				continue
			}
			if k == 1 || hi-lo < 2 && (k == 2 || k == 5) {
				t.text = number(t.value, 1)
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// roundUp returns the least of 1, 2 and 5 times a power of ten that is at least v.
func roundUp(v float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(v))))
	for _, k := range [...]float64{1, 2, 5} {
		if k*unit >= v*(1-1e-9) {
			return k * unit
		}
	}
	return 10 * unit
}

// roundDown returns the greatest of 1, 2 and 5 times a power of ten that is at most v.
func roundDown(v float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(v))))
	for _, k := range [...]float64{10, 5, 2} {
		if k*unit <= v*(1+1e-9) {
			return k * unit
		}
	}
	return unit
}

// tickText writes a multiple of step in the style that suits an axis reaching the given size.
func tickText(v, step, size float64) string {
	if v == 0 {
		return "0"
	}
	last := int(math.Floor(math.Log10(step) + 1e-9))
	if size >= 1e6 || size < 1e-3 {
		return scientific(v, int(math.Floor(math.Log10(math.Abs(v))+1e-9))-last+1)
	}
	return minus(strconv.FormatFloat(v, 'f', max(0, -last), 64))
}

// number writes v to the given significant digits.
func number(v float64, digits int) string {
	if size := math.Abs(v); size >= 1e6 || size != 0 && size < 1e-3 {
		return scientific(v, digits)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return minus(strconv.FormatFloat(rounded, 'f', -1, 64))
}

// scientific writes, for example, "2.5e−5".
func scientific(v float64, digits int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', min(max(digits-1, 0), 15), 64), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	power, _ := strconv.Atoi(exponent)
	return minus(mantissa + "e" + strconv.Itoa(power))
}

func minus(s string) string { return strings.ReplaceAll(s, "-", "−") }
