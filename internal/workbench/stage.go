package workbench

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/workbench/form"
)

// stageState is what the figure of the cell shows.
type stageState struct {
	view      string
	shapeView string        // the last chosen of segments, branches and both
	plane     string        // of the projection; "" is xy
	colour    string        // "", a parameter that checkOp knows, or a film
	overlay   *figure.Field // an experiment's result, shown while colour is overlayColour

	shown  query[evaluateRequest, []place] // for the Labels view
	places []place
	fault  error

	pointed     pointed // from the panel or the plot
	highlights  query[evaluateRequest, []place]
	highlighted place

	hit        *figure.Hit // under the pointer
	containers query[containRequest, []string]
	containing []string // the expressions that hit lies in

	picking *picking

	// What the figure was last told.
	drawnShape   *morph.Morphology
	drawnOptions figure.Options
	drawnPlace   place
	drawnFrame   int
}

const (
	filmPrefix    = "film:"
	overlayColour = "overlay"
)

// pointed is a place on the cell, or an expression for one.
type pointed struct {
	place
	expression string
}

// picking waits for a click on the cell.
type picking struct {
	id, purpose string // of the button that asked
	take        func(locset string)
}

func (s *stageState) forgetShape() {
	s.places, s.highlighted, s.pointed, s.hit, s.containing, s.overlay = nil, place{}, pointed{}, nil, nil, nil
	s.shown.reset()
	s.highlights.reset()
}

// parameter returns the colouring that the worker must work out, if any.
func (s *stageState) parameter() string {
	if strings.HasPrefix(s.colour, filmPrefix) || s.colour == overlayColour {
		return ""
	}
	return s.colour
}

func (b *Bench) askAboutLabels(labels docRequest) {
	s := &b.stage
	if expressions := b.shownExpressions(); expressions == [2]string{} {
		s.shown.reset()
		s.places, s.fault = nil, nil
	} else {
		s.shown.ask(b, evaluateOp, evaluateRequest{labels, expressions}, func(places []place, err error) {
			if s.fault = err; err == nil {
				s.places = places
			}
		})
	}
	if s.pointed.expression == "" {
		s.highlights.hasAnswer, s.highlighted = false, place{}
	} else {
		s.highlights.ask(b, evaluateOp, evaluateRequest{labels, [2]string{s.pointed.expression}}, func(places []place, err error) {
			if err == nil {
				s.highlighted = places[0]
			}
		})
	}
	if s.hit == nil || b.tab != "labels" && b.tab != "biophysics" && b.tab != "run" {
		s.containers.hasAnswer, s.containing = false, nil
	} else {
		s.containers.ask(b, containOp, containRequest{docRequest{b.doc(), b.cell.revision}, s.hit.Location}, func(expressions []string, _ error) {
			s.containing = expressions
		})
	}
}

func (b *Bench) updateStage() {
	s, m := &b.stage, b.cell.morphology
	if m == nil {
		return
	}
	options := b.figureOptions()
	// DeepEqual is quick here, for it does not look into what is the same pointer or slice.
	if m != s.drawnShape || !reflect.DeepEqual(options, s.drawnOptions) {
		b.host.Cell.Show(m, options)
		s.drawnShape, s.drawnOptions, s.drawnFrame = m, options, -1
	}
	if film := b.shownFilm(); film != nil && s.drawnFrame != b.frame(film) {
		s.drawnFrame = b.frame(film)
		b.host.Cell.SetValues(film.values(s.drawnFrame))
	}
	at := s.pointed.place
	if s.pointed.expression != "" {
		at = s.highlighted
	}
	if !reflect.DeepEqual(at, s.drawnPlace) {
		b.host.Cell.Highlight(at.Cables, at.Locations)
		s.drawnPlace = at
	}
}

func (b *Bench) figureOptions() figure.Options {
	s := &b.stage
	o := figure.Options{Title: b.title(), Projection: figure.Projection{Plane: s.plane}, Views: []figure.View{figure.View(s.view)}, Values: b.colouring()}
	switch {
	case s.view == "dendrogram":
	case o.Values != nil:
		o.Views = []figure.View{figure.Values}
	case s.view == "both":
		o.Views = []figure.View{figure.Segments, figure.Branches}
	case s.view == "cvs" && b.cell.cvs == nil:
		o.Views = []figure.View{figure.Labels} // a silhouette, until there are CVs
	}
	// A dendrogram takes the colours of whatever it is given, and pointing needs the CVs in any other view.
	if b.cell.cvs != nil && (s.view != "dendrogram" || b.tab == "cvs") {
		o.CVs = b.cell.cvs
	}
	if s.view == "labels" || s.view == "dendrogram" && b.tab == "labels" {
		for _, p := range s.places {
			if p.Grammar == form.Region {
				o.Regions = append(o.Regions, figure.Region{Name: p.Name, Cables: p.Cables})
			} else if p.Grammar == form.Locset {
				o.Locsets = append(o.Locsets, figure.Locset{Name: p.Name, Locations: p.Locations})
			} else if o.Values == nil && s.view == "labels" {
				o.Views, o.Values = []figure.View{figure.Values}, p.Field
			} else if o.Values == nil {
				o.Values = p.Field
			}
		}
	}
	if b.tab == "biophysics" || b.tab == "run" || b.tab == "experiments" || b.shownFilm() != nil {
		o.Markers = b.cell.check.Markers
	}
	if electrodes := b.experimentMarkers(); electrodes != nil {
		o.Markers = electrodes
	}
	return o
}

