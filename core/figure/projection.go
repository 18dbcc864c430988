package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"cablescope/core/morph"
	"cablescope/internal/base/principal"
	"cablescope/internal/base/suggest"
)

// A Projection is a parallel view of a cell. The zero value has x to the right and y up.
type Projection struct {
	// Plane names the axes that point right and up before the cell is turned:
	// "xy", "xz" or "yz", or "principal" for the cell's longest two. Empty is "xy".
	Plane string
	// The cell is turned by these angles in order, in degrees: about the figure's
	// vertical, its horizontal, and the line of sight.
	Yaw, Pitch, Roll float64
}

var planes = []string{"xy", "xz", "yz", "principal"}

// ParseProjection reads a plane, angles as "yaw,pitch" or "yaw,pitch,roll",
// or a plane and then angles.
func ParseProjection(text string) (Projection, error) {
	var p Projection
	words := strings.Fields(strings.ReplaceAll(text, ",", " "))
	if len(words) > 0 {
		if _, err := strconv.ParseFloat(words[0], 64); err != nil {
			p.Plane, words = words[0], words[1:]
		}
	}
	angles := []*float64{&p.Yaw, &p.Pitch, &p.Roll}
	if len(words) > len(angles) {
		return Projection{}, fmt.Errorf("projection %q has more than three angles: yaw, pitch and roll", text)
	}
	for i, word := range words {
		var err error
		if *angles[i], err = strconv.ParseFloat(word, 64); err != nil {
			return Projection{}, fmt.Errorf("projection %q: %q is not an angle in degrees", text, word)
		}
	}
	if err := p.check(); err != nil {
		return Projection{}, err
	}
	return p, nil
}

// String gives the text that [ParseProjection] reads.
func (p Projection) String() string {
	plane := cmp.Or(p.Plane, "xy")
	if p.Yaw == 0 && p.Pitch == 0 && p.Roll == 0 {
		return plane
	}
	return fmt.Sprintf("%s %g,%g,%g", plane, p.Yaw, p.Pitch, p.Roll)
}

func (p Projection) check() error {
	if p.Plane != "" && !slices.Contains(planes, p.Plane) {
		return fmt.Errorf(`no projection %q: give xy, xz, yz, principal, or angles in degrees such as "30,20"%s`, p.Plane, suggest.Hint(p.Plane, planes))
	}
	if !finite(p.Yaw) || !finite(p.Pitch) || !finite(p.Roll) {
		return fmt.Errorf("projection %q has an angle that is not finite", p)
	}
	return nil
}

// A basis is the directions in space that point right, up and at the reader.
type basis struct{ right, up, out r3.Vec }

func (p Projection) basis(m *morph.Morphology) basis {
	x, y, z := r3.Vec{X: 1}, r3.Vec{Y: 1}, r3.Vec{Z: 1}
	b := basis{right: x, up: y}
	switch p.Plane {
	case "xz":
		b.up = z
	case "yz":
		b.right, b.up = y, z
	case "principal":
		b.right, b.up = principalAxes(m)
	}
	b.out = r3.Cross(b.right, b.up)
	// Turning the cell one way is turning the basis the other.
	b = b.turn(-p.Yaw, b.up)
	b = b.turn(-p.Pitch, b.right)
	return b.turn(-p.Roll, b.out)
}

func (b basis) turn(degrees float64, axis r3.Vec) basis {
	r := r3.NewRotation(math.Mod(degrees, 360)*math.Pi/180, axis)
	return basis{r.Rotate(b.right), r.Rotate(b.up), r.Rotate(b.out)}
}

func vec(p morph.Point) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: p.Z} }

// principalAxes returns the two directions along which the cable is most spread
// out, each pointing from the root towards the bulk of the cell.
func principalAxes(m *morph.Morphology) (first, second r3.Vec) {
	first, second = r3.Vec{X: 1}, r3.Vec{Y: 1}
	if m.NumSegments() == 0 {
		return first, second
	}
	// A segment of length L with middle c and span d has the second moment L·(c·cᵀ + d·dᵀ/12).
	root := vec(m.Segment(0).Prox)
	var total float64
	var sum r3.Vec
	var moment principal.Moment
	for id := range m.NumSegments() {
		s := m.Segment(id)
		span := r3.Sub(vec(s.Dist), vec(s.Prox))
		middle, length := r3.Add(r3.Sub(vec(s.Prox), root), r3.Scale(0.5, span)), math.Sqrt(r3.Norm2(span))
		total, sum = total+length, r3.Add(sum, r3.Scale(length, middle))
		moment.Add(middle, length)
		moment.Add(span, length/12)
	}
	moment.Add(sum, -1/total)
	axes, ok := moment.Axes()
	if !ok {
		return first, second
	}
	for i, v := range axes {
		if r3.Dot(v, sum) < 0 {
			axes[i] = r3.Scale(-1, v)
		}
	}
	return axes[0], axes[1]
}
