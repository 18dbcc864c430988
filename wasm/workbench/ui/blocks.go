package ui

import (
	"fmt"
	"slices"

	"github.com/vugu/vugu"

	"cablescope/internal/base/numeral"
	"cablescope/internal/ui/form"
)

// Bar draws the title, the menus and the Run button.
type Bar struct {
	Of     *form.Screen
	Manual string
}

// Stage draws what surrounds the figure of the cell.
type Stage struct{ Of *form.Screen }

// Traces draws what surrounds the plots.
type Traces struct{ Of *form.Screen }

// Menu draws a [form.Menu].
type Menu struct{ Of form.Menu }

// Dialog draws a [form.Dialog].
type Dialog struct{ Of *form.Dialog }

// Blocks draws blocks, one under another.
type Blocks struct{ Of []form.Block }

// Buttons draws a [form.Buttons].
type Buttons struct{ Of form.Buttons }

// Facts draws a [form.Facts].
type Facts struct{ Of form.Facts }

// Host draws a [form.Host].
type Host struct{ Of form.Host }

// Listing draws a [form.Listing].
type Listing struct{ Of form.Listing }

// Note draws a [form.Note].
type Note struct{ Of form.Note }

// Notice draws a [form.Notice].
type Notice struct{ Of form.Notice }

// Picture draws a [form.Picture].
type Picture struct{ Of form.Picture }

// Progress draws a [form.Progress].
type Progress struct{ Of form.Progress }

// Tiles draws a [form.Tiles].
type Tiles struct{ Of form.Tiles }

// Tile draws a [form.Tile].
type Tile struct{ Of form.Tile }

// Entry draws a [form.Entry].
type Entry struct{ Of form.Entry }

func component(block form.Block) vugu.Builder {
	switch b := block.(type) {
	case form.Field:
		return &Field{Of: b}
	case form.Buttons:
		return &Buttons{b}
	case form.Note:
		if b.Severity != "" {
			b.Text = form.Reword(b.Text)
		}
		return &Note{b}
	case form.Facts:
		return &Facts{b}
	case form.Table:
		return &Table{Of: b}
	case form.Card:
		return &Card{Of: b}
	case form.Listing:
		return &Listing{b}
	case form.Histogram:
		return &Histogram{b}
	case form.Host:
		return &Host{b}
	case form.Picture:
		return &Picture{b}
	case form.Progress:
		return &Progress{b}
	case form.Entry:
		return &Entry{b}
	case form.Tiles:
		return &Tiles{b}
	}
	return nil
}

// Button draws a [form.Button].
type Button struct {
	Of    form.Button
	Class string
}

func (c *Button) class() string {
	return classes(c.Class, when(c.Of.Primary, "primary"), when(c.Of.Icon != "", "icon icon-"+c.Of.Icon), when(c.Of.IconOnly, "icon-only"))
}

func (c *Button) text() string { return when(!c.Of.IconOnly, c.Of.Label) }
func (c *Button) tooltip() any { return optional(when(c.Of.IconOnly, c.Of.Label)) }
func (c *Button) pressed() any { return optional(when(c.Of.Toggle, word(c.Of.Pressed))) }

func (c *Button) press() {
	if c.Of.Do != nil {
		c.Of.Do()
	}
}

// Section draws a [form.Section].
type Section struct {
	shared
	Of form.Section
}

func (c *Section) open() bool { return c.state.IsOpen(c.Of) }

// Card draws a [form.Card].
type Card struct {
	shared
	Of form.Card
}

func (c *Card) open() bool { return c.state.Card() == c.Of.ID }
func (c *Card) toggle()    { c.state.OpenCard(when(!c.open(), c.Of.ID)) }

func (c *Card) remove() form.Button {
	return form.Button{ID: c.Of.ID + "-remove", Label: "Remove " + c.Of.Title, Icon: "close", IconOnly: true, Do: func() {
		// The cards below move up and take over these IDs.
		c.state.OpenCard("")
		c.state.Discard()
		point(c.Of.Point, false)
		c.Of.Remove()
	}}
}

// Table draws one page of a [form.Table].
type Table struct {
	shared
	Of    form.Table
	first int
	rows  []form.Row
}

// Compute describes the rows on show.
func (c *Table) Compute() {
	first, end := c.state.Page(c.Of)
	c.first, c.rows = first, nil
	for i := first; i < end; i++ {
		c.rows = append(c.rows, c.Of.Row(i))
	}
}

// faults lists the faults of the table's fields, which have no room for them.
func (c *Table) faults() (faults []string) {
	for _, row := range c.rows {
		for _, cell := range row.Cells {
			if cell.Field == nil {
				continue
			}
			if _, err := c.state.Shown(*cell.Field); err != nil {
				faults = append(faults, cell.Field.Label+": "+err.Error())
			}
		}
	}
	return faults
}

func (c *Table) paged() bool { return len(c.rows) < c.Of.Len }

func (c *Table) save() form.Button {
	return form.Button{ID: c.Of.ID + "-csv", Label: "Save as CSV", Do: func() { c.page.Screen.SaveTable(c.Of) }}
}

func (c *Table) position() string {
	return fmt.Sprintf("%s–%s of %s", numeral.Fixed(float64(c.first+1), 0), numeral.Fixed(float64(c.first+len(c.rows)), 0), numeral.Fixed(float64(c.Of.Len), 0))
}

func (c *Table) pager() form.Buttons {
	if !c.paged() {
		return nil
	}
	turn := func(name, label string, row int, possible bool) form.Button {
		button := form.Button{ID: c.Of.ID + "-" + name, Label: label, Icon: name, IconOnly: true}
		if possible {
			button.Do = func() { c.state.ShowRow(c.Of.ID, row) }
		}
		return button
	}
	end := c.first + len(c.rows)
	return form.Buttons{
		turn("first", "First page", 0, c.first > 0),
		turn("previous", "Previous page", c.first-1, c.first > 0),
		turn("next", "Next page", end, end < c.Of.Len),
		turn("last", "Last page", c.Of.Len-1, end < c.Of.Len),
	}
}

// Histogram draws a [form.Histogram].
type Histogram struct{ Of form.Histogram }

func (c *Histogram) height(count int) string {
	if count == 0 {
		return "height:0"
	}
	return fmt.Sprintf("height:max(1px,%.1f%%)", 100*float64(count)/float64(slices.Max(c.Of.Counts)))
}
