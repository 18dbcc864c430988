package ir

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Loop is a function that repeats some simultaneous assignments for as long as
// a condition holds. Its expressions read nothing but its Inputs, so a pass over
// a graph sees a loop as it would any function of the arguments.
type Loop struct {
	Inputs []*Expr // the variables, and then the values that no pass changes
	While  *Expr
	Next   []*Expr // for each variable
	Bounds
}

// Bounds say how many passes a loop may take.
type Bounds struct {
	Limit    int // if it has not ended after this many, every result is NaN
	Unrolled int // how many to write out in a language with no loops, or 0 if no number will do
}

// Repeat gives each variable its start, then replaces them all by next for as
// long as while is not 0, and returns their final values.
func Repeat(variables []Symbol, start, next []*Expr, while *Expr, bounds Bounds) []*Expr {
	l, args := &Loop{Bounds: bounds}, []*Expr(nil)
	input := func(argument *Expr) *Expr {
		args, l.Inputs = append(args, argument), append(l.Inputs, Var(Symbol{Scratch, "input " + strconv.Itoa(len(args))}))
		return l.Inputs[len(args)-1]
	}
	inputs := map[Symbol]*Expr{}
	for i, s := range variables {
		inputs[s] = input(start[i])
	}
	varies := Memo(func(e *Expr, varies func(*Expr) bool) bool {
		return e.Op == OpVar && inputs[e.Symbol] != nil || slices.ContainsFunc(e.Args, varies)
	})
	enclose := Memo(func(e *Expr, enclose func(*Expr) *Expr) *Expr {
		switch {
		case e.Op == OpConst:
			return e
		case !varies(e):
			return input(e)
		case e.Op == OpVar:
			return inputs[e.Symbol]
		}
		return e.Map(enclose)
	})
	intern := Interner()
	l.While = enclose(intern(while))
	l.Next = mapped(next, func(e *Expr) *Expr { return enclose(intern(e)) })

	node := (&Expr{Op: OpLoop, Loop: l}).with(args)
	results := make([]*Expr, len(variables))
	for i := range results {
		results[i] = (&Expr{Op: OpResult, Value: float64(i)}).with([]*Expr{node})
	}
	return results
}

// with returns a copy of an OpLoop or OpResult that has other arguments.
func (e *Expr) with(args []*Expr) *Expr {
	c := &Expr{Op: e.Op, Value: e.Value, Loop: e.Loop, Args: args}
	for _, a := range args {
		c.Depth = max(c.Depth, a.Depth+1)
	}
	return c
}

// addresses identifies an OpLoop by its loop and its arguments.
func (e *Expr) addresses() string {
	key := fmt.Appendf(nil, "%p", e.Loop)
	for _, a := range e.Args {
		key = fmt.Appendf(key, "%p", a)
	}
	return string(key)
}

func (l *Loop) indices() map[Symbol]int {
	index := make(map[Symbol]int, len(l.Inputs))
	for i, input := range l.Inputs {
		index[input.Symbol] = i
	}
	return index
}

// run evaluates the loop. It overwrites the values of the variables.
func (l *Loop) run(values []float64) []float64 {
	index, next := l.indices(), make([]float64, len(l.Next))
	for range l.Limit + 1 {
		evaluate := Evaluator(func(s Symbol) float64 { return values[index[s]] })
		if evaluate(l.While) == 0 {
			return values
		}
		for i, e := range l.Next {
			next[i] = evaluate(e)
		}
		copy(values, next)
	}
	return slices.Repeat([]float64{math.NaN()}, len(next))
}

// Unroller returns a function that writes out each loop's Unrolled passes. It
// leaves the loops that have none.
func Unroller() func(*Expr) *Expr {
	results := map[*Expr][]*Expr{}
	return Memo(func(e *Expr, unroll func(*Expr) *Expr) *Expr {
		if e.Op != OpResult || e.Args[0].Loop.Unrolled == 0 {
			return e.Map(unroll)
		}
		node := e.Args[0]
		if results[node] == nil {
			l, values := node.Loop, mapped(node.Args, unroll)
			index := l.indices()
			for range l.Unrolled {
				now := slices.Clone(values)
				at := Substituter(func(s Symbol) *Expr { return now[index[s]] })
				for i, next := range l.Next {
					values[i] = Select(unroll(at(l.While)), unroll(at(next)), now[i])
				}
			}
			results[node] = values
		}
		return results[node][int(e.Value)]
	})
}
