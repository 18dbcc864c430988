package model

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/cable"
)

// An Output is a file that a LEMS simulation asks for: a table, or if Trains is not nil, events.
type Output struct {
	Name    string
	Columns []Column
	Trains  []Train
	IDFirst bool // an event's line has its train's ID before the time
}

// A Column is a probe's first site, or else the current of some clamps. With neither it is NaN.
type Column struct {
	Probe  string
	Clamps []string // labels
	Factor float64  // to SI units
}

// A Train is the spikes of a detector, or else the times of a schedule.
type Train struct {
	ID       string
	Detector int
	Events   *Events
}

// Format writes the file as jNeuroML does: in SI units, with tabs and no header.
func (o Output) Format(r *cable.Result, decor cable.Decor) ([]byte, error) {
	if o.Trains != nil {
		return o.formatEvents(r)
	}
	columns := make([][]float64, len(o.Columns))
	for i, c := range o.Columns {
		columns[i] = c.values(r, decor)
	}
	var out []byte
	for row, t := range r.Time {
		out = strconv.AppendFloat(out, t/1000, 'g', 12, 64)
		for i, values := range columns {
			x := math.NaN()
			if row < len(values) {
				x = values[row] * o.Columns[i].Factor
			}
			out = strconv.AppendFloat(append(out, '\t'), x, 'g', 10, 64)
		}
		out = append(out, '\n')
	}
	return out, nil
}

func (c Column) values(r *cable.Result, decor cable.Decor) []float64 {
	for _, t := range r.Traces {
		if t.Name == c.Probe && len(t.Values) > 0 {
			return t.Values[0]
		}
	}
	if c.Clamps == nil {
		return nil
	}
	total := make([]float64, len(r.Time))
	for _, p := range decor.Placements {
		if clamp, ok := p.Item.(cable.Clamp); ok && slices.Contains(c.Clamps, p.Label) {
			for i, t := range r.Time {
				total[i] += clamp.Current(t)
			}
		}
	}
	return total
}

func (o Output) formatEvents(r *cable.Result) ([]byte, error) {
	type event struct {
		id   string
		time float64
	}
	var all []event
	for _, train := range o.Trains {
		id := strings.Join(strings.Fields(train.ID), "_")
		for _, s := range r.Spikes {
			if train.Events == nil && s.Detector == train.Detector {
				all = append(all, event{id, s.Time})
			}
		}
		if train.Events == nil {
			continue
		}
		for _, schedule := range train.Events.schedules() {
			times, err := schedule.Before(r.Reached)
			if err != nil {
				return nil, err
			}
			for _, t := range times {
				all = append(all, event{id, t})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b event) int { return cmp.Compare(a.time, b.time) })
	var out bytes.Buffer
	for _, e := range all {
		if o.IDFirst {
			fmt.Fprintf(&out, "%s\t%.12g\n", e.id, e.time/1000)
		} else {
			fmt.Fprintf(&out, "%.12g\t%s\n", e.time/1000, e.id)
		}
	}
	return out.Bytes(), nil
}
