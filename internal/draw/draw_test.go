package draw

import (
	"slices"
	"testing"

	"cablescope/core/figure"
)

func TestStageShowsWhatIsReady(t *testing.T) {
	coloured := figure.Options{Values: &figure.Field{}}
	for _, c := range []struct {
		view  string
		given figure.Options
		want  []figure.View
	}{
		{Both, figure.Options{}, []figure.View{figure.Segments, figure.Branches}},
		{Both, coloured, []figure.View{figure.Values}},
		{"dendrogram", coloured, []figure.View{figure.Dendrogram}},
		{"cvs", figure.Options{}, []figure.View{figure.Labels}},
	} {
		if got := Stage(c.view, c.given).Views; !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.view, got, c.want)
		}
	}
}
