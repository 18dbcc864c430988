package draw

import "cablescope/core/figure"

// Both is the view of segments beside branches.
const Both = "both"

// Stage returns the options of a live figure that has one view, or [Both], and
// is given in o whatever is ready to be shown. Values take over any view but a
// dendrogram, and the view of CVs is a silhouette until there are some.
func Stage(view string, o figure.Options) figure.Options {
	o.Views = []figure.View{figure.View(view)}
	switch {
	case o.Views[0] == figure.Dendrogram:
	case o.Values != nil:
		o.Views[0] = figure.Values
	case view == Both:
		o.Views = []figure.View{figure.Segments, figure.Branches}
	case o.Views[0] == figure.CVs && o.CVs == nil:
		o.Views[0] = figure.Labels
	}
	return o
}
