package ui

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/vugu/vugu"

	"cablescope/core/diag"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model/complete"
	"cablescope/internal/ui/form"
)

// Field draws a control with its label, unit, and hint or fault.
type Field struct {
	shared
	Of form.Field
}

func (c *Field) class() string {
	return classes("field", when(c.Of.Bare, "bare"), when(c.Of.Wide || c.Of.Kind == form.Code, "stacked"), when(c.Of.Kind == form.Switch, "switch"))
}

func (c *Field) hasUnit() bool { return c.Of.Kind == form.Number || c.Of.Unit != "" }

func (c *Field) fault() error {
	_, err := c.state.Shown(c.Of)
	return err
}

func (c *Field) note() string {
	faults := diag.From(c.fault())
	if len(faults) == 0 {
		return cmp.Or(c.Of.Warning, c.Of.Hint)
	}
	d := faults[0]
	switch d.Message = form.Reword(d.Message); {
	case c.Of.Kind == form.Code && d.Line > 0:
		return fmt.Sprintf("Line %d: %s", d.Line, d.Message)
	case c.Of.Kind == form.Expression && d.Column > 1:
		return fmt.Sprintf("Column %d: %s", d.Column, d.Message)
	default:
		return d.Message
	}
}

// Control draws only the control of a field.
type Control struct {
	shared
	Of    form.Field
	Alone bool // no Field is around it to label it
}

// Build chooses the component for the field's kind.
func (c *Control) Build(*vugu.BuildIn) *vugu.BuildOut {
	base := control{shared: c.shared, Of: c.Of, alone: c.Alone}
	base.text, base.fault = c.state.Shown(c.Of)
	c.page.Values[c.Of.ID] = Value{base.text, c.Of.Kind == form.Switch}
	var inner vugu.Builder
	switch c.Of.Kind {
	case form.Choice:
		inner = &Choice{base}
	case form.Expression:
		inner = &Expression{base}
	case form.Code:
		inner = &Code{control: base}
	default:
		inner = &Input{base}
	}
	return &vugu.BuildOut{Out: []*vugu.VGNode{{Component: inner}}, Components: []vugu.Builder{inner}}
}

// control is what the kinds of control have in common.
type control struct {
	shared
	Of    form.Field
	alone bool
	text  string
	fault error
}

func (c *control) input(event vugu.DOMEvent) {
	text := event.PropString("target", "value")
	if c.Of.Kind == form.Switch {
		text = when(event.PropBool("target", "checked"), "on")
	}
	c.state.Enter(c.Of, text)
}

func (c *control) attributes() vugu.VGAttributeLister {
	var list []vugu.VGAttribute
	add := func(pairs ...string) {
		for i := 0; i < len(pairs); i += 2 {
			if pairs[i+1] != "" {
				list = append(list, vugu.VGAttribute{Key: pairs[i], Val: pairs[i+1]})
			}
		}
	}
	add("aria-invalid", when(c.fault != nil, "true"), "readonly", when(c.Of.ReadOnly, "readonly"), "disabled", when(c.Of.Set == nil && !c.Of.ReadOnly, "disabled"))
	if c.alone {
		add("aria-label", c.Of.Label, "title", c.Of.Label)
	} else {
		add("aria-describedby", classes(when(c.Of.Unit != "", c.Of.ID+"-unit"), c.Of.ID+"-note"))
	}
	switch c.Of.Kind {
	case form.Choice:
	case form.Switch:
		add("type", "checkbox", "role", "switch")
	case form.Slider:
		add("type", "range", "min", numeral.Plain(c.Of.Min), "max", numeral.Plain(c.Of.Max), "step", numeral.Plain(c.Of.Step))
	default:
		add("class", when(c.Of.Kind == form.Number, "number"), "placeholder", c.Of.Placeholder,
			"autocomplete", "off", "autocapitalize", "off", "spellcheck", "false")
	}
	return vugu.VGAttributeListerFunc(func() []vugu.VGAttribute { return list })
}

// Input draws a text, a number, a switch or a slider.
type Input struct{ control }

// Choice draws a drop-down list.
type Choice struct{ control }

