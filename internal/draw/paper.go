package draw

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/base/suggest"
)

// PixelsPerInch is how SVG relates its pixels to paper.
const PixelsPerInch = 96

// DefaultDPI is the resolution of an image, unless another is asked for.
const DefaultDPI = 300

// A Style is how a saved figure looks. The command line, JavaScript and the page offer the same.
type Style struct {
	Width, Height float64 // pixels; one that is 0 is cropped to the cell
	LineWeight    float64 // pixels, of the thinnest neurite; 0 suits the cell
	Colors        string  // one colour, or a list such as "axon=red, 7=#0072b2"
	Tags          string  // those to show, such as "soma, dend, 7"; "" is all
	HideIDs       bool
	HideLegend    bool
}

// ParseLength reads a length in px, mm, cm, in or pt, and returns it in pixels. A bare number is pixels.
func ParseLength(text string) (float64, error) {
	digits := strings.TrimRight(strings.TrimSpace(text), "abcdefghijklmnopqrstuvwxyz")
	inches, known := map[string]float64{"": 1.0 / PixelsPerInch, "px": 1.0 / PixelsPerInch, "mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1, "pt": 1.0 / 72}[strings.TrimSpace(text)[len(digits):]]
	x, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !known || !(x > 0) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("it takes a number above zero, in pixels or followed by mm, cm, in or pt")
	}
	return math.Round(x*inches*PixelsPerInch*1e6) / 1e6, nil
}

var (
	tagWords    = []string{"soma", "axon", "dend", "apic"} // from tag 1
	colourWords = map[string]string{
		"black": "#000000", "white": "#ffffff", "grey": "#808080", "gray": "#808080", "red": "#d62728", "orange": "#e69f00",
		"green": "#009e73", "blue": "#0072b2", "purple": "#7b3294", "pink": "#cc79a7",
	}
)

func parseTag(word string) (int, error) {
	if i := slices.Index(tagWords, strings.NewReplacer("dendrite", "dend", "apical", "apic").Replace(word)); i >= 0 {
		return i + 1, nil
	}
	tag, err := strconv.Atoi(word)
	if err != nil {
		return 0, fmt.Errorf("no tag %q: a tag is a number, or %s%s", word, strings.Join(tagWords, ", "), suggest.Hint(word, tagWords))
	}
	return tag, nil
}

// ParseColor reads "#rgb", "#rrggbb" or a common name, and returns "#rrggbb".
func ParseColor(word string) (string, error) {
	word = strings.ToLower(strings.TrimSpace(word))
	if colour, ok := colourWords[word]; ok {
		return colour, nil
	}
	if len(word) == 4 {
		word = string([]byte{word[0], word[1], word[1], word[2], word[2], word[3], word[3]})
	}
	if _, err := strconv.ParseUint(strings.TrimPrefix(word, "#"), 16, 24); err != nil || len(word) != 7 || word[0] != '#' {
		return "", fmt.Errorf("a colour is #rrggbb, or black, white, grey, red, orange, green, blue, purple or pink")
	}
	return word, nil
}

func words(list string) []string { return strings.Fields(strings.ReplaceAll(list, ",", " ")) }

// Apply sets a figure's options. It refuses to show only tags that the cell lacks; a nil cell checks the rest.
func (s Style) Apply(o *figure.Options, m *morph.Morphology) error {
	const largest, heaviest = 1e5, 50 // pixels
	if !(min(s.Width, s.Height, s.LineWeight) >= 0) || max(s.Width, s.Height) > largest || s.LineWeight > heaviest {
		return fmt.Errorf("the width, height and line weight cannot be negative; a side has at most %g pixels, and a line %d", largest, heaviest)
	}
	o.Width, o.Height, o.LineWeight, o.HideIDs, o.HideLegend = s.Width, s.Height, s.LineWeight, s.HideIDs, s.HideLegend
	o.Crop, o.Tags, o.Colors = true, nil, map[int]string{}
	present := map[int]bool{}
	for id := 0; m != nil && id < m.NumSegments(); id++ {
		present[m.Segment(id).Tag] = true
	}
	for _, word := range words(s.Tags) {
		tag, err := parseTag(word)
		if err != nil {
			return err
		}
		o.Tags = append(o.Tags, tag)
	}
	if m != nil && o.Tags != nil && !slices.ContainsFunc(o.Tags, func(tag int) bool { return present[tag] }) {
		return fmt.Errorf("the cell has none of the tags to show: %s", s.Tags)
	}
	for _, word := range words(s.Colors) {
		name, value, ofOne := strings.Cut(word, "=")
		if !ofOne {
			value = name
		}
		colour, err := ParseColor(value)
		if err != nil {
			return fmt.Errorf("no colour %q: %w", value, err)
		}
		if ofOne {
			tag, err := parseTag(name)
			if o.Colors[tag] = colour; err != nil {
				return err
			}
			continue
		}
		for tag := range present {
			if o.Colors[tag] == "" {
				o.Colors[tag] = colour
			}
		}
	}
	return nil
}

// WithResolution records in a PNG image how many of its pixels make an inch, so that it is printed at its size.
func WithResolution(png []byte, dpi float64) []byte {
	const header = 8 + 25 // the signature, and the IHDR chunk
	if len(png) < header {
		return png
	}
	perMetre, be := uint32(math.Round(dpi/0.0254)), binary.BigEndian
	chunk := append(be.AppendUint32(be.AppendUint32([]byte("pHYs"), perMetre), perMetre), 1)
	return slices.Concat(png[:header], be.AppendUint32(nil, 9), be.AppendUint32(chunk, crc32.ChecksumIEEE(chunk)), png[header:])
}
