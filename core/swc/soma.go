package swc

import (
	"maps"
	"math"
	"slices"

	"cablescope/core/morph"
)

// somata finds each tree's soma: the samples of tag 1 that reach its root
// without leaving that tag. It gives the root for each, and each for the root.
func (t *tree) somata() (owner []int32, members map[int32][]int32) {
	owner, members = slices.Repeat([]int32{none}, len(t.samples)), map[int32][]int32{}
	for i, p := range t.parent {
		if t.samples[i].Tag != somaTag {
			continue
		}
		if owner[i] = int32(i); p != none {
			owner[i] = owner[p]
		}
		if owner[i] != none {
			members[owner[i]] = append(members[owner[i]], int32(i))
		}
	}
	// Tracing tools tag the start of every fragment as soma. Beyond the first tree, one
	// sample is a soma only if it is much wider than its children, or is the first one again.
	for i, p := range t.parent {
		if p > 0 && t.parent[p] == none && len(members[p]) == 1 && t.samples[p].Radius < 2*t.samples[i].Radius && t.samples[p].Point != t.samples[0].Point {
			owner[p] = none
			delete(members, p)
		}
	}
	return owner, members
}

// A body is the place and size of one tree's soma.
type body struct {
	root    int32
	centre  morph.Point // with the radius of its outline, or else of its widest sample
	outline bool
	latest  morph.Point // the centre of the last outline that was stacked on it
}

func (t *tree) bodyOf(soma []int32) body {
	b := body{root: soma[0]}
	if b.centre, b.outline = t.outline(soma); !b.outline {
		b.centre.Radius = t.widest(soma)
	}
	b.latest = b.centre
	return b
}

func (t *tree) widest(samples []int32) (radius float64) {
	for _, i := range samples {
		radius = max(radius, t.samples[i].Radius)
	}
	return radius
}

// holds reports whether another soma is this one again, or the next slice of it.
func (a body) holds(b body) bool {
	slice := func(p, q morph.Point) bool {
		return math.Hypot(p.X-q.X, p.Y-q.Y) <= max(p.Radius, q.Radius) && math.Abs(p.Z-q.Z) <= p.Radius+q.Radius
	}
	if a.outline && b.outline {
		return slice(a.centre, b.centre) || slice(a.latest, b.centre)
	}
	return distance(a.centre, b.centre) <= max(a.centre.Radius, b.centre.Radius)/2
}

// mergeSomas makes one soma of those that several trees start with, and drops
// the samples that repeat a part of a soma.
func (t *tree) mergeSomas() {
	const mostBodies = 1000 // that later ones are compared with
	_, somas := t.somata()
	into := map[int32]int32{} // for each sample to drop, the one that takes its children
	var bodies []body
	for _, root := range slices.Sorted(maps.Keys(somas)) {
		soma := somas[root]
		next := t.bodyOf(soma)
		k := slices.IndexFunc(bodies, func(b body) bool { return b.holds(next) })
		switch {
		case k < 0:
			t.findRepeats(soma, into)
			if len(bodies) < mostBodies {
				bodies = append(bodies, next)
			}
		case bodies[k].outline && next.outline && next.centre != bodies[k].centre:
			t.parent[root], bodies[k].latest = bodies[k].root, next.centre
			t.warn("swc-soma-stack", t.samples[root], "starts another outline of the soma of sample %d; took them as one soma", t.samples[bodies[k].root].ID)
		default:
			first, places := bodies[k].root, map[morph.Point]int32{}
			for _, i := range slices.Backward(somas[first][:min(len(somas[first]), 16*len(soma))]) {
				places[t.samples[i].Point] = i
			}
			for _, i := range soma {
				into[i] = first
				if twin, ok := places[t.samples[i].Point]; ok && twin < i {
					into[i] = twin
				}
			}
			t.warn("swc-soma-repeated", t.samples[root], "repeats the soma of sample %d, as the root of another tree; took them as one soma", t.samples[first].ID)
		}
	}
	t.drop(into)
}

// findRepeats finds the samples of a soma that retrace one of its segments. If the
// whole soma has next to no length, all are repeats of one sphere.
func (t *tree) findRepeats(soma []int32, into map[int32]int32) {
	type segment struct{ from, to morph.Point }
	seen, length := map[segment]int32{}, 0.0
	for _, i := range soma[1:] {
		length += distance(t.samples[i].Point, t.samples[t.parent[i]].Point)
	}
	root, radius := soma[0], t.widest(soma)
	for _, i := range soma[1:] {
		s := segment{t.samples[t.parent[i]].Point, t.samples[i].Point}
		if length <= radius/100 {
			t.own()
			into[i], t.samples[root].Radius = root, radius
			t.warn("swc-soma-repeated", t.samples[i], "repeats the soma of sample %d, in the same place; took them as one sphere", t.samples[root].ID)
		} else if first, again := seen[s]; again && s.from != s.to {
			into[i] = first
			t.warn("swc-soma-repeated", t.samples[i], "repeats sample %d of the soma; dropped the copy", t.samples[first].ID)
		} else {
			seen[s] = i
		}
	}
}

