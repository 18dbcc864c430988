package cable

import (
	"fmt"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/solver/kernel"
)

// A synapse is one placed copy, and the instance that holds its state.
type synapse struct {
	label, mechanism string
	at               morph.Location
	point, instance  int
}

// A junction is one placed site.
type junction struct {
	label     string
	mechanism Mechanism
	use       kernel.Use
	cv        int32
}

// instances gathers the instances of point mechanisms into the kernel's model.
type instances struct {
	out    *kernel.Model
	points map[string]int // by mechanism name
	shared map[sharing]int
}

// sharing is what synapses must have in common to share an instance.
type sharing struct {
	point      int
	cv         int32
	parameters string
}

func (l *lowering) newInstances() *instances {
	return &instances{&l.out, map[string]int{}, map[sharing]int{}}
}

// point returns the index of a mechanism's entry, made on first use.
func (in *instances) point(name string, use kernel.Use) int {
	index, ok := in.points[name]
	if !ok {
		index = len(in.out.Points)
		in.points[name], in.out.Points = index, append(in.out.Points, kernel.Point{Use: use})
	}
	return index
}

// add makes an instance, and returns its index.
func (in *instances) add(point int, m Mechanism, cv int32, weight float64) int {
	p := &in.out.Points[point]
	for _, f := range p.Mechanism.Fields {
		if f.Role == ir.Parameter {
			p.Values[f.Name] = append(p.Values[f.Name], m.value(f))
		}
	}
	p.CVs, p.Weight, p.Multiplicity = append(p.CVs, cv), append(p.Weight, weight), append(p.Multiplicity, 1)
	return len(p.CVs) - 1
}

// mostSites limits the placed items together, and likewise the sites of the probes. It
// grows with the cell, so that something can always be done on every CV.
func (l *lowering) mostSites() int { return 1_000_000 + 8*len(l.mesh.Pieces) }

func (l *lowering) lowerPlacements() error {
	in, total := l.newInstances(), 0
	for _, p := range l.Decor.Placements {
		sites, err := l.scope.Locations(p.Locset)
		if err != nil {
			return diag.At(p.At, err)
		}
		if total += len(sites); total > l.mostSites() {
			return diag.Errorf("limit", p.At, "with this, items are placed at %d locations, and the limit is %d in all; place fewer", total, l.mostSites())
		}
		l.placed = append(l.placed, len(sites))
		switch item := p.Item.(type) {
		case Synapse:
			err = l.placeSynapses(in, p, item.Mechanism, sites)
		case Junction:
			var use kernel.Use
			use, err = l.resolve(item.Mechanism, ir.Junction, p.At)
			for _, at := range sites {
				l.junctions = append(l.junctions, junction{p.Label, item.Mechanism, use, l.mesh.Host(at)})
			}
		case Clamp:
			err = diag.At(p.At, item.check())
			for _, at := range sites {
				l.out.Clamps = append(l.out.Clamps, kernel.Clamp{CV: l.mesh.Host(at), Waveform: int32(len(l.clamps))})
			}
			l.clamps = append(l.clamps, item)
		case Detector:
			if !finite(item.Threshold) {
				err = diag.Errorf("cable-value", p.At, "a detector's threshold must be finite")
			}
			for _, at := range sites {
				l.out.Detectors = append(l.out.Detectors, kernel.Detector{CV: l.mesh.Watched(at), Threshold: item.Threshold})
			}
		default:
			err = diag.Errorf("cable-item", p.At, "a %T cannot be placed", item)
		}
		if err != nil {
			return err
		}
	}
	l.out.Waveforms = len(l.clamps)
	return nil
}

func (l *lowering) placeSynapses(in *instances, p Placement, m Mechanism, sites []morph.Location) error {
	use, err := l.resolve(m, ir.Point, p.At)
	if err != nil || len(sites) == 0 {
		return err
	}
	if _, made := in.points[m.Name]; !made && use.Mechanism.Connections > 0 {
		if use.Mechanism, err = l.connected(m.Name); err != nil {
			return err
		}
	}
	key := sharing{point: in.point(m.Name, use)}
	for _, f := range use.Mechanism.Fields {
		key.parameters += fmt.Sprint(m.value(f), " ")
	}
	for _, at := range sites {
		key.cv = l.mesh.Host(at)
		instance, found := in.shared[key]
		if found {
			l.out.Points[key.point].Multiplicity[instance]++
		} else if instance = in.add(key.point, m, key.cv, 1); l.properties.CoalesceSynapses && use.Mechanism.Linear {
			in.shared[key] = instance
		}
		l.synapses = append(l.synapses, synapse{p.Label, m.Name, at, key.point, instance})
	}
	return nil
}

func (l *lowering) lowerConnections() error {
	in := l.newInstances()
	for _, c := range l.Connections {
		var sides [2]junction
		for i, name := range c.Between {
			if err := checkLabel[Junction](l, "junction site", name, c.At); err != nil {
				return err
			}
			sites := slices.DeleteFunc(slices.Clone(l.junctions), func(j junction) bool { return j.label != name })
			if len(sites) != 1 {
				return diag.Errorf("cable-label", c.At, "the label %q has %d junction sites, and a connection needs exactly one", name, len(sites))
			}
			sides[i] = sites[0]
		}
		if !finite(c.Weight) {
			return diag.Errorf("cable-value", c.At, "a junction's weight must be finite")
		}
		for i, side := range sides {
			point := in.point(side.mechanism.Name, side.use)
			in.add(point, side.mechanism, side.cv, c.Weight)
			l.out.Points[point].Peers = append(l.out.Points[point].Peers, sides[1-i].cv)
		}
	}
	return nil
}

// checkLabel requires that an item of type T was placed with a label.
func checkLabel[T Placeable](l *lowering, what, name string, at diag.Pos) error {
	var known []string
	for _, p := range l.Decor.Placements {
		if _, ok := p.Item.(T); ok && p.Label == name {
			return nil
		} else if ok {
			known = append(known, p.Label)
		}
	}
	return diag.Errorf("cable-label", at, "no %s was placed with the label %q%s", what, name, suggest.Hint(name, known))
}
