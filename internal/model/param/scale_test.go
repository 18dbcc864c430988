package param_test

import (
	"testing"

	"cablescope/internal/model"
	"cablescope/internal/model/param"
)

func TestTheListedScaleLeavesTheCellAsItIs(t *testing.T) {
	const samples = "\n1 3 0 0 0 100 -1\n2 3 1000 0 0 100 1\n"
	for _, c := range []struct {
		morphology model.Morphology
		want       float64 // 0 if it must not be listed
	}{
		{model.Morphology{Text: "# units: 8 nm" + samples}, 0.008},
		{model.Morphology{Text: "# units: 8 nm" + samples, SWC: "arbor"}, 1},
		{model.Morphology{Text: "# units: 8 nm" + samples, Scale: 2}, 2},
		{model.Morphology{Text: "# units: 4 x 4 x 40 nm" + samples}, 0},
		{model.Morphology{Stitches: []model.Stitch{{ID: "a", Prox: &[4]float64{0, 0, 0, 1}, Dist: [4]float64{2, 0, 0, 1}}}}, 1},
	} {
		n, err := param.Editor{Session: new(model.Session)}.Get(&model.Document{Morphology: c.morphology}, "morphology.scale")
		if n.Value != c.want || (err != nil) != (c.want == 0) {
			t.Errorf("%+v: %v, %v; want %v", c.morphology, n.Value, err, c.want)
		}
	}
}
