package nmlcell

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/mechanism/lems"
	"cablescope/internal/model"
)

// A quantities reads several attributes of an element, and keeps the first error.
type quantities struct {
	*lems.Model
	element *xmldoc.Element
	err     error
}

func (q *quantities) get(name, dimension string) float64 {
	x, err := q.Quantity(q.element, name, dimension)
	if q.err == nil {
		q.err = err
	}
	if q.err == nil && x < 0 && (name == "duration" || name == "period" || name == "averageRate") {
		q.err = q.element.Errorf("nml-number", "%s of %v cannot be negative", name, q.element)
	}
	return x
}

func (q *quantities) optional(name, dimension string, otherwise float64) float64 {
	if _, ok := q.element.Lookup(name); !ok {
		return otherwise
	}
	return q.get(name, dimension)
}

// A spot is where an input or a connection attaches.
type spot struct {
	label.Locset
	segment int
	input   string // the id of the input that holds what is attached, if another does
}

// siteOf reads where an input or connection attaches. By default it is the middle of segment 0.
func (c *converter) siteOf(e *xmldoc.Element, segmentName, fractionName string) (spot, error) {
	segment, ok := c.shape.Index("0")
	if !ok {
		segment = c.root
	}
	fraction, err := e.Fraction(fractionName, 0.5)
	if id := e.Attr(segmentName); id != "" && err == nil {
		segment, err = c.segment(e, id)
	}
	if err != nil {
		return spot{}, err
	}
	return spot{Locset: c.site(segment, fraction), segment: segment}, nil
}

// readInput applies the component that list names, if the input e is for this cell.
func (c *converter) readInput(e, list *xmldoc.Element, id string) error {
	to, err := c.member(e, e.Attr("target"), list.Attr("population"))
	if err != nil || !c.isTarget(to) {
		return err
	}
	at, err := c.siteOf(e, "segmentId", "fractionAlong")
	if err != nil {
		return err
	}
	input, err := c.Find(list, id, lems.PointCurrent)
	if err != nil {
		return err
	}
	q := quantities{Model: c.Model, element: e}
	weight := q.optional("weight", "none", 1)
	if q.err != nil {
		return q.err
	}
	return c.addInput(input, at, weight)
}

func (c *converter) addInput(e *xmldoc.Element, at spot, weight float64) error {
	q := quantities{Model: c.Model, element: e}
	switch kind := cmp.Or(e.Attr("type"), e.Name); kind {
	case "pulseGenerator", "sineGenerator", "rampGenerator":
		clamp := q.clamp(kind, weight)
		c.lastTime = max(c.lastTime, clamp.Envelope[len(clamp.Envelope)-1].Time)
		c.attach(e, at, clamp)
		return q.err
	case "compoundInput":
		at.input = cmp.Or(at.input, e.ID())
		for _, part := range slices.DeleteFunc(slices.Clone(e.Children), (*xmldoc.Element).IsRemark) {
			if err := c.addInput(part, at, weight); err != nil {
				return err
			}
		}
		return nil
	case "timedSynapticInput", "poissonFiringSynapse", "transientPoissonFiringSynapse":
		// The weight scales the current of these inputs, which for a synapse is the same as scaling its events.
		// Each use of a random input draws its own train, in each cell of a population.
		identity := fmt.Sprintf("%s/%d/%s/%d", c.target.population.element.ID(), c.target.index, e.ID(), len(c.doc.Events))
		at.input = cmp.Or(at.input, e.ID())
		return c.addSynapse(e, e, at, weight, 0, identity)
	}
	if !c.Is(e, lems.PointCurrent) {
		return c.Library.Blame(e.Errorf("nml-unsupported", "the input %v is not supported, and no ComponentType defines it as a current", e))
	}
	c.lastTime = max(c.lastTime, q.optional("delay", "time", 0)+q.optional("duration", "time", 0))
	_, err := c.addPoint(e, at, weight)
	return err
}

func (q *quantities) clamp(kind string, weight float64) cable.Clamp {
	delay, duration := q.get("delay", "time"), q.get("duration", "time")
	if kind == "rampGenerator" {
		start, finish := weight*q.get("startAmplitude", "current"), weight*q.get("finishAmplitude", "current")
		rest, end := weight*q.optional("baselineAmplitude", "current", 0), delay+duration
		return cable.Clamp{Envelope: []cable.EnvelopePoint{
			{Time: min(0, delay), Amplitude: rest}, {Time: delay, Amplitude: rest}, {Time: delay, Amplitude: start},
			{Time: end, Amplitude: finish}, {Time: end, Amplitude: rest},
		}}
	}
	clamp := cable.Pulse(delay, duration, weight*q.get("amplitude", "current"))
	if kind == "sineGenerator" {
		period := q.get("period", "time")
		if period == 0 && q.err == nil {
			q.err = q.element.Errorf("nml-number", "period of %v must be positive", q.element)
		}
		// NeuroML counts the phase from the delay, and a clamp from time 0.
		clamp.Frequency, clamp.Phase = 1/period, q.optional("phase", "none", 0)-2*math.Pi*math.Mod(delay/period, 1)
	}
	return clamp
}

