package kernel

import (
	"math"
	"slices"
)

// A Run is a simulation in progress.
type Run struct {
	Compiled bool // whether its program was new

	engine  *Engine
	plan    *plan
	program *program
	err     error // the host's first failure; later calls to it do nothing

	nodes      int   // the address of the first node
	blocks     []int // the address of each unit's blocks
	recordings []recording
	spreads    []recording // for each waveform, the terms that share out its impulses
	chunkAt    int

	buffer record
	output Output
}

type recording struct {
	first, end int // addresses of its terms
	values     int // in one sample
}

// A Chunk is the steps of one call into the kernel, with what happens in them.
// Steps count from the start of the chunk, and the lists are in their order.
type Chunk struct {
	Steps      int
	Amplitudes []float64 // nA: for each step, one for each waveform
	Events     []Event
	Impulses   []Impulse
	Samples    []Sample
}

// An Event reaches one instance of Model.Points[Point].
type Event struct {
	Step, Point, Instance int
	Weight                float64
	Time                  float64 // ms, as the mechanism sees it
	Connection            int     // among those of its instance
}

// An Impulse adds to a waveform for one step, under the second-order method.
type Impulse struct {
	Step, Waveform int
	Current        float64 // nA
}

// A Sample asks for the values of one of Model.Recordings.
type Sample struct{ Step, Recording int }

// A Spike is a detector's report.
type Spike struct {
	Detector int
	Time     float64 // ms
}

// Output is what a chunk gave. Its slices last until the next chunk.
type Output struct {
	Steps  int       // that were finished
	Values []float64 // of the samples that were taken, one after another
	Spikes []Spike
	Fault  *Fault // why the next step could not be finished, if it could not
}

// A Fault is a CV whose voltage passed the limit, or whose current is not finite.
type Fault struct {
	CV        int
	OverLimit bool
	Voltage   float64 // mV; without OverLimit, the last finite value
}

// Advance runs a chunk.
func (r *Run) Advance(c *Chunk) (*Output, error) {
	b := r.buffer[:0].floats(c.Amplitudes...)
	events := r.chunkAt + len(b)
	for _, e := range c.Events {
		code := r.program.points[e.Point]
		b = b.ints(e.Step, code.index, r.member(code, e.Instance), 0).floats(e.Weight, e.Time, float64(e.Connection))
	}
	b = b.ints(noStep, 0)
	impulses := r.chunkAt + len(b)
	for _, i := range c.Impulses {
		b = b.ints(i.Step, r.spreads[i.Waveform].first, r.spreads[i.Waveform].end, 0).floats(i.Current)
	}
	b = b.ints(noStep, 0)
	samples, values := r.chunkAt+len(b), 0
	for _, s := range c.Samples {
		recording := r.recordings[s.Recording]
		b, values = b.ints(s.Step, recording.first, recording.end), values+recording.values
	}
	b = b.ints(noStep)
	output := align(r.chunkAt + len(b))
	spikes := output + 8*values
	r.buffer = b
	r.reserve(spikes + (c.Steps/2+1)*len(r.plan.Detectors)*spikeSize)
	r.write(r.chunkAt, b)
	r.write(feedAt, record(nil).ints(r.chunkAt, events, impulses, samples, output, spikes))
	status := r.call("run", c.Steps)
	return r.collect(c, status, output, spikes)
}

func (r *Run) collect(c *Chunk, status, output, spikes int) (*Output, error) {
	header := r.read(0, chunkWordsEnd)
	if r.err != nil {
		return nil, r.err
	}
	outputEnd, spikesEnd, done := header.int(outputAt), header.int(spikesAt), header.int(doneAt)
	out := &r.output
	*out = Output{Steps: c.Steps, Values: out.Values[:0], Spikes: out.Spikes[:0]}
	b := r.read(output, spikesEnd-output)
	for at := 0; at < outputEnd-output; at += 8 {
		out.Values = append(out.Values, b.float(at))
	}
	for at := spikes - output; at < len(b); at += spikeSize {
		out.Spikes = append(out.Spikes, Spike{b.int(at + 8), b.float(at)})
	}
	if status != statusDone {
		out.Steps, out.Fault = done, r.findFault(status == statusLimit)
	}
	return out, r.err
}

// findFault returns the CV with the greatest voltage, or else the first whose
// row was not finite: those after it in the elimination may have caught it.
func (r *Run) findFault(overLimit bool) *Fault {
	p, first := r.plan, r.nodes
	nodes := r.read(first, len(p.edges)/lanes*tierSize)
	value := func(cv int32, field int) float64 { return nodes.float(r.node(cv) - first + field) }
	worst := p.edges[0].cv
	for _, e := range slices.Backward(p.edges) {
		if e == idle {
			continue
		}
		row := value(e.cv, nodeDiagonal) + value(e.cv, nodeRHS)
		if !overLimit && (math.IsNaN(row) || math.IsInf(row, 0)) {
			worst = e.cv
			break
		}
		if overLimit && math.Abs(value(e.cv, nodeVoltage)) > math.Abs(value(worst, nodeVoltage)) {
			worst = e.cv
		}
	}
	return &Fault{CV: int(worst), OverLimit: overLimit, Voltage: value(worst, nodeVoltage)}
}

func (r *Run) call(name string, argument int) (result int) {
	if r.err == nil {
		result, r.err = r.engine.instance.Call(name, argument)
	}
	return result
}

func (r *Run) write(address int, data record) {
	if r.err == nil {
		r.err = r.engine.instance.Write(address, data)
	}
}

// read returns memory in a buffer that lasts until the next read or chunk.
func (r *Run) read(address, size int) record {
	r.buffer = slices.Grow(r.buffer[:0], size)[:size]
	if r.err == nil {
		r.err = r.engine.instance.Read(address, r.buffer)
	}
	return r.buffer
}
