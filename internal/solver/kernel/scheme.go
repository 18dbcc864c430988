package kernel

import (
	"slices"

	"cablescope/internal/mechanism/ir"
)

// A scheme is states whose next values depend on one another, as those of a KINETIC block do.
//
// Only its rates may come from a table. A rate that is a little off moves as much out of one
// state as into another. But the factors of the solved step, each a little off, would make or
// lose a millionth of the total at every step, and that outweighs a slow transition.

// findSchemes marks the operations that solve a pass's schemes: those that read dt, beneath
// a state whose next value reads several states.
func (d *dynamics) findSchemes(p *pass, states map[ir.Symbol]bool) map[*ir.Expr]bool {
	several := new(ir.Expr)
	stateRead := ir.Memo(func(e *ir.Expr, recurse func(*ir.Expr) *ir.Expr) (found *ir.Expr) {
		if e.Op == ir.OpVar && states[e.Symbol] {
			return e
		}
		for _, arg := range e.Args {
			if s := recurse(arg); found == nil {
				found = s
			} else if s != nil && s != found {
				return several
			}
		}
		return found
	})
	solving := map[*ir.Expr]bool{}
	readsDt := ir.Memo(func(e *ir.Expr, recurse func(*ir.Expr) bool) bool {
		reads := e.Op == ir.OpVar && e.Symbol == symDt
		for _, arg := range e.Args {
			reads = recurse(arg) || reads
		}
		if reads && !d.fixed(e) {
			solving[e] = true
		}
		return reads
	})
	for _, a := range p.set {
		if states[a.to] && stateRead(a.value) == several {
			readsDt(a.value)
		}
	}
	return solving
}

// tidySchemes rewrites the solving of a pass's schemes, and returns its operations. A scheme's rates
// are mostly multiples of a few. So uniform factors are drawn out of them, and like terms
// are gathered in each sum, which leaves few columns to look up.
func (d *dynamics) tidySchemes(p *pass, states map[ir.Symbol]bool) map[*ir.Expr]bool {
	t := tidier{algebra: d.algebra, solving: d.findSchemes(p, states), uses: map[*ir.Expr]int{}}
	if len(t.solving) == 0 {
		return nil
	}
	roots := p.roots()
	for _, e := range append(ir.Nodes(roots...), &ir.Expr{Args: roots}) {
		for _, arg := range e.Args {
			t.uses[arg]++
		}
	}
	t.split = ir.Memo(t.splitRule)
	t.rewrite = ir.Memo(func(e *ir.Expr, rewrite func(*ir.Expr) *ir.Expr) *ir.Expr {
		if !t.solving[e] {
			return t.intern(e.Map(rewrite))
		}
		return t.joined(t.split(e))
	})
	p.each(t.rewrite)
	solving := d.findSchemes(p, states)
	for _, e := range t.multiples {
		solving[e] = true
	}
	return solving
}

type tidier struct {
	*algebra
	solving map[*ir.Expr]bool
	uses    map[*ir.Expr]int
	split   func(*ir.Expr) product // into a uniform factor, and the rest rewritten
	rewrite func(*ir.Expr) *ir.Expr

	multiples []*ir.Expr // of what may be a rate; each is cheaper to work out than to look up
}

func (t *tidier) joined(p product) *ir.Expr {
	e := t.intern(ir.Mul(p.fixed, p.changing))
	if e != p.changing {
		t.multiples = append(t.multiples, e)
	}
	return e
}

func (t *tidier) splitRule(e *ir.Expr, split func(*ir.Expr) product) product {
	uniform := func(e *ir.Expr) bool { return t.level(e) == 0 }
	switch {
	case uniform(e):
		return product{e, ir.One}
	case e.Op == ir.OpNeg:
		x := split(e.Args[0])
		return product{ir.Neg(x.fixed), x.changing}
	case e.Op == ir.OpMul && (t.solving[e] || slices.ContainsFunc(e.Args, uniform)):
		x, y := split(e.Args[0]), split(e.Args[1])
		if !x.changing.Is(1) && !y.changing.Is(1) {
			return product{ir.One, t.intern(ir.Mul(t.joined(x), t.joined(y)))}
		}
		return product{ir.Mul(x.fixed, y.fixed), t.intern(ir.Mul(x.changing, y.changing))}
	case t.solving[e] && (e.Op == ir.OpAdd || e.Op == ir.OpSub):
		return product{ir.One, t.gathered(e)}
	}
	return product{ir.One, t.intern(e.Map(t.rewrite))}
}

// gathered returns a sum with its like terms joined, and the earliest to be known first.
func (t *tidier) gathered(sum *ir.Expr) *ir.Expr {
	var terms []product
	var add func(sign float64, e *ir.Expr)
	add = func(sign float64, e *ir.Expr) {
		if inner := (e == sum || t.uses[e] == 1) && !t.fixed(e); inner && e.Op == ir.OpAdd {
			add(sign, e.Args[0])
			add(sign, e.Args[1])
		} else if inner && e.Op == ir.OpSub {
			add(sign, e.Args[0])
			add(-sign, e.Args[1])
		} else if inner && e.Op == ir.OpNeg {
			add(-sign, e.Args[0])
		} else {
			term := t.split(e)
			i := slices.IndexFunc(terms, func(other product) bool {
				return other.changing == term.changing || other.changing.Is(1) && term.changing.Is(1)
			})
			if i < 0 {
				i, terms = len(terms), append(terms, product{ir.Zero, term.changing})
			}
			terms[i].fixed = ir.Add(terms[i].fixed, ir.Mul(ir.Const(sign), term.fixed))
		}
	}
	add(1, sum)
	slices.SortStableFunc(terms, func(a, b product) int { return int(a.changing.Depth - b.changing.Depth) })
	total := ir.Zero
	for _, term := range terms {
		total = ir.Add(total, t.joined(term))
	}
	return t.intern(total)
}

// states lists the states of a class's mechanisms.
func (p *plan) states(u *unit) map[ir.Symbol]bool {
	states := map[ir.Symbol]bool{}
	for _, owner := range u.densities {
		for _, f := range p.Densities[owner].Mechanism.Fields {
			if f.Role == ir.State {
				states[field(owner, f.Name)] = true
			}
		}
	}
	return states
}
