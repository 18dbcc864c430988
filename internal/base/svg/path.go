package svg

import "math"

// A Path is path data in pixels. The zero value is empty.
type Path struct {
	data       []byte
	x, y       int64   // the pen, in hundredths, so that relative steps do not drift
	penX, penY float64 // the pen before rounding
	inLine     bool    // the last command was a line, so the next needs no letter
}

// Empty reports whether nothing has been drawn.
func (p *Path) Empty() bool { return len(p.data) == 0 }

// Move begins a new line.
func (p *Path) Move(x, y float64) {
	p.x, p.y, p.inLine = 0, 0, false
	p.data = append(p.data, 'M')
	p.step(x, y)
}

// Line draws to a point.
func (p *Path) Line(x, y float64) {
	if p.inLine {
		p.data = append(p.data, ' ')
	} else {
		p.data, p.inLine = append(p.data, 'l'), true
	}
	p.step(x, y)
}

// Join draws a line of its own between two points.
func (p *Path) Join(x0, y0, x1, y1 float64) {
	p.Move(x0, y0)
	p.Line(x1, y1)
}

// Arc draws half an ellipse, clockwise on the screen, whose chord runs from
// the pen to a point and which bulges by the given depth.
func (p *Path) Arc(x, y, depth float64) {
	dx, dy := x-p.penX, y-p.penY
	// Radii that are a little too small are scaled up until they fit, which gives an exact half.
	const shrink = 0.9
	p.arc(x, y, shrink*math.Sqrt(dx*dx+dy*dy)/2, shrink*depth, math.Atan2(dy, dx)*180/math.Pi)
}

// Bend draws the shorter arc of a circle, clockwise on the screen, to a point.
func (p *Path) Bend(x, y, r float64) { p.arc(x, y, r, r, 0) }

func (p *Path) arc(x, y, rx, ry, degrees float64) {
	p.data, p.inLine = append(p.data, 'a'), false
	for _, v := range [...]float64{rx, ry, degrees, 0, 1} {
		p.data = append(appendHundredths(p.data, hundredths(v)), ' ')
	}
	p.step(x, y)
}

// Circle draws a whole circle, clockwise on the screen.
func (p *Path) Circle(x, y, r float64) {
	p.Move(x-r, y)
	p.Arc(x+r, y, r)
	p.Arc(x-r, y, r)
	p.Close()
}

// Polygon draws a closed shape through points given as x, y, x, y and so on.
func (p *Path) Polygon(xy ...float64) {
	p.Move(xy[0], xy[1])
	for i := 2; i < len(xy); i += 2 {
		p.Line(xy[i], xy[i+1])
	}
	p.Close()
}

// Close returns to the start of the line. Only a new line may follow.
func (p *Path) Close() { p.data, p.inLine = append(p.data, 'z'), false }

// Trace draws a straight piece. If it begins where the last one ended, the two make one line.
func (p *Path) Trace(x0, y0, x1, y1 float64) {
	if p.Empty() || x0 != p.penX || y0 != p.penY {
		p.Move(x0, y0)
	}
	p.Line(x1, y1)
}

func (p *Path) step(x, y float64) {
	nx, ny := hundredths(x), hundredths(y)
	p.data = appendHundredths(p.data, nx-p.x)
	if ny >= p.y {
		p.data = append(p.data, ' ')
	}
	p.data = appendHundredths(p.data, ny-p.y)
	p.x, p.y, p.penX, p.penY = nx, ny, x, y
}
