package lems

import (
	"maps"
	"slices"

	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/ode"
)

// A frame holds the values that states have been given so far in a block, in the fields' units.
type frame map[ir.Symbol]*ir.Expr

// apply writes e in terms of the states before the block.
func (f frame) apply(e *ir.Expr) *ir.Expr {
	return ir.Substituter(func(s ir.Symbol) *ir.Expr { return f[s] })(e)
}

func (l *lowering) block(f frame) ir.Block {
	var b ir.Block
	for _, s := range l.order {
		if f[s] != nil {
			b = append(b, ir.Assign{Field: s.Name, Value: f[s]})
		}
	}
	return b
}

// assign runs assignments in order, where test holds.
func (in *instance) assign(f frame, test *ir.Expr, all []assignment) {
	for _, a := range all {
		if s := in.state(a); s != nil {
			value := f.apply(quotient(in.evaluate(a.value), ir.Const(s.unit)))
			if f[s.symbol] = ir.Select(test, value, f.apply(ir.Var(s.symbol))); f[s.symbol].Depth > ir.MaxDepth {
				f[s.symbol] = in.bounded(f[s.symbol])
			}
		}
	}
}

func (in *instance) state(a assignment) *state {
	s := in.states[a.state]
	if s == nil {
		in.fail(in.place(a.value).Errorf("nml-formula", "%.80q is not a StateVariable of %s", a.state, in.kind.name))
	}
	return s
}

// applyConditions runs each OnCondition on the frame.
func (l *lowering) applyConditions(f frame) {
	for _, in := range l.instances {
		for _, c := range in.kind.dynamics.conditions {
			if len(c.then) > 0 {
				in.assign(f, f.apply(in.evaluate(c.test)), c.then)
			}
		}
	}
}

// start returns the first value of each state: inner components first, since outer ones read them.
func (l *lowering) start() frame {
	f := frame{}
	for _, s := range l.order {
		f[s] = ir.Zero
	}
	maps.Copy(f, l.remembered)
	for _, in := range slices.Backward(l.instances) {
		in.assign(f, ir.One, in.kind.dynamics.start)
		if system := in.scheme(); len(system.States) > 0 {
			for _, s := range system.States {
				f[s] = ir.Const(1 / float64(len(system.States)))
			}
			values := in.solved(system.Steady())
			for i := range values {
				values[i] = f.apply(values[i])
			}
			for i, value := range values {
				f[system.States[i]] = value
			}
		}
	}
	f[ir.Symbol{Quantity: ir.Time}] = ir.Zero
	l.applyConditions(f)
	return f
}

// receive returns the effect of an event, which reaches outer components first.
func (l *lowering) receive() frame {
	f := frame{}
	if weight, ok := l.parameters["weight"]; ok {
		f[weight] = ir.Mul(ir.Var(weight), ir.Read(ir.Weight))
	}
	for _, in := range l.instances {
		in.assign(f, ir.One, in.kind.dynamics.event)
	}
	return f
}

func (in *instance) solved(values []*ir.Expr, err error) []*ir.Expr {
	if err != nil {
		in.fail(in.element.Errorf("nml-limit", "%v: %v", in.element, err))
		return nil
	}
	return values
}

// scheme returns the equations of the component's kinetic scheme, if it has one. The occupancies sum to 1.
func (in *instance) scheme() ode.System {
	k := in.kind.dynamics.scheme
	if k == nil || in.err != nil {
		return ode.System{}
	}
	var system ode.System
	index, total := map[string]int{}, ir.Const(-1)
	for i, node := range in.children[k.nodes] {
		s := node.state(assignment{state: k.occupancy})
		if _, taken := index[node.element.ID()]; taken || s == nil {
			in.fail(node.element.Errorf("nml-duplicate", "%v has two states named %.80q", in.element, node.element.ID()))
			return ode.System{}
		}
		index[node.element.ID()], total = i, ir.Add(total, ir.Var(s.symbol))
		system.States, system.Rates = append(system.States, s.symbol), append(system.Rates, ir.Zero)
	}
	for _, edge := range in.children[k.edges] {
		from, okFrom := index[edge.element.Attr(k.from)]
		to, okTo := index[edge.element.Attr(k.to)]
		if !okFrom || !okTo {
			in.fail(edge.element.Errorf("nml-undefined", "%v joins %.80q to %.80q, and one of them is not a state of %v",
				edge.element, edge.element.Attr(k.from), edge.element.Attr(k.to), in.element))
			return ode.System{}
		}
		flux := ir.Sub(ir.Mul(product(edge.exposed(k.forward), millisecond), ir.Var(system.States[from])),
			ir.Mul(product(edge.exposed(k.reverse), millisecond), ir.Var(system.States[to])))
		system.Rates[from] = in.bounded(ir.Sub(system.Rates[from], flux))
		system.Rates[to] = in.bounded(ir.Add(system.Rates[to], flux))
	}
	system.Constraints = map[int]*ir.Expr{0: total}
	return system
}

