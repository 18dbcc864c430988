package figure

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/morph"
	"cablescope/internal/base/suggest"
)

// A View is one way of showing a cell.
type View string

// The views.
const (
	Segments View = "segments" // each frustum, coloured by its tag, with its id
	Branches View = "branches" // each branch as one outline, with its id
	Labels   View = "labels"   // regions and locsets on a silhouette
	CVs      View = "cvs"      // control volumes in alternating colours
	Values   View = "values"   // a field as colour

	// Dendrogram lays the branches out by path distance. It has the colours of
	// the first of Values, Labels and CVs that the options supply, or else of Segments.
	Dendrogram View = "dendrogram"
)

var viewNames = []string{string(Segments), string(Branches), string(Labels), string(CVs), string(Dendrogram), string(Values)}

// ParseViews reads names of views separated by spaces or commas.
func ParseViews(text string) ([]View, error) {
	var views []View
	for _, name := range strings.Fields(strings.ReplaceAll(text, ",", " ")) {
		if err := View(name).check(); err != nil {
			return nil, err
		}
		if !slices.Contains(views, View(name)) {
			views = append(views, View(name))
		}
	}
	return views, nil
}

func (v View) check() error {
	if slices.Contains(viewNames, string(v)) {
		return nil
	}
	return fmt.Errorf("no view %q: the views are %s%s", string(v), strings.Join(viewNames, ", "), suggest.Hint(string(v), viewNames))
}

// Options say what a figure of a cell shows. The zero value gives the segments
// in the xy plane.
type Options struct {
	Views              []View // drawn from left to right
	Projection         Projection
	Theme              Theme
	Width, Height      float64 // pixels; chosen to suit the cell if zero
	Title, Description string  // for readers who cannot see the figure
	Note               string  // a few words for the legend, such as the CV policy
	HideIDs            bool
	HideLegend         bool // the scale bar stays

	Crop       bool           // [Cell] leaves no spare room in a width or height that is not given
	LineWeight float64        // pixels, of the thinnest neurite; chosen to suit the cell if zero
	Tags       []int          // the only ones to show, if there are any
	Colors     map[int]string // of tags, as "#rrggbb", in place of the theme's

	Regions []Region       // for the Labels view
	Locsets []Locset       // for the Labels view
	CVs     Discretisation // for the CVs view
	Values  *Field         // for the Values view
	Markers []Marker       // drawn in every view
}

// A Region is a named set of cables.
type Region struct {
	Name   string
	Cables []morph.Cable
}

// A Locset is a named set of locations.
type Locset struct {
	Name      string
	Locations []morph.Location
}

// A Discretisation is a cell's control volumes, each after its parent.
// A *cv.Layout is one.
type Discretisation interface {
	Len() int
	Parent(i int) int
	Cables(i int) []morph.Cable
	Find(morph.Location) int
}

// A Field gives a value to each of some cables. The rest of the cell is grey,
// as is a cable whose value is not finite.
type Field struct {
	Name, Unit string
	Cables     []morph.Cable
	Values     []float64
	Min, Max   float64 // the ends of the colour map; those of the values, unless Min < Max
}

// A MarkerKind is a kind of thing that is placed on a cell.
type MarkerKind string

// The kinds of marker.
const (
	Clamp    MarkerKind = "clamp"
	Synapse  MarkerKind = "synapse"
	Junction MarkerKind = "junction"
	Detector MarkerKind = "detector"
	Probe    MarkerKind = "probe"
)

// A Marker shows where something is placed.
type Marker struct {
	Kind  MarkerKind
	Label string
	At    morph.Location
	Color int // a colour of [Theme.Color], to match a trace; 0 is the kind's own
}

func (o *Options) hasCVs() bool { return o.CVs != nil && o.CVs.Len() > 0 }

// colouring returns the view whose colours v has.
func (o *Options) colouring(v View) View {
	switch {
	case v != Dendrogram:
		return v
	case o.Values != nil:
		return Values
	case len(o.Regions)+len(o.Locsets) > 0:
		return Labels
	case o.hasCVs():
		return CVs
	}
	return Segments
}

// check makes sure that everything that a view draws is on the morphology.
func (o *Options) check(m *morph.Morphology, v View) error {
	if err := errors.Join(v.check(), o.Projection.check()); err != nil {
		return err
	}
	if !(o.LineWeight >= 0) || !finite(o.LineWeight) {
		return fmt.Errorf("the line weight cannot be %g", o.LineWeight)
	}
	for tag, colour := range o.Colors {
		if !isColour(strings.ToLower(colour)) {
			return fmt.Errorf("the colour of tag %d is %q, which is not #rrggbb", tag, colour)
		}
	}
	for _, marker := range o.Markers {
		if !slices.Contains(markerKinds, marker.Kind) {
			return fmt.Errorf("marker %q: no kind of marker %q", marker.Label, string(marker.Kind))
		}
		if err := m.Check(marker.At); err != nil {
			return fmt.Errorf("marker %q: %w", marker.Label, err)
		}
	}
	switch o.colouring(v) {
	case Labels:
		return o.checkLabels(m)
	case CVs:
		return o.checkCVs(m)
	case Values:
		if o.Values == nil {
			return errors.New("the values view needs values")
		}
		if len(o.Values.Cables) != len(o.Values.Values) {
			return fmt.Errorf("%d values for %d cables", len(o.Values.Values), len(o.Values.Cables))
		}
		return checkCables(m, o.Values.Cables)
	}
	return nil
}

func (o *Options) checkLabels(m *morph.Morphology) error {
	for _, r := range o.Regions {
		if err := checkCables(m, r.Cables); err != nil {
			return fmt.Errorf("region %q: %w", r.Name, err)
		}
	}
	for _, l := range o.Locsets {
		for _, at := range l.Locations {
			if err := m.Check(at); err != nil {
				return fmt.Errorf("locset %q: %w", l.Name, err)
			}
		}
	}
	return nil
}

func (o *Options) checkCVs(m *morph.Morphology) error {
	if !o.hasCVs() {
		if m.NumBranches() == 0 {
			return nil
		}
		return errors.New("the cvs view needs control volumes")
	}
	for i := range o.CVs.Len() {
		if p := o.CVs.Parent(i); p < morph.None || p >= i {
			return fmt.Errorf("CV %d does not follow its parent, %d", i, p)
		}
		if err := checkCables(m, o.CVs.Cables(i)); err != nil {
			return fmt.Errorf("CV %d: %w", i, err)
		}
	}
	return nil
}

func checkCables(m *morph.Morphology, cables []morph.Cable) error {
	for _, c := range cables {
		if !onCell(m, c) {
			return fmt.Errorf("(cable %d %g %g) is not on the cell, which has %s", c.Branch, c.Prox, c.Dist, count(m.NumBranches(), "branch", "branches"))
		}
	}
	return nil
}

func onCell(m *morph.Morphology, c morph.Cable) bool {
	return c.Branch >= 0 && c.Branch < m.NumBranches() && 0 <= c.Prox && c.Prox <= c.Dist && c.Dist <= 1
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
