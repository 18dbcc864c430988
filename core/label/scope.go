package label

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"cablescope/core/diag"
	"cablescope/core/morph"
	"cablescope/internal/base/suggest"
)

// maxNesting bounds the depth of an expression with its labels written out.
const maxNesting = 5000

// A Scope evaluates expressions on one morphology, with the names of one
// dictionary. It evaluates each name once. It is safe for concurrent use.
type Scope struct {
	*binding
	ctx context.Context // nil for one that cannot be cancelled
}

type binding struct {
	m    *morph.Morphology
	dict *Dict

	mu      sync.Mutex
	known   map[string]*outcome
	pending []string // the labels being evaluated, outermost first
	nesting int
	tags    map[float64][]morph.Cable

	// What counts towards the limits on totals.
	labelDraws float64 // negative until they are counted
	held       int     // by the values of the labels
	draws      float64 // of the expression being evaluated
	work       int     // of its evaluation so far
}

// A value is the result of an expression: the field that suits its kind.
// Its slices may be shared with other values, and are never modified.
type value struct {
	cables    []morph.Cable
	locations []morph.Location
	field     field
}

type outcome struct {
	value
	err  error
	done bool
}

// Bind returns the scope of a dictionary on a morphology. The dictionary may be
// nil. Later changes to it do not affect the scope.
func Bind(m *morph.Morphology, d *Dict) *Scope {
	return &Scope{binding: &binding{m: m, dict: d.Clone(), known: map[string]*outcome{}, labelDraws: -1}}
}

// Morphology returns the morphology that the scope is bound to.
func (s *Scope) Morphology() *morph.Morphology { return s.m }

// Dict returns a copy of the dictionary that the scope is bound to.
func (s *Scope) Dict() *Dict { return s.dict.Clone() }

// Cables evaluates a region. The cables are sorted, and no two on a branch
// touch. Some may have no length.
func (s *Scope) Cables(r Region) ([]morph.Cable, error) {
	v, err := s.evaluate(r.arg().sub)
	if err != nil {
		return nil, err
	}
	return append([]morph.Cable{}, v.cables...), nil
}

// Locations evaluates a locset. The locations are sorted, and may repeat.
func (s *Scope) Locations(l Locset) ([]morph.Location, error) {
	v, err := s.evaluate(l.arg().sub)
	if err != nil {
		return nil, err
	}
	return append([]morph.Location{}, v.locations...), nil
}

// Scale prepares a scale expression. The function that it returns gives the value
// at the middle of a cable, in time that is logarithmic in the size of the cell.
// Arithmetic such as a division by zero can make the value infinite or NaN.
func (s *Scope) Scale(x Scale) (func(morph.Cable) float64, error) {
	v, err := s.evaluate(x.arg().sub)
	if err != nil {
		return nil, err
	}
	return func(c morph.Cable) float64 { return v.field.at(c.Mid()) }, nil
}

// Check evaluates every label. It reports cycles, unknown names, and branches or
// segments that the morphology lacks, as a [diag.List].
func (s *Scope) Check() error {
	const most = 20
	var faults diag.List
	for _, name := range s.dict.Names() {
		_, err := s.evaluate(reference(s.dict.labels[name].kind, name))
		if s.ctx != nil && s.ctx.Err() != nil {
			return s.ctx.Err()
		}
		for _, d := range diag.From(err) {
			if !slices.Contains(faults, d) {
				faults = append(faults, d)
			}
		}
		if len(faults) >= most || len(faults) > 0 && faults[len(faults)-1].Code == "limit" {
			break
		}
	}
	if faults == nil {
		return nil
	}
	return faults
}

// A labelError is an error that already names the label at fault.
type labelError struct{ error }

func (s *Scope) evaluate(e *expr) (value, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.draws, s.work = e.draws(), 0
	v, err := s.eval(e, e.kind)
	switch wrapped := err.(type) {
	case labelError:
		err = wrapped.error
	case stop:
		err = wrapped.error
	}
	return v, err
}

func (s *Scope) eval(e *expr, k kind) (value, error) {
	v, err := s.form(e, k)
	if err != nil {
		return value{}, err
	}
	return v, s.charge(e, s.size(e, v))
}

