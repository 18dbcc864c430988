package nml

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"cablescope/core/morph"
	"cablescope/internal/base/xmldoc"
)

func point(end string, x, y, diameter float64) string {
	return fmt.Sprintf(`<%s x="%g" y="%g" z="0" diameter="%g"/>`, end, x, y, diameter)
}

func segment(id int, parts ...string) string {
	return fmt.Sprintf(`<segment id="%d">%s</segment>`, id, strings.Join(parts, ""))
}

func parent(id int, along float64) string {
	return fmt.Sprintf(`<parent segment="%d" fractionAlong="%g"/>`, id, along)
}

var (
	trunk = segment(0, point("proximal", 0, 0, 4), point("distal", 100, 0, 2))
	tip   = point("distal", 200, 0, 2)
	tree  = trunk + segment(1, parent(0, 1), tip) + segment(2, parent(1, 1), point("distal", 300, 0, 2)) + segment(3, parent(1, 1), point("distal", 200, 50, 2))
)

func parse(body string) (*Morphology, error) {
	file, err := xmldoc.ParseXML("m.nml", "<morphology>"+body+"</morphology>")
	if err != nil {
		return nil, err
	}
	return ReadMorphology(file.Root)
}

func read(t *testing.T, body string) *Morphology {
	t.Helper()
	m, err := parse(body)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestAChildPartWayAlongCutsItsParent(t *testing.T) {
	m := read(t, segment(7, parent(0, 0.25), point("distal", 25, 30, 1))+trunk) // the child comes first
	child, _ := m.Index("07")
	if got := m.Pieces(1); m.Tree.NumBranches() != 3 || !slices.Equal(got, []int{0, 1}) {
		t.Fatalf("%d branches, and the trunk is the segments %v", m.Tree.NumBranches(), got)
	}
	// The child starts on the trunk, where the radius is 1.75 µm.
	if got, want := m.Tree.Area(m.Tree.SegmentCable(m.Segments[child].First)), math.Pi*2.25*math.Hypot(30, 1.25); math.Abs(got-want) > 1e-9 {
		t.Errorf("the child's area is %g, want %g", got, want)
	}
	for fraction, want := range map[float64]morph.Location{0.125: {Pos: 0.5}, 0.25: {Pos: 1}, 0.625: {Branch: 1, Pos: 0.5}} {
		if got := m.Locate(1, fraction); got != want {
			t.Errorf("%g along the trunk is %v, want %v", fraction, got, want)
		}
	}
}

func TestARootWithNoLengthHasTheAreaOfASphere(t *testing.T) {
	m := read(t, segment(0, point("proximal", 1, 2, 10), point("distal", 1, 2, 10)))
	if got := m.Tree.Area(morph.Cable{Dist: 1}); !m.Segments[0].Sphere || math.Abs(got-100*math.Pi) > 1e-9 {
		t.Errorf("the area is %g", got)
	}
}

func TestGroups(t *testing.T) {
	for _, test := range []struct {
		body     string
		want     []int
		warnings int
	}{
		{`<member segment="3"/><member segment="1"/><member segment="3"/>`, []int{1, 3}, 0},
		{`<include segmentGroup="later"/><member segment="0"/>`, []int{0, 2}, 0},
		{`<path><from segment="0"/><to segment="3"/></path>`, []int{0, 1, 3}, 0},
		{`<path><from segment="2"/><to segment="3"/></path>`, []int{2, 3}, 0},
		{`<subTree><from segment="1"/></subTree>`, []int{1, 2, 3}, 0},
		{`<subTree><to segment="2"/></subTree>`, []int{0, 1, 2}, 0},
		{`<member segment="9"/><include segmentGroup="absent"/><path/>`, nil, 3},
	} {
		m := read(t, tree+`<segmentGroup id="g">`+test.body+`</segmentGroup><segmentGroup id="later"><member segment="2"/></segmentGroup>`)
		if got := m.Group("g").Members; !slices.Equal(got, test.want) || len(m.Diagnostics) != test.warnings {
			t.Errorf("%s: got %v, with %v", test.body, got, m.Diagnostics)
		}
	}
}

func TestGroupsGiveTags(t *testing.T) {
	m := read(t, tree+`<segmentGroup id="body" neuroLexId="GO:0043025"><member segment="0"/></segmentGroup>
<segmentGroup id="apic"><member segment="2"/></segmentGroup>
<segmentGroup id="tag_minus_7"><member segment="3"/></segmentGroup>
<segmentGroup id="dendrite_group"><subTree><from segment="0"/></subTree></segmentGroup>`)
	for i, want := range []int{1, 3, 4, -7} {
		if got := m.Tree.Segment(i).Tag; got != want {
			t.Errorf("segment %d has the tag %d, want %d", i, got, want)
		}
	}
}

func TestBadMorphologies(t *testing.T) {
	for body, want := range map[string]string{
		trunk + "\n" + trunk:                  `m.nml:2: <segment> "0" has the id of the segment on line 1`,
		segment(1, parent(5, 1), tip):         `names parent "5", which is not in the morphology`,
		segment(1, parent(1, 1), tip):         "is its own ancestor",
		segment(1, tip):                       "so it has no start",
		trunk + segment(1, parent(0, 1)):      "has no <distal> point",
		trunk + segment(1, parent(0, 2), tip): "must be between 0 and 1",
		segment(1, tip, tip):                  "has a second <distal>",
		segment(1, point("distal", 0, 0, -1)): "cannot be negative",
		trunk + "<spine/>":                    "<spine> in <morphology> is not supported",
		`<segmentGroup id="a"><include segmentGroup="a"/></segmentGroup>`: "includes itself",
	} {
		if _, err := parse(body); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

func TestASegmentWithNoLengthIsASphereUnlessItRepeatsAPoint(t *testing.T) {
	for _, c := range []struct {
		x, diameter, area float64
	}{{110, 20, 400 * math.Pi}, {100, 20, 400 * math.Pi}, {100, 2, 0}} {
		m := read(t, trunk+segment(1, parent(0, 1), point("proximal", c.x, 0, c.diameter), point("distal", c.x, 0, c.diameter)))
		if got := m.Tree.Segment(1).Area(); math.Abs(got-c.area) > 1e-9 {
			t.Errorf("%v has %g µm²", c, got)
		}
	}
}

func TestSectionsExportedFromNeuronAreTaggedByName(t *testing.T) {
	m := read(t, strings.Replace(tree, `id="2"`, `id="2" name="Seg1_apic_12"`, 1)+
		`<segmentGroup id="soma_0"><member segment="0"/></segmentGroup><segmentGroup id="axon_1"><member segment="1"/></segmentGroup>`)
	for id, want := range []int{1, 2, 4, 0} {
		if got := m.Tree.Segment(id).Tag; got != want {
			t.Errorf("segment %d has the tag %d, want %d", id, got, want)
		}
	}
}
