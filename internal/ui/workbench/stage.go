package workbench

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/base/numeral"
	"cablescope/internal/draw"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/starter"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// A Stage is what the figure of the cell shows.
type Stage struct {
	host   Host
	form   *form.State
	tasks  *Tasks
	work   *Work
	cell   *Cell
	traces *Traces
	shell  *Shell

	view      string
	shapeView string        // the last chosen of segments, branches and both
	plane     string        // of the projection; "" is xy
	Colour    string        // "", a parameter that checkOp knows, or a film
	overlay   *figure.Field // an experiment's result, shown while colour is overlayColour

	Tried  [2]string                               // expressions that are drawn, but are no part of the model
	Shown  Query[ops.EvaluateRequest, []ops.Place] // for the Labels view
	Places []ops.Place
	Fault  error

	Pointed     Pointed // from the panel or the plot
	highlights  Query[ops.EvaluateRequest, []ops.Place]
	highlighted ops.Place

	Hit        *figure.Hit // under the pointer
	containers Query[ops.ContainRequest, []string]
	containing []string // the expressions that hit lies in

	Picking *picking

	// What the figure was last told.
	drawnShape   *morph.Morphology
	drawnOptions figure.Options
	drawnPlace   ops.Place
	drawnFrame   int
}

const (
	filmPrefix    = "film:"
	overlayColour = "overlay"
)

// Pointed is a place on the cell, or an expression for one.
type Pointed struct {
	ops.Place
	Expression string
}

// picking waits for a click on the cell.
type picking struct {
	Id, purpose string // of the button that asked
	Take        func(locset string)
}

func (s *Stage) forgetShape() {
	s.Places, s.highlighted, s.Pointed, s.Hit, s.containing, s.overlay = nil, ops.Place{}, Pointed{}, nil, nil, nil
	s.Picking, s.Fault = nil, nil
	s.Shown.Reset()
	s.highlights.Reset()
	s.containers.Reset()
}

// parameter returns the colouring that the worker must work out, if any.
func (s *Stage) parameter() string {
	if strings.HasPrefix(s.Colour, filmPrefix) || s.Colour == overlayColour {
		return ""
	}
	return s.Colour
}

func (s *Stage) askAboutLabels(labels ops.DocRequest) {
	if expressions := s.shownExpressions(); expressions == [2]string{} {
		s.Shown.Reset()
		s.Places, s.Fault = nil, nil
	} else {
		s.Shown.Ask(s.tasks, ops.EvaluateOp, ops.EvaluateRequest{Of: labels, Expressions: expressions}, func(places []ops.Place, err error) {
			if s.Fault = err; err == nil {
				s.Places = places
			}
		})
	}
	if s.Pointed.Expression == "" {
		s.highlights.HasAnswer, s.highlighted = false, ops.Place{}
	} else {
		s.highlights.Ask(s.tasks, ops.EvaluateOp, ops.EvaluateRequest{Of: labels, Expressions: [2]string{s.Pointed.Expression}}, func(places []ops.Place, err error) {
			if err == nil {
				s.highlighted = places[0]
			}
		})
	}
	if s.Hit == nil || !s.shell.panel().FollowsPointer {
		s.containers.HasAnswer, s.containing = false, nil
	} else {
		s.containers.Ask(s.tasks, ops.ContainOp, ops.ContainRequest{Of: ops.DocRequest{Doc: s.work.Doc(), Revision: s.cell.revision}, At: s.Hit.Location}, func(expressions []string, _ error) {
			s.containing = expressions
		})
	}
}

func (s *Stage) update() {
	m := s.cell.Morphology
	if m == nil {
		return
	}
	options := s.figureOptions()
	// DeepEqual is quick here, for it does not look into what is the same pointer or slice.
	if m != s.drawnShape || !reflect.DeepEqual(options, s.drawnOptions) {
		s.host.Cell.Show(m, options)
		s.drawnShape, s.drawnOptions, s.drawnFrame = m, options, -1
	}
	if film := s.traces.shownFilm(); film != nil && s.drawnFrame != s.traces.frame(film) {
		s.drawnFrame = s.traces.frame(film)
		s.host.Cell.SetValues(film.Values(s.drawnFrame))
	}
	at := s.Pointed.Place
	if s.Pointed.Expression != "" {
		at = s.highlighted
	} else if panel, ok := s.shell.panel().Content.(Chooser); ok && at.Cables == nil && at.Locations == nil {
		at = panel.Chosen()
	}
	if !reflect.DeepEqual(at, s.drawnPlace) {
		s.host.Cell.Highlight(at.Cables, at.Locations)
		s.drawnPlace = at
	}
}

