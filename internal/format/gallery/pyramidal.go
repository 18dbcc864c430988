package gallery

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"cablescope/core/morph"
)

// A grower extends neurites by a random walk that keeps to a heading.
type grower struct {
	tree morph.SegmentTree
	rng  *rand.Rand
}

// A tip is the growing end of a neurite.
type tip struct {
	segment     int
	at, heading r3.Vec
	radius      float64
	tag         int
}

const (
	stride = 4.0   // µm a segment
	pia    = 690.0 // the y under which the tuft spreads
)

var up = r3.Vec{Y: 1}

// pyramidal grows a thick-tufted cell, with the root at the middle of the soma.
func pyramidal() *morph.Morphology {
	g := &grower{rng: rand.New(rand.NewPCG(5, 11))}
	trunk := g.somaHalf(apical, [][2]float64{{0, 10.4}, {3.5, 9.6}, {7.5, 7.9}, {12, 5.8}, {17, 4.2}, {23, 3.3}})
	hillock := g.somaHalf(axon, [][2]float64{{0, 10.4}, {-3, 10.2}, {-5.8, 8.9}, {-8.2, 6.4}, {-9.8, 3.6}, {-11.5, 1.6}})
	g.axon(hillock)
	for _, degrees := range []float64{8, -18, -42, -68, -112, -136, -162, 174} {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		heading := r3.Unit(r3.Vec{X: cos, Y: sin, Z: g.between(-0.6, 0.6)})
		g.bush(tip{root, r3.Scale(7, heading), heading, g.between(0.95, 1.3), dendrite}, 3, 24, 135)
	}
	g.apical(trunk)
	return morph.New(&g.tree)
}

func (g *grower) between(lo, hi float64) float64 { return lo + (hi-lo)*g.rng.Float64() }

// jitter returns a random vector, flattened as in a slice of tissue.
func (g *grower) jitter(size float64) r3.Vec {
	return r3.Scale(size, r3.Vec{X: g.between(-1, 1), Y: g.between(-1, 1), Z: g.between(-0.8, 0.8)})
}

// point rounds to 0.01 µm, so that the cell is the same on every processor.
func point(at r3.Vec, radius float64) morph.Point {
	round := func(v float64) float64 { return math.Round(v*100)/100 + 0 }
	return morph.Point{X: round(at.X), Y: round(at.Y), Z: round(at.Z), Radius: round(radius)}
}

func (g *grower) step(t tip, to r3.Vec, radius float64) tip {
	t.segment = must(g.tree.Append(t.segment, point(t.at, t.radius), point(to, radius), t.tag))
	t.at, t.radius = to, radius
	return t
}

// somaHalf stacks frusta along y, given as y and radius, and returns the tip of the neurite that follows.
func (g *grower) somaHalf(next int, profile [][2]float64) tip {
	t := tip{segment: root, radius: profile[0][1], tag: soma}
	for _, p := range profile[1:] {
		t = g.step(t, r3.Vec{Y: p[0]}, p[1])
	}
	t.heading, t.tag = r3.Unit(t.at), next
	return t
}

// extend grows a tip by a length, tapering to a radius. Its heading drifts by
// wander, and is drawn towards pull.
func (g *grower) extend(t tip, length, radius, wander float64, pull r3.Vec) tip {
	steps := max(1, math.Round(length/stride))
	taper := (radius - t.radius) / steps
	var sway r3.Vec
	for range int(steps) {
		t.heading = r3.Unit(r3.Add(r3.Add(t.heading, pull), g.jitter(wander/2.5)))
		if near := (t.at.Y - (pia - 70)) / 70; near > 0 && t.heading.Y > 0 {
			t.heading.Y *= max(0, 1-0.3*near)
			t.heading = r3.Unit(t.heading)
		}
		sway = r3.Add(r3.Scale(0.55, sway), g.jitter(wander*1.7))
		t = g.step(t, r3.Add(t.at, r3.Scale(stride, r3.Unit(r3.Add(t.heading, sway)))), t.radius+taper)
	}
	return t
}

// veer returns a thinner tip that leaves t at an angle in radians, to its left if positive.
func (g *grower) veer(t tip, angle, radius float64) tip {
	t.heading = r3.Rotate(t.heading, angle, r3.Unit(r3.Vec{X: g.between(-0.7, 0.7), Y: g.between(-0.7, 0.7), Z: 1}))
	t.radius = radius
	return t
}

// bush grows a subtree that forks up to the given number of times, about stem µm
// apart, and ends in twigs of about twig µm.
func (g *grower) bush(t tip, forks int, stem, twig float64) {
	if forks == 0 {
		g.extend(t, twig*g.between(0.6, 1.25), 0.22, 0.22, r3.Vec{})
		return
	}
	t = g.extend(t, stem*g.between(0.5, 1.5), t.radius*0.88, 0.18, r3.Vec{})
	for _, side := range [...]float64{1, -1} {
		left := forks - 1
		if left > 0 && g.rng.Float64() < 0.35 {
			left--
		}
		g.bush(g.veer(t, side*g.between(0.2, 0.5), max(0.32, t.radius*g.between(0.68, 0.85))), left, stem*1.1, twig)
	}
}

func (g *grower) apical(t tip) {
	side := 1.0
	for t.at.Y < 330 {
		t = g.extend(t, g.between(10, 22)+t.at.Y/20, 1.45+1.3*math.Exp(-t.at.Y/170), 0.07, r3.Scale(0.25, up))
		g.bush(g.veer(t, side*g.between(0.95, 1.4), max(g.between(0.5, 0.68), t.radius/3.8)), int(g.between(0.3, 2.6-t.at.Y/300)), 22, 125-t.at.Y/7)
		side = -side
	}
	t = g.extend(t, 470-t.at.Y, 1.4, 0.08, r3.Scale(0.25, up))
	for _, side := range [...]float64{1, -1} {
		limb := g.extend(g.veer(t, side*0.42, 1.15), g.between(45, 65), 1.05, 0.12, r3.Scale(0.02, up))
		g.bush(g.veer(limb, side*0.42, 0.85), 3, 42, 115)
		g.bush(g.veer(limb, -side*0.22, 0.85), 3, 40, 95)
	}
}

func (g *grower) axon(t tip) {
	down := r3.Scale(-0.2, up)
	t = g.extend(t, 12, 0.75, 0.03, down)
	t = g.extend(t, 36, 0.5, 0.06, down)
	for _, side := range [...]float64{1, -1} {
		t = g.extend(t, 62, 0.45, 0.12, down)
		g.extend(g.veer(t, side*1.25, 0.25), g.between(130, 170), 0.2, 0.18, r3.Scale(0.004, up))
	}
	g.extend(t, 70, 0.4, 0.12, down)
}