var millisecond = ir.Const(1e-3)

// advance returns the rate of each state, per ms, and its value one step later. Kinetic schemes and
// other states that drive one another take a backward Euler step; the rest are integrated exactly.
func (l *lowering) advance() (rates, next frame) {
	rates, next = frame{}, frame{}
	for _, in := range l.instances {
		for _, a := range in.kind.dynamics.rates {
			if s := in.state(a); s != nil {
				rate := in.evaluate(a.value)
				rates[s.symbol] = product(rate, ir.Const(1e-3/s.unit))
				if next[s.symbol] = relax(s.symbol, rate); next[s.symbol] == nil {
					next[s.symbol] = exponential(s.symbol, rates[s.symbol])
				}
			}
		}
	}
	implicit := func(in *instance, system ode.System) {
		if len(system.States) == 0 || l.err != nil {
			return
		}
		step := system.BackwardEuler
		if l.centred {
			step = func() ([]*ir.Expr, error) { return l.stepCentred(system, next) }
		}
		for i, value := range in.solved(step()) {
			rates[system.States[i]], next[system.States[i]] = system.Rates[i], value
		}
	}
	implicit(l.instances[0], l.coupled(rates))
	for _, in := range l.instances {
		implicit(in, in.scheme())
	}
	rest := ir.Read(ir.Dt) // of the step, from the time that the rates read
	if l.centred {
		rest = ir.Mul(rest, ir.Const(0.5))
	}
	next[ir.Symbol{Quantity: ir.Time}] = ir.Add(ir.Read(ir.Time), rest)
	l.applyConditions(next)
	return rates, next
}

// stepCentred returns a system's states after a step of second order, and puts their leads in next.
func (l *lowering) stepCentred(system ode.System, next frame) ([]*ir.Expr, error) {
	var leads []*ir.Expr
	for _, s := range system.States {
		lead := l.addField(ir.Field{Name: ir.LeadOf(s.Name), Role: ir.Assigned})
		l.order, leads = append(l.order, lead), append(leads, ir.Var(lead))
	}
	values, nextLeads, err := system.Centred(leads)
	for i, value := range nextLeads {
		next[leads[i].Symbol] = value
	}
	return values, err
}

// relax advances dq/dt = (q∞ − q)/τ as q·k + q∞·(1 − k), with k = exp(−dt/τ). Neither
// coefficient reads q, so the kernel can table them. It returns nil for a rate of any other shape.
func relax(s ir.Symbol, rate *ir.Expr) *ir.Expr {
	if rate.Op != ir.OpDiv || rate.Args[0].Op != ir.OpSub {
		return nil
	}
	goal, q, tau := rate.Args[0].Args[0], rate.Args[0].Args[1], rate.Args[1]
	if q.Op != ir.OpVar || q.Symbol != s || goal.Reads(s) || tau.Reads(s) {
		return nil
	}
	if tau.Is(0) {
		return goal
	}
	k := ir.Exp(ir.Div(ir.Mul(ir.Read(ir.Dt), ir.Neg(millisecond)), tau))
	return ir.Add(ir.Mul(q, k), ir.Mul(goal, ir.Sub(ir.One, k)))
}

// exponential advances ds/dt = a·s + b as s·exp(a·dt) + b·dt/exprelr(a·dt). A rate that is
// not linear in s is replaced by its tangent.
func exponential(s ir.Symbol, rate *ir.Expr) *ir.Expr {
	a, b := ode.Tangent(s, rate)
	x := ir.Mul(a, ir.Read(ir.Dt))
	return ir.Add(ir.Mul(ir.Var(s), ir.Exp(x)), ir.Mul(b, ir.Div(ir.Read(ir.Dt), ir.Exprelr(x))))
}

// coupled returns the states that act on themselves by way of another. A step of
// second order must also take together the states of which one only drives the other.
func (l *lowering) coupled(rates frame) ode.System {
	reads := map[ir.Symbol][]ir.Symbol{}
	for s, rate := range rates {
		reads[s] = slices.DeleteFunc(ir.Symbols(rate), func(other ir.Symbol) bool { return other == s })
	}
	var system ode.System
	for _, s := range l.order {
		reached := map[ir.Symbol]bool{}
		for queue := slices.Clone(reads[s]); len(queue) > 0; queue = queue[1:] {
			if !reached[queue[0]] {
				reached[queue[0]], queue = true, append(queue, reads[queue[0]]...)
			}
		}
		drives := func(other ir.Symbol) bool { return slices.Contains(reads[other], s) }
		driven := func(other ir.Symbol) bool { return rates[other] != nil }
		if reached[s] || l.centred && rates[s] != nil && (slices.ContainsFunc(l.order, drives) || slices.ContainsFunc(reads[s], driven)) {
			system.States, system.Rates = append(system.States, s), append(system.Rates, rates[s])
		}
	}
	return system
}
