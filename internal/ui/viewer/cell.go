package viewer

import (
	"math"
	"slices"

	"cablescope/core/figure"
	"cablescope/core/morph"
)

// A Stage is the views of one cell, with the cameras that the user moves.
// Projections share one camera, and a dendrogram has its own.
// The zero value shows nothing.
type Stage struct {
	Stacked bool // the panels go down the page, not across

	m             *morph.Morphology
	o             figure.Options
	views         []figure.View
	scenes        []*figure.Scene
	turned        figure.Projection // the options' projection, as the user has turned it
	width, height float64           // of one panel
	cameras       [2]camera
	pivot         *morph.Location // of the turn in progress
}

type camera struct {
	figure.Camera
	fit   figure.Camera
	moved bool // by the user, since it last showed the whole cell
}

// The limits of zoom, relative to the whole cell.
const (
	farthest = 0.2
	nearest  = 1e4
)

// Show sets the cell, its options, and the size of the whole stage. After an
// error, the stage is as it was.
func (s *Stage) Show(m *morph.Morphology, o figure.Options, width, height float64) error {
	next := *s
	next.m, next.o, next.views = m, o, o.Views
	if len(o.Views) == 0 {
		next.views = []figure.View{figure.Segments}
	}
	n := float64(len(next.views))
	next.Stacked = n > 1 && width/n < 300 && height/n > 0.6*width/n
	if next.width, next.height = width/n, height; next.Stacked {
		next.width, next.height = width, height/n
	}
	if s.m == nil || o.Projection != s.o.Projection {
		next.turned, next.cameras[0] = o.Projection, camera{}
	}
	if m != s.m {
		next.scenes, next.pivot = nil, nil
	}
	if err := next.build(); err != nil {
		return err
	}
	if next.refit(m != s.m); m != s.m && !next.cameras[0].moved && next.Turned() {
		next.Unturn() // another cell altogether
	}
	*s = next
	return nil
}

// build makes the scenes, from the present ones where that saves work.
func (s *Stage) build() error {
	o := s.o
	o.Projection, o.Width, o.Height = s.turned, s.width, s.height
	scenes := make([]*figure.Scene, len(s.views))
	for i, view := range s.views {
		var err error
		switch {
		case i > 0 && view != figure.Dendrogram && s.views[i-1] != figure.Dendrogram:
			scenes[i], err = scenes[i-1].With(view, o)
		case i < len(s.scenes):
			scenes[i], err = s.scenes[i].With(view, o)
		default:
			scenes[i], err = figure.NewScene(s.m, view, o)
		}
		if err != nil {
			return err
		}
	}
	s.scenes = scenes
	return nil
}

func (s *Stage) camera(panel int) *camera {
	if s.views[panel] == figure.Dendrogram {
		return &s.cameras[1]
	}
	return &s.cameras[0]
}

// refit finds the camera that shows the whole cell, and uses it unless the user
// has moved to another. A new cell of about the old one's extent keeps that too.
func (s *Stage) refit(newCell bool) {
	fits := map[*camera]figure.Camera{}
	for i, scene := range s.scenes {
		if fit, c := scene.Fit(s.width, s.height), s.camera(i); fits[c].Scale == 0 || fit.Scale < fits[c].Scale {
			fits[c] = fit
		}
	}
	for i := range s.cameras {
		c := &s.cameras[i]
		fit, shown := fits[c]
		switch {
		case !shown && newCell:
			*c = camera{}
		case !shown:
		case c.moved && (!newCell || alike(fit, c.fit, 0.15)):
			c.Width, c.Height, c.fit = fit.Width, fit.Height, fit
		case !newCell && alike(fit, c.Camera, 0.025): // a change of legend must not make the cell jump
			c.fit = fit
		default:
			*c = camera{Camera: fit, fit: fit}
		}
	}
}

func alike(a, b figure.Camera, tolerance float64) bool {
	return a.Width == b.Width && a.Height == b.Height && math.Abs(b.Scale/a.Scale-1) < tolerance &&
		math.Abs(a.X-b.X)*a.Scale < tolerance*a.Width && math.Abs(a.Y-b.Y)*a.Scale < tolerance*a.Height
}

// Morphology returns the cell that is shown, or nil.
func (s *Stage) Morphology() *morph.Morphology { return s.m }

// Views returns the view of each panel.
func (s *Stage) Views() []figure.View { return s.views }

// Panels returns each view as it is now seen.
func (s *Stage) Panels() []figure.Panel {
	panels := make([]figure.Panel, len(s.scenes))
	for i, scene := range s.scenes {
		panels[i] = figure.Panel{Scene: scene, Camera: s.camera(i).Camera}
	}
	return panels
}

// PanelAt returns the panel under a pixel of the stage.
func (s *Stage) PanelAt(x, y float64) int {
	at := x / s.width
	if s.Stacked {
		at = y / s.height
	}
	return max(0, min(int(at), len(s.scenes)-1))
}

// local converts a pixel of the stage to one of a panel.
func (s *Stage) local(panel int, x, y float64) (float64, float64) {
	if s.Stacked {
		return x, y - float64(panel)*s.height
	}
	return x - float64(panel)*s.width, y
}

// Pick returns what is within reach of a pixel of the stage, or nil.
func (s *Stage) Pick(x, y, reach float64) *figure.Hit {
	if s.m == nil {
		return nil
	}
	panel := s.PanelAt(x, y)
	x, y = s.local(panel, x, y)
	if hit, ok := s.scenes[panel].Pick(s.camera(panel).Camera, x, y, reach); ok {
		return &hit
	}
	return nil
}

