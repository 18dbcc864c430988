// Package figure draws cells and plots as SVG, with no browser.
//
// [Cell] draws a morphology in one or more views. [Plot], [HeatMap] and [Sholl]
// draw results. Each gives a document that stands alone: it has a title and a
// description, and uses no style sheet, script or id. A [Scene] is the same
// drawing taken apart, for a program that pans, zooms and points.
package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/morph"
	"cablescope/internal/base/svg"
)

// Cell draws the views of a cell side by side, as a document that stands alone.
// Further options add their views to the right. The size, title and theme are
// those of the first.
func Cell(m *morph.Morphology, options ...Options) (string, error) {
	if len(options) == 0 {
		options = []Options{{}}
	}
	var n int
	for _, o := range options {
		n += max(1, len(o.Views))
	}
	var panels []Panel
	var height float64
	first, s := options[0], &Scene{layout: &layout{m: m}}
	for _, o := range options {
		o.Width, o.Height, o.Theme = size(first.Width, 0)/float64(n), first.Height, first.Theme
		if len(o.Views) == 0 {
			o.Views = []View{Segments}
		}
		for _, view := range o.Views {
			var err error
			if s, err = s.With(view, o); err != nil {
				return "", err
			}
			w, h := s.naturalSize(n)
			panels, height = append(panels, Panel{s, Camera{Width: w}}), max(height, h)
		}
	}
	for i, p := range panels {
		if o := p.Scene.o; p.Scene.isDendrogram() && o.Height != height && len(panels) > 1 {
			o.Width, o.Height = p.Camera.Width, height
			p.Scene = &Scene{unfold(m, &o), Dendrogram, o}
		}
		panels[i] = Panel{p.Scene, p.Scene.Fit(p.Camera.Width, height)}
	}
	share(panels)
	return Compose(panels...), nil
}

// share gives panels of one layout the camera that suits them all, so that they can be compared.
func share(panels []Panel) {
	for i := range panels {
		c := &panels[i].Camera
		for _, other := range panels {
			if o := other.Camera; other.Scene.layout == panels[i].Scene.layout && (o.Scale < c.Scale || o.Scale == c.Scale && o.Y < c.Y) {
				c.X, c.Y, c.Scale = o.X, o.Y, o.Scale
			}
		}
	}
}

// Left to itself, a cell is drawn no taller than this, and with no greater radius, in pixels.
const tallest, greatestRadius = 720, 60

// naturalSize returns the size that the options ask for, or that suits the cell, for one of n panels.
func (s *Scene) naturalSize(n int) (width, height float64) {
	widest := 760.0
	if n > 1 {
		widest = 520
	}
	spanX, spanY, pad := s.x.hi-s.x.lo, s.y.hi-s.y.lo, 2*padding
	if slices.ContainsFunc(s.o.Markers, func(m Marker) bool { return m.Kind == Clamp || m.Kind == Probe }) {
		pad = 2 * pipettePadding
	}
	if s.o.Crop && !s.isDendrogram() {
		return s.croppedSize(widest, pad)
	}
	scale := min((size(s.o.Width, widest)-pad)/spanX, size(s.o.Height, tallest)/spanY, greatestRadius/s.widest)
	width = math.Round(clamp(spanX*scale+pad, 490, widest))
	if s.o.Width > 0 {
		width = s.o.Width
	}
	return width, size(s.o.Height, math.Ceil(clamp(spanY*scale, 24, tallest)+pad+s.keyHeight(width)))
}

// croppedSize keeps a width or height that is given. The cell fills it, and the
// other is just enough for the cell and its key.
func (s *Scene) croppedSize(widest, pad float64) (width, height float64) {
	const slimmest = 4 // the greatest ratio of the sides
	spanX, spanY, o := s.x.hi-s.x.lo, s.y.hi-s.y.lo, &s.o
	left, right := s.keyCorners(490)
	scale := min((widest-pad)/spanX, tallest/spanY, greatestRadius/s.widest)
	if o.Width > 0 {
		scale = min((o.Width-pad)/spanX, slimmest*o.Width/spanY)
	} else if o.Height > 0 {
		scale = min((o.Height-pad-s.keyHeight(left+right))/spanY, slimmest*o.Height/spanX)
	}
	if !finite(scale) {
		scale = 0
	}
	width = size(o.Width, math.Ceil(max(spanX*scale+pad, left+right+keyMargin)))
	return width, size(o.Height, math.Ceil(max(spanY*scale, 24)+pad+s.keyHeight(width)))
}

// A Panel is a scene as a camera sees it.
type Panel struct {
	Scene  *Scene
	Camera Camera
}

// Compose draws panels side by side, as a document that stands alone. The title,
// description and theme are those of the first.
func Compose(panels ...Panel) string {
	var width, height float64
	var views []string
	for _, p := range panels {
		width, height = width+p.Camera.Width, max(height, p.Camera.Height)
		views = append(views, p.Scene.subject())
	}
	var w svg.Writer
	if len(panels) == 0 {
		w.Open(1, 1, "An empty figure", "", "none")
		w.Close()
		return w.String()
	}
	first := panels[0].Scene
	about := fmt.Sprintf("A cell of %s in %s, showing %s.",
		count(first.m.NumSegments(), "segment", "segments"), count(first.m.NumBranches(), "branch", "branches"), strings.Join(views, ", and beside it "))
	w.Open(width, height, cmp.Or(first.o.Title, "Cell morphology"), cmp.Or(first.o.Description, about), first.o.Theme.palette().paper)
	var x float64
	for _, p := range panels {
		w.Clip(x, 0, p.Camera.Width, p.Camera.Height)
		p.Camera.Margin = 0
		c := newCanvas(p.Scene.layout, p.Camera, &w, p.Scene.o.Theme.palette())
		n := c.census()
		p.Scene.drawCell(c, n)
		p.Scene.drawMarks(c)
		p.Scene.drawKey(c, n.outlined())
		w.Close()
		x += p.Camera.Width
	}
	w.Close()
	return w.String()
}

// subject says what the scene shows, for the description.
func (s *Scene) subject() string {
	var what string
	switch s.o.colouring(s.view) {
	case Segments:
		what = "its segments coloured by tag"
	case Branches:
		what = "its branches"
	case Labels:
		what = "its labelled regions and locations"
	case CVs:
		what = "its control volumes"
	case Values:
		what = cmp.Or(s.o.Values.axis().caption(), "a value") + " as colour"
	}
	if s.isDendrogram() {
		return what + " in a dendrogram"
	}
	return fmt.Sprintf("%s in the projection %s", what, s.o.Projection)
}
