package swc

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/core/morph"
)

// read takes lines separated by "/".
func read(lines string, mode Mode) (*Cell, error) {
	return Read("cell.swc", []byte(strings.ReplaceAll(lines, "/", "\n")+"\n"), Options{Mode: mode})
}

// sketch writes each segment as "parent: x y z radius > x y z radius #tag".
func sketch(m *morph.Morphology) string {
	var parts []string
	point := func(p morph.Point) string { return fmt.Sprintf("%.6g %.6g %.6g %.6g", p.X, p.Y, p.Z, p.Radius) }
	for id := range m.NumSegments() {
		s := m.Segment(id)
		parts = append(parts, fmt.Sprintf("%d: %s > %s #%d", m.SegmentParent(id), point(s.Prox), point(s.Dist), s.Tag))
	}
	return strings.Join(parts, "/")
}

// summary lists diagnostics as "code@line".
func summary(list diag.List) string {
	var parts []string
	for _, d := range list {
		parts = append(parts, fmt.Sprintf("%s@%d", strings.TrimPrefix(d.Code, "swc-"), d.Line))
	}
	return strings.Join(parts, " ")
}

// A rule gives a file, its segments ("" if it is refused) and its diagnostics.
type rule struct{ name, file, segments, diagnostics string }

func checkRules(t *testing.T, mode Mode, rules []rule) {
	t.Helper()
	for _, r := range rules {
		t.Run(string(mode)+"/"+r.name, func(t *testing.T) {
			cell, err := read(r.file, mode)
			segments, list := "", diag.From(err)
			if err == nil {
				segments, list = sketch(cell.Morphology), cell.Diagnostics
			}
			if segments != r.segments || summary(list) != r.diagnostics {
				t.Errorf("got  %s [%s]\nwant %s [%s]\n%v", segments, summary(list), r.segments, r.diagnostics, list)
			}
		})
	}
}

const (
	ball       = "1 1 0 0 0 5 -1/"
	ballHalves = "-1: -5 0 0 5 > 0 0 0 5 #1/0: 0 0 0 5 > 5 0 0 5 #1"
	rod        = "1 1 0 0 0 5 -1/2 1 10 0 0 4 1/"
	rodSegment = "-1: 0 0 0 5 > 10 0 0 4 #1"
)

func TestStrictChecks(t *testing.T) {
	for _, mode := range []Mode{Arbor, Allen, AllenNoGaps, NeuronClassic, Neuron} {
		checkRules(t, mode, []rule{
			{"duplicate id", rod + "2 3 20 0 0 1 1", "", "duplicate-id@3"},
			{"parent not less", rod + "3 3 20 0 0 1 4/4 3 30 0 0 1 2", "", "parent-order@3"},
			{"own parent", rod + "3 3 20 0 0 1 3", "", "parent-order@3"},
			{"missing parent", rod + "9 3 20 0 0 1 5", "", "missing-parent@3"},
			{"second root", rod + "3 3 20 0 0 1 -1", "", "several-roots@3"},
			{"missing value", rod + "3 3 20 0 NA 1 2", "", "missing-value@3"},
			{"negative radius", rod + "3 3 20 0 0 -1 2", "", "negative-radius@3"},
			{"unreadable line", rod + "3 3 20 0 zero 1 2", "", "bad-line@3"},
			{"title", "My cell/" + rod, "", "text@1"},
			{"blank line before the data", "# header//" + rod, "", "blank-line@2"},
		})
	}
}

func TestStrictModesEndAtABlankLine(t *testing.T) {
	checkRules(t, Neuron, []rule{
		{"samples follow", rod + "/3 3 20 0 0 1 2/broken 1 2 3", rodSegment, "blank-line@3"},
		{"nothing follows", rod + "/# the end", rodSegment, ""},
	})
}

