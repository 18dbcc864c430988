package figure

// crowdBranches is the number of branches from which a cell's thin lines are checked against each other.
const crowdBranches = 5000

// A crowd keeps a very bushy cell to about one line a pixel, by remembering
// where thin lines have been drawn.
type crowd struct {
	cell          float64 // pixels
	columns, rows int
	layers        []uint8
}

// newCrowd returns nil if the cell is not bushy, or the view is too large to keep track of.
func newCrowd(l *layout, c Camera) *crowd {
	cell := max(1.25*c.Grain, 0.6)
	if l.m.NumBranches() < crowdBranches || !(c.Width*c.Height < 1<<24*cell*cell) || !(c.Width > 0 && c.Height > 0) {
		return nil
	}
	return &crowd{cell: cell, columns: int(c.Width/cell) + 1, rows: int(c.Height/cell) + 1}
}

// hides reports whether nearly all of a line lies under earlier ones of its layer.
// If not, it records the line.
func (c *crowd) hides(f *frustum, layer uint8) bool {
	if c == nil {
		return false
	}
	x0, y0, dx, dy := f.x0/c.cell, f.y0/c.cell, (f.x1-f.x0)/c.cell, (f.y1-f.y0)/c.cell
	if !c.holds(x0, y0) || !c.holds(x0+dx, y0+dy) {
		return false
	}
	if c.layers == nil {
		c.layers = make([]uint8, c.columns*c.rows)
	}
	steps := int(f.length()/c.cell) + 1
	dx, dy, layer = dx/float64(steps), dy/float64(steps), layer+1
	at := func(i int) *uint8 {
		return &c.layers[int(y0+dy*(float64(i)+0.5))*c.columns+int(x0+dx*(float64(i)+0.5))]
	}
	spare := min(steps/5, 4) // how many cells may be left bare
	for i := 0; i < steps && spare >= 0; i++ {
		if *at(i) != layer {
			spare--
		}
	}
	if spare >= 0 {
		return true
	}
	for i := range steps {
		*at(i) = layer
	}
	return false
}

func (c *crowd) holds(x, y float64) bool {
	return x >= 0 && y >= 0 && x < float64(c.columns) && y < float64(c.rows)
}
