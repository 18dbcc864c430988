// Package form describes a panel of the workbench as data: sections of fields,
// tables and buttons, each with the function that it calls. The page draws
// them, and tests drive them without a browser.
//
// A panel is described afresh for each render. Every ID must be unique on the
// page and stay the same from one render to the next.
package form

import (
	"cablescope/core/diag"
	"cablescope/internal/model/complete"
)

// A Section is a titled part of a panel that can be folded away.
type Section struct {
	ID, Title string
	Badge     string         // a count or short summary beside the title
	Folded    bool           // until the user opens it
	Wide      bool           // it needs a wider panel while it is open
	Body      func() []Block // called only while the section is open
}

// A Block is one of the types below.
type Block interface{ block() }

// Kind selects the control of a [Field].
type Kind int

// The kinds of field.
const (
	Text       Kind = iota
	Number          // right-aligned, with its unit
	Choice          // one of Options
	Switch          // "on" or ""
	Slider          // a number from Min to Max
	Expression      // one s-expression, with completion
	Code            // several lines
)

// A Field is one labelled control.
type Field struct {
	Kind              Kind
	ID, Label         string
	Unit, Hint        string
	Value             string
	Placeholder       string
	Options           []Option         // of a Choice
	Min, Max, Step    float64          // of a Slider
	Grammar           complete.Grammar // of an Expression
	Fault             error            // found in Value by a later check
	Warning           string           // why Value is doubtful
	Set               func(text string) error
	Action            *Button // a small button after the control
	ReadOnly          bool    // it can be selected and copied, though Set is nil
	Bare, Wide, Large bool    // the label is hidden; is above; the control is tall
}

// An Option is one entry of a choice. Neighbours with one Group stand together.
type Option struct{ Value, Label, Group string }

// Options makes an option of each name.
func Options(names ...string) []Option {
	options := make([]Option, len(names))
	for i, name := range names {
		options[i] = Option{Value: name, Label: name}
	}
	return options
}

// A Button calls Do. With a nil Do it is disabled.
type Button struct {
	ID, Label string
	Icon      string // a name from workbench-icons.css; with IconOnly, Label is its tooltip
	IconOnly  bool
	Primary   bool
	Toggle    bool // Pressed is meaningful
	Pressed   bool
	Do        func()
}

// Buttons is a row of buttons.
type Buttons []Button

// A Note is a paragraph. Without a Severity it is quiet help.
type Note struct {
	ID, Text string
	Severity diag.Severity
	Do       func() // makes the note a button
}

// Facts is a list of names and values.
type Facts []Fact

// A Fact is one line of [Facts].
type Fact struct{ Name, Value string }

// A Table shows one page of rows at a time, and has a button that saves them all.
type Table struct {
	ID, Caption string
	Columns     []Column
	Len         int
	Row         func(i int) Row
	PageSize    int           // 12 if zero
	CSV         func() []byte // the file to save, if it holds more than the rows do
	Unsaved     bool          // it has no button: it is a form, or another table saves it
}

// A Column heads a column of a [Table].
type Column struct {
	Title, Unit string
	Numeric     bool
	Unseen      bool   // the title is for screen readers alone
	Sort        func() // makes the title a button
	Sorted      string // "ascending" or "descending", if the rows are in its order
}

// A Row is one line of a [Table].
type Row struct {
	Cells  []Cell
	Marked bool
	Point  func(on bool) // the pointer or the focus came or left
}

// A Cell holds text, or else a field, a button or a picture.
type Cell struct {
	Text   string
	Exact  *float64 // the number that Text rounds
	SVG    string   // drawn by this program, never taken from a file
	Field  *Field
	Button *Button
}

// Texts makes a cell of each text.
func Texts(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// A Card is one item of a list, which opens to show its form.
type Card struct {
	ID, Title, Detail string
	Fault             error
	Warning           string
	Marked            bool
	Body              func() []Block
	Point             func(on bool)
	Remove            func()
}

// A Listing shows numbered lines of a file, and marks one.
type Listing struct {
	ID, Caption   string
	First, Marked int
	Lines         []string
}

// A Histogram shows counts in equal bins from Low to High.
type Histogram struct {
	Caption, Low, High string
	Counts             []int
}

// A Host is an empty element that other code, such as a plot, fills.
type Host struct{ ID, Class string }

// A Picture is a still figure, drawn by this program and never taken from a file.
type Picture struct{ ID, Label, SVG string }

// Progress is a bar that is Fraction full.
type Progress struct {
	Label    string
	Fraction float64
}

func (Field) block()     {}
func (Buttons) block()   {}
func (Note) block()      {}
func (Facts) block()     {}
func (Table) block()     {}
func (Card) block()      {}
func (Listing) block()   {}
func (Histogram) block() {}
func (Picture) block()   {}
func (Host) block()      {}
func (Progress) block()  {}
