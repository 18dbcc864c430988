package form

import "cablescope/core/diag"

// A Screen is the whole page, apart from the figure and the plot.
type Screen struct {
	Title string
	Menus []Menu
	Tools Buttons
	Run   Button

	Views         Buttons
	Plane, Colour Field
	Summary       []string // counts and sizes of the cell
	Busy          string   // what the worker is doing, if the user is waiting for it
	GiveUp        Buttons  // to stop waiting, if that can be done
	Prompt        *Notice  // what a click on the cell will do
	Notices       []Notice
	Dropping      bool // files are being dragged over the page

	Status    string // of the last run
	Warning   *Note  // about the model
	Progress  *Progress
	Player    *Player
	Plots     int // how many are stacked under the cell
	PlotTools Buttons
	Expanded  bool // the plots have the whole window

	Tabs     Buttons
	Sections []Section
	Wide     bool // the panel needs room for a table or for code

	Dialog *Dialog

	SaveTable func(Table) // what the CSV button under each table does
}

// A Menu is a button that unfolds others.
type Menu struct {
	Button
	Items Buttons // nil while it is closed
	Tiles []Tile  // below the items
}

// A Notice is a message under the figure.
type Notice struct {
	Severity diag.Severity
	Lines    []string
	Actions  Buttons
}

// A Player steps through a recording of the whole cell.
type Player struct {
	Play  Button
	Frame Field
	Time  string
}

// A Dialog covers the page until it is closed.
type Dialog struct {
	Title  string
	Blocks []Block
	Close  Button
	Wide   bool // it takes the whole window
}

// Tiles is a grid of things to choose from, under a heading.
type Tiles struct {
	Heading string
	Items   []Tile
}

// A Tile is a button with a picture and a caption.
type Tile struct {
	ID, Title, Caption, Badge string
	SVG                       string // drawn by this program, never taken from a file
	Do                        func()
}

// An Entry is a tile on a line of its own, with what can be done to it.
type Entry struct {
	Tile
	Field   *Field
	Actions Buttons
}

func (Tiles) block() {}
func (Entry) block() {}
