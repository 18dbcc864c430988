package nmlcell

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/model"
)

// recordOutputs adds a probe for each quantity that the simulation shows or saves, and
// lists the files that it asks for.
func (c *converter) recordOutputs() error {
	if c.simulation == nil || c.target.population == nil {
		return nil
	}
	for _, e := range c.simulation.Children {
		out := model.Output{Name: path.Base(strings.ReplaceAll(cmp.Or(e.Attr("fileName"), e.ID()), `\`, "/"))}
		var err error
		switch e.Name {
		case "Display":
			c.recordDisplay(e)
			continue
		case "OutputFile":
			out.Columns, err = c.columns(e)
		case "EventOutputFile":
			out.IDFirst = e.Attr("format") == "ID_TIME"
			out.Trains, err = c.trains(e)
		default:
			continue
		}
		switch {
		case err != nil:
			return err
		case out.Name == "." || out.Name == ".." || out.Name == "/":
			return e.Errorf("nml-attribute", "%v needs a fileName", e)
		}
		c.doc.Outputs = append(c.doc.Outputs, out)
	}
	if n := len(c.otherCells); n > 0 {
		c.warn("nml-output", c.otherCells[0], "only the chosen cell is simulated, so what is asked of others is not recorded: here, and in %d more places", n-1)
	}
	return nil
}

// recordDisplay lets a faulty line pass with a warning, since no file depends on it.
func (c *converter) recordDisplay(display *xmldoc.Element) {
	for _, line := range display.All("Line") {
		_, err := c.quantity(line)
		for _, d := range diag.From(err) {
			c.warn(d.Code, line, "%s; the line is left out", d.Message)
		}
	}
}

func (c *converter) columns(file *xmldoc.Element) (columns []model.Column, err error) {
	for _, e := range file.All("OutputColumn") {
		column, err := c.quantity(e)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// trains says where each selection of an event file gets its spikes.
func (c *converter) trains(file *xmldoc.Element) ([]model.Train, error) {
	trains := []model.Train{}
	for _, e := range file.All("EventSelection") {
		from, err := c.member(e, e.Attr("select"), "")
		if err != nil {
			return nil, err
		}
		train := model.Train{ID: e.ID()}
		switch {
		case from.isSource():
			events, err := c.schedule(from.component, 0, from.identity())
			if err != nil {
				return nil, err
			}
			train.Events = &events
		case !c.isTarget(from):
			c.otherCells = append(c.otherCells, e)
			continue
		default:
			segment, _, err := c.segmentIn(e, e.Attr("select"))
			if err != nil {
				return nil, err
			}
			if train.Detector = slices.Index(c.watched, segment); train.Detector < 0 {
				c.warn("nml-output", e, "no <spikeThresh> watches the segment that %v selects, so it gives no events", e)
				continue
			}
		}
		trains = append(trains, train)
	}
	return trains, nil
}

// segmentIn reads the segment from a path within the chosen cell, such as
// "pop/0/cell/12/v" or "pop[0]/caConc", and returns the steps after it.
func (c *converter) segmentIn(e *xmldoc.Element, path string) (segment int, rest []string, err error) {
	rest = pathSteps(path)[2:]
	if len(rest) > 0 && rest[0] == c.target.cell.ID() {
		rest = rest[1:]
	}
	if len(rest) == 0 || strings.Trim(rest[0], "0123456789") != "" {
		return c.root, rest, nil
	}
	segment, ok := c.shape.Index(rest[0])
	if !ok {
		return 0, nil, e.Errorf("nml-quantity", "%v asks for %.120q, and the cell has no segment %s", e, path, rest[0])
	}
	return segment, rest[1:], nil
}

// addProbe adds a probe unless one of its name is there, and returns the column of its values in SI units.
func (c *converter) addProbe(p model.Probe, si float64) model.Column {
	if !slices.ContainsFunc(c.doc.Probes, func(have model.Probe) bool { return have.Name == p.Name }) {
		c.doc.Probes = append(c.doc.Probes, p)
	}
	return model.Column{Probe: p.Name, Factor: si}
}

// cellQuantities are what a cell itself exposes. A current is the total over a segment, and inward.
var cellQuantities = map[string]struct {
	name string // of its probe, after that of the place
	kind cable.ProbeKind
	ion  string
}{
	"v":          {"", cable.ProbeVoltage, ""},
	"caConc":     {"calcium", cable.ProbeIonInside, "ca"},
	"caConc2":    {"calcium 2", cable.ProbeIonInside, "ca2"},
	"caConcExt":  {"calcium outside", cable.ProbeIonOutside, "ca"},
	"caConcExt2": {"calcium 2 outside", cable.ProbeIonOutside, "ca2"},
	"iCa":        {"calcium current", cable.ProbeIonCurrentDensity, "ca"},
	"iCa2":       {"calcium 2 current", cable.ProbeIonCurrentDensity, "ca2"},
}

// unrecordable are the rest of what it exposes.
var unrecordable = []string{"spiking", "iChannels", "iSyn", "totSpecCap", "surfaceArea", "debugVal"}