func (b *Bench) colouring() *figure.Field {
	if film := b.shownFilm(); film != nil {
		return film.field
	}
	if b.stage.colour == overlayColour {
		return b.stage.overlay
	}
	if b.stage.parameter() != "" {
		return b.cell.check.Field
	}
	return nil
}

// showOverlay colours the cell by a field of the present morphology.
func (b *Bench) showOverlay(field *figure.Field) {
	b.stage.overlay, b.stage.colour = field, overlayColour
}

func (b *Bench) viewButtons() (buttons form.Buttons) {
	s := &b.stage
	for _, label := range []string{"Segments", "Branches", "Both", "Labels", "CVs", "Dendrogram"} {
		view := strings.ToLower(label)
		pressed := s.view == view && (view == "dendrogram" || b.colouring() == nil)
		buttons = append(buttons, form.Button{ID: "view-" + view, Label: label, Toggle: true, Pressed: pressed, Do: func() { b.SetView(view) }})
	}
	return buttons
}

// SetView chooses a [figure.View] by name, or "both" for segments beside branches.
func (b *Bench) SetView(view string) {
	s := &b.stage
	if s.view = view; view != "dendrogram" {
		s.colour, b.run.playing = "", 0
	}
	if view == "segments" || view == "branches" || view == "both" {
		s.shapeView = view
	}
}

func (b *Bench) planeField() form.Field {
	planes := []form.Option{{Label: "xy"}, {Value: "xz", Label: "xz"}, {Value: "yz", Label: "yz"}, {Value: "principal", Label: "Principal"}}
	return form.ChoiceField("plane", "Plane", b.stage.plane, planes, func(plane string) { b.stage.plane = plane })
}

func (b *Bench) colourField() form.Field {
	options := []form.Option{{Label: "As the view"}}
	for _, f := range b.films() {
		options = append(options, form.Option{Value: filmPrefix + f.field.Name, Label: f.field.Name, Group: "Recorded"})
	}
	if b.stage.overlay != nil {
		options = append(options, form.Option{Value: overlayColour, Label: b.stage.overlay.Name, Group: "Experiment"})
	}
	options = append(options, b.cell.check.Colourings...)
	value := b.stage.colour
	if !slices.ContainsFunc(options, func(o form.Option) bool { return o.Value == value }) {
		value = ""
	}
	return form.ChoiceField("colour", "Colour", value, options, func(colour string) { b.stage.colour, b.run.playing = colour, 0 })
}

// pointAt returns a function that highlights an expression while it is on.
func (b *Bench) pointAt(expression string) func(on bool) {
	return b.pointer(pointed{expression: expression})
}

func (b *Bench) pointAtCable(c morph.Cable) func(on bool) {
	return b.pointer(pointed{place: place{Cables: []morph.Cable{c}}})
}

func (b *Bench) pointer(p pointed) func(on bool) {
	return func(on bool) {
		if b.stage.pointed = (pointed{}); on {
			b.stage.pointed = p
		}
	}
}

// underPointer reports whether the pointer is on the expression's part of the cell.
func (b *Bench) underPointer(expression string) bool {
	return slices.Contains(b.stage.containing, expression)
}

// PointOnCell says what is under the pointer, or nil for nothing.
func (b *Bench) PointOnCell(hit *figure.Hit) {
	if b.stage.hit = nil; hit != nil && b.onCell(hit) {
		b.stage.hit = hit
		b.Form.ShowRow("branch-table", hit.Location.Branch)
		b.Form.ShowRow("cv-table", hit.CV)
	}
}

// onCell guards against a hit on a figure that has yet to be redrawn.
func (b *Bench) onCell(hit *figure.Hit) bool {
	m := b.cell.morphology
	return m != nil && hit.Segment < m.NumSegments() && m.Check(hit.Location) == nil
}

// ClickOnCell says what was clicked, or nil for nothing.
func (b *Bench) ClickOnCell(hit *figure.Hit) {
	if hit == nil || !b.onCell(hit) {
		b.stage.pointed = pointed{}
		return
	}
	b.Form.ShowRow("segment-table", hit.Segment)
	b.picked(fmt.Sprintf("(location %d %s)", hit.Location.Branch, form.Plain(form.Round(hit.Location.Pos, 4))))
}

func (b *Bench) picked(locset string) {
	if p := b.stage.picking; p != nil {
		b.stage.picking = nil
		b.Form.Discard()
		p.take(locset)
	}
}

// pickButton makes a button that waits for a click on the cell.
func (b *Bench) pickButton(button form.Button, purpose string, take func(locset string)) form.Button {
	button.Toggle, button.Pressed = true, b.stage.picking != nil && b.stage.picking.id == button.ID
	button.Do = func() {
		if b.stage.picking = nil; !button.Pressed {
			b.stage.picking = &picking{button.ID, purpose, take}
			b.host.Focus("pick-soma")
		}
	}
	return button
}

func (b *Bench) prompt() *form.Notice {
	p := b.stage.picking
	if p == nil {
		return nil
	}
	label := "At the soma"
	if b.cell.shape.Site == rootSite {
		label = "At the root"
	}
	return &form.Notice{Lines: []string{"Click the cell to " + p.purpose + "."}, Actions: form.Buttons{
		{ID: "pick-soma", Label: label, Do: func() { b.picked(b.cell.shape.Site) }},
		{ID: "pick-cancel", Label: "Cancel", Icon: "close", IconOnly: true, Do: func() {
			b.stage.picking = nil
			b.host.Focus(p.id)
		}},
	}}
}
