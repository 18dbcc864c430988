package nrn

import (
	"math"
	"slices"

	"cablescope/internal/model/hoc/lang"
)

// A point3d is in µm. NEURON keeps all but the path length in single precision, which can decide nseg.
type point3d struct {
	x, y, z, d float32
	arc        float64
}

// A half is half of a segment.
type half struct {
	area       float64 // µm²
	resistance float64 // ∫ 4/(πd²) dx, in 1/µm
}

func (s *section) has3d() bool { return len(s.shape) > 1 }

// remeasure brings the path lengths up to date, from one point on.
func (s *section) remeasure(from int) {
	for i := max(from, 1); i < len(s.shape); i++ {
		a, b := s.shape[i-1], &s.shape[i]
		dx, dy, dz := float64(b.x-a.x), float64(b.y-a.y), float64(b.z-a.z)
		b.arc = a.arc + math.Sqrt(dx*dx+dy*dy+dz*dz)
	}
	if s.halves = nil; s.has3d() {
		s.length = max(s.shape[len(s.shape)-1].arc, 1e-9)
	}
}

// stretch sets L, and scales any 3-D points about the first.
func (w *World) stretch(s *section, length float64) {
	if length = max(length, 1e-9); s.has3d() {
		if w.fixed3d {
			return
		}
		w.Spend(len(s.shape) / 4)
		first, f := s.shape[0], length/s.length
		scale := func(from, to float32) float32 { return float32(float64(from) + float64(to-from)*f) }
		for i, p := range s.shape {
			s.shape[i] = point3d{scale(first.x, p.x), scale(first.y, p.y), scale(first.z, p.z), p.d, p.arc * f}
		}
	}
	s.length, s.halves = length, nil
}

// rediameter follows an assignment to diam. Every 3-D point takes the value of
// its segment, whichever was assigned, and the segments then get the new means.
func (w *World) rediameter(s *section) {
	if s.halves = nil; s.has3d() && !w.fixed3d {
		w.Spend(len(s.shape) / 4)
		for i, p := range s.shape {
			s.shape[i].d = float32(s.bare(s.segmentAt(s.along(min(p.arc/s.length, 1))))[slotDiam])
		}
	}
}

// measure returns the halves of the segments. With 3-D points, it also sets each diam to the mean over its segment.
func (w *World) measure(s *section) []half {
	if s.halves != nil {
		return s.halves
	}
	w.Spend(s.nseg + len(s.shape)/2)
	s.halves = make([]half, 2*s.nseg)
	step := s.length / float64(2*s.nseg)
	if !s.has3d() {
		for i := range s.halves {
			d := max(s.bare(s.inward(i / 2))[slotDiam], 1e-6)
			s.halves[i] = half{math.Pi * d * step, 4 * step / (math.Pi * d * d)}
		}
		return s.halves
	}
	diameter := func(p point3d) float64 { return max(math.Abs(float64(p.d)), 1e-15) }
	next, at, d, sum := 1, 0.0, diameter(s.shape[0]), 0.0
	for i := range s.halves {
		h := &s.halves[i]
		reach := func(to, there float64) {
			h.area += math.Pi * (d + there) / 2 * math.Hypot(to-at, (there-d)/2)
			h.resistance += 4 * (to - at) / (math.Pi * d * there)
			sum, at, d = sum+(to-at)*(d+there)/2, to, there
		}
		end := step * float64(i+1)
		for ; next < len(s.shape) && (s.shape[next].arc <= end || i == len(s.halves)-1); next++ {
			reach(s.shape[next].arc, diameter(s.shape[next]))
		}
		if next < len(s.shape) {
			reach(end, d+(diameter(s.shape[next])-d)*(end-at)/(s.shape[next].arc-at))
		}
		if i%2 == 1 {
			if sum == 0 {
				sum = d * 2 * step
			}
			// A change within rounding is none, so that a diameter reads back as it was set.
			if diam := &s.bare(s.inward(i / 2))[slotDiam]; math.Abs(*diam-sum/(2*step)) > 1e-9 {
				*diam = sum / (2 * step)
			}
			sum = 0
		}
	}
	return s.halves
}

