package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// An image writes the memory that a run starts from, a buffer at a time.
type image struct {
	*Run
	header  record
	pending record
	written int // the address that pending goes to
}

func (im *image) end() int { return im.written + len(im.pending) }

// put takes pending with more appended.
func (im *image) put(longer record) {
	if im.pending = longer; len(longer) > 1<<16 {
		im.flush()
	}
}

func (im *image) flush() {
	im.reserve(im.end())
	im.write(im.written, im.pending)
	im.written, im.pending = im.end(), im.pending[:0]
}

func (im *image) ints(values ...int)       { im.put(im.pending.ints(values...)) }
func (im *image) floats(values ...float64) { im.put(im.pending.floats(values...)) }
func (im *image) zeros(size int)           { im.put(append(im.pending, make([]byte, size)...)) }

// here aligns the end of the image, and returns its address.
func (im *image) here() int {
	im.zeros(align(im.end()) - im.end())
	return im.end()
}

// array puts the start and end of what fill appends in the header, at and after at.
func (im *image) array(at int, fill func()) {
	im.header.setInt(at, im.here())
	fill()
	im.header.setInt(at+4, im.end())
}

// load lays out the run's memory, and notes the addresses in r.
func (r *Run) load(pool []float64) {
	p, codes := r.plan, r.program.units()
	units := slices.Concat(p.classes, p.points)
	im := &image{Run: r, header: make(record, entry(len(units), 0)), pending: r.buffer[:0], written: r.program.pool.base}

	// Growing the memory may copy it, so ask for nearly all of it at once.
	size, scratch := im.written+poolReach+len(p.edges)/lanes*tierSize, 0
	for i, u := range units {
		size += u.pairs() * (codes[i].blockSize() + len(codes[i].inputs)*vectorSize)
		if t := codes[i].table; t != nil {
			scratch = max(scratch, t.scratchSize())
		}
	}
	r.reserve(size + scratch + 1<<20)

	for _, x := range pool {
		im.floats(x, x)
	}
	im.header.setFloat(dtAt, p.dt)
	im.header.setFloat(limitAt, p.VoltageLimit)
	im.layNodes()
	for i, u := range p.classes {
		im.layBlocks(u, codes[i], u.members, nil)
	}
	for i, u := range p.points {
		im.layBlocks(u, r.program.points[i], p.Points[i].CVs, p.Points[i].Peers)
	}
	im.layInstruments()
	im.layRecordings()
	if p.SecondOrder {
		im.laySpreads()
	}

	// The inputs are read only at the start, so the chunks can overwrite them.
	r.chunkAt = im.here()
	for i, u := range units {
		im.header.setInt(entry(i, entryInputs), im.end())
		im.layInputs(u, codes[i].inputs)
	}
	im.header.setInt(scratchAt, im.here())
	im.flush()
	r.reserve(im.end() + scratch)
	r.write(0, im.header)
	r.buffer = im.pending
}

func (im *image) layNodes() {
	p := im.plan
	im.nodes = im.here()
	var joints []edge
	im.array(nodesAt, func() {
		for tier := range slices.Chunk(p.edges, lanes) {
			var diagonal, rhs, voltage, off [lanes]float64
			for lane, e := range tier {
				if diagonal[lane] = 1; e == idle { // its row stays v = 0
					continue
				}
				switch voltage[lane] = p.Voltage.At(int(e.cv)); {
				case e.toward == none:
				case p.position[e.toward] == p.position[e.cv]-lanes:
					off[lane] = -p.Face.At(int(e.face))
				default:
					joints = append(joints, e)
				}
			}
			im.put(im.pending.floats(diagonal[:]...).floats(rhs[:]...).floats(voltage[:]...).floats(off[:]...))
		}
	})
	im.layJoints(joints)
}

