package swc

import (
	"math/rand/v2"
	"strings"
	"testing"

	"cablescope/core/morph"
)

// rewrite formats a morphology and reads it back.
func rewrite(t *testing.T, m *morph.Morphology, o FormatOptions, mode Mode) (back *morph.Morphology, file, warnings string) {
	t.Helper()
	data, list, err := Format(m, o)
	if err != nil {
		t.Fatal(err)
	}
	cell, err := Read("", data, Options{Mode: mode})
	if err != nil {
		t.Fatalf("%v in\n%s", err, data)
	}
	return cell.Morphology, string(data), summary(list)
}

func TestFormatKeepsWhatNeuronReads(t *testing.T) {
	for _, r := range neuronRules {
		cell, _ := read(r.file, Neuron)
		if back, _, warnings := rewrite(t, cell.Morphology, FormatOptions{}, Neuron); sketch(back) != r.segments || warnings != "" {
			t.Errorf("%s: got %s [%s]", r.name, sketch(back), warnings)
		}
	}
}

func TestFormatTags(t *testing.T) {
	cell, _ := read(ball+"2 0 9 0 0 1 1/3 0 20 0 0 1 2/4 2 30 0 0 1 3/5 7 40 0 0 1 4", Auto)
	back, _, warnings := rewrite(t, cell.Morphology, FormatOptions{}, Neuron)
	if strings.Count(sketch(back), "#2") != 3 || warnings != "write-tags@0" {
		t.Errorf("got %s [%s]", sketch(back), warnings)
	}
	back, _, warnings = rewrite(t, cell.Morphology, FormatOptions{KeepTags: true}, Auto)
	if sketch(back) != sketch(cell.Morphology) || warnings != "" {
		t.Errorf("got %s [%s]", sketch(back), warnings)
	}
}

func TestFormatComments(t *testing.T) {
	cell, _ := read(ball, Auto)
	_, file, _ := rewrite(t, cell.Morphology, FormatOptions{Comments: []string{"units: nm", "", "credit\n2 3 0 0 0 1 1"}}, Neuron)
	if want := "# Written by Cablescope. Units: micrometers\n# credit\n# 2 3 0 0 0 1 1\n1 1 0 0 0 5 -1\n"; file != want {
		t.Errorf("got %q", file)
	}
}

// Gaps, steps in radius and any tags: the length and area still read back.
func TestFormatKeepsLengthAndArea(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	point := func() morph.Point {
		return morph.Point{X: 200 * random.Float64(), Y: 200 * random.Float64(), Z: 200 * random.Float64(), Radius: 0.5 + random.Float64()}
	}
	var all string
	for range 300 {
		var tree morph.SegmentTree
		for id := range 2 + random.IntN(20) {
			parent, prox := random.IntN(id+1)-1, point()
			if parent != none && random.IntN(2) == 0 {
				prox = tree.Segment(parent).Dist
			}
			tree.Append(parent, prox, point(), random.IntN(6))
		}
		m := morph.New(&tree)
		back, file, warnings := rewrite(t, m, FormatOptions{}, Neuron)
		length, area := measure(m)
		if l, a := measure(back); !near(l, length) || !near(a, area) {
			t.Fatalf("got %g µm and %g µm², want %g and %g, from\n%s", l, a, length, area, file)
		}
		all += warnings
	}
	if !strings.Contains(all, "write-gaps") || !strings.Contains(all, "write-steps") {
		t.Error("gaps and steps gave no warning")
	}
}

func TestFormatGivesAStepALengthThatSinglePrecisionKeeps(t *testing.T) {
	for _, x := range []float64{0, 30_000} {
		var tree morph.SegmentTree
		tree.Append(none, morph.Point{X: x - 50, Radius: 2}, morph.Point{X: x, Radius: 2}, dendTag)
		for _, y := range []float64{-50, 50} {
			tree.Append(0, morph.Point{X: x, Radius: 1}, morph.Point{X: x + 50, Y: y, Radius: 1}, dendTag)
		}
		back, file, _ := rewrite(t, morph.New(&tree), FormatOptions{}, Neuron)
		for id := range back.NumSegments() {
			if s := back.Segment(id); float32(s.Prox.X) == float32(s.Dist.X) {
				t.Errorf("segment %d has no length along x in\n%s", id, file)
			}
		}
	}
}
