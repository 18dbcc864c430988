package edit

import (
	"slices"

	"cablescope/core/cable"
	"cablescope/internal/model"
)

// SetItem replaces item i of the document's decor, which d was parsed from, or
// removes it if value is nil. Events, junctions and probes follow the change, as
// [Relabel] and [FollowMechanism] describe.
func SetItem(doc *model.Document, d Decor, i int, value any) {
	if value == nil {
		doc.Decor = model.Source{Text: d.Remove(i)}
	} else {
		doc.Decor = model.Source{Text: d.Replace(i, ItemSource(value))}
	}
	was, _ := d.Values[i].(cable.Placement)
	now, _ := value.(cable.Placement)
	FollowMechanism(doc, MechanismOf(d.Values[i]), MechanismOf(value))
	Relabel(doc, was.Label, now.Label)
}

// Relabel makes the events, waveforms, junctions and probes of a placed item follow it to
// a new label, once the decor has changed. With no new label they are removed.
// Those that another item still answers to are left alone.
func Relabel(doc *model.Document, from, to string) {
	if from == "" || from == to || slices.Contains(PlacedLabels[cable.Placeable](ParseDecor(doc.Decor.Text)), from) {
		return
	}
	follow := func(names ...*string) (orphaned bool) {
		for _, name := range names {
			if *name == from {
				*name, orphaned = to, to == ""
			}
		}
		return orphaned
	}
	doc.Events = Kept(doc.Events, func(e *model.Events) bool { return !follow(&e.Target) })
	doc.Waveforms = Kept(doc.Waveforms, func(w *model.Waveform) bool { return !follow(&w.Clamp) })
	doc.Junctions = Kept(doc.Junctions, func(j *model.Junction) bool { return !follow(&j.Between[0], &j.Between[1]) })
	doc.Probes = Kept(doc.Probes, func(p *model.Probe) bool { return !follow(&p.Target) })
}

// FollowMechanism makes probes follow a mechanism whose name has changed in the
// decor because a global was set, as from "pas" to "pas/e=-60". A probe of a
// synapse follows that synapse; any other stays if the old name is still painted.
// No probe follows to another mechanism, which has other states.
func FollowMechanism(doc *model.Document, from, to string) {
	probed := func(p model.Probe) bool { return p.Mechanism == from }
	if from == to || BaseName(from) != BaseName(to) || !slices.ContainsFunc(doc.Probes, probed) {
		return
	}
	decor := ParseDecor(doc.Decor.Text)
	doc.Probes = Kept(doc.Probes, func(p *model.Probe) bool {
		answers := func(value any) bool {
			placed, _ := value.(cable.Placement)
			return MechanismOf(value) == from && (p.Target == "" || p.Target == placed.Label)
		}
		if probed(*p) && !slices.ContainsFunc(decor.Values, answers) {
			p.Mechanism = to
		}
		return true
	})
}
