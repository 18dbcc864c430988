package figure

import (
	"fmt"
	"math"
	"sync"

	"cablescope/internal/base/suggest"
)

// A Theme is a set of colours. The zero value is [Light].
type Theme int

// The themes.
const (
	Light Theme = iota
	Dark
)

// ParseTheme reads "light" or "dark". Empty text is light.
func ParseTheme(text string) (Theme, error) {
	switch text {
	case "", "light":
		return Light, nil
	case "dark":
		return Dark, nil
	}
	return Light, fmt.Errorf("no theme %q: the themes are light and dark%s", text, suggest.Hint(text, []string{"light", "dark"}))
}

// Color returns the colour of the nth series of a plot, counting from 1, as "#rrggbb".
func (t Theme) Color(n int) string {
	series := t.palette().series
	return series[max(n-1, 0)%len(series)]
}

// A tint colours part of a cell.
type tint struct {
	fill  string // inside an outline
	solid string // with no outline, where a pale fill would not be seen
}

type palette struct {
	paper, ink, muted, grid, outline string
	root, accent                     string
	branch, silhouette, region       tint
	tags                             []tint // from tag 0
	cvs                              []tint
	series                           []string
	ramp                             func() []string
}

const (
	branchDisc = "#7b68ee"
	white      = "#ffffff"
	black      = "#000000"
)

const somaTag = 1

// namedTags is how many tags have a colour that no other may borrow.
const namedTags = 5

// The colours after the named tags, and those of series, are from or close to
// the palette of Okabe and Ito, which readers with colour blindness can tell apart.
var light = palette{
	paper: white, ink: "#1c2128", muted: "#59626e", grid: "#e8eaee", outline: "#2b2f36",
	root: "#e02020", accent: "#f2720c",
	branch:     tint{"#d3d3d3", "#80858d"},
	silhouette: tint{"#d3d3d3", "#bcc0c6"},
	region:     tint{black, black},
	tags: []tint{
		{white, "#3d434c"}, {"#ffc2c2", "#e0566a"}, {"#808080", "#808080"}, {"#c2caff", "#5565d8"}, {"#81c8aa", "#25906a"},
		{"#e69f00", "#d18f00"}, {"#56b4e9", "#3a9fd9"}, {"#f0e442", "#a89c00"}, {"#8e5ea2", "#7b3294"}, {"#d55e00", "#d55e00"}, {"#cc79a7", "#c0609a"},
	},
	cvs:    []tint{{"#9fcbee", "#1f74b8"}, {"#fbd590", "#e69500"}, {"#e6b8d6", "#b8558f"}},
	series: []string{"#0072b2", "#d55e00", "#009e73", "#c0609a", "#d18f00", "#3a9fd9", "#5d4fb3", "#59626e"},
	ramp:   sync.OnceValue(func() []string { return viridis(0, 0.96) }),
}

var dark = palette{
	paper: "#15161c", ink: "#e6e9ee", muted: "#a0a8b4", grid: "#282d36", outline: "#0b0d10",
	root: "#ff5c5c", accent: "#ffa347",
	branch:     tint{"#aab0b9", "#aab0b9"},
	silhouette: tint{"#4a515c", "#565e6a"},
	region:     tint{white, white},
	tags: []tint{
		{white, "#e6e9ee"}, {"#ffc2c2", "#ff9aa5"}, {"#808080", "#979ca4"}, {"#c2caff", "#a3aeff"}, {"#81c8aa", "#6fcfa6"},
		{"#e69f00", "#e69f00"}, {"#56b4e9", "#56b4e9"}, {"#f0e442", "#f0e442"}, {"#b48ad6", "#b48ad6"}, {"#ee7526", "#ee7526"}, {"#cc79a7", "#cc79a7"},
	},
	cvs:    []tint{{"#6db3ea", "#56a8ea"}, {"#f5c466", "#f5b942"}, {"#dc9cc6", "#dc8cc0"}},
	series: []string{"#56b4e9", "#f5893d", "#35c79c", "#e08fc0", "#f0c542", "#9fd6f5", "#a99cf5", "#b6bdc8"},
	ramp:   sync.OnceValue(func() []string { return viridis(0.26, 1) }), // its dark end would be lost on the paper
}

func (t Theme) palette() *palette {
	if t == Dark {
		return &dark
	}
	return &light
}

// rampSteps is the number of colours in the colour map.
const rampSteps = 64

// viridis samples part of the perceptually uniform colour map of van der Walt
// and Smith, interpolating between its colours at each tenth.
func viridis(from, to float64) []string {
	stops := [...]uint32{0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725}
	colours := make([]string, rampSteps)
	for i := range colours {
		at := lerp(from, to, float64(i)/(rampSteps-1)) * float64(len(stops)-1)
		k := min(int(at), len(stops)-2)
		channel := func(shift int) int {
			return int(math.Round(lerp(float64(stops[k]>>shift&0xff), float64(stops[k+1]>>shift&0xff), at-float64(k))))
		}
		colours[i] = fmt.Sprintf("#%02x%02x%02x", channel(16), channel(8), channel(0))
	}
	return colours
}

// rampStep gives the colour of a fraction of the way along the colour map.
func rampStep(fraction float64) int {
	return int(clamp(fraction*rampSteps, 0, rampSteps-1))
}

func lerp(a, b, t float64) float64 { return a + (b-a)*t }

// clamp gives lo for NaN.
func clamp(v, lo, hi float64) float64 {
	if v > hi {
		return hi
	}
	if v >= lo {
		return v
	}
	return lo
}

func finite(v float64) bool { return v-v == 0 }