// drop removes samples, and gives the children of each to an earlier sample.
func (t *tree) drop(into map[int32]int32) {
	if len(into) == 0 {
		return
	}
	t.own()
	index, kept := make([]int32, len(t.samples)), int32(0)
	t.twins = map[origin]origin{}
	for i, s := range t.samples {
		if twin, dropped := into[int32(i)]; dropped {
			index[i] = index[twin]
			t.twins[s.origin()] = t.samples[index[i]].origin()
			continue
		}
		p := t.parent[i]
		if p != none {
			p = index[p]
		}
		index[i], t.samples[kept], t.parent[kept] = kept, s, p
		kept++
	}
	t.samples, t.parent = t.samples[:kept], t.parent[:kept]
}

// outline recognises a soma traced as an outline or as a stack of them, and gives the
// sphere that stands for it: at the samples' centroid, with their mean distance from
// it as the radius. Samples that are thick beside that distance are no outline.
func (t *tree) outline(soma []int32) (sphere morph.Point, ok bool) {
	points, radius := make([]morph.Point, len(soma)), 0.0
	for k, i := range soma {
		points[k] = t.samples[i].Point
		radius += points[k].Radius
	}
	if sphere = centroid(points); radius/float64(len(soma)) >= sphere.Radius/2 {
		return sphere, false
	}
	if goesRound(t.chain(soma)) {
		return sphere, true
	}
	// In a stack most samples lie in slices, each a run of them at one z.
	sliced := 0
	for first, k := 0, 1; k <= len(soma); k++ {
		if k == len(soma) || t.parent[soma[k]] != soma[k-1] || points[k].Z != points[first].Z {
			if goesRound(points[first:k]) {
				sliced += k - first
			}
			first = k
		}
	}
	return sphere, 2*sliced > len(soma)
}

// chain returns a soma's points from one end to the other, or nil if it branches.
// The root may lie anywhere along it.
func (t *tree) chain(soma []int32) []morph.Point {
	var arms [2][]morph.Point
	tips := [2]int32{soma[0], soma[0]}
	for _, i := range soma[1:] {
		arm := slices.Index(tips[:], t.parent[i])
		if arm < 0 {
			return nil
		}
		arms[arm], tips[arm] = append(arms[arm], t.samples[i].Point), i
	}
	slices.Reverse(arms[0])
	return slices.Concat(arms[0], []morph.Point{t.samples[soma[0]].Point}, arms[1])
}

// centroid returns the mean of the points, with their mean distance from it as its radius.
func centroid(points []morph.Point) (c morph.Point) {
	n := float64(len(points))
	for _, p := range points {
		c.X, c.Y, c.Z = c.X+p.X, c.Y+p.Y, c.Z+p.Z
	}
	c.X, c.Y, c.Z = c.X/n, c.Y/n, c.Z/n
	for _, p := range points {
		c.Radius += distance(p, c)
	}
	c.Radius /= n
	return c
}

// goesRound reports whether a chain of four or more points encircles its centroid: it bends
// by more than a half circle, whose ends are 0.64 of its length apart, and it encloses some area.
func goesRound(chain []morph.Point) bool {
	if len(chain) < 4 {
		return false
	}
	c := centroid(chain)
	var length float64
	var normal morph.Point // twice the vector area of the closed chain
	for k, p := range chain {
		q := chain[(k+1)%len(chain)]
		length += distance(p, q)
		p, q = morph.Point{X: p.X - c.X, Y: p.Y - c.Y, Z: p.Z - c.Z}, morph.Point{X: q.X - c.X, Y: q.Y - c.Y, Z: q.Z - c.Z}
		normal.X, normal.Y, normal.Z = normal.X+p.Y*q.Z-p.Z*q.Y, normal.Y+p.Z*q.X-p.X*q.Z, normal.Z+p.X*q.Y-p.Y*q.X
	}
	gap := distance(chain[0], chain[len(chain)-1])
	return gap < 0.6*(length-gap) && distance(normal, morph.Point{})/2 > 0.1*math.Pi*c.Radius*c.Radius
}