func (s *Scope) form(e *expr, k kind) (value, error) {
	if err := e.check(); err != nil {
		return value{}, err
	}
	if s.nesting == maxNesting {
		return value{}, e.errorf("limit", "labels and their expressions may nest at most %d deep", maxNesting)
	}
	s.nesting++
	defer func() { s.nesting-- }()
	switch {
	case e.isReference():
		return s.lookUp(e, k)
	case e.op == "join" || e.op == "intersect" || e.op == "sum":
		return s.fold(e, k)
	}
	in := make([]value, len(e.args))
	for i, a := range e.args {
		if a.sub != nil {
			var err error
			if in[i], err = s.eval(a.sub, s.dict.kindOf(a.sub)); err != nil {
				return value{}, err
			}
		}
	}
	var v value
	var err error
	switch k {
	case region:
		v.cables, err = s.region(e, in)
	case locset:
		v.locations, err = s.locset(e, in)
	default:
		v.field, err = s.scale(e, in)
	}
	return v, err
}

// fold evaluates an operator of any number of operands, in near-linear time.
func (s *Scope) fold(e *expr, k kind) (value, error) {
	var (
		total  value
		merged int // how many cables the total had when it was last merged
		counts = map[morph.Location]int{}
	)
	for i, a := range e.operands() {
		v, err := s.eval(a.sub, k)
		switch {
		case err != nil:
			return value{}, err
		case e.op == "intersect" && i > 0:
			total.cables = intersect(total.cables, v.cables)
		case k == region:
			total.cables = append(total.cables, v.cables...)
			if len(total.cables) > 2*merged+1024 {
				total.cables = merge(total.cables)
				merged = len(total.cables)
			}
		case e.op == "join":
			total.locations = appendBeyond(total.locations, v.locations, counts)
		case len(total.locations)+len(v.locations) > MaxLocations:
			return value{}, e.tooManyLocations()
		default:
			total.locations = append(total.locations, v.locations...)
		}
		if len(total.locations) > MaxLocations {
			return value{}, e.tooManyLocations()
		}
	}
	return value{cables: merge(total.cables), locations: sorted(total.locations)}, nil
}

// appendBeyond appends each of the sorted locations as often as it exceeds its count so far.
func appendBeyond(total, locations []morph.Location, counts map[morph.Location]int) []morph.Location {
	run := 0
	for i, l := range locations {
		if run++; i > 0 && l != locations[i-1] {
			run = 1
		}
		if run > counts[l] {
			counts[l] = run
			total = append(total, l)
		}
	}
	return total
}

func (s *Scope) lookUp(e *expr, k kind) (value, error) {
	def := s.dict.labels[e.name]
	switch {
	case def == nil:
		known := s.dict.names(k)
		if k == either {
			known = s.dict.Names()
		}
		return value{}, e.errorf("unknown-label", "no %v is named %q%s", k, e.name, hint(e.name, known))
	case def.kind != k:
		return value{}, e.errorf("wrong-kind", "expected a %v, but %q is a %v", k, e.name, def.kind)
	}
	o := s.known[e.name]
	if o != nil && !o.done {
		return value{}, labelError{e.errorf("label-cycle", "labels refer to each other in a cycle: %s", s.cycle(e.name))}
	}
	if o == nil {
		o = &outcome{}
		s.known[e.name], s.pending = o, append(s.pending, e.name)
		o.value, o.err = s.eval(def, k)
		o.done, s.pending = true, s.pending[:len(s.pending)-1]
		if o.err == nil {
			if o.err = s.hold(def, s.size(def, o.value)); o.err != nil {
				o.value = value{}
			}
		}
		if _, stopped := o.err.(stop); stopped {
			delete(s.known, e.name)
		} else if d, ok := o.err.(diag.Diagnostic); ok {
			d.Message = fmt.Sprintf("%v %q: %s", k, e.name, d.Message)
			o.err = labelError{d}
		}
	}
	return o.value, o.err
}

// cycle lists the pending labels from name around to itself.
func (s *Scope) cycle(name string) string {
	var steps []string
	for _, step := range s.pending[slices.Index(s.pending, name):] {
		steps = append(steps, strconv.Quote(step))
	}
	if len(steps) > 8 {
		steps = append(steps[:7], "…")
	}
	return strings.Join(append(steps, steps[0]), " → ")
}

// hint suggests the nearest known name, or else lists the names if they are few.
func hint(name string, known []string) string {
	if text := suggest.Hint(name, known); text != "" || len(known) == 0 || len(known) > 12 {
		return text
	}
	return "; the names are " + strings.Trim(fmt.Sprintf("%q", known), "[]")
}

// branch returns a form's first argument, if the morphology has such a branch.
func (s *Scope) branch(e *expr) (int, error) {
	b := int(e.args[0].x)
	if err := s.m.Check(morph.Location{Branch: b}); err != nil {
		d := diag.From(err)[0]
		return 0, e.errorf(d.Code, "%v: %s", e, d.Message)
	}
	return b, nil
}