// ungrouped returns the options outside any group. A value that is none of
// the options is added, so that the list never shows something else instead.
func (c *Choice) ungrouped() (options []form.Option) {
	known := false
	for _, option := range c.Of.Options {
		known = known || option.Value == c.text
		if option.Group == "" {
			options = append(options, option)
		}
	}
	if !known {
		options = append(form.Options(c.text), options...)
	}
	return options
}

func (c *Choice) groups() (groups [][]form.Option) {
	for _, option := range c.Of.Options {
		switch last := len(groups) - 1; {
		case option.Group == "":
		case last >= 0 && groups[last][0].Group == option.Group:
			groups[last] = append(groups[last], option)
		default:
			groups = append(groups, []form.Option{option})
		}
	}
	return groups
}

// Code draws an editor with line numbers, and marks the line of a fault. The
// text area is as large as its text, and scrolls together with the numbers.
type Code struct {
	control
	rows, columns int
}

// Longer texts scroll inside the text area, without numbers.
const maxRows, maxColumns = 5000, 400

// Compute measures the text.
func (c *Code) Compute() {
	c.rows, c.columns = strings.Count(c.text, "\n")+1, 1
	if c.rows > maxRows {
		c.rows = 16
		return
	}
	for line := range strings.Lines(c.text) {
		c.columns = max(c.columns, min(len(line)+3*strings.Count(line, "\t")+2, maxColumns))
	}
}

func (c *Code) gutter() string {
	var numbers []byte
	for line := 1; line <= c.rows && c.columns > 1; line++ {
		numbers = append(strconv.AppendInt(numbers, int64(line), 10), '\n')
	}
	return string(numbers)
}

func (c *Code) faultStyle() any {
	if faults := diag.From(c.fault); len(faults) > 0 && faults[0].Line > 0 {
		return fmt.Sprintf("--fault-line:%d", faults[0].Line)
	}
	return nil
}

// completions is the list under the expression that is being typed.
type completions struct {
	field    string
	items    []complete.Suggestion
	selected int
}

func (m *completions) close() { *m = completions{} }

// Expression draws a line of text with a list of completions.
type Expression struct{ control }

func (c *Expression) offered() []complete.Suggestion {
	if c.menu.field != c.Of.ID || len(c.menu.items) == 0 {
		return nil
	}
	return c.menu.items
}

func (c *Expression) optionID(i int) string { return fmt.Sprintf("%s-option-%d", c.Of.ID, i) }

func (c *Expression) active() any {
	return optional(when(c.offered() != nil, c.optionID(c.menu.selected)))
}

func (c *Expression) suggest(event vugu.DOMEvent) {
	text := event.PropString("target", "value")
	units := utf16.Encode([]rune(text))
	caret := len(string(utf16.Decode(units[:min(len(units), int(event.PropFloat64("target", "selectionStart")))])))
	*c.menu = completions{field: c.Of.ID, items: complete.At(c.Of.Grammar, c.page.names(), text, min(caret, len(text)))}
}

func (c *Expression) key(event vugu.DOMEvent) {
	count := len(c.offered())
	switch key := event.PropString("key"); {
	case count == 0 && key == "ArrowDown":
		c.suggest(event)
	case count == 0:
		return
	case key == "ArrowDown":
		c.menu.selected = (c.menu.selected + 1) % count
	case key == "ArrowUp":
		c.menu.selected = (c.menu.selected + count - 1) % count
	case key == "Enter" && !event.PropBool("ctrlKey") && !event.PropBool("metaKey"):
		c.accept(c.menu.selected)
	case key == "Escape":
		c.menu.close()
	default:
		if key == "ArrowLeft" || key == "ArrowRight" || key == "Home" || key == "End" {
			c.menu.close() // the list was for the caret's old place
		}
		return
	}
	event.PreventDefault()
	event.StopPropagation()
}

func (c *Expression) accept(i int) {
	if i >= len(c.offered()) {
		return
	}
	chosen := c.menu.items[i]
	c.menu.close()
	c.state.Enter(c.Of, chosen.Text)
	c.page.Caret = &Caret{c.Of.ID, len(utf16.Encode([]rune(chosen.Text[:chosen.Caret])))}
}
