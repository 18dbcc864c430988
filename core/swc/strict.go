package swc

import (
	"math"
	"slices"

	"cablescope/core/morph"
)

// A builder turns a tree of samples into segments.
type builder struct {
	*tree
	out      sink
	count    int // of segments
	detached []int
	at       []int32 // for each sample, the segment at whose far end its children attach
	children []int32
}

func newBuilder(t *tree, out sink) *builder {
	n := len(t.samples)
	out.expect(n + 1)
	return &builder{tree: t, out: out, at: slices.Repeat([]int32{none}, n), children: t.children()}
}

// add appends a segment that the sample s accounts for.
func (b *builder) add(parent int32, prox, dist *morph.Point, s *Record) int32 {
	if err := b.out.add(int(parent), prox, dist, s); err != nil {
		b.refuse("swc-bad-line", *s, "cannot make a segment: %v", err)
		return none
	}
	b.count++
	return int32(b.count - 1)
}

// join makes the ordinary segment, from sample i's parent to sample i.
func (b *builder) join(i int) {
	p := b.parent[i]
	b.at[i] = b.add(b.at[p], &b.samples[p].Point, &b.samples[i].Point, &b.samples[i])
}

// cylinder makes a soma of two halves, and returns the first, which ends at the centre.
func (b *builder) cylinder(parent int32, centre morph.Point, half [3]float64, s Record) int32 {
	prox, dist := centre, centre
	prox.X, prox.Y, prox.Z = centre.X-half[0], centre.Y-half[1], centre.Z-half[2]
	dist.X, dist.Y, dist.Z = centre.X+half[0], centre.Y+half[1], centre.Z+half[2]
	first := b.add(parent, &prox, &centre, &s)
	b.add(first, &centre, &dist, &s)
	return first
}

// sphere makes the cylinder that has a sphere's area.
func (b *builder) sphere(parent int32, centre morph.Point, s Record) int32 {
	empty := b.count == 0
	middle := b.cylinder(parent, centre, [3]float64{centre.Radius}, s)
	if empty {
		b.out.markSphere(centre)
	}
	return middle
}

// startNeurite handles sample i, which hangs on the soma, by NEURON's rule.
func (b *builder) startNeurite(i int) {
	p, s := b.parent[i], &b.samples[i]
	if b.children[i] > 0 {
		b.at[i] = b.at[p]
		return
	}
	prox := b.samples[p].Point
	prox.Radius = s.Radius
	b.at[i] = b.add(b.at[p], &prox, &s.Point, s)
}

// rootContinues reports whether a child of the root has the root's tag.
func (b *builder) rootContinues() bool {
	for i, p := range b.parent {
		if p == 0 && b.samples[i].Tag == b.samples[0].Tag {
			return true
		}
	}
	return false
}

func (b *builder) refuseTagChange(i int, mode Mode) {
	b.refuse("swc-tag-change", b.samples[i], "has the tag %d but its parent has the tag %d; the mode %q allows a change of tag only at the soma",
		b.samples[i].Tag, b.samples[b.parent[i]].Tag, mode)
}

func (b *builder) arbor() {
	if root := b.samples[0]; !b.rootContinues() {
		b.refuse("swc-spherical-soma", root, `is a root with no child of its own tag (%d), so it stands for a sphere, which the mode "arbor" does not allow`, root.Tag)
		return
	}
	for i := 1; i < len(b.samples); i++ {
		b.join(i)
	}
}

func (b *builder) neuron() {
	first := slices.IndexFunc(b.samples, func(s Record) bool { return s.Tag == somaTag })
	switch {
	case first < 0:
		b.arbor()
		return
	case first > 0:
		b.refuse("swc-soma-not-root", b.samples[first], `is soma, but the root is not; the mode "neuron" needs the soma at the root`)
		return
	case !b.rootContinues():
		b.at[0] = b.sphere(none, b.samples[0].Point, b.samples[0])
	}
	for i := 1; i < len(b.samples); i++ {
		switch s, parent := &b.samples[i], &b.samples[b.parent[i]]; {
		case s.Tag < 0 || s.Tag > apicTag:
			if s.Tag != parent.Tag {
				b.refuse("swc-tag", *s, `has the tag %d; the mode "neuron" allows only 0 to 4`, s.Tag)
			}
		case s.Tag == parent.Tag:
			b.join(i)
		case parent.Tag == somaTag:
			b.startNeurite(i)
		default:
			b.refuseTagChange(i, Neuron)
		}
	}
}

// gapTolerance is how far from the soma's surface AllenNoGaps lets a neurite start, in µm.
const gapTolerance = 1e-3

