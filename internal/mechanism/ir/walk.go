package ir

import (
	"math"
	"slices"
)

// Nodes lists every node under the roots once, each after its arguments.
func Nodes(roots ...*Expr) []*Expr {
	var order []*Expr
	seen := map[*Expr]bool{}
	var visit func(*Expr)
	visit = func(e *Expr) {
		if !seen[e] {
			seen[e] = true
			for _, a := range e.Args {
				visit(a)
			}
			order = append(order, e)
		}
	}
	for _, e := range roots {
		visit(e)
	}
	return order
}

// Symbols lists the symbols that the roots read, once each.
func Symbols(roots ...*Expr) []Symbol {
	var symbols []Symbol
	seen := map[Symbol]bool{}
	for _, e := range Nodes(roots...) {
		if e.Op == OpVar && !seen[e.Symbol] {
			seen[e.Symbol] = true
			symbols = append(symbols, e.Symbol)
		}
	}
	return symbols
}

// Reads reports whether e depends on s.
func (e *Expr) Reads(s Symbol) bool { return slices.Contains(Symbols(e), s) }

// Memo turns a recursive rule into a function that applies it once to each
// node. The rule recurses through its second argument. Use one such function
// for all the roots of a graph, so that what they share stays shared.
func Memo[T any](rule func(e *Expr, recurse func(*Expr) T) T) func(*Expr) T {
	done := map[*Expr]T{}
	var recurse func(*Expr) T
	recurse = func(e *Expr) T {
		result, ok := done[e]
		if !ok {
			result = rule(e, recurse)
			done[e] = result
		}
		return result
	}
	return recurse
}

// Map returns e with f applied to each of its arguments.
func (e *Expr) Map(f func(*Expr) *Expr) *Expr {
	if e.Op == OpLoop || e.Op == OpResult {
		if args := mapped(e.Args, f); !slices.Equal(args, e.Args) {
			return e.with(args)
		}
		return e
	}
	var args [3]*Expr
	for i, a := range e.Args {
		args[i] = f(a)
	}
	if slices.Equal(args[:len(e.Args)], e.Args) {
		return e
	}
	return Make(e.Op, slices.Clone(args[:len(e.Args)])...)
}

// Substituter returns a function that replaces each symbol by its value. A
// symbol whose value is nil stays.
func Substituter(value func(Symbol) *Expr) func(*Expr) *Expr {
	return Memo(func(e *Expr, recurse func(*Expr) *Expr) *Expr {
		if e.Op == OpVar {
			if v := value(e.Symbol); v != nil {
				return v
			}
		}
		return e.Map(recurse)
	})
}

// Evaluator returns a function that computes expressions for fixed values of
// the symbols. It serves analyses and tests; simulations use the kernel.
func Evaluator(value func(Symbol) float64) func(*Expr) float64 {
	var results map[*Expr][]float64 // of each loop
	return Memo(func(e *Expr, recurse func(*Expr) float64) float64 {
		switch e.Op {
		case OpConst:
			return e.Value
		case OpVar:
			return value(e.Symbol)
		case OpLoop:
			if results == nil {
				results = map[*Expr][]float64{}
			}
			inputs := make([]float64, len(e.Args))
			for i, a := range e.Args {
				inputs[i] = recurse(a)
			}
			results[e] = e.Loop.run(inputs)
			return 0
		case OpResult:
			recurse(e.Args[0])
			return results[e.Args[0]][int(e.Value)]
		}
		var x [3]float64
		for i, a := range e.Args {
			x[i] = recurse(a)
		}
		return apply(e.Op, x[0], x[1], x[2])
	})
}

// Interner returns a function that merges common subexpressions: among its
// results, graphs of the same shape are the same pointer.
func Interner() func(*Expr) *Expr {
	type shape struct {
		op   Op
		bits uint64
		args [3]*Expr
		loop string // the addresses of a loop and of all its arguments
	}
	known := map[shape]*Expr{}
	vars := map[Symbol]*Expr{}
	return Memo(func(e *Expr, intern func(*Expr) *Expr) *Expr {
		if e.Op == OpVar {
			if vars[e.Symbol] == nil {
				vars[e.Symbol] = e
			}
			return vars[e.Symbol]
		}
		if mapped := e.Map(intern); mapped != e {
			return intern(mapped)
		}
		s := shape{op: e.Op, bits: math.Float64bits(e.Value)}
		if copy(s.args[:], e.Args); e.Op == OpLoop {
			s.loop = e.addresses()
		}
		if known[s] == nil {
			known[s] = e
			if e.Op == OpAdd || e.Op == OpMul {
				known[shape{op: e.Op, args: [3]*Expr{s.args[1], s.args[0]}}] = e
			}
		}
		return known[s]
	})
}
