package nrncell

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/internal/model"
)

// randomCell has sections of both kinds, attached by either end, to ends and to middles.
func randomCell(r *rand.Rand) *Cell {
	c := &Cell{Celsius: 6.3, Duration: 1}
	for i := range 1 + r.IntN(12) {
		s := Section{Name: "dend[" + strconv.Itoa(i) + "]", Parent: -1, End: r.IntN(2), Nseg: 1 + r.IntN(5), L: 5 + 100*r.Float64(), Ra: 100, V: Values{-65}}
		if i > 0 {
			s.Parent, s.ParentX = r.IntN(i), []float64{0, 1, 0.5, r.Float64()}[r.IntN(4)]
		}
		for range s.Nseg {
			s.Diam, s.Cm = append(s.Diam, 1+r.Float64()), append(s.Cm, 1+r.Float64())
		}
		if r.IntN(2) == 0 {
			s.Points = [][4]float64{{0, 0, 0, 2}, {0, 0, 0, 1}, {0, s.L / 3, 0, 3}, {0, s.L, 0, 1}}
		}
		c.Sections = append(c.Sections, s)
	}
	return c
}

func TestEachSegmentIsACVWithItsOwnValue(t *testing.T) {
	for seed := range uint64(60) {
		c := randomCell(rand.New(rand.NewPCG(seed, 1)))
		doc, err := c.Document()
		if err != nil {
			t.Fatal(seed, err)
		}
		var session model.Session
		m, _, err := session.Build(doc, nil)
		if err != nil {
			t.Fatal(seed, err)
		}
		layout, err := cv.Discretise(m.Policy, cv.Cell{Scope: m.Scope})
		if err != nil {
			t.Fatal(seed, err)
		}
		field, err := session.Simulator.PropertyField(m, cable.MembraneCapacitance, "")
		if err != nil {
			t.Fatal(seed, err)
		}
		shape, _ := layOut(c)
		segments, withLength := 0, 0
		for i, s := range c.Sections {
			cables, _ := m.Scope.Cables(label.Named(s.Name))
			length := 0.0
			for _, part := range cables {
				length += m.Scope.Morphology().Length(part)
			}
			if segments += s.Nseg; math.Abs(length-s.L) > 1e-4 {
				t.Errorf("seed %d: %s is %g long, want %g", seed, s.Name, length, s.L)
			}
			for k, cm := range s.Cm {
				at := shape.location(i, s.along((float64(k)+0.3)/float64(s.Nseg)))
				for j, part := range field.Cables {
					if part.Branch == at.Branch && part.Prox < at.Pos && at.Pos < part.Dist && math.Abs(field.Values[j]-cm/100) > 1e-10 {
						t.Errorf("seed %d: segment %d of %s has a capacitance of %g, want %g", seed, k, s.Name, field.Values[j], cm/100)
					}
				}
			}
		}
		for i := range layout.Len() {
			for _, part := range layout.Cables(i) {
				if part.Dist > part.Prox {
					withLength++
					break
				}
			}
		}
		if withLength != segments {
			t.Errorf("seed %d: %d CVs for %d segments", seed, withLength, segments)
		}
	}
}

func TestFaultyDescriptions(t *testing.T) {
	const sound = `"name": "soma", "nseg": 2, "L": 10, "diam": [1], "Ra": 100, "cm": [1], "v": [-65]`
	for description, want := range map[string]string{
		`{}`: "the cell has no sections",
		`{"sections": [{` + sound + `, "parent": 0}]}`:                              "the sections form 0 trees",
		`{"sections": [{` + sound + `, "parent": 3}]}`:                              "section soma is connected to a place that does not exist",
		`{"sections": [{` + sound + `, "parent": -1, "cm": [1, 2, 3]}]}`:            "cm of section soma has 3 values for 2 segments",
		`{"sections": [{` + sound + `, "parent": -1, "mechanisms": {"kdr": {}}}]}`:  `no mechanism "kdr"`,
		`{"sections": [{` + sound + `, "parent": -1}], "clamps": [{"section": 1}]}`: "there is no place 0 on section number 1",
	} {
		var c Cell
		if err := json.Unmarshal([]byte(description), &c); err != nil {
			t.Fatal(err)
		}
		if _, err := c.Document(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", description, err, want)
		}
	}
}
