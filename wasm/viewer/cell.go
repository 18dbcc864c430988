//go:build js && wasm

package viewer

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/hack-pad/safejs"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/ui/viewer"
	"cablescope/wasm/dom"
)

// CellConfig is how a [Cell] behaves. Any function may be nil. They are called
// from the browser's events, so they must not block.
type CellConfig struct {
	Embedded bool              // leave plain scrolling to the page
	OnPoint  func(*figure.Hit) // the pointer is over a place, or with nil has left the cell
	OnSelect func(*figure.Hit) // a place was clicked, or with nil the background
	OnError  func(error)       // what was to be shown could not be; the last figure stays
}

// A Cell is an interactive figure of a cell. It follows the page's theme and its
// element's size, whatever the options say.
type Cell struct {
	widget
	config CellConfig
	stage  viewer.Stage
	panes  []*pane
	tools  struct{ turn, unturn dom.Value }

	m       *morph.Morphology
	options figure.Options
	stale   bool // the stage has yet to be given them

	cables    []morph.Cable // the highlight
	locations []morph.Location
	selected  *morph.Location
	pointed   *figure.Hit

	dirty       layers
	hurried     bool       // more frames are coming, so a heavy cell is drawn coarsely
	turn        [3]float64 // yaw, pitch and roll not yet applied
	reveal      func()
	settleTimer *time.Timer

	turnMode, turning bool // a plain drag turns the cell; the present drag does
	dragPanel         int
}

// layers is a set of the things that a pane draws.
type layers int

const (
	cellLayer layers = 1 << iota
	highlightLayer
	pointerLayer
	allLayers = cellLayer | highlightLayer | pointerLayer
)

// NewCell returns a figure that shows nothing yet.
func NewCell(config CellConfig) *Cell {
	c := &Cell{config: config}
	c.init("viewer-cell", cellHelp, config.Embedded, c.invalidate, c.frame)
	c.readout.Get("classList").Call("add", "viewer-line")
	c.addTools()
	c.listenToUser()
	return c
}

// ReadOutBefore moves the read-out, which otherwise hangs below the figure, to just before an element.
func (c *Cell) ReadOutBefore(next safejs.Value) { dom.Wrap(next).Call("before", c.readout) }

func (c *Cell) invalidate() {
	c.stale = true
	c.redraw(allLayers)
}

func (c *Cell) redraw(l layers) {
	c.dirty |= l
	c.schedule()
}

// Show sets what is drawn; a nil cell clears it. The camera stays where the user
// left it, unless the cell's extent or the options' projection changes.
func (c *Cell) Show(m *morph.Morphology, o figure.Options) {
	if m != c.m && c.m != nil {
		c.pointed, c.selected = nil, nil
	}
	c.m, c.options = m, o
	c.invalidate()
}

// SetValues replaces the values of the field that is shown, as one frame of a film.
func (c *Cell) SetValues(values []float64) {
	if c.options.Values == nil {
		return
	}
	field := *c.options.Values
	field.Values = values
	c.options.Values = &field
	c.hurry()
	c.invalidate()
}

// Highlight marks cables and locations, in place of the last ones.
func (c *Cell) Highlight(cables []morph.Cable, locations []morph.Location) {
	if len(cables)+len(locations)+len(c.cables)+len(c.locations) > 0 {
		c.cables, c.locations = cables, locations
		c.redraw(highlightLayer)
	}
}

// Select marks a location as selected, or with nil none. It does not call OnSelect.
func (c *Cell) Select(at *morph.Location) {
	c.selected = nil
	if at != nil {
		c.selected = new(*at)
	}
	c.redraw(pointerLayer)
}

// Reveal moves in on cables and locations.
func (c *Cell) Reveal(cables []morph.Cable, locations []morph.Location) {
	c.reveal = func() { c.stage.Reveal(cables, locations) }
	c.redraw(allLayers)
}

// Fit shows the whole cell.
func (c *Cell) Fit() {
	c.reveal = c.stage.Fit
	c.redraw(allLayers)
}

// SVG returns what is in view as a document that stands alone.
func (c *Cell) SVG() (string, error) {
	if err := c.update(); err != nil {
		return "", err
	}
	if c.stage.Morphology() == nil {
		return "", errors.New("there is no figure to save yet")
	}
	return figure.Compose(c.stage.Panels()...), nil
}