// addPoint places a synapse, a voltage clamp or a custom input, and returns its label.
func (c *converter) addPoint(e *xmldoc.Element, at spot, weight float64) (string, error) {
	m, err := c.define(e, e)
	if err != nil {
		return "", err
	}
	use := withDefaults(m)
	set(use, "weight", weight)
	return c.attach(e, at, cable.Synapse{Mechanism: use}), nil
}

// attach places what an element has become, and returns its label.
func (c *converter) attach(e *xmldoc.Element, at spot, item cable.Placeable) string {
	name := unique(c.taken, cmp.Or(e.ID(), e.Attr("type"), e.Name))
	c.decor.Place(at.Locset, item, name)
	_, isClamp := item.(cable.Clamp)
	c.attached = append(c.attached, attachment{e, at.input, at.segment, name, isClamp})
	return name
}

func (c *converter) readConnection(e, projection *xmldoc.Element, pre member) error {
	at, err := c.siteOf(e, "postSegmentId", "postFractionAlong")
	if err != nil {
		return err
	}
	q := quantities{Model: c.Model, element: e}
	weight, delay := q.optional("weight", "none", 1), q.optional("delay", "time", 0)
	if q.err != nil {
		return q.err
	}
	return c.addSynapse(projection, pre.component, at, weight, delay, pre.identity())
}

// addSynapse places the synapse that user names, and sends it the spikes of source after a delay.
// Random sources with the same identity emit the same spikes.
func (c *converter) addSynapse(user, source *xmldoc.Element, at spot, weight, delay float64, identity string) error {
	synapse, err := c.Find(user, user.Attr("synapse"), lems.PointCurrent)
	if err != nil {
		return err
	}
	events, err := c.schedule(source, delay, identity)
	if err != nil {
		return err
	}
	if events.Target, err = c.addPoint(synapse, at, weight); err != nil {
		return err
	}
	if len(events.Times) > 0 || events.Regular != nil || events.Poisson != nil {
		c.doc.Events = append(c.doc.Events, events)
	}
	return nil
}

// seed mixes the simulation's seed, if it has one, with the identity of a random source.
// It has 32 bits, so that it survives JSON in any language.
func (c *converter) seed(identity string) uint64 {
	hash := fnv.New32a()
	if c.simulation != nil {
		if seed := strings.TrimSpace(c.simulation.Attr("seed")); seed != "" {
			fmt.Fprint(hash, seed, "/")
		}
	}
	fmt.Fprint(hash, identity)
	return uint64(hash.Sum32())
}

func (c *converter) schedule(e *xmldoc.Element, delay float64, identity string) (model.Events, error) {
	events := model.Events{Weight: new(1.0)}
	q := quantities{Model: c.Model, element: e}
	poisson := func(start, rate float64, stop *float64) {
		if rate > 0 {
			events.Poisson = &model.Poisson{Start: start, Rate: 1000 * rate, Stop: stop, Seed: c.seed(identity)}
		}
	}
	switch e.Name {
	case "spikeArray", "timedSynapticInput":
		for _, q.element = range e.All("spike") {
			events.Times = append(events.Times, delay+q.get("time", "time"))
			c.lastTime = max(c.lastTime, events.Times[len(events.Times)-1])
		}
		slices.Sort(events.Times)
	case "spikeGenerator":
		period := q.get("period", "time")
		events.Regular = &model.Regular{Start: delay + period, Interval: period}
	case "spikeGeneratorPoisson", "poissonFiringSynapse":
		poisson(delay, q.get("averageRate", "per_time"), nil)
	case "spikeGeneratorRefPoisson":
		if poisson(delay, q.get("averageRate", "per_time"), nil); events.Poisson != nil {
			events.Poisson.Refractory = q.get("minimumISI", "time")
		}
	case "transientPoissonFiringSynapse":
		start := delay + q.get("delay", "time")
		poisson(start, q.get("averageRate", "per_time"), new(start+q.get("duration", "time")))
	case "SpikeSourcePoisson":
		start := delay + q.get("start", "time")
		poisson(start, q.get("rate", "per_time"), new(start+q.get("duration", "time")))
	default:
		return events, e.Errorf("nml-unsupported", "the spike source %v is not supported", e)
	}
	return events, q.err
}
