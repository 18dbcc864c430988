package nrn

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"cablescope/core/diag"
	"cablescope/internal/model/hoc/lang"
	"cablescope/internal/model/nrncell"
)

// site returns a place on the captured cell, or false if it is on another.
func (c *Capture) site(s *section, x float64) (nrncell.Site, bool) {
	i, ok := c.index[s]
	return nrncell.Site{Section: i, X: x}, ok
}

// describeProtocol adds the point processes, their inputs, and where to record.
func (c *Capture) describeProtocol(root *section) {
	var ok bool
	if c.Cell.Record, ok = c.site(c.w.Default().(*section), 0.5); !ok {
		c.Cell.Record, _ = c.site(root, 0.5)
	}
	placed := map[*point]int{}
	for _, p := range natives[*point](c.w) {
		site, ok := c.site(p.section, p.x)
		switch name := cmp.Or(c.names[p.object], p.Name); {
		case !ok || p.Name == "PointProcessMark" || p.isolated() || c.w.emitter(p.mechanism) != nil:
		case p.Name == "IClamp":
			c.addClamp(p, nrncell.Clamp{Name: name, Site: site})
		case p.Name == "APCount":
			c.addDetector(nrncell.Detector{Site: site, Threshold: p.value("thresh")})
		case p.Name == "VClamp":
			c.addVClamp(p, name, site)
		case p.Name == "SEClamp" && p.value("dur1")+p.value("dur2")+p.value("dur3") <= 0:
		case c.use(p.mechanism, p.at):
			d := nrncell.Point{Name: name, Site: site, Mechanism: p.Name, Parameters: map[string]float64{}}
			for name, slot := range c.parameters(p.mechanism) {
				d.Parameters[name] = *p.instance().cell(slot)
			}
			placed[p], c.Cell.Points = len(c.Cell.Points), append(c.Cell.Points, d)
		}
	}
	c.addInputs(placed)
	c.addPlayedVectors()
	for _, r := range natives[*random](c.w) {
		if r.plays != nil {
			c.addNoise(r)
		}
	}
}

func (c *Capture) addDetector(d nrncell.Detector) {
	if !slices.Contains(c.Cell.Detectors, d) {
		c.Cell.Detectors = append(c.Cell.Detectors, d)
	}
}

// addVClamp replaces the two-electrode clamp by the series resistance that gives the same steady error.
func (c *Capture) addVClamp(p *point, name string, site nrncell.Site) {
	values, duration := map[string]float64{"rs": p.value("rstim") / p.value("gain")}, 0.0
	for i := range 3 {
		n := strconv.Itoa(i + 1)
		values["dur"+n], values["amp"+n] = p.value(elementName("dur", i)), p.value(elementName("amp", i))
		duration += values["dur"+n]
	}
	if duration > 0 {
		c.Bare, c.Cell.Points = false, append(c.Cell.Points, nrncell.Point{Name: name, Site: site, Mechanism: "SEClamp", Parameters: values})
		c.note(diag.Notef("hoc-vclamp", p.at, "this VClamp is an SEClamp in the document, with rs = rstim/gain and without the amplifier's time constants"))
	}
}

// A clampHistory is the settings that an IClamp has had during the captured run.
type clampHistory struct {
	settings []clampSetting
	played   [][2]float64 // the amplitude over time, if a vector gives it
}

type clampSetting struct{ from, delay, duration, amplitude float64 }

// reclamp notes that the script has changed an IClamp in mid-run.
func (c *Capture) reclamp(p *point, t float64) {
	if h := c.clamps[p]; h != nil {
		c.w.Allocate(1, 64)
		if n := len(h.settings); n > 0 && h.settings[n-1].from >= t {
			h.settings = h.settings[:n-1]
		}
		h.settings = append(h.settings, clampSetting{t, p.value("del"), p.value("dur"), p.value("amp")})
	}
}