func (b *builder) allen(noGaps bool) {
	soma := b.samples[0]
	if soma.Tag != somaTag {
		b.refuse("swc-soma-not-root", soma, `has the tag %d; the mode "allen" needs a soma (tag 1) as the first sample`, soma.Tag)
		return
	}
	moved := func(p morph.Point) morph.Point {
		return morph.Point{X: p.X - soma.X, Y: p.Y - soma.Y, Z: p.Z - soma.Z, Radius: p.Radius}
	}
	var prox, dist morph.Point
	r := soma.Radius
	b.add(none, &morph.Point{Y: -r, Radius: r}, &morph.Point{Y: r, Radius: r}, &soma)
	b.out.markSphere(morph.Point{Radius: r})
	for i := 1; i < len(b.samples); i++ {
		switch s, parent := &b.samples[i], &b.samples[b.parent[i]]; {
		case s.Tag == somaTag:
			b.refuse("swc-soma-samples", *s, `is a second soma sample; the mode "allen" allows only one`)
			return
		case s.Tag < axonTag || s.Tag > apicTag:
			if s.Tag != parent.Tag {
				b.refuse("swc-tag", *s, `has the tag %d; the mode "allen" allows only 2, 3 and 4 beside the soma`, s.Tag)
			}
		case s.Tag == parent.Tag:
			prox, dist = moved(parent.Point), moved(s.Point)
			b.at[i] = b.add(b.at[b.parent[i]], &prox, &dist, s)
		case b.parent[i] != 0:
			b.refuseTagChange(i, Allen)
		default:
			if gap := math.Abs(distance(s.Point, soma.Point) - r); noGaps && gap > gapTolerance {
				b.refuse("swc-gap", *s, "starts a neurite %.4g µm from the soma's surface; the mode %q allows 0.001 µm", gap, AllenNoGaps)
			}
			if b.children[i] == 0 {
				b.warn("swc-one-sample-neurite", *s, "is a whole neurite, so it makes no segment in this mode")
			}
			if s.Tag == dendTag {
				b.at[i] = 0
			}
		}
	}
}

func (b *builder) neuronClassic() {
	n := 0 // the soma's samples
	for n < len(b.samples) && b.samples[n].Tag == somaTag && int(b.parent[n]) == n-1 {
		n++
	}
	if n == 0 {
		b.refuse("swc-soma-not-root", b.samples[0], "has the tag %d; the mode %q needs a soma (tag 1) as the first sample", b.samples[0].Tag, NeuronClassic)
		return
	}
	middle := b.classicSoma(b.samples[:n])
	continued := make([]bool, len(b.samples))
	for i := n; i < len(b.samples); i++ {
		s, p := b.samples[i], int(b.parent[i])
		if s.Tag == somaTag {
			b.refuse("swc-soma-samples", s, "branches off the soma or lies apart from it; the mode %q needs its samples listed as one chain", NeuronClassic)
			return
		}
		continued[p] = continued[p] || s.Tag == b.samples[p].Tag
	}
	for i := n; i < len(b.samples); i++ {
		switch s, p := b.samples[i], int(b.parent[i]); {
		case p >= n:
			b.join(i)
		case p < n-1:
			b.refuse("swc-soma-attachment", s, "hangs on soma sample %d; the mode %q allows only the last, %d", s.Parent, NeuronClassic, b.samples[n-1].ID)
		case !continued[i]:
			b.refuse("swc-one-sample-neurite", s, "has no child of its own tag; the mode %q needs two samples to start a neurite", NeuronClassic)
		default:
			b.at[i] = middle
		}
	}
}

// classicSoma makes one cylinder as long as the chain of samples, whose radius
// is their mean by length. It points from the first sample to the last.
func (b *builder) classicSoma(chain []Record) int32 {
	first, last := chain[0], chain[len(chain)-1]
	var length, sum float64
	for i, s := range chain[1:] {
		d := distance(chain[i].Point, s.Point)
		length, sum = length+d, sum+d*(chain[i].Radius+s.Radius)/2
	}
	if length == 0 {
		return b.sphere(none, first.Point, first)
	}
	centre := morph.Point{X: (first.X + last.X) / 2, Y: (first.Y + last.Y) / 2, Z: (first.Z + last.Z) / 2, Radius: sum / length}
	half := [3]float64{length / 2}
	if span := distance(first.Point, last.Point); span > 0 {
		k := length / 2 / span
		half = [3]float64{k * (last.X - first.X), k * (last.Y - first.Y), k * (last.Z - first.Z)}
	}
	return b.cylinder(none, centre, half, first)
}
