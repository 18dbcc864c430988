package nmlcell

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"cablescope/core/cable"
	"cablescope/internal/base/xmldoc"
)

func (c *converter) readNetwork() error {
	if c.target.population == nil || c.network.Attr("temperature") == "" {
		if c.readsTemperature() {
			c.note("nml-temperature", c.target.cell, "the channels depend on the temperature and no network gives one, so it is NEURON's 6.3 °C")
		}
	} else {
		kelvin, err := c.Quantity(c.network, "temperature", "temperature")
		if err != nil {
			return err
		}
		c.decor.SetDefault(cable.Property{Quantity: cable.Temperature, Value: math.Round(kelvin*1e10) / 1e10})
	}
	if c.target.population == nil {
		return nil
	}
	for _, e := range c.Library.Top {
		if c.simulation == nil && isNetwork(e) && e != c.network {
			c.warn("nml-networks", e, "%v is left aside for the first network, %q; a LEMS simulation file can choose it", e, c.network.ID())
		}
	}
	for _, e := range c.network.Children {
		if err := c.readNetworkPart(e); err != nil {
			return err
		}
	}
	return nil
}

func (c *converter) readNetworkPart(e *xmldoc.Element) error {
	switch e.Name {
	case "population", "populationList", "space", "region", "cellSet":
		return nil
	case "explicitInput":
		return c.readInput(e, e, e.Attr("input"))
	case "inputList":
		for _, input := range slices.DeleteFunc(slices.Clone(e.Children), (*xmldoc.Element).IsRemark) {
			if input.Name != "input" && input.Name != "inputW" {
				return input.Unsupported(e)
			}
			if err := c.readInput(input, e, e.Attr("component")); err != nil {
				return err
			}
		}
		return nil
	case "synapticConnection", "synapticConnectionWD":
		return c.readConnections(e, []*xmldoc.Element{e})
	case "projection", "electricalProjection", "continuousProjection":
		return c.readConnections(e, slices.DeleteFunc(slices.Clone(e.Children), (*xmldoc.Element).IsRemark))
	}
	if e.IsRemark() {
		return nil
	}
	return e.Unsupported(c.network)
}

// A member is one cell of a population.
type member struct {
	*population
	index int
}

// identity tells the random train of one spike source from that of another.
func (m member) identity() string { return fmt.Sprint(m.element.ID(), "/", m.index) }

func (c *converter) isTarget(m member) bool {
	return m.population == c.target.population && m.index == c.target.index
}

// member follows a path to a cell. A bare number counts within the given population.
func (c *converter) member(e *xmldoc.Element, path, within string) (member, error) {
	name, index, ok := splitPath(path)
	if !ok {
		name, index, ok = splitPath(within + "/" + path)
	}
	for _, g := range c.populations {
		if ok && g.element.ID() == name && (g != c.target.population || g.has(index)) {
			return member{g, index}, nil
		}
	}
	return member{}, e.Errorf("nml-undefined", "%v names the cell %.80q, which is not in %v", e, path, c.network)
}

// readConnections turns those from spike sources into events. Any other that reaches the cell cannot
// be simulated: an error, unless the user has picked this cell out of the network.
func (c *converter) readConnections(projection *xmldoc.Element, connections []*xmldoc.Element) error {
	dropped := 0
	for _, e := range connections {
		pre, err := c.member(e, cmp.Or(e.Attr("preCellId"), e.Attr("preCell"), e.Attr("from")), projection.Attr("presynapticPopulation"))
		if err != nil {
			return err
		}
		post, err := c.member(e, cmp.Or(e.Attr("postCellId"), e.Attr("postCell"), e.Attr("to")), projection.Attr("postsynapticPopulation"))
		if err != nil {
			return err
		}
		switch {
		case !c.isTarget(post) && !(c.isTarget(pre) && projection.Name == "electricalProjection"):
		case pre.isSource() && projection.Attr("synapse") != "":
			err = c.readConnection(e, projection, pre)
		case c.target.picked:
			dropped++
		default:
			err = e.Unsupported(projection)
		}
		if err != nil {
			return err
		}
	}
	if dropped > 0 {
		c.warn("nml-network", projection, "the cell is simulated alone, without its %d connections in %v", dropped, projection)
	}
	return nil
}

// setTimes takes the duration and step from the user, the simulation or the network's
// recommendation, in that order.
func (c *converter) setTimes(o Options) (err error) {
	if c.doc.Dt, err = c.time(o.Dt, "step", "recommended_dt_ms"); err != nil {
		return err
	}
	if c.doc.Duration, err = c.time(o.Duration, "length", "recommended_duration_ms"); err != nil || c.doc.Duration > 0 {
		return err
	}
	// Long enough to see the inputs end, unless they are meant to last for ever.
	const least, most = 100, 5000
	c.doc.Duration = min(most, max(least, math.Ceil(1.2*c.lastTime/least)*least))
	c.note("nml-duration", cmp.Or(c.network, c.target.cell), "the file gives no duration, so the model runs for %g ms", c.doc.Duration)
	return nil
}

func (c *converter) time(given float64, attribute, tag string) (ms float64, err error) {
	at := c.simulation
	switch {
	case given != 0:
		return given, nil
	case at != nil:
		ms, err = c.Quantity(at, attribute, "time")
	default:
		holder := cmp.Or(c.network, c.target.cell)
		properties := slices.Concat(holder.All("property"), holder.File.Root.All("property"))
		i := slices.IndexFunc(properties, func(e *xmldoc.Element) bool { return e.Attr("tag") == tag })
		if i < 0 {
			return 0, nil
		}
		at, attribute = properties[i], tag
		ms, err = at.Number("value")
	}
	if err == nil && ms <= 0 {
		err = at.Errorf("nml-number", "%s is %s ms, and must be positive", attribute, strconv.FormatFloat(ms, 'g', -1, 64))
	}
	return ms, err
}