// area returns a segment's, in µm².
func (w *World) area(s *section, segment int) float64 {
	halves := w.measure(s)[2*s.inward(segment):]
	return halves[0].area + halves[1].area
}

// resistance returns the MΩ between the k-th node from the attached end and the one before. Node nseg is the far end.
func (w *World) resistance(s *section, k int) (r float64) {
	halves := w.measure(s)
	for _, h := range halves[max(2*k-1, 0):min(2*k+1, len(halves))] {
		r += h.resistance
	}
	return r * s.ra * 1e-2
}

// pointAt returns the coordinates of a position on a section that has 3-D points.
func (s *section) pointAt(x float64) [3]float64 {
	arc := s.along(x) * s.length
	i := 1
	for i < len(s.shape)-1 && s.shape[i].arc < arc {
		i++
	}
	a, b, f := s.shape[i-1], s.shape[i], 0.0
	if b.arc > a.arc {
		f = (arc - a.arc) / (b.arc - a.arc)
	}
	mix := func(a, b float32) float64 { return float64(a) + f*float64(b-a) }
	return [3]float64{mix(a.x, b.x), mix(a.y, b.y), mix(a.z, b.z)}
}

// defineShape gives 3-D points to the sections that lack them, and moves the others to their parents.
func (w *World) defineShape() {
	cells := 0
	for _, root := range w.all() {
		if root.parent != nil {
			continue
		}
		for _, s := range root.subtree() {
			w.Spend(len(s.shape) + s.nseg)
			from, heading := [3]float64{0, 0, 100 * float64(cells)}, 0.0
			if s.parent != nil {
				from, heading = s.parent.pointAt(s.parentX), s.heading()
			}
			if !s.has3d() {
				w.Allocate(s.nseg+2, 24)
				s.drawStraight(from, heading)
			} else if s.parent != nil {
				s.moveTo(from)
			}
		}
		cells++
	}
}

// heading continues the parent's direction, and fans out the children of one place.
func (s *section) heading() float64 {
	p := s.parent
	first, last := p.shape[0], p.shape[len(p.shape)-1]
	angle := math.Atan2(float64(last.y-first.y), float64(last.x-first.x))
	switch u := p.along(s.parentX); {
	case u == 0 && p.parent == nil:
		angle += math.Pi
	case u > 0 && u < 1:
		angle += math.Pi / 2
	}
	siblings := slices.DeleteFunc(slices.Clone(p.children), func(c *section) bool { return c.parentX != s.parentX })
	if n := len(siblings); n > 1 {
		angle += 0.8*float64(slices.Index(siblings, s))/float64(n-1) - 0.4
	}
	return angle
}

func (s *section) drawStraight(from [3]float64, heading float64) {
	s.shape = nil
	for k := -1; k <= s.nseg; k++ {
		arc := s.length * max(0, min(s.centre(k), 1))
		d := s.bare(s.inward(max(0, min(k, s.nseg-1))))[slotDiam]
		s.shape = append(s.shape, point3d{float32(from[0] + arc*math.Cos(heading)), float32(from[1] + arc*math.Sin(heading)), float32(from[2]), float32(d), arc})
	}
	s.halves = nil
}

func (s *section) moveTo(to [3]float64) {
	from := [3]float64{float64(s.shape[0].x), float64(s.shape[0].y), float64(s.shape[0].z)}
	if s.logical != nil {
		from, *s.logical = *s.logical, to
	}
	for i := range s.shape {
		p := &s.shape[i]
		p.x, p.y, p.z = p.x+float32(to[0]-from[0]), p.y+float32(to[1]-from[1]), p.z+float32(to[2]-from[2])
	}
}

func (w *World) addPoint(s *section, at int, x, y, z, d float64) {
	w.Allocate(1, 48)
	w.Spend((len(s.shape) - at) / 4)
	s.shape = slices.Insert(s.shape, at, point3d{x: float32(x), y: float32(y), z: float32(z), d: float32(d)})
	s.remeasure(at)
}