func (s *Stage) figureOptions() figure.Options {
	o := figure.Options{Title: s.work.Title(), Projection: figure.Projection{Plane: s.plane}, Values: s.colouring()}
	// A dendrogram takes the colours of whatever it is given, and pointing needs the CVs in any other view.
	if s.cell.CVs != nil && (s.view != "dendrogram" || s.shell.tab == "cvs") {
		o.CVs = s.cell.CVs
	}
	if s.view == "labels" || s.view == "dendrogram" && s.shell.tab == "labels" {
		for _, p := range s.Places {
			if p.Kind == edit.Region {
				o.Regions = append(o.Regions, figure.Region{Name: p.Name, Cables: p.Cables})
			} else if p.Kind == edit.Locset {
				o.Locsets = append(o.Locsets, figure.Locset{Name: p.Name, Locations: p.Locations})
			} else if o.Values == nil {
				o.Values = p.Field
			}
		}
	}
	if s.shell.panel().Markers || s.traces.shownFilm() != nil {
		o.Markers = s.cell.Check.Markers
	}
	if panel, ok := s.shell.panel().Content.(Marker); ok && panel.Markers() != nil {
		o.Markers = panel.Markers()
	}
	return draw.Stage(s.view, o)
}

func (s *Stage) colouring() *figure.Field {
	if film := s.traces.shownFilm(); film != nil {
		return film.Field
	}
	if s.Colour == overlayColour {
		return s.overlay
	}
	if s.parameter() != "" {
		return s.cell.Check.Field
	}
	return nil
}

// ShowOverlay colours the cell by a field of the present morphology.
func (s *Stage) ShowOverlay(field *figure.Field) {
	s.overlay, s.Colour = field, overlayColour
}

func (s *Stage) viewButtons() (buttons form.Buttons) {
	for _, label := range []string{"Segments", "Branches", "Both", "Labels", "CVs", "Dendrogram"} {
		view := strings.ToLower(label)
		pressed := s.view == view && (view == "dendrogram" || s.colouring() == nil)
		buttons = append(buttons, form.Button{ID: "view-" + view, Label: label, Toggle: true, Pressed: pressed, Do: func() { s.SetView(view) }})
	}
	return buttons
}

// SetView chooses a [figure.View] by name, or "both" for segments beside branches.
func (s *Stage) SetView(view string) {
	if s.view = view; view != "dendrogram" {
		s.Colour, s.traces.playing = "", 0
	}
	if view == "segments" || view == "branches" || view == "both" {
		s.shapeView = view
	}
}

func (s *Stage) planeField() form.Field {
	planes := []form.Option{{Label: "xy"}, {Value: "xz", Label: "xz"}, {Value: "yz", Label: "yz"}, {Value: "principal", Label: "Principal"}}
	return form.ChoiceField("plane", "Plane", s.plane, planes, func(plane string) { s.plane = plane })
}

// OptionsOf turns the worker's choices into those of a field.
func OptionsOf(choices []ops.Choice) (options []form.Option) {
	for _, c := range choices {
		options = append(options, form.Option(c))
	}
	return options
}

func (s *Stage) colourField() form.Field {
	options := []form.Option{{Label: "As the view"}}
	for _, f := range s.traces.Films() {
		options = append(options, form.Option{Value: filmPrefix + f.Field.Name, Label: f.Field.Name, Group: "Recorded"})
	}
	if s.overlay != nil {
		options = append(options, form.Option{Value: overlayColour, Label: s.overlay.Name, Group: "Experiment"})
	}
	options = append(options, OptionsOf(s.cell.Check.Colourings)...)
	value := s.Colour
	if !slices.ContainsFunc(options, func(o form.Option) bool { return o.Value == value }) {
		value = ""
	}
	return form.ChoiceField("colour", "Colour", value, options, func(colour string) { s.Colour, s.traces.playing = colour, 0 })
}

