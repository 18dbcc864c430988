package workbench

import (
	"context"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/ui/works"
	"cablescope/internal/worker/service"
)

// A Host is what a [Bench] needs from its surroundings.
type Host struct {
	Browser
	Storage
	Cell   CellFigure
	Worker service.Backend
	// Runner simulates, so that Worker stays free to answer edits. It shares Worker's files.
	Runner service.Backend
}

// A Browser performs what only a page can.
type Browser interface {
	// Post runs f soon, followed by Update. Only it may be called from another goroutine.
	Post(f func())
	// Plot returns the plot that fills the element with an ID.
	Plot(id string) PlotFigure
	// Fork returns one more worker with the same files, and a function that frees it.
	Fork() (worker service.Backend, release func())
	Cores() int
	Pick(folder bool)
	Focus(id string) // once the next render is done
	Download(name, mime string, data []byte) error
	// Rasterise calls done, on another goroutine, with a PNG image that has so many pixels for each of the SVG.
	Rasterise(svg string, scale float64, done func([]byte, error))
	Copy(text string, done func(error))
	Address() string
	// Fetch gets src or, if name is not empty, the file at that path from it. Only a
	// trusted src is sent cookies and a referrer. It blocks.
	Fetch(ctx context.Context, src, name string, trusted bool) ([]byte, error)
	// OfflinePage returns the workbench as one file that opens a link's fragment. It blocks.
	OfflinePage(link string) ([]byte, error)
	ToggleTheme()
}

// Storage keeps works between visits.
type Storage interface {
	works.Storage
	works.FirstVersion
	// Hold makes a work this tab's, in place of any other, and reports false if another tab holds it. It blocks.
	Hold(id string) bool

	// These notes are written at once, and so outlast a page that hangs.

	TabWork() string // the ID last given to SetTabWork in this tab, or ""
	SetTabWork(id string)
	Evaluating(id string) bool
	SetEvaluating(id string, on bool)
}

// A Figure can be saved.
type Figure interface {
	SVG() (string, error)
	PNG(done func([]byte, error))
}

// A CellFigure is the interactive drawing of the cell.
type CellFigure interface {
	Figure
	Show(*morph.Morphology, figure.Options)
	Projection() figure.Projection // as the user has turned it
	SetValues([]float64)
	Highlight([]morph.Cable, []morph.Location)
	Reveal([]morph.Cable, []morph.Location)
}

// A PlotFigure is an interactive plot.
type PlotFigure interface {
	Figure
	Show(...figure.Plot)
	ShowHeatMap(figure.HeatMap)
	SetCursor(x float64)
	Highlight(plot, series int)
}
