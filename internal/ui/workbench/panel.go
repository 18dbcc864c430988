package workbench

import (
	"cablescope/core/figure"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// A Panel is one tab of the page.
type Panel struct {
	ID, Title string
	Icon      string // stands in for the title, if it is set
	View      string // that the figure changes to; "" keeps it
	Content

	Markers         bool // the figure marks clamps, synapses and probes
	Catalogue       bool // it needs the list of mechanisms
	FollowsPointer  bool // it marks the items that are under the pointer on the cell
	TakesRecordings bool // it stays open when a recording is dropped
}

// ShapeView is the view of segments, branches or both, whichever was chosen last.
const ShapeView = "shape"

// Content is what a panel shows. It may also be an [Asker], a [Chooser], a [Marker],
// a [Locator], a [ShapeKeeper] or a [WorkKeeper].
type Content interface {
	// Sections is called for each render of the open panel, once there is a document.
	Sections() []form.Section
}

// An Asker puts questions about the cell's shape to the worker, while its panel is open.
type Asker interface{ Ask(shape ops.DocRequest) }

// A Marker has markers of its own for the figure, or nil for the model's.
type Marker interface{ Markers() []figure.Marker }

// A Chooser has a part of the cell chosen by a click, which stays highlighted while nothing else is pointed at.
type Chooser interface {
	Choose(*figure.Hit) // nil for a click beside the cell
	Chosen() ops.Place
}

// A ShapeKeeper holds something that is true of one shape only.
type ShapeKeeper interface{ ForgetShape() }

// A WorkKeeper holds something that ends when another model is opened.
type WorkKeeper interface{ ForgetWork() }

// tell calls a method of every panel that has it.
func tell[T any](panels []Panel, method func(T)) {
	for _, p := range panels {
		if content, ok := p.Content.(T); ok {
			method(content)
		}
	}
}
