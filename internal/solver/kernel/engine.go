package kernel

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"cablescope/internal/mechanism/ir"
	w "cablescope/internal/solver/wasmbin"
)

// keptPrograms is how many compiled programs an engine remembers.
const keptPrograms = 8

// MaxMemory is the most memory, in bytes, that a kernel may use.
const MaxMemory = 1<<31 - w.PageSize

// An Engine runs one model at a time, and keeps what the next can reuse: the
// compiled programs, and the last one's memory with its tables. The zero value
// is ready to use.
type Engine struct {
	programs []*program // the latest first
	instance Instance   // of programs[0], or nil
	reserved int        // bytes of its memory
	pool     []float64  // the values that its tables were filled from
}

// Start prepares a run at time 0, and ends any earlier one. With exact, rates
// come from their formulas rather than from tables.
func (e *Engine) Start(m *Model, dt float64, exact bool) (*Run, error) {
	if m.SecondOrder {
		var err error
		if m, err = withCentredMechanisms(m); err != nil {
			return nil, err
		}
	}
	p := newPlan(m, dt, exact)
	r := &Run{engine: e, plan: p}
	if err := e.selectProgram(r); err != nil {
		return nil, err
	}
	values := r.poolValues()
	r.load(values)
	filled := e.pool
	e.pool = nil
	for _, u := range r.program.classes {
		changed := func(i int) bool { return filled == nil || math.Float64bits(filled[i]) != math.Float64bits(values[i]) }
		if u.table != nil && slices.ContainsFunc(u.table.inputs, changed) {
			r.call("fill", u.index)
		}
	}
	if r.call("start", 0); r.err != nil {
		return nil, r.err
	}
	e.pool = values
	return r, nil
}

// Close ends any run, and releases the memory and the code. The engine can be used again.
func (e *Engine) Close() {
	if e.instance != nil {
		e.instance.Close()
	}
	for _, p := range e.programs {
		p.module.Close()
	}
	*e = Engine{}
}

func (e *Engine) selectProgram(r *Run) (err error) {
	key, mechanisms := r.plan.key()
	i := slices.IndexFunc(e.programs, func(p *program) bool { return p.key == key })
	if r.Compiled = i < 0; r.Compiled {
		if r.program, err = compile(r.plan); err != nil {
			return err
		}
		r.program.key, r.program.mechanisms = key, mechanisms
	} else {
		r.program = e.programs[i]
		e.programs = slices.Delete(e.programs, i, i+1)
	}
	if len(e.programs) == keptPrograms {
		e.programs[keptPrograms-1].module.Close()
		e.programs = e.programs[:keptPrograms-1]
	}
	e.programs = slices.Insert(e.programs, 0, r.program)
	if i != 0 || e.instance == nil {
		if e.instance != nil {
			e.instance.Close()
		}
		e.reserved, e.pool = 0, nil
		e.instance, err = r.program.module.Instantiate()
	}
	return err
}

// reserve makes the memory at least that many bytes.
func (r *Run) reserve(size int) {
	e := r.engine
	if size <= e.reserved || r.err != nil {
		return
	}
	pages := (size + w.PageSize - 1) / w.PageSize
	if size > MaxMemory || r.call("reserve", pages) < 0 {
		r.err = fmt.Errorf("the model needs %d MB of memory, which is more than it can have; use fewer CVs", size>>20)
		return
	}
	e.reserved = pages * w.PageSize
}

// poolValues evaluates the pool for this run's inputs.
func (r *Run) poolValues() []float64 {
	var evaluators []func(*ir.Expr) float64
	for _, u := range slices.Concat(r.plan.classes, r.plan.points) {
		inputs := make(map[ir.Symbol]float64, len(u.inputs))
		for _, in := range u.inputs {
			inputs[in.symbol] = in.values[0]
		}
		evaluators = append(evaluators, ir.Evaluator(func(s ir.Symbol) float64 { return inputs[s] }))
	}
	values := make([]float64, len(r.program.pool.entries))
	for i, entry := range r.program.pool.entries {
		if values[i] = entry.value.Value; entry.value.Op != ir.OpConst {
			values[i] = evaluators[entry.unit](entry.value)
		}
	}
	return values
}

// A record builds little-endian memory.
type record []byte

func (b record) ints(values ...int) record {
	for _, n := range values {
		b = binary.LittleEndian.AppendUint32(b, uint32(n))
	}
	return b
}

func (b record) floats(values ...float64) record {
	for _, x := range values {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	return b
}

func (b record) int(at int) int { return int(int32(binary.LittleEndian.Uint32(b[at:]))) }

func (b record) float(at int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(b[at:]))
}

func (b record) setInt(at, n int) { binary.LittleEndian.PutUint32(b[at:], uint32(n)) }

func (b record) setFloat(at int, x float64) {
	binary.LittleEndian.PutUint64(b[at:], math.Float64bits(x))
}
