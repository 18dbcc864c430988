package embed

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/format/gallery"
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

func (s Settings) wantsModel() bool { return s["sliders"] != "" || s.has("autorun") || s.has("play") }

// fileName is what the worker calls the source. Files that it names are found from there.
func (s Settings) fileName() string {
	src := strings.TrimSpace(s["src"])
	switch {
	case strings.HasPrefix(src, gallery.Prefix):
		return src
	case src == "" || strings.HasPrefix(src, "data:") || strings.HasPrefix(src, "blob:"):
		return path.Base(cmp.Or(s["name"], "figure"))
	}
	return path.Base(src[:strings.IndexAny(src+"?", "?#")])
}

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

// shows reports whether the reader is given a field.
func (s Settings) shows(field string, l look) bool {
	return s.has(field) || field == FieldPolicy && slices.Contains(l.views, figure.CVs)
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