func TestRefusalSaysWhetherAutoReads(t *testing.T) {
	for file, want := range map[string]string{
		rod + "3 3 20 0 0 1 -1/4 3 30 0 0 1 3": `cell.swc:3: sample 3 is a second root; the mode "neuron" reads only one tree; the mode "auto" can read this file`,
		rod + "9 3 20 0 0 1 5":                 `cell.swc:3: sample 9 names parent 5, which is not in the file; the mode "auto" cannot read this file either`,
	} {
		if _, err := read(file, Neuron); err == nil || err.Error() != want {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

func TestArbor(t *testing.T) {
	checkRules(t, Arbor, []rule{
		{"no one-sample soma", ball + "2 3 10 0 0 1 1/3 3 20 0 0 1 2", "", "spherical-soma@1"},
		{"no lone sample", ball, "", "spherical-soma@1"},
		{"neurites at either end, with no gap and the child's tag", rod + "3 2 -10 0 0 1 1/4 3 20 0 0 1 2",
			rodSegment + "/-1: 0 0 0 5 > -10 0 0 1 #2/0: 10 0 0 4 > 20 0 0 1 #3", ""},
		{"a forked soma, with a neurite in its middle", rod + "3 1 20 0 0 4 2/4 1 10 9 0 4 2/5 7 10 -9 0 1 2",
			rodSegment + "/0: 10 0 0 4 > 20 0 0 4 #1/0: 10 0 0 4 > 10 9 0 4 #1/0: 10 0 0 4 > 10 -9 0 1 #7", ""},
		{"lines in any order", "2 1 10 0 0 4 1/1 1 0 0 0 5 -1", rodSegment, ""},
	})
}

func TestAllen(t *testing.T) {
	const soma = "-1: 0 -5 0 5 > 0 5 0 5 #1"
	checkRules(t, Allen, []rule{
		{"the soma is a cylinder along y, as long as it is wide", ball, soma, ""},
		{"the soma comes first", "1 3 0 0 0 1 -1/2 1 9 0 0 5 1", "", "soma-not-root@1"},
		{"the soma is one sample", rod, "", "soma-samples@2"},
		{"a dendrite joins the distal end, across a gap", ball + "2 3 9 0 0 1 1/3 3 20 0 0 1 2", soma + "/0: 9 0 0 1 > 20 0 0 1 #3", ""},
		{"an axon joins the proximal end", ball + "2 2 9 0 0 1 1/3 2 20 0 0 1 2", soma + "/-1: 9 0 0 1 > 20 0 0 1 #2", ""},
		{"so does an apical dendrite", ball + "2 4 9 0 0 1 1/3 4 20 0 0 1 2", soma + "/-1: 9 0 0 1 > 20 0 0 1 #4", ""},
		{"no change of tag", ball + "2 3 9 0 0 1 1/3 2 20 0 0 1 2", "", "tag-change@3"},
		{"no other tag", ball + "2 5 9 0 0 1 1/3 5 20 0 0 1 2", "", "tag@2"},
		{"the soma moves to the origin", "1 1 1 2 3 5 -1/2 3 10 2 3 1 1/3 3 21 2 4 1 2", soma + "/0: 9 0 0 1 > 20 0 1 1 #3", ""},
		{"one sample is no neurite", ball + "2 3 9 0 0 1 1", soma, "one-sample-neurite@2"},
	})
	checkRules(t, AllenNoGaps, []rule{
		{"within 1 nm", ball + "2 3 5.0009 0 0 1 1/3 3 20 0 0 1 2", soma + "/0: 5.0009 0 0 1 > 20 0 0 1 #3", ""},
		{"outside", ball + "2 3 5.0011 0 0 1 1/3 3 20 0 0 1 2", "", "gap@2"},
		{"inside", ball + "2 3 0 4.9 0 1 1/3 3 20 0 0 1 2", "", "gap@2"},
	})
}

func TestNeuronClassic(t *testing.T) {
	const halves = "-1: 0 0 0 4.5 > 5 0 0 4.5 #1/0: 5 0 0 4.5 > 10 0 0 4.5 #1"
	checkRules(t, NeuronClassic, []rule{
		{"there is a soma", "1 3 0 0 0 1 -1/2 3 9 0 0 1 1", "", "soma-not-root@1"},
		{"the soma comes first", "1 3 0 0 0 1 -1/2 1 9 0 0 5 1", "", "soma-not-root@1"},
		{"the soma is unbranched", rod + "3 1 -10 0 0 4 1", "", "soma-samples@3"},
		{"the soma is listed in series", ball + "2 3 9 0 0 1 1/3 3 20 0 0 1 2/4 1 0 9 0 5 1", "", "soma-samples@4"},
		{"one cylinder, of the mean diameter by length", "1 1 0 0 0 2 -1/2 1 0 2 0 4 1/3 1 0 8 0 6 2",
			"-1: 0 0 0 4.5 > 0 4 0 4.5 #1/0: 0 4 0 4.5 > 0 8 0 4.5 #1", ""},
		{"a bent soma keeps its length", "1 1 0 0 0 1 -1/2 1 3 4 0 1 1/3 1 6 0 0 1 2", "-1: -2 0 0 1 > 3 0 0 1 #1/0: 3 0 0 1 > 8 0 0 1 #1", ""},
		{"one sample is as long as it is wide", ball, ballHalves, ""},
		{"neurites hang on the last soma sample", rod + "3 3 -9 0 0 1 1/4 3 -20 0 0 1 3", "", "soma-attachment@3"},
		{"and join the middle, across a gap", rod + "3 3 15 0 0 1 2/4 3 20 0 0 1 3", halves + "/0: 15 0 0 1 > 20 0 0 1 #3", ""},
		{"a neurite needs two samples", rod + "3 3 15 0 0 1 2", "", "one-sample-neurite@3"},
		{"of one tag", rod + "3 3 15 0 0 1 2/4 2 20 0 0 1 3", "", "one-sample-neurite@3"},
	})
}

// neuronRules hold for Auto as well.
var neuronRules = []rule{
	{"no soma is read as by Arbor", "1 3 0 0 0 2 -1/2 3 9 0 0 1 1", "-1: 0 0 0 2 > 9 0 0 1 #3", ""},
	{"children join the middle of a one-sample soma", ball + "2 3 9 0 0 1 1/3 3 20 0 0 1 2/4 3 9 9 0 1 2",
		ballHalves + "/0: 9 0 0 1 > 20 0 0 1 #3/0: 9 0 0 1 > 9 9 0 1 #3", ""},
	{"a longer soma is read segment by segment", rod + "3 2 -9 0 0 1 1/4 2 -20 0 0 1 3/5 3 15 0 0 1 2/6 3 20 0 0 1 5",
		rodSegment + "/-1: -9 0 0 1 > -20 0 0 1 #2/0: 15 0 0 1 > 20 0 0 1 #3", ""},
	{"a childless start makes a segment of its own radius", ball + "2 3 9 0 0 1 1", ballHalves + "/0: 0 0 0 1 > 9 0 0 1 #3", ""},
	{"a three-point soma", ball + "2 1 0 -5 0 5 1/3 1 0 5 0 5 1", "-1: 0 0 0 5 > 0 -5 0 5 #1/-1: 0 0 0 5 > 0 5 0 5 #1", ""},
}

func TestNeuron(t *testing.T) {
	checkRules(t, Neuron, append(slices.Clone(neuronRules),
		rule{"no change of tag", ball + "2 3 9 0 0 1 1/3 2 20 0 0 1 2", "", "tag-change@3"},
		rule{"no tag above 4", ball + "2 7 9 0 0 1 1/3 7 20 0 0 1 2", "", "tag@2"},
		rule{"the soma is the root", "1 3 0 0 0 1 -1/2 3 5 0 0 1 1/3 1 9 0 0 5 2", "", "soma-not-root@3"},
		rule{"another unit is not converted", "# units: nm/" + rod, rodSegment, "units@1"},
	))
}

func TestSampleTree(t *testing.T) {
	f, _ := Parse("cell.swc", []byte("#  made by hand \n10 1 0 0 0 5 -1\n30 3 20 0 0 1 20\n20 3 9 0 0 2 10\n"))
	tree, err := f.SampleTree()
	if err != nil {
		t.Fatal(err)
	}
	if want := (morph.Sample{Point: morph.Point{X: 20, Radius: 1}, Tag: 3}); tree.Len() != 3 || tree.Parent(2) != 1 || tree.Sample(2) != want {
		t.Errorf("got %+v", tree)
	}
	if !slices.Equal(f.Comments, []string{"made by hand"}) || f.Records[1].ID != 30 || f.Records[1].Line != 3 {
		t.Errorf("got %+v", f)
	}
}