// layJoints puts each joint midway between the tiers of its nodes. It stores one
// lane, and a processor stalls if it must load the whole vector soon afterwards.
func (im *image) layJoints(joints []edge) {
	p := im.plan
	before := func(e edge) int { return int(p.position[e.toward]/lanes+p.position[e.cv]/lanes-1) / 2 }
	slices.SortStableFunc(joints, func(a, b edge) int { return before(a) - before(b) })
	im.zeros(jointSize) // at each end, one that is never due
	im.array(jointsAt, func() {
		for _, e := range joints {
			tier := im.nodes + before(e)*tierSize
			im.ints(im.node(e.cv), im.node(e.toward), tier, tier+tierSize)
			im.floats(-p.Face.At(int(e.face)))
		}
	})
	im.zeros(jointSize)
}

func (im *image) layInputs(u *unit, used []int) {
	for pair := range u.pairs() {
		for _, i := range used {
			in := u.inputs[i]
			im.floats(in.values[2*pair], in.values[min(2*pair+1, len(in.values)-1)])
		}
	}
}

// layBlocks writes a unit's blocks, empty but for the links in their first
// slots. The copy that pairs with an odd CV shares its node. That of a point
// is linked to a spare node, where what it adds is lost.
func (im *image) layBlocks(u *unit, code *unitCode, cvs, peers []int32) {
	spare := im.here()
	im.zeros(tierSize)
	var links []func(member int) int
	for _, s := range code.links {
		sites, address := cvs, im.node
		if s.Quantity == ir.PeerVoltage {
			sites = peers
		} else if s.Quantity != ir.Voltage {
			address = im.locator(s)
		}
		links = append(links, func(member int) int {
			if member == len(sites) && !code.isClass {
				return spare
			}
			return address(sites[min(member, len(sites)-1)])
		})
	}
	im.blocks = append(im.blocks, im.here())
	im.array(entry(code.index, entryBlocks), func() {
		for pair := range u.pairs() {
			for _, link := range links {
				im.ints(link(2*pair), 0, link(2*pair+1), 0)
			}
			im.zeros(code.blockSize() - len(links)*vectorSize)
		}
	})
	im.zeros((mostInTurn + 1) * code.blockSize()) // the loops read ahead
}

func (im *image) layInstruments() {
	p := im.plan
	im.array(amplitudesAt, func() { im.zeros(8 * p.Waveforms) })
	im.array(clampsAt, func() {
		for _, c := range p.Clamps {
			im.ints(im.node(c.CV), im.header.int(amplitudesAt)+8*int(c.Waveform))
		}
	})
	im.array(detectorsAt, func() {
		for i, d := range p.Detectors {
			im.ints(im.node(d.CV), i)
			im.floats(d.Threshold, p.Voltage.At(int(d.CV)))
		}
	})
}

func (im *image) layRecordings() {
	var locators []func(site int32) int
	for _, signal := range im.plan.Signals {
		symbol, _ := signal.sampled()
		locate := im.locator(symbol)
		switch signal.Kind {
		case Voltage:
			locate = func(cv int32) int { return im.node(cv) + nodeVoltage }
		case Amplitude:
			locate = func(waveform int32) int { return im.header.int(amplitudesAt) + 8*int(waveform) }
		case PointField:
			code := im.program.points[signal.Index]
			slot := code.slots[code.variable(symbol)]
			locate = func(instance int32) int { return im.member(code, int(instance)) + slot }
		}
		locators = append(locators, locate)
	}
	for _, terms := range im.plan.Recordings {
		recording := recording{first: im.here()}
		for _, t := range terms {
			last := 0
			if t.Last {
				last = 1
			}
			recording.values += last
			im.ints(locators[t.Signal](t.Site), last)
			im.floats(t.Weight)
		}
		recording.end = im.end()
		im.recordings = append(im.recordings, recording)
	}
}

// node returns the address of a CV's node.
func (r *Run) node(cv int32) int {
	at := int(r.plan.position[cv])
	return r.nodes + at/lanes*tierSize + at%lanes*8
}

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
