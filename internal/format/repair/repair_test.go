package repair_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/convert"
	"cablescope/internal/format/load"
	"cablescope/internal/format/repair"
)

// open takes a file whose lines are separated by "/".
func open(t testing.TB, lines string, o format.Options) *format.Cell {
	t.Helper()
	c, err := load.Morphology(vfs.Map{"cell": []byte(strings.ReplaceAll(lines, "/", "\n") + "\n")}, "cell", o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func nowhere(int) diag.Pos { return diag.Pos{} }

// apply takes steps that are separated by ";".
func apply(c *format.Cell, script string) (*format.Cell, error) {
	var steps []format.Repair
	for text := range strings.SplitSeq(script, ";") {
		step, err := repair.Parse(text)
		if err != nil {
			return nil, err
		}
		steps = append(steps, step)
	}
	return load.Repair(c, steps, nowhere)
}

// sketch writes each segment as "parent: x y z radius > x y z radius #tag", with "!" if it starts a fragment.
// It leaves out a sphere of radius 5 at the origin.
func sketch(c *format.Cell) string {
	var parts []string
	point := func(p morph.Point) string { return fmt.Sprintf("%.4g %.4g %.4g %.4g", p.X+0, p.Y+0, p.Z+0, p.Radius) }
	m, first := c.Morphology, 0
	if centre, ok := m.Sphere(); ok && centre == (morph.Point{Radius: 5}) {
		first = m.SphereSegments()
	}
	for id := first; id < m.NumSegments(); id++ {
		s := m.Segment(id)
		parts = append(parts, fmt.Sprintf("%d: %s > %s #%d", m.SegmentParent(id), point(s.Prox), point(s.Dist), s.Tag))
		if slices.Contains(c.Detached, id) {
			parts[len(parts)-1] += "!"
		}
	}
	return strings.Join(parts, "/")
}

const (
	// A sphere, a stem that ends on line 3, and two twigs on lines 4 and 5.
	stem   = "1 1 0 0 0 5 -1/2 3 5 0 0 2 1/3 3 25 0 0 2 2/"
	forked = stem + "4 3 25 10 0 1 3/5 3 45 0 0 1 3/"
	trunk  = "0: 5 0 0 2 > 25 0 0 2 #3"
	up, on = "/2: 25 0 0 2 > 25 10 0 1 #3", "/2: 25 0 0 2 > 45 0 0 1 #3"
	// A fragment whose tip, and not its root, is near the twig of line 5.
	fragment = "6 2 90 0 0 0.5 -1/7 2 48 0 0 0.5 6/"
	bare     = "1 3 0 0 0 1 -1/2 3 10 0 0 2 1/3 3 20 0 0 3 2/4 3 10 9 0 1 2/"
)

var cases = []struct{ file, steps, want string }{
	{forked, "delete line=4", trunk + on},
	{forked, "delete line=3", ""},
	{forked, "delete segment=3; retag segment=4 tag=2", trunk + "/2: 25 0 0 2 > 45 0 0 1 #2"},
	{forked, "retag segment=2 line=5 tag=2", trunk + up + "/2: 25 0 0 2 > 45 0 0 1 #2"},
	{forked, "retag line=3 only tag=4", "0: 5 0 0 2 > 25 0 0 2 #4" + up + on},
	{forked + fragment + "8 2 90 9 0 1 6", "delete line=7", trunk + up + on},
	{stem + "4 2 90 0 0 1 -1/5 2 99 0 0 1 4", "delete line=1", "-1: 90 0 0 1 > 99 0 0 1 #2"},

	{forked + fragment, "join line=7", trunk + up + on + "/4: 45 0 0 1 > 48 0 0 0.5 #2/5: 48 0 0 0.5 > 90 0 0 0.5 #2"},
	{stem + "4 2 -9 0 0 1 -1/5 2 -30 0 0 1 4", "join", trunk + "/0: -5 0 0 1 > -9 0 0 1 #2/3: -9 0 0 1 > -30 0 0 1 #2"},
	{stem + "4 3 25 0 0 2 -1/5 3 30 0 0 1 4", "join", trunk + "/2: 25 0 0 2 > 30 0 0 1 #3"},
	{stem + "4 2 70 0 0 1 -1/5 2 80 0 0 1 4/6 2 40 0 0 1 -1/7 2 60 0 0 1 6", "join line=5",
		trunk + "/0: 40 0 0 1 > 60 0 0 1 #2!/3: 60 0 0 1 > 70 0 0 1 #2/4: 70 0 0 1 > 80 0 0 1 #2"},
	{`((CellBody) (0 0 0 10)) ((Dendrite) (5 0 0 4) (25 0 0 4)) ((Axon) (60 0 0 2) (70 0 0 2))`, "join",
		"-1: 5 0 0 2 > 25 0 0 2 #3/2: 25 0 0 2 > 60 0 0 1 #2/3: 60 0 0 1 > 70 0 0 1 #2"},

	{bare, "root line=3", "-1: 20 0 0 3 > 10 0 0 2 #3/0: 10 0 0 2 > 0 0 0 1 #3/0: 10 0 0 2 > 10 9 0 1 #3"},
	{"1 3 0 0 0 1 -1/2 3 9 0 0 1 1/" + fragment, "root line=4", "-1: 48 0 0 0.5 > 90 0 0 0.5 #2/-1: 0 0 0 1 > 9 0 0 1 #3!"},

	{forked, "radius radius=3", "0: 5 0 0 3 > 25 0 0 3 #3/2: 25 0 0 3 > 25 10 0 3 #3/2: 25 0 0 3 > 45 0 0 3 #3"},
	{forked, "radius line=4 radius=3", trunk + "/2: 25 0 0 2 > 25 10 0 3 #3" + on},
	{forked, "radius line=3 only radius=3", "0: 5 0 0 3 > 25 0 0 3 #3/2: 25 0 0 3 > 25 10 0 1 #3/2: 25 0 0 3 > 45 0 0 1 #3"},
	{stem, "radius line=1 radius=4", "-1: -4 0 0 4 > 0 0 0 4 #1/0: 0 0 0 4 > 4 0 0 4 #1/" + trunk},
	{"1 1 0 0 0 0 -1/2 3 5 0 0 0 1/3 3 9 0 0 7 2", "min-radius radius=5", "0: 5 0 0 5 > 9 0 0 7 #3"},
	{stem + "4 3 26 0 0 9 3/5 3 27 0 0 2 4/6 3 28 0 0 0 5", "smooth", trunk + "/2: 25 0 0 2 > 26 0 0 2 #3/3: 26 0 0 2 > 27 0 0 2 #3/4: 27 0 0 2 > 28 0 0 2 #3"},

	{stem + "4 3 26 0 200 2 3/5 3 30 0 203 2 4", "level", trunk + "/2: 25 0 0 2 > 26 0 0 2 #3/3: 26 0 0 2 > 30 0 3 2 #3"},
	{stem + "4 3 26 0 4 2 3/5 3 30 0 7 2 4", "level line=4", trunk + "/2: 25 0 0 2 > 26 0 0 2 #3/3: 26 0 0 2 > 30 0 3 2 #3"},
	{stem + "4 3 25 1 4 2 3", "shrinkage factors=2,1,1.5", "0: 10 0 0 2 > 50 0 0 2 #3/2: 50 0 0 2 > 50 1 6 2 #3"},
	{"1 1 7 8 9 5 -1/2 3 12 8 9 2 1/3 3 32 8 9 2 2", "centre", trunk},
	{"1 1 7 0 0 5 -1/2 3 7 5 0 2 1/3 3 7 9 0 2 2", "flip axis=y; centre", "0: 0 -5 0 2 > 0 -9 0 2 #3"},

	{forked, "resample step=10", "0: 5 0 0 2 > 15 0 0 2 #3/2: 15 0 0 2 > 25 0 0 2 #3/3: 25 0 0 2 > 25 10 0 1 #3/3: 25 0 0 2 > 35 0 0 1.5 #3/5: 35 0 0 1.5 > 45 0 0 1 #3"},
	{stem + "4 3 26 0 0 2 3/5 3 27 0 0 2 4", "resample step=50; retag line=5 tag=2", "0: 5 0 0 2 > 27 0 0 2 #2"},
	{stem + "4 3 25 0 0 1 3/5 3 25 0 0 3 4/6 3 45 0 0 1 5", "drop-empty", trunk + on},
}

func TestSteps(t *testing.T) {
	for _, c := range cases {
		before := open(t, c.file, format.Options{})
		shape := sketch(before)
		after, err := apply(before, c.steps)
		if err != nil {
			t.Errorf("%s: %v", c.steps, err)
		} else if got := sketch(after); got != c.want || sketch(before) != shape {
			t.Errorf("%s:\ngot  %s\nwant %s", c.steps, got, c.want)
		}
	}
}

func TestFaultsNameTheStep(t *testing.T) {
	for steps, want := range map[string]string{
		"delet line=3":                       `no operation "delet"; did you mean "delete"?`,
		"delete":                             `delete needs a "segment" or a "line"`,
		"centre line=3":                      "centre has no use for line=3",
		"radius radius=-1":                   `radius needs a "radius" above zero, in µm`,
		"smooth window=4":                    `smooth needs a "window" that is an odd number of points, from 3 to 101`,
		"shrinkage factors=2":                `"factors=2" does not have a usable value`,
		"delete line=2":                      "repair 1 (delete line=2): line 2 of the file makes no segment of this cell",
		"delete segment=9":                   "there is no segment 9; before any repair the cell has 5 segments",
		"delete line=1":                      "that would delete the whole cell",
		"delete line=3; retag line=4 tag=2":  "repair 2 (retag line=4 tag=2): an earlier step deleted that segment",
		"join line=4":                        "that segment is not in a fragment",
		"resample step=1e-9":                 "more than the limit of 4000000 segments",
		"shrinkage factors=1e308,1e308,1e30": "the repairs give no cell",
	} {
		if _, err := apply(open(t, forked, format.Options{}), steps); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", steps, err, want)
		}
	}
}

func TestAClickNamesTheSegmentOfTheFile(t *testing.T) {
	c, err := apply(open(t, forked+fragment, format.Options{}), "delete line=4")
	if err != nil {
		t.Fatal(err)
	}
	if got := repair.Text(repair.At(c, 3)); got != " segment=4 line=5" {
		t.Errorf("got %q", got)
	}
	if cables, loose := repair.Subtree(c, 3); loose || !slices.Equal(cables, []morph.Cable{c.Morphology.SegmentCable(3)}) {
		t.Errorf("the twig is %v, %v", cables, loose)
	}
	if _, loose := repair.Subtree(c, 4); !loose {
		t.Error("the fragment cannot be joined")
	}
}

func TestRegionsFollowTheirSegments(t *testing.T) {
	c, err := apply(open(t, forked, format.Options{SWC: format.Import3d}), "delete line=4; resample step=10")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{"dend[0]": 20, "dend[1]": 0, "dend[2]": 20, "dend": 40} {
		region, _ := c.Labels.Region(name)
		cables, err := label.Bind(c.Morphology, c.Labels).Cables(region)
		length := 0.0
		for _, cable := range cables {
			length += c.Morphology.Length(cable)
		}
		if err != nil || math.Abs(length-want) > 1e-9 {
			t.Errorf("%s is %g µm long, want %g; %v", name, length, want, err)
		}
	}
}

func TestASavedFileListsTheStepsAndNeedsNoMore(t *testing.T) {
	c, err := apply(open(t, "# Traced/"+forked+"6 2 90 0 0 0 -1/7 2 48 0 0 0 6", format.Options{}), "join; min-radius radius=0.5; retag line=5 tag=7")
	if err != nil || len(c.Diagnostics) > 0 {
		t.Fatalf("%v, %v", c.Diagnostics, err)
	}
	for _, to := range convert.Formats() {
		data, _, err := convert.Write(c, to, format.WriteOptions{})
		if err != nil || !strings.Contains(string(data), "Repair 1 (join): joined 1 fragment, by 3 µm of new cable") {
			t.Errorf("%s: %v\n%s", to, err, data)
		}
		if to == "swc" {
			if again := open(t, string(data), format.Options{}); sketch(again) != sketch(c) {
				t.Errorf("got  %s\nwant %s", sketch(again), sketch(c))
			}
		}
	}
}

func lengthOf(c *format.Cell) (length float64) {
	for b := range c.Morphology.NumBranches() {
		length += c.Morphology.BranchLength(b)
	}
	return length
}

// On random forests, re-rooting keeps the cable, and joining adds to it and leaves no gap or fragment.
func TestRootingAndJoiningKeepTheCable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		file := "1 3 0 0 0 1 -1/2 3 1 0 0 1 1/"
		for id := 3; id < 25; id++ {
			parent := 1 + random.IntN(id-1)
			if random.IntN(6) == 0 {
				parent = -1
			}
			file += fmt.Sprintf("%d 3 %d %d %d 1 %d/", id, random.IntN(99), random.IntN(99), random.IntN(9), parent)
		}
		before := open(t, file, format.Options{})
		step := fmt.Sprint("root segment=", random.IntN(before.Morphology.NumSegments()))
		rooted, err := apply(before, step)
		if err != nil || math.Abs(lengthOf(rooted)-lengthOf(before)) > 1e-9 || len(rooted.Detached) != len(before.Detached) {
			t.Fatalf("%s on %s: %v", step, file, err)
		}
		joined, err := apply(before, step+"; join")
		if err != nil || len(joined.Detached) > 0 || lengthOf(joined) < lengthOf(before)-1e-9 {
			t.Fatalf("%s and join on %s: %v", step, file, err)
		}
		for m, id := joined.Morphology, 0; id < m.NumSegments(); id++ {
			from := m.Segment(0).Prox
			if p := m.SegmentParent(id); p != morph.None {
				from = m.Segment(p).Dist
			}
			if from != m.Segment(id).Prox {
				t.Fatalf("%s and join on %s leave a gap before segment %d", step, file, id)
			}
		}
	}
}

func FuzzSteps(f *testing.F) {
	for _, c := range cases {
		f.Add(c.file, c.steps)
	}
	f.Fuzz(func(t *testing.T, file, steps string) {
		c, err := load.Morphology(vfs.Map{"cell": []byte(strings.ReplaceAll(file, "/", "\n"))}, "cell", format.Options{})
		if err != nil || lengthOf(c) > 1000 {
			return
		}
		if c, err = apply(c, steps); err == nil && len(c.Lines) != c.Morphology.NumSegments() {
			t.Errorf("%d lines for %d segments", len(c.Lines), c.Morphology.NumSegments())
		}
		if step, err := repair.Parse(steps); err == nil {
			if again, err := repair.Parse(repair.Text(step)); err != nil || !reflect.DeepEqual(again, step) {
				t.Errorf("%q is written as %q", steps, repair.Text(step))
			}
		}
	})
}
