package kernel

import (
	"slices"

	"cablescope/internal/ir"
)

// An image is the memory that a run starts from.
type image struct {
	header  record
	body    record // from the pool on
	base    int    // the address of body
	scratch int    // bytes needed after the body, to fill the tables
}

// here aligns the end of the body, and returns its address.
func (im *image) here() int {
	im.skip(align(len(im.body)) - len(im.body))
	return im.end()
}

func (im *image) end() int { return im.base + len(im.body) }

func (im *image) skip(size int) { im.body = append(im.body, make([]byte, size)...) }

// array puts the start and end of what fill appends in the header, at and after at.
func (im *image) array(at int, fill func()) {
	im.header.setInt(at, im.here())
	fill()
	im.header.setInt(at+4, im.end())
}

// image lays out the run's memory, and notes the addresses in r.
func (r *Run) image(pool []float64) *image {
	p, codes := r.plan, r.program.units()
	units := slices.Concat(p.classes, p.points)
	im := &image{header: make(record, entry(len(units), 0)), base: r.program.pool.base}
	size := len(pool)*vectorSize + len(p.Parent)*(nodeSize+4) + 1<<12
	for i, u := range units {
		size += u.pairs() * (codes[i].blockSize() + len(codes[i].inputs)*vectorSize)
	}
	im.body = make(record, 0, min(size, MaxMemory))
	for _, x := range pool {
		im.body = im.body.floats(x, x)
	}
	im.header.setFloat(dtAt, p.dt)
	im.header.setFloat(limitAt, p.VoltageLimit)
	r.layNodes(im)
	for i, u := range units {
		r.blocks = append(r.blocks, im.here())
		im.array(entry(i, entryBlocks), func() { im.skip(u.pairs() * codes[i].blockSize()) })
		if t := codes[i].table; t != nil {
			im.scratch = max(im.scratch, t.scratchSize())
		}
	}
	for i, u := range p.classes { // a class's one link is its first slot
		for member := range 2 * u.pairs() {
			im.body.setInt(r.member(codes[i], member)-im.base, r.node(u.members[min(member, len(u.members)-1)]))
		}
	}
	for i := range p.points {
		r.layLinks(im, i)
	}
	r.layInstruments(im)
	r.layRecordings(im)

	// The inputs are read only at the start, so the chunks can overwrite them.
	r.chunkAt = im.here()
	for i, u := range units {
		im.header.setInt(entry(i, entryInputs), im.end())
		layInputs(im, u, codes[i].inputs)
	}
	im.header.setInt(scratchAt, im.here())
	im.scratch += im.end() - r.chunkAt
	return im
}

func (r *Run) layNodes(im *image) {
	p := r.plan
	r.nodes = im.here()
	im.array(nodesAt, func() {
		im.body = im.body.floats(0, 0, p.Voltage.At(int(p.root)), 0)
		for _, e := range p.edges {
			im.body = im.body.floats(0, 0, p.Voltage.At(int(e.cv)), -p.Face.At(int(e.face)))
		}
	})
	im.array(towardAt, func() {
		for _, e := range p.edges {
			im.body = im.body.ints(r.node(e.toward))
		}
	})
}

func layInputs(im *image, u *unit, used []int) {
	for pair := range u.pairs() {
		for _, i := range used {
			in := u.inputs[i]
			im.body = im.body.floats(in.values[2*pair], in.values[min(2*pair+1, len(in.values)-1)])
		}
	}
}

// layLinks points each instance at the values of its CV. The copy that pairs
// with an odd one out points at a spare node, where what it adds is lost.
func (r *Run) layLinks(im *image, index int) {
	point, code, spare := r.plan.Points[index], r.program.points[index], im.here()
	im.skip(nodeSize)
	for _, s := range code.links {
		slot, address := code.slots[code.variable(s)], r.locator(s)
		for i := range 2 * r.plan.points[index].pairs() {
			target := spare
			switch {
			case i == len(point.CVs):
			case s.Quantity == ir.Voltage:
				target = r.node(point.CVs[i])
			case s.Quantity == ir.PeerVoltage:
				target = r.node(point.Peers[i])
			default:
				target = address(point.CVs[i])
			}
			im.body.setInt(r.member(code, i)+slot-im.base, target)
		}
	}
}

func (r *Run) layInstruments(im *image) {
	p := r.plan
	im.array(amplitudesAt, func() { im.skip(8 * p.Waveforms) })
	im.array(clampsAt, func() {
		for _, c := range p.Clamps {
			im.body = im.body.ints(r.node(c.CV), im.header.int(amplitudesAt)+8*int(c.Waveform))
		}
	})
	im.array(detectorsAt, func() {
		for i, d := range p.Detectors {
			im.body = im.body.ints(r.node(d.CV), i).floats(d.Threshold, p.Voltage.At(int(d.CV)))
		}
	})
}

func (r *Run) layRecordings(im *image) {
	var locators []func(site int32) int
	for _, signal := range r.plan.Signals {
		symbol, _ := signal.sampled()
		locate := r.locator(symbol)
		switch signal.Kind {
		case Voltage:
			locate = func(cv int32) int { return r.node(cv) + nodeVoltage }
		case Amplitude:
			locate = func(waveform int32) int { return im.header.int(amplitudesAt) + 8*int(waveform) }
		case PointField:
			code := r.program.points[signal.Index]
			slot := code.slots[code.variable(symbol)]
			locate = func(instance int32) int { return r.member(code, int(instance)) + slot }
		}
		locators = append(locators, locate)
	}
	for _, terms := range r.plan.Recordings {
		recording := recording{first: im.here()}
		for _, t := range terms {
			last := 0
			if t.Last {
				last = 1
			}
			recording.values += last
			im.body = im.body.ints(locators[t.Signal](t.Site), last).floats(t.Weight)
		}
		recording.end = im.end()
		r.recordings = append(r.recordings, recording)
	}
}

// node returns the address of a CV's node.
func (r *Run) node(cv int32) int { return r.nodes + int(r.plan.position[cv])*nodeSize }

// member returns the address of a member's lane in the first slot of its block.
func (r *Run) member(code *unitCode, i int) int {
	return r.blocks[code.index] + i/2*code.blockSize() + i%2*8
}

// locator returns a function that gives the address of a shared value of a CV.
func (r *Run) locator(s ir.Symbol) func(cv int32) int {
	slots := make([]int, len(r.program.classes))
	for i, code := range r.program.classes {
		slots[i] = code.slots[code.variable(s)]
	}
	return func(cv int32) int {
		class := r.plan.class[cv]
		return r.member(r.program.classes[class], int(r.plan.rank[cv])) + slots[class]
	}
}
