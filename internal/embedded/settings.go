package embedded

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/param"
)

// Settings are a figure's attributes, by name. "text" is the text inside the element.
type Settings map[string]string

func (s Settings) has(name string) bool {
	_, ok := s[name]
	return ok
}

// differ reports whether any of the named attributes has changed.
func (s Settings) differ(old Settings, names ...string) bool {
	for _, name := range names {
		if s[name] != old[name] || s.has(name) != old.has(name) {
			return true
		}
	}
	return false
}

func (s Settings) wantsModel() bool { return s["sliders"] != "" || s.has("autorun") }

// fileName is what the worker calls the source. Files that it names are found from there.
func (s Settings) fileName() string {
	src := strings.TrimSpace(s["src"])
	switch {
	case strings.HasPrefix(src, galleryPrefix):
		return src
	case src == "" || strings.HasPrefix(src, "data:") || strings.HasPrefix(src, "blob:"):
		return path.Base(cmp.Or(s["name"], "figure"))
	}
	return path.Base(src[:strings.IndexAny(src+"?", "?#")])
}

const galleryPrefix = "gallery:"

// Heights of the cell's drawing, in pixels.
const defaultHeight, leastHeight, greatestHeight = 320, 60, 4000

// A look is the settings that only change the drawing.
type look struct {
	views      []figure.View
	projection figure.Projection
	height     int
	theme      string // "light", "dark", or "" for the system's
}

// look reads what it can. An attribute at fault has its default.
func (s Settings) look() (l look, faults diag.List) {
	note := func(name string, err error) {
		faults = append(faults, diag.From(diag.At(diag.Pos{File: name}, err))...)
	}
	var err error
	l.views, err = figure.ParseViews(s["view"])
	note("view", err)
	if l.views == nil {
		l.views = s.impliedViews()
	}
	l.projection, err = figure.ParseProjection(s["projection"])
	note("projection", err)
	if theme := s["theme"]; theme != "auto" {
		if _, err = figure.ParseTheme(theme); err == nil {
			l.theme = theme
		}
		note("theme", err)
	}
	l.height, err = strconv.Atoi(strings.TrimSuffix(cmp.Or(s["height"], strconv.Itoa(defaultHeight)), "px"))
	if err != nil || l.height < leastHeight || l.height > greatestHeight {
		l.height = defaultHeight
		note("height", fmt.Errorf("%q is not a number of pixels from %d to %d", s["height"], leastHeight, greatestHeight))
	}
	return l, faults
}

func (s Settings) impliedViews() (views []figure.View) {
	if s.has("region") || s.has("locset") {
		views = append(views, figure.Labels)
	}
	if s.has("cv") {
		views = append(views, figure.CVs)
	}
	if views == nil {
		return []figure.View{figure.Segments}
	}
	return views
}

// A Slider is a number of the model that the reader can change.
type Slider struct {
	param.Number
	Min, Max float64
}

// parseSlider reads PATH or PATH=MIN:MAX. Without a range, it spans zero to twice the value.
func parseSlider(text string, find func(path string) (param.Number, error)) (s Slider, err error) {
	name, limits, ranged := strings.Cut(text, "=")
	if s.Number, err = find(name); err != nil {
		return s, err
	}
	s.Min, s.Max = min(0, 2*s.Value), max(0, cmp.Or(2*s.Value, 1))
	if !ranged {
		return s, nil
	}
	low, high, _ := strings.Cut(limits, ":")
	var errLow, errHigh error
	s.Min, errLow = strconv.ParseFloat(low, 64)
	s.Max, errHigh = strconv.ParseFloat(high, 64)
	if errors.Join(errLow, errHigh) != nil || !(s.Min < s.Max) || math.IsInf(s.Max-s.Min, 0) {
		return s, fmt.Errorf("the range of %s must be MIN:MAX, with the smaller first, not %q", name, limits)
	}
	return s, nil
}

// Step is a round number that divides the range into 100 to 1000 parts.
func (s Slider) Step() float64 { return math.Pow10(int(math.Floor(math.Log10(s.Max-s.Min))) - 2) }