func (w *World) defineGeometry() {
	for name, get := range map[string]func(point3d) float64{
		"x3d":     func(p point3d) float64 { return float64(p.x) },
		"y3d":     func(p point3d) float64 { return float64(p.y) },
		"z3d":     func(p point3d) float64 { return float64(p.z) },
		"diam3d":  func(p point3d) float64 { return math.Abs(float64(p.d)) },
		"arc3d":   func(p point3d) float64 { return p.arc },
		"spine3d": func(p point3d) float64 { return lang.Bool(p.d < 0).Num },
	} {
		w.Func(name, number(func(c *lang.Call) float64 {
			shape := w.accessed().shape
			return get(shape[c.Index(0, len(shape))])
		}))
	}
	w.Func("n3d", number(func(*lang.Call) int { return len(w.accessed().shape) }))
	w.Func("area", number(func(c *lang.Call) float64 {
		if n := w.nodeAt(c, 0); n.x > 0 && n.x < 1 {
			return w.area(n.section, n.segmentAt(n.x))
		}
		return 0
	}))
	w.Func("ri", number(func(c *lang.Call) float64 {
		n := w.nodeAt(c, 0)
		if n.along(n.x) == 0 {
			return 1e30
		}
		return w.resistance(n.section, int(n.along(n.x)*float64(n.nseg)))
	}))
	w.Func("define_shape", do(func(*lang.Call) { w.defineShape() }))
	w.Func("pt3dconst", do(func(c *lang.Call) { w.fixed3d = c.Num(0) != 0 }))
	w.Func("setSpineArea", do(func(c *lang.Call) {
		if c.Num(0) != 0 {
			w.refusef("setSpineArea() is not supported; scale cm and the conductances instead")
		}
	}))
	w.constant(0, "getSpineArea")
	w.definePointEditing()
}

func (w *World) definePointEditing() {
	edit := func(name string, f func(s *section, c *lang.Call)) {
		w.Func(name, do(func(c *lang.Call) { f(w.accessed(), c); w.changed() }))
	}
	edit("pt3dclear", func(s *section, _ *lang.Call) { w.measure(s); s.shape, s.halves = nil, nil })
	edit("pt3dadd", func(s *section, c *lang.Call) {
		if !c.IsObj(0) {
			w.addPoint(s, len(s.shape), c.Num(0), c.Num(1), c.Num(2), c.Num(3))
			return
		}
		for i, x := range w.vectorAt(c, 0).x {
			element := func(k int) float64 { v := w.vectorAt(c, k).x; return v[w.CheckIndex("the Vector", i, len(v))] }
			w.addPoint(s, len(s.shape), x, element(1), element(2), element(3))
		}
	})
	edit("pt3dinsert", func(s *section, c *lang.Call) {
		w.addPoint(s, c.Index(0, len(s.shape)+1), c.Num(1), c.Num(2), c.Num(3), c.Num(4))
	})
	edit("pt3dremove", func(s *section, c *lang.Call) {
		i := c.Index(0, len(s.shape))
		if s.shape = slices.Delete(s.shape, i, i+1); len(s.shape) > 0 {
			s.shape[0].arc = 0
		}
		w.Spend(len(s.shape) / 4)
		s.remeasure(i)
	})
	edit("pt3dchange", func(s *section, c *lang.Call) {
		i := c.Index(0, len(s.shape))
		p := &s.shape[i]
		if p.d, s.halves = float32(c.Num(len(c.Args)-1)), nil; c.Has(2) {
			p.x, p.y, p.z = float32(c.Num(1)), float32(c.Num(2)), float32(c.Num(3))
			w.Spend(len(s.shape) / 4)
			s.remeasure(i)
		}
	})
	w.Func("pt3dstyle", func(c *lang.Call) lang.Value {
		switch s := w.accessed(); {
		case c.IsPointer(1) && s.logical != nil:
			for k, x := range s.logical {
				c.Pointer(k + 1).Set(x)
			}
		case c.IsNum(1):
			s.logical = &[3]float64{c.Num(1), c.Num(2), c.Num(3)}
		case c.NumOr(0, 1) == 0:
			s.logical = nil
		}
		return lang.Bool(w.accessed().logical != nil)
	})
}
