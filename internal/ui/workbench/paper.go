package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
	"cablescope/internal/draw"
	"cablescope/internal/ui/form"
)

// A paper is the choices for a figure that is to be printed. They last from one cell to the next.
type paper struct {
	width, height, lineWeight *float64 // mm, mm and pt; nil suits the cell
	dpi                       float64
	hidden                    map[int]bool   // by tag
	colours                   map[int]string // by tag, as typed
	dark, ids, noLegend       bool

	// The figure that the dialog was opened on, and its drawing in a style.
	cell    *morph.Morphology
	options figure.Options
	tags    []figure.TagColor
	drawn   *draw.Style
	svg     string
	fault   error
}

func (s *Saver) showPaper() {
	p := &s.paper
	if p.dpi == 0 {
		*p = paper{width: new(85.0), dpi: draw.DefaultDPI, hidden: map[int]bool{}, colours: map[int]string{}}
	}
	p.cell, p.options, p.drawn = s.cell.Morphology, s.stage.drawnOptions, nil
	p.options.Projection = s.host.Cell.Projection()
	if len(p.options.Views) > 1 {
		p.options.Views = p.options.Views[:1] // a column has room for one
	}
	if film := s.stage.traces.shownFilm(); film != nil {
		p.options.Values = new(*film.Field)
		p.options.Values.Values = film.Values(s.stage.traces.frame(film))
	}
	if scene, err := figure.NewScene(p.cell, figure.Segments, figure.Options{}); err == nil {
		p.tags = scene.TagColors()
	}
	s.shell.showDialog("save", "dialog", s.paperDialog)
}

func (p *paper) style() (style draw.Style) {
	pixels := func(length *float64, perInch float64) float64 {
		if length == nil {
			return 0
		}
		return *length / perInch * draw.PixelsPerInch
	}
	style = draw.Style{Width: pixels(p.width, 25.4), Height: pixels(p.height, 25.4), LineWeight: pixels(p.lineWeight, 72), HideIDs: !p.ids, HideLegend: p.noLegend}
	for _, t := range p.tags {
		if !p.hidden[t.Tag] {
			style.Tags += fmt.Sprint(t.Tag, " ")
		}
		if colour := p.colours[t.Tag]; colour != "" {
			style.Colors += fmt.Sprintf("%d=%s ", t.Tag, colour)
		}
	}
	return style
}

// draw brings the drawing up to date with the choices.
func (p *paper) draw() {
	style, theme := p.style(), figure.Light
	if p.dark {
		theme = figure.Dark
	}
	if p.drawn != nil && *p.drawn == style && p.options.Theme == theme {
		return
	}
	p.drawn, p.options.Theme, p.svg = &style, theme, ""
	if p.fault = style.Apply(&p.options, p.cell); style.Tags == "" {
		p.fault = errors.New("at least one tag must be shown")
	} else if p.fault == nil {
		p.svg, p.fault = figure.Cell(p.cell, p.options)
	}
}

// size describes the drawing as it will be printed.
func (p *paper) size() string {
	_, head, _ := strings.Cut(p.svg, " width=")
	var width, height float64
	if _, err := fmt.Sscanf(head[:min(len(head), 60)], `"%g" height="%g"`, &width, &height); err != nil {
		return ""
	}
	width, height = width/draw.PixelsPerInch, height/draw.PixelsPerInch
	return fmt.Sprintf("%.0f × %.0f mm. As PNG, %s × %s pixels.", 25.4*width, 25.4*height, numeral.Fixed(math.Round(p.dpi*width), 0), numeral.Fixed(math.Round(p.dpi*height), 0))
}

func (s *Saver) paperDialog() form.Dialog {
	p := &s.paper
	p.draw()
	length := func(id, label, unit, placeholder string, at **float64, low, high float64) form.Field {
		return form.OptionalField("paper-"+id, label, unit, *at, placeholder, func(x *float64) { *at = x }, form.Between(low, high))
	}
	blocks := []form.Block{
		form.Picture{ID: "paper-preview", Label: "The figure as it will be saved", SVG: p.svg},
		length("width", "Width", "mm", "to suit", &p.width, 20, 2000),
		length("height", "Height", "mm", "cropped", &p.height, 20, 2000),
		form.NumberField("paper-dpi", "Resolution of a PNG", "dpi", p.dpi, func(x float64) { p.dpi = x }, form.Between(30, 2400)),
		length("weight", "Thinnest line", "pt", "to suit", &p.lineWeight, 0.05, 20),
		form.SwitchField("paper-legend", "Legend", !p.noLegend, func(on bool) { p.noLegend = !on }),
		form.SwitchField("paper-ids", "Ids, where there is room", p.ids, func(on bool) { p.ids = on }),
		form.SwitchField("paper-dark", "Dark background", p.dark, func(on bool) { p.dark = on }),
		form.Table{
			ID: "paper-tags", Caption: "Tags", Len: len(p.tags), PageSize: 8, Row: p.tagRow, Unsaved: true,
			Columns: []form.Column{{Title: "Tag"}, {Title: "Show"}, {Title: "Colour"}},
		},
	}
	note := form.Note{ID: "paper-size", Text: p.size()}
	if p.fault != nil {
		note.Severity, note.Text = "error", p.fault.Error()
	}
	return form.Dialog{Title: "Save a figure", Blocks: append(blocks, note, form.Buttons{
		{ID: "paper-svg", Label: "Save as SVG", Primary: true, Do: Enabled(p.fault == nil, func() { s.Download(".svg", []byte(p.svg), nil) })},
		{ID: "paper-png", Label: "Save as PNG", Do: Enabled(p.fault == nil, s.savePaperImage)},
	})}
}

func (p *paper) tagRow(i int) form.Row {
	t := p.tags[i]
	id := "paper-tag-" + strconv.Itoa(t.Tag)
	show := form.SwitchField(id, "Show "+t.Name, !p.hidden[t.Tag], func(on bool) { p.hidden[t.Tag] = !on })
	colour := form.Field{ID: id + "-colour", Label: "Colour of " + t.Name, Value: p.colours[t.Tag], Placeholder: t.Color, Set: func(text string) (err error) {
		if text = strings.TrimSpace(text); text != "" {
			_, err = draw.ParseColor(text)
		}
		if err == nil {
			p.colours[t.Tag] = text
		}
		return err
	}}
	return form.Row{Cells: []form.Cell{{Text: t.Name}, {Field: &show}, {Field: &colour}}}
}

func (s *Saver) savePaperImage() {
	dpi := s.paper.dpi
	s.host.Rasterise(s.paper.svg, dpi/draw.PixelsPerInch, func(png []byte, err error) {
		s.host.Post(func() {
			if s.Download(".png", draw.WithResolution(png, dpi), err); err != nil {
				s.shell.closeDialog() // which would hide the notice
			}
		})
	})
}

// SaveTable saves all the rows of any table on the page.
func (s *Saver) SaveTable(t form.Table) {
	words := slices.DeleteFunc(strings.Split(t.ID, "-"), func(word string) bool { return word == "table" })
	s.Download("-"+cmp.Or(strings.Join(words, "-"), "table")+".csv", t.File(), nil)
}
