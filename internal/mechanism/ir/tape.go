package ir

import "math"

// A Tape computes the same expressions for many values of their symbols, some
// twenty times as fast as an [Evaluator]. It is not safe for concurrent use.
type Tape struct {
	Symbols []Symbol
	In      []float64 // the value of each symbol, for the caller to set

	registers []float64 // In, and then one for each other node
	steps     []tapeStep
	outputs   []int32
	out       []float64
}

type tapeStep struct {
	op   Op
	to   int32
	args [3]int32
	loop *tapeLoop
}

// A tapeLoop has a register for each of its variables, from its step's on.
type tapeLoop struct {
	limit, variables int
	args             []int32
	inputs           []int // which argument each of the body's symbols is
	values           []float64
	body             *Tape // gives the condition, and then the next values
}

// Record prepares a tape whose outputs are the roots.
func Record(roots ...*Expr) *Tape {
	t := &Tape{Symbols: Symbols(roots...), out: make([]float64, len(roots))}
	t.registers = make([]float64, len(t.Symbols))
	ofSymbol, of := map[Symbol]int32{}, map[*Expr]int32{}
	for i, s := range t.Symbols {
		ofSymbol[s] = int32(i)
	}
	for _, e := range Nodes(roots...) {
		step := tapeStep{op: e.Op, to: int32(len(t.registers))}
		switch of[e] = step.to; e.Op {
		case OpVar:
			of[e] = ofSymbol[e.Symbol]
		case OpConst:
			t.registers = append(t.registers, e.Value)
		case OpResult:
			of[e] = of[e.Args[0]] + int32(e.Value)
		case OpLoop:
			l, index := e.Loop, e.Loop.indices()
			step.loop = &tapeLoop{limit: l.Limit, variables: len(l.Next), values: make([]float64, len(e.Args)), body: Record(append([]*Expr{l.While}, l.Next...)...)}
			for _, a := range e.Args {
				step.loop.args = append(step.loop.args, of[a])
			}
			for _, s := range step.loop.body.Symbols {
				step.loop.inputs = append(step.loop.inputs, index[s])
			}
			t.registers, t.steps = append(t.registers, make([]float64, len(l.Next))...), append(t.steps, step)
		default:
			for i, a := range e.Args {
				step.args[i] = of[a]
			}
			t.registers, t.steps = append(t.registers, 0), append(t.steps, step)
		}
	}
	for _, e := range roots {
		t.outputs = append(t.outputs, of[e])
	}
	t.In = t.registers[:len(t.Symbols)]
	return t
}

// Run returns the value of each root, in a slice that the next run overwrites, and how many operations that took.
func (t *Tape) Run() (out []float64, work int) {
	r := t.registers
	for i := range t.steps {
		s := &t.steps[i]
		if s.loop != nil {
			work += s.loop.run(r, s.to)
		} else {
			r[s.to] = apply(s.op, r[s.args[0]], r[s.args[1]], r[s.args[2]])
		}
	}
	for i, from := range t.outputs {
		t.out[i] = r[from]
	}
	return t.out, work + len(t.steps)
}

// mostLoopWork ends loops within loops, whose limits would otherwise multiply.
const mostLoopWork = 1 << 26

func (l *tapeLoop) run(registers []float64, to int32) (work int) {
	for i, from := range l.args {
		l.values[i] = registers[from]
	}
	results := registers[to:][:l.variables]
	for pass := 0; pass <= l.limit && work < mostLoopWork; pass++ {
		for i, input := range l.inputs {
			l.body.In[i] = l.values[input]
		}
		next, cost := l.body.Run()
		if work += cost + 1; next[0] == 0 {
			copy(results, l.values)
			return work
		}
		copy(l.values, next[1:])
	}
	for i := range results {
		results[i] = math.NaN()
	}
	return work
}
