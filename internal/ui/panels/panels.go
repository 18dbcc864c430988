// Package panels describes what is in each tab of the workbench, as forms that
// read and change a [workbench.Bench]. A panel is a type with a row in [All], and
// its files begin with its name.
package panels

import "cablescope/internal/ui/workbench"

// All lists the panels, in the order of their tabs.
func All(b *workbench.Bench) []workbench.Panel {
	k := kit{b}
	return []workbench.Panel{
		{ID: "file", Title: "File", View: workbench.ShapeView, Content: &filePanel{kit: k, editor: shapeEditor{kit: k}, neuron: neuronSections{kit: k}, repairs: newRepairer(k)}},
		{ID: "labels", Title: "Labels", View: "labels", Content: labelPanel{k}, FollowsPointer: true},
		{ID: "cvs", Title: "CVs", View: "cvs", Content: cvPanel{k}},
		{ID: "biophysics", Title: "Biophysics", View: "segments", Content: &decorPanel{kit: k}, Markers: true, Catalogue: true, FollowsPointer: true, TakesRecordings: true},
		{ID: "run", Title: "Run", Content: &runPanel{kit: k}, Markers: true, Catalogue: true, FollowsPointer: true},
		{ID: "experiments", Title: "Experiments", Content: &experimentPanel{kit: k}, Markers: true, Catalogue: true, TakesRecordings: true},
		{ID: "document", Title: "Model document", Icon: "code", Content: &documentPanel{kit: k}},
	}
}