// Unpoint ends the highlight.
func (s *Stage) Unpoint() { s.Pointed = Pointed{} }

// PointAt returns a function that highlights an expression while it is on.
func (s *Stage) PointAt(expression string) func(on bool) {
	return s.Pointer(Pointed{Expression: expression})
}

// PointAtCable is like PointAt for a cable.
func (s *Stage) PointAtCable(c morph.Cable) func(on bool) {
	return s.Pointer(Pointed{Place: ops.Place{Cables: []morph.Cable{c}}})
}

// Pointer is like PointAt for any place.
func (s *Stage) Pointer(p Pointed) func(on bool) {
	return func(on bool) {
		if s.Pointed = (Pointed{}); on {
			s.Pointed = p
		}
	}
}

// UnderPointer reports whether the pointer is on the expression's part of the cell.
func (s *Stage) UnderPointer(expression string) bool {
	return slices.Contains(s.containing, expression)
}

// PointOnCell says what is under the pointer, or nil for nothing.
func (s *Stage) PointOnCell(hit *figure.Hit) {
	if s.Hit = nil; hit != nil && s.onCell(hit) {
		s.Hit = hit
		s.form.ShowRow("branch-table", hit.Location.Branch)
		s.form.ShowRow("cv-table", hit.CV)
	}
}

// onCell guards against a hit on a figure that has yet to be redrawn.
func (s *Stage) onCell(hit *figure.Hit) bool {
	m := s.cell.Morphology
	return m != nil && hit.Segment < m.NumSegments() && m.Check(hit.Location) == nil
}

// ClickOnCell says what was clicked, or nil for nothing.
func (s *Stage) ClickOnCell(hit *figure.Hit) {
	if hit != nil && !s.onCell(hit) {
		hit = nil
	}
	if panel, ok := s.shell.panel().Content.(Chooser); ok && s.Picking == nil {
		panel.Choose(hit)
	}
	if hit == nil {
		s.Unpoint()
		return
	}
	s.form.ShowRow("segment-table", hit.Segment)
	s.picked(fmt.Sprintf("(location %d %s)", hit.Location.Branch, numeral.Plain(numeral.Round(hit.Location.Pos, 4))))
}

func (s *Stage) picked(locset string) {
	if p := s.Picking; p != nil {
		s.Picking = nil
		s.form.Discard()
		p.Take(locset)
	}
}

// PickButton makes a button that waits for a click on the cell.
func (s *Stage) PickButton(button form.Button, purpose string, take func(locset string)) form.Button {
	button.Toggle, button.Pressed = true, s.Picking != nil && s.Picking.Id == button.ID
	button.Do = func() {
		if s.Picking = nil; !button.Pressed {
			s.Picking = &picking{button.ID, purpose, take}
			s.host.Focus("pick-soma")
		}
	}
	return button
}

func (s *Stage) prompt() *form.Notice {
	p := s.Picking
	if p == nil {
		return nil
	}
	label := "At the soma"
	if s.cell.Shape.Site == starter.RootSite {
		label = "At the root"
	}
	return &form.Notice{Lines: []string{"Click the cell to " + p.purpose + "."}, Actions: form.Buttons{
		{ID: "pick-soma", Label: label, Do: func() { s.picked(s.cell.Shape.Site) }},
		{ID: "pick-cancel", Label: "Cancel", Icon: "close", IconOnly: true, Do: func() {
			s.Picking = nil
			s.host.Focus(p.Id)
		}},
	}}
}

// shownExpressions returns what the Labels view shows: the open label, or else the tried expressions.
func (s *Stage) shownExpressions() [2]string {
	for i, def := range s.work.OwnLabels().Labels {
		if s.form.Card() == LabelCard(i) {
			return [2]string{def.Reference()}
		}
	}
	return s.Tried
}

// LabelCard returns the ID of the card of label i. The Labels view shows the one that is open.
func LabelCard(i int) string { return fmt.Sprintf("label-%d", i) }

// ShowView uncovers a view, unless the user has chosen the dendrogram, which shows the same.
func (s *Stage) ShowView(view string) {
	if s.Colour = ""; s.view != "dendrogram" {
		s.view = view
	}
}