// At describes a location, or returns nil if it is not on the cell.
func (s *Stage) At(at morph.Location) *figure.Hit {
	if s.m == nil {
		return nil
	}
	if hit, ok := s.scenes[0].At(at); ok {
		return &hit
	}
	return nil
}

// Move pans and zooms a panel. The motion is in pixels of the stage.
func (s *Stage) Move(panel int, m Motion) {
	if panel < len(s.scenes) {
		m.X, m.Y = s.local(panel, m.X, m.Y)
		s.camera(panel).move(m)
	}
}

func (c *camera) move(m Motion) {
	scale := max(min(c.Scale, farthest*c.fit.Scale), min(c.Scale*m.Zoom, nearest*c.fit.Scale))
	c.Camera, c.moved = c.Pan(m.DX, m.DY).Zoom(scale/c.Scale, m.X, m.Y), true
}

// Nudge pans every panel, and zooms it about its middle.
func (s *Stage) Nudge(dx, dy, zoom float64) {
	for i := range s.scenes {
		if c := s.camera(i); i == s.first(c) {
			c.move(Motion{DX: dx, DY: dy, Zoom: zoom, X: s.width / 2, Y: s.height / 2})
		}
	}
}

// first returns the first panel that uses a camera, or −1.
func (s *Stage) first(c *camera) int {
	return slices.IndexFunc(s.views, func(v figure.View) bool { return (v == figure.Dendrogram) == (c == &s.cameras[1]) })
}

// Fit shows the whole cell.
func (s *Stage) Fit() {
	s.cameras = [2]camera{}
	s.refit(false)
}

// Reveal moves in on some cables and locations.
func (s *Stage) Reveal(cables []morph.Cable, locations []morph.Location) {
	for i, scene := range s.scenes {
		c := s.camera(i)
		c.Camera, c.moved = scene.Focus(s.width, s.height, cables, locations), true
	}
}

// Follow pans each panel, if it must, to bring a location into view.
func (s *Stage) Follow(at morph.Location) {
	const edge = 30
	for i, scene := range s.scenes {
		c := s.camera(i)
		if x, y := scene.Locate(c.Camera, at); c.moved && (x < edge || y < edge || x > s.width-edge || y > s.height-2*edge) {
			c.Camera = c.Pan(s.width/2-x, s.height/2-y)
		}
	}
}

// CanTurn reports whether any panel is a projection.
func (s *Stage) CanTurn() bool { return s.first(&s.cameras[0]) >= 0 }

// Projection returns the projection as the user has turned it.
func (s *Stage) Projection() figure.Projection { return s.turned }

// Turned reports whether the user has turned the cell.
func (s *Stage) Turned() bool { return s.turned != s.o.Projection }

// Turn turns the cell by angles in degrees, about the part of it that was nearest
// the middle of the view when the turn began.
func (s *Stage) Turn(yaw, pitch, roll float64) {
	c := &s.cameras[0]
	panel := s.first(c)
	if panel < 0 {
		return
	}
	if s.pivot == nil {
		hit, _ := s.scenes[panel].Pick(c.Camera, s.width/2, s.height/2, math.Inf(1))
		s.pivot = &hit.Location
	}
	x0, y0 := s.scenes[panel].Locate(c.Camera, *s.pivot)
	add := func(angle *float64, by float64) { *angle = math.Round(math.Remainder(*angle+by, 360)*10) / 10 }
	add(&s.turned.Yaw, yaw)
	add(&s.turned.Pitch, pitch)
	add(&s.turned.Roll, roll)
	if s.build() != nil || math.IsNaN(x0) {
		return
	}
	x1, y1 := s.scenes[panel].Locate(c.Camera, *s.pivot)
	c.Camera, c.moved = c.Pan(x0-x1, y0-y1), true
	s.refit(false)
}

// EndTurn lets the next turn choose its own pivot.
func (s *Stage) EndTurn() { s.pivot = nil }

// Unturn returns to the options' projection, and shows the whole cell.
func (s *Stage) Unturn() {
	s.turned = s.o.Projection
	if s.build() == nil {
		s.Fit()
	}
}

// Step returns the middle of the segment, or the branch, a number of ids on
// from a hit. From nil, it starts at the first. It returns nil for an empty cell.
func (s *Stage) Step(from *figure.Hit, by int, branches bool) *figure.Hit {
	if s.m == nil || s.m.NumSegments() == 0 {
		return nil
	}
	if from == nil {
		from, by = &figure.Hit{}, 0
	}
	if n := s.m.NumBranches(); branches {
		return s.At(morph.Location{Branch: (from.Location.Branch + by + n) % n, Pos: 0.5})
	}
	id := (from.Segment + by + s.m.NumSegments()) % s.m.NumSegments()
	hit := s.At(s.m.SegmentCable(id).Mid())
	hit.Segment, hit.Point = id, s.m.Segment(id).At(0.5) // it may have no length
	return hit
}

// Owner returns the cables of what a panel shows at a hit: its segment, branch or CV.
func (s *Stage) Owner(panel int, hit figure.Hit) []morph.Cable {
	switch view := s.views[panel]; {
	case view == figure.Segments:
		return []morph.Cable{s.m.SegmentCable(hit.Segment)}
	case view == figure.Branches || view == figure.Dendrogram && s.o.Values == nil:
		return []morph.Cable{{Branch: hit.Location.Branch, Dist: 1}}
	case view == figure.CVs && hit.CV != morph.None:
		return s.o.CVs.Cables(hit.CV)
	}
	return nil // the colours there are the point, and must not be covered
}