// Projection returns the projection as the user has turned it.
func (c *Cell) Projection() figure.Projection { return c.stage.Projection() }

// PNG calls done, on another goroutine, with what is in view as an image.
func (c *Cell) PNG(done func([]byte, error)) {
	svg, err := c.SVG()
	rasterise(svg, err, done)
}

// update brings the stage up to date with what was asked for since the last frame.
func (c *Cell) update() (err error) {
	if c.stale && c.m == nil {
		c.stage = viewer.Stage{}
	} else if c.stale {
		o := c.options
		o.Theme = c.theme
		width, height := c.size()
		err = c.stage.Show(c.m, o, width, height)
	}
	if c.turn != [3]float64{} {
		c.stage.Turn(c.turn[0], c.turn[1], c.turn[2])
	}
	if c.reveal != nil {
		c.reveal()
	}
	c.stale, c.turn, c.reveal = false, [3]float64{}, nil
	return err
}

// hurry trades detail for speed until things have been still for a moment.
func (c *Cell) hurry() {
	c.hurried = true
	after(&c.settleTimer, 160*time.Millisecond, func() {
		c.hurried = false
		if !c.gesture.Active() {
			c.stage.EndTurn()
		}
		c.schedule()
	})
}

func (c *Cell) frame() {
	if err := c.update(); err != nil && c.config.OnError != nil {
		defer c.config.OnError(err)
	}
	panels := c.stage.Panels()
	c.arrange(len(panels))
	shown := c.pointed
	if shown != nil && c.stage.Morphology() != c.m {
		shown = nil // it is a place on the figure that stayed after an error
	}
	var marks []morph.Location
	if c.selected != nil {
		if marks = append(marks, *c.selected); shown == nil {
			shown = c.stage.At(*c.selected)
		}
	}
	for i, panel := range panels {
		p, dirty := c.panes[i], c.dirty
		if p.show(panel, dirty&cellLayer != 0, c.hurried) {
			dirty = allLayers
		}
		if dirty&highlightLayer != 0 {
			p.highlight.Set("innerHTML", panel.Scene.Highlight(p.drawn, c.cables, c.locations))
		}
		if dirty&pointerLayer != 0 {
			p.hover.Set("innerHTML", c.hoverMarkup(i, panel.Scene, p.drawn))
			p.selection.Set("innerHTML", panel.Scene.Highlight(p.drawn, nil, marks))
		}
	}
	if c.dirty&pointerLayer != 0 {
		c.describe(shown)
	}
	if c.dirty&cellLayer != 0 {
		c.label()
	}
	c.dirty = 0
}

func (c *Cell) hoverMarkup(panel int, scene *figure.Scene, camera figure.Camera) string {
	if c.pointed == nil || c.stage.Morphology() != c.m {
		return ""
	}
	return scene.Highlight(camera, c.stage.Owner(panel, *c.pointed), []morph.Location{c.pointed.Location})
}

func (c *Cell) describe(hit *figure.Hit) {
	if hit == nil {
		c.showRows(nil)
		return
	}
	c.showRows(c.stage.Describe(*hit))
}

// arrange keeps a pane for each panel.
func (c *Cell) arrange(n int) {
	for len(c.panes) > n {
		c.panes[len(c.panes)-1].element.Call("remove")
		c.panes = c.panes[:len(c.panes)-1]
	}
	for len(c.panes) < n {
		c.panes = append(c.panes, newPane(c.surface))
	}
}

// label tells assistive technology, and the style sheet, what is shown.
func (c *Cell) label() {
	m := c.stage.Morphology()
	if m == nil {
		c.root.Call("removeAttribute", "data-segments")
		attributes(c.surface, "aria-label", "Empty figure")
		return
	}
	text := fmt.Sprintf("Cell of %d segments in %d branches", m.NumSegments(), m.NumBranches())
	if c.options.Title != "" {
		text = c.options.Title + ". " + text
	}
	attributes(c.surface, "aria-label", text)
	attributes(c.root, "data-segments", strconv.Itoa(m.NumSegments()))
	for i, view := range c.stage.Views() {
		attributes(c.panes[i].element, "data-view", string(view))
	}
	c.surface.Get("classList").Call("toggle", "viewer-stacked", c.stage.Stacked)
	c.tools.turn.Set("hidden", !c.stage.CanTurn())
	c.tools.unturn.Set("hidden", !c.stage.CanTurn() || !c.stage.Turned())
}