func (c *Capture) addClamp(p *point, clamp nrncell.Clamp) {
	h := new(clampHistory)
	c.Bare, c.clamps[p] = false, h
	c.reclamp(p, 0)
	c.finished = append(c.finished, func() {
		// What the script sets once its run is over is for the next one.
		settings := slices.DeleteFunc(h.settings, func(s clampSetting) bool { return s.from > 0 && s.from >= c.Cell.Duration-c.Cell.Dt/2 })
		first := settings[0]
		clamp.Delay, clamp.Duration, clamp.Amplitude = max(first.delay, 0), first.duration+min(first.delay, 0), first.amplitude
		if h.played != nil {
			clamp.Envelope = within(h.played, first.delay, first.delay+first.duration)
		} else if len(settings) > 1 {
			clamp.Envelope = steps(settings)
		}
		if len(clamp.Envelope) > 0 || clamp.Duration > 0 && h.played == nil && (clamp.Amplitude != 0 || len(c.clamps) == 1) {
			c.Cell.Clamps = append(c.Cell.Clamps, clamp)
		}
	})
}

// steps returns the envelope of a clamp whose settings change.
func steps(settings []clampSetting) (envelope [][2]float64) {
	for i, s := range settings {
		from, to := max(s.from, s.delay), s.delay+s.duration
		if i+1 < len(settings) {
			to = min(to, settings[i+1].from)
		}
		if from < to {
			envelope = append(envelope, [2]float64{from, 0}, [2]float64{from, s.amplitude}, [2]float64{to, s.amplitude}, [2]float64{to, 0})
		}
	}
	return envelope
}

// within returns the part of an envelope between two times, with no current outside them.
func within(envelope [][2]float64, from, to float64) (part [][2]float64) {
	if from = max(from, 0); from >= to || len(envelope) == 0 {
		return nil
	}
	at := func(t float64) [2]float64 {
		i := slices.IndexFunc(envelope, func(p [2]float64) bool { return p[0] > t })
		if i <= 0 {
			return [2]float64{t, envelope[(i+len(envelope))%len(envelope)][1]}
		}
		a, b := envelope[i-1], envelope[i]
		return [2]float64{t, a[1] + (b[1]-a[1])*(t-a[0])/(b[0]-a[0])}
	}
	part = append(part, at(from))
	for _, p := range envelope {
		if p[0] > from && p[0] < to {
			part = append(part, p)
		}
	}
	return append(part, at(to), [2]float64{to, 0})
}

// waveform returns the values that a vector plays. Before the first, the variable has the one given.
func (p *playing) waveform(values []float64, before float64) (envelope [][2]float64) {
	for i, x := range values {
		t := float64(i) * p.interval
		if p.times != nil && i >= len(p.times.x) {
			break
		} else if p.times != nil {
			t = p.times.x[i]
		}
		if !p.continuous && (i == 0 || x != before) {
			envelope = append(envelope, [2]float64{t, before}, [2]float64{t, x})
		} else if p.continuous {
			envelope = append(envelope, [2]float64{t, x})
		}
		before = x
	}
	return envelope
}

func (c *Capture) addPlayedVectors() {
	for _, v := range natives[*vector](c.w) {
		for _, p := range v.plays {
			var place lang.Place
			if p.into != nil {
				place = p.into.Place
			}
			slot, _ := place.(slotPlace)
			switch {
			case len(v.x) == 0:
			case c.clamps[slot.p] != nil && slot.slot == slot.p.slots["amp"]:
				c.w.Allocate(len(v.x), 64)
				c.clamps[slot.p].played = p.waveform(v.x, slot.Get())
			case c.concerns(place):
				c.refusef(p.at, "this Vector.play drives a variable during the run, and a model document can do that only for the amplitude of an IClamp")
			}
		}
	}
}

func (c *Capture) holds(s *section) bool { _, ok := c.index[s]; return ok }

// An input is the events of one NetCon that reaches the cell.
type input struct{ times []float64 }

func (c *Capture) addEvent(nc *netCon, t float64) {
	if in := c.inputs[nc]; in != nil {
		in.times = append(in.times, t)
	}
}

