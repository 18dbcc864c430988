// Package ui holds the Vugu components that draw a [form.Screen].
//
// The components keep no state of their own. Every text reaches the page
// through vg-content or an attribute, and so is never read as markup.
package ui

//go:generate go tool vugugen -s -skip-go-mod -skip-main .
//go:generate gofmt -w 0_components_gen.go

import (
	"slices"
	"strconv"
	"strings"

	"github.com/vugu/vugu"

	"cablescope/internal/model/complete"
	"cablescope/internal/ui/form"
)

// Page is the root component. It is drawn in parts, since the browser takes long to optimise a long Build.
type Page struct {
	Screen form.Screen
	Manual string // the manual's address, if there is one

	// Values holds, after each build, what every control must show, by ID.
	// Vugu cannot set a long value, so its caller does.
	Values map[string]Value
	// Caret, if not nil, is where a completion has left off.
	Caret *Caret

	state *form.State
	names func() complete.Names
	menu  completions
}

// A Value is the content of a control.
type Value struct {
	Text   string
	Switch bool
}

// A Caret is a place in a field, in UTF-16 code units.
type Caret struct {
	ID     string
	Offset int
}

// NewPage returns a page whose forms remember their state in state, and
// whose expressions complete to the labels that names returns.
func NewPage(state *form.State, names func() complete.Names) *Page {
	return &Page{state: state, names: names, Values: map[string]Value{}}
}

// Compute starts a build.
func (c *Page) Compute() { clear(c.Values) }

// shared is embedded in each component that needs more than its own block.
type shared struct {
	page  *Page
	state *form.State
	menu  *completions
}

func (s *shared) wire(page *Page) { *s = shared{page, page.state, &page.menu} }

// Wire connects a component to the page. Give it to [vugu.BuildEnv.SetWireFunc].
func (c *Page) Wire(component vugu.Builder) {
	if s, ok := component.(interface{ wire(*Page) }); ok {
		s.wire(c)
	}
}

func (c *Page) pressBackdrop(event vugu.DOMEvent) {
	if event.PropString("target", "className") == "backdrop" && c.Screen.Dialog != nil {
		c.Screen.Dialog.Close.Do()
	}
}

// classes joins the names that are not empty.
func classes(names ...string) string {
	return strings.Join(slices.DeleteFunc(names, func(name string) bool { return name == "" }), " ")
}

func when(condition bool, name string) string {
	if condition {
		return name
	}
	return ""
}

// word spells out a boolean for ARIA; Vugu would drop a false attribute.
func word(b bool) string { return strconv.FormatBool(b) }

// optional leaves an attribute out if it is empty.
func optional(value string) any {
	if value == "" {
		return nil
	}
	return value
}

func point(at func(on bool), on bool) {
	if at != nil {
		at(on)
	}
}

func message(err error) string {
	if err == nil {
		return ""
	}
	return form.Reword(err.Error())
}
