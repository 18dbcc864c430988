package panels

import (
	"fmt"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// indexIn returns i, if a position is in item i of one of the document's lists, as "probes[2].at" is.
func indexIn(list string, length int, at diag.Pos) (i int, ok bool) {
	_, err := fmt.Sscanf(at.File, list+"[%d]", &i)
	return i, err == nil && i >= 0 && i < length
}

// Locate implements [workbench.Locator].
func (b *runPanel) Locate(at diag.Pos) (workbench.Spot, bool) {
	if i, ok := indexIn("probes", len(b.Work.Doc().Probes), at); ok {
		return workbench.Spot{Section: "probes", ID: probeID(i), Row: i}, true
	}
	return workbench.Spot{Section: "protocol", ID: "dt"}, at.File == "dt"
}

// documentDefaults gives the quantity that each of the document's defaults sets.
var documentDefaults = map[string]cable.Quantity{
	"defaults.membrane_potential": cable.MembranePotential, "defaults.temperature_kelvin": cable.Temperature,
	"defaults.axial_resistivity": cable.AxialResistivity, "defaults.membrane_capacitance": cable.MembraneCapacitance,
}

// Locate implements [workbench.Locator].
func (b *decorPanel) Locate(at diag.Pos) (workbench.Spot, bool) {
	doc, decor := b.Work.Doc(), b.Work.OwnDecor()
	if q, ok := documentDefaults[at.File]; ok {
		return b.defaultSpot(q, ""), true
	}
	if i, ok := indexIn("ions", len(doc.Ions), at); ok {
		return b.defaultSpot("", doc.Ions[i].Name), true
	}
	if i := slices.IndexFunc(doc.Mechanisms, func(s model.Source) bool { return s.Name == at.File }); i >= 0 {
		return workbench.Spot{Section: "sources", ID: ops.SourceID(i), Row: i}, true
	}
	item := -1
	labelled := func(label string) int {
		return slices.IndexFunc(decor.Values, func(value any) bool {
			p, placed := value.(cable.Placement)
			return placed && p.Label == label
		})
	}
	if i, ok := indexIn("events", len(doc.Events), at); ok {
		item = labelled(doc.Events[i].Target)
	} else if i, ok := indexIn("waveforms", len(doc.Waveforms), at); ok {
		item = labelled(doc.Waveforms[i].Clamp)
	} else if at.File == edit.DecorSource {
		item = slices.IndexFunc(decor.Items, func(n sexpr.Node) bool { return n.Holds(at) })
	}
	if item < 0 {
		return workbench.Spot{}, false
	}
	switch value := decor.Values[item].(type) {
	case cable.Painting:
		return workbench.Spot{Section: "painted", ID: itemID(item), Row: slices.Index(inRegionOrder(decor, edit.Indices[cable.Painting](decor)), item)}, true
	case cable.Placement:
		return workbench.Spot{Section: "placed", ID: itemID(item), Row: slices.Index(edit.Indices[cable.Placement](decor), item)}, true
	case cable.Property:
		return b.defaultSpot(value.Quantity, value.Ion), true
	case cable.ReversalMethod:
		return b.defaultSpot("", value.Ion), true
	}
	return workbench.Spot{}, false
}

func (b *decorPanel) defaultSpot(q cable.Quantity, ion string) workbench.Spot {
	if ion == "" {
		return workbench.Spot{Section: "defaults", ID: "default-" + string(q)}
	}
	return workbench.Spot{Section: "ions", ID: fmt.Sprintf("ion-%d", slices.Index(edit.IonNames(b.Work.Doc()), ion))}
}
