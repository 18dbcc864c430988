package cable

import (
	"fmt"
	"slices"

	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/solver/fvm"
)

// A memo keeps what one run worked out for the next, and drops it if that run
// does not ask for it again.
type memo struct{ old, current map[any]any }

func (m *memo) age() { m.old, m.current = m.current, map[any]any{} }

// remember returns the value for a comparable key, made if it is not known.
func remember[T any](m *memo, key any, build func() (T, error)) (T, error) {
	value, ok := m.current[key]
	if !ok {
		if value, ok = m.old[key]; !ok {
			built, err := build()
			if err != nil {
				return built, err
			}
			value = built
		}
		m.current[key] = value
	}
	return value.(T), nil
}

// The keys of a memo. Each names all that its value depends on.
type (
	scopeKey struct {
		scope     *label.Scope
		minRadius float64
	}
	regionKey struct {
		scope  *label.Scope
		region string
	}
	meshKey struct {
		scope           *label.Scope
		policy, passive string
	}
	coverKey struct {
		mesh   *fvm.Mesh
		region string
	}
	scaleKey struct {
		coverKey
		scale  string
		coarse bool
	}
	facesKey struct {
		mesh        *fvm.Mesh
		resistivity string
	}
	radiusKey struct{ scope *label.Scope }
)

// widen returns the scope with no radius below the least.
func widen(scope *label.Scope, least float64) (*label.Scope, error) {
	if least < 0 || !finite(least) {
		return nil, diag.Errorf("cable-value", diag.Pos{}, "the minimum radius is %g µm, and must not be negative", least)
	} else if least == 0 {
		return scope, nil
	}
	m := scope.Morphology()
	var tree morph.SegmentTree
	for id := range m.NumSegments() {
		s := m.Segment(id)
		s.Prox.Radius, s.Dist.Radius = max(s.Prox.Radius, least), max(s.Dist.Radius, least)
		if _, err := tree.Append(m.SegmentParent(id), s.Prox, s.Dist, s.Tag); err != nil {
			return nil, err
		}
	}
	return label.Bind(morph.New(&tree), scope.Dict()), nil
}

// checkShape refuses a cell through which no current can flow.
func (l *lowering) checkShape() error {
	_, err := remember(l.memo, radiusKey{l.cell}, func() (bool, error) {
		m, first, count, length := l.scope.Morphology(), 0, 0, 0.0
		for id := m.NumSegments() - 1; id >= 0; id-- {
			s := m.Segment(id)
			if length += s.Length(); min(s.Prox.Radius, s.Dist.Radius) == 0 {
				first, count = id, count+1
			}
		}
		if count > 0 {
			return false, diag.Errorf("cable-zero-radius", diag.Pos{},
				"segment %d, on branch %d, has a radius of zero%s; set a minimum radius (\"min_radius\" in the model document), such as 0.1 µm",
				first, m.SegmentCable(first).Branch, andOthers(count-1))
		} else if length == 0 {
			return false, diag.Errorf("cable-empty", diag.Pos{}, "the morphology has no length, so there is no membrane to simulate")
		}
		return true, nil
	})
	return err
}

func andOthers(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(", as do %d more", n)
}

// discretise makes the mesh.
func (l *lowering) discretise() (err error) {
	key, cell := meshKey{scope: l.cell, policy: l.Policy.String()}, cv.Cell{Scope: l.scope}
	if l.Policy.UsesPassive() {
		resistivity, capacitance := l.layer(AxialResistivity, ""), l.layer(MembraneCapacitance, "")
		ra, err := l.profile(resistivity)
		if err != nil {
			return err
		}
		cm, err := l.profile(capacitance)
		if err != nil {
			return err
		}
		key.passive = resistivity.key() + capacitance.key()
		cell.Passive = func(at morph.Location) (float64, float64) { return ra.At(at), cm.At(at) }
	}
	l.mesh, err = remember(l.memo, key, func() (*fvm.Mesh, error) {
		layout, err := cv.Discretise(l.Policy, cell)
		if err != nil {
			return nil, err
		}
		return fvm.New(l.scope.Morphology(), layout), nil
	})
	return err
}

// cables evaluates a region, and leaves out the cables that have no length.
func (l *lowering) cables(r label.Region, at diag.Pos) ([]morph.Cable, error) {
	return remember(l.memo, regionKey{l.cell, r.String()}, func() ([]morph.Cable, error) {
		cables, err := l.scope.Cables(r)
		return slices.DeleteFunc(slices.Clone(cables), func(c morph.Cable) bool { return c.Prox == c.Dist }), diag.At(at, err)
	})
}

// cover returns the parts of the CVs that a coat's region holds.
func (l *lowering) cover(c coat) ([]fvm.Piece, error) {
	return remember(l.memo, coverKey{l.mesh, c.region.String()}, func() ([]fvm.Piece, error) {
		cables, err := l.cables(c.region, c.at)
		return l.mesh.Cover(cables), err
	})
}

// factors returns a coat's scale on each piece of its cover, or nil if it has
// none. The scale is taken at the middle of the CV's cable or, if coarse, of
// the region's.
func (l *lowering) factors(c coat, pieces []fvm.Piece, coarse bool) ([]float64, error) {
	if !c.scaled() {
		return nil, nil
	}
	return remember(l.memo, scaleKey{coverKey{l.mesh, c.region.String()}, c.scale.String(), coarse}, func() ([]float64, error) {
		scale, err := l.scope.Scale(c.scale)
		if err != nil {
			return nil, diag.At(c.at, err)
		}
		cables, err := l.cables(c.region, c.at)
		factors := make([]float64, len(pieces))
		for i, p := range pieces {
			for cables[0].Branch < p.Branch || cables[0].Dist < p.Dist {
				cables = cables[1:]
			}
			if coarse {
				factors[i] = scale(cables[0])
			} else {
				factors[i] = scale(l.mesh.Pieces[p.Whole].Cable)
			}
		}
		return factors, err
	})
}

// connect works out the axial conductances.
func (l *lowering) connect() error {
	type connected struct {
		axial fvm.Axial
		faces []float64
	}
	resistivity := l.layer(AxialResistivity, "")
	c, err := remember(l.memo, facesKey{l.mesh, resistivity.key()}, func() (connected, error) {
		profile, err := l.profile(resistivity)
		if err != nil {
			return connected{}, err
		}
		axial := fvm.Axial{Mesh: l.mesh, Resistivity: profile}
		return connected{axial, axial.Faces()}, nil
	})
	l.axial, l.out.Face = c.axial, c.faces
	return err
}

// describe names a location for a message.
func describe(at morph.Location) string {
	return fmt.Sprintf("(location %d %.4g)", at.Branch, at.Pos)
}