func (c *Capture) addInputs(placed map[*point]int) {
	all := natives[*netCon](c.w)
	driven := map[*point]bool{}
	for _, nc := range all {
		driven[nc.target] = driven[nc.target] || !nc.off && nc.weights[0] != 0
	}
	sources := map[*point]func(float64) []float64{}
	events := 0
	for _, nc := range all {
		site, fromHere := c.site(nc.watched.section, nc.watched.x)
		if fromHere {
			c.addDetector(nrncell.Detector{Site: site, Threshold: nc.threshold})
		}
		target, reaches := placed[nc.target]
		if !reaches || nc.off {
			continue
		}
		if _, known := sources[nc.source]; !known && nc.source.alive() {
			sources[nc.source] = once(c.firingTimes(nc))
		}
		fire := sources[nc.source]
		switch {
		case fromHere && nc.weights[0] != 0:
			c.refusef(nc.at, "this NetCon takes the cell's own spikes back to it, which a model document cannot do")
		case !fromHere && nc.watched.section != nil && !nc.watched.deleted:
			c.note(diag.Warningf("hoc-network", nc.at, "this NetCon brings spikes from another cell; a model is one cell, so the synapse is there and gets none"))
		case nc.source.alive() && (fire == nil || driven[nc.source] && (nc.source.artificial || nc.source.emitter != nil)):
			c.refusef(nc.at, "this NetCon takes its events from %s, which cannot be followed here; only a NetStim, a VecStim or the like can, with no input of its own", nc.source.object)
		}
		in := &input{slices.Clone(nc.events)}
		c.inputs[nc] = in
		weight, delay := nc.weights[0], nc.delay
		c.finished = append(c.finished, func() {
			if fire != nil && events <= mostEvents {
				for _, t := range fire(c.Cell.Duration) {
					in.times = append(in.times, math.Round((t+delay)*1e9)/1e9)
				}
			}
			if events += len(in.times); events > mostEvents {
				c.refusef(diag.Pos{}, "the synapses get more than the limit of %d events", mostEvents)
				return
			}
			slices.Sort(in.times)
			p := &c.Cell.Points[target]
			p.Inputs = append(p.Inputs, nrncell.Input{Weight: weight, Times: in.times})
		})
	}
}

// once keeps a source's times, for it may have many targets.
func once(fire func(duration float64) []float64) func(float64) []float64 {
	if fire == nil {
		return nil
	}
	var times []float64
	known := false
	return func(duration float64) []float64 {
		if !known {
			times, known = fire(duration), true
		}
		return times
	}
}

// mostNoise is how many steps of noise one clamp may be given.
const mostNoise = 400_000

// addNoise follows Random.play, which gives a variable a new value at every step.
func (c *Capture) addNoise(r *random) {
	slot, _ := r.plays.Place.(slotPlace)
	h := c.clamps[slot.p]
	if h == nil || slot.slot != slot.p.slots["amp"] {
		if c.concerns(r.plays.Place) {
			c.refusef(r.playedAt, "this Random.play drives a variable during the run, and a model document can do that only for the amplitude of an IClamp")
		}
		return
	}
	from, to, dt := max(slot.p.value("del"), 0), slot.p.value("del")+slot.p.value("dur"), c.w.dt
	c.finished = slices.Insert(c.finished, 0, func() {
		steps := max(0, math.Ceil((min(to, c.Cell.Duration)-from)/dt))
		if steps > mostNoise {
			c.refusef(r.playedAt, "this Random.play gives its clamp more than the limit of %d values", mostNoise)
			return
		}
		h.played = [][2]float64{}
		for i := range int(steps) {
			x, t := r.pick(), from+float64(i)*dt
			h.played = append(h.played, [2]float64{t, x}, [2]float64{t + dt, x})
		}
	})
}

// concerns reports whether a variable may matter to the captured cell.
func (c *Capture) concerns(place lang.Place) bool {
	if slot, ok := place.(slotPlace); ok && slot.p != nil {
		return slot.p.alive() && (slot.p.artificial || c.holds(slot.p.section))
	} else if r, ok := place.(*lang.RangePlace); ok {
		return c.holds(r.Section.(*section))
	}
	return true
}
