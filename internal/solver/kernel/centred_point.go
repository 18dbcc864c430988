package kernel

import (
	"maps"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// Under the second-order method an event acts at its own time. Its instance is
// advanced that far, receives it, and later takes only the rest of the step.
//
// If the event makes the current jump by ΔI, a fraction θ of the way through a
// step, the voltage formula gives the right charge at the end of that step and
// all later ones only if it sees 1.5·(1 − θ)·ΔI in that step and (1 + θ/2)·ΔI in
// the next. The currents pass supplies ΔI, and the event the differences.

// The fields that a point has for that.
var (
	symElapsed         = field(0, "% elapsed") // ms of this step that events have taken the instance through
	symCarriedDiagonal = field(0, "% diagonal")
	symCarriedRHS      = field(0, "% rhs")
)

// shortestStep, in ms, keeps an implicit step between two simultaneous events finite.
const shortestStep = 1e-9

// A centredPoint builds the passes of a point mechanism under the second-order method.
type centredPoint struct {
	*plan
	*dynamics
	m       *ir.Mechanism
	halfway state // the ions' values in the middle of the step
}

func (p *plan) centredPointDynamics(index int) *dynamics {
	m := p.mechanism(p.Points[index].Use)
	d := &dynamics{algebra: newAlgebra(p.points[index]), passes: make([]*pass, pointPasses)}
	b := centredPoint{p, d, m, state{}}
	first, before := d.pointStates(m)
	after := make([]state, pointPasses)
	for i := range after {
		d.passes[i], after[i] = &pass{}, maps.Clone(before)
	}
	first[symElapsed], first[symCarriedDiagonal], first[symCarriedRHS] = ir.Zero, ir.Zero, ir.Zero

	// The classes have already advanced the ions to the end of the step.
	for _, s := range append(ir.Symbols(m.Expressions()...), symVoltage) {
		changes := s.OfIon() && s.Quantity != ir.IonCharge && s.Quantity != ir.IonCurrent
		if changes {
			b.halfway[s] = ahead(s, ir.Var(s), -0.5)
		}
		if changes || s == symVoltage || s == symPeer {
			first[earlier(s)], after[currentsPass][earlier(s)] = ir.Var(s), ir.Var(s)
		}
	}

	d.addCurrents(d.passes[currentsPass], b.membrane(before), p.shared)
	*d.passes[trialPass] = pass{add: slices.Clone(d.passes[currentsPass].add), diagonal: d.passes[currentsPass].diagonal, rhs: d.passes[currentsPass].rhs}
	updated := b.voltagesAhead(before, 1)
	updated[symTime] = timeAfter(1)
	after[currentsPass].runReading(updated, 0, m.Update)

	dt := ir.Read(ir.Dt)
	after[stepPass] = b.advanced(before, ir.Zero, dt)
	after[restPass] = after[stepPass]
	after[postEventPass] = b.postEvent(before)
	if len(m.Receive)+len(m.Wake) > 0 {
		event := maps.Clone(before)
		event[ir.Symbol{Quantity: ir.Connection}] = ir.Var(symConnection)
		after[receivePass] = b.receive(event, ir.Var(symEventTime), m.Receive, d.passes[receivePass])
		if m.Due != nil {
			after[wakePass] = b.wake(before)
		}
		after[restPass] = b.advanced(before, ir.Var(symElapsed), dt)
		after[restPass][symElapsed] = ir.Zero
		if d.passes[receivePass].rhs != nil {
			d.passes[carryPass].diagonal, d.passes[carryPass].rhs = ir.Var(symCarriedDiagonal), ir.Var(symCarriedRHS)
			after[carryPass][symCarriedDiagonal], after[carryPass][symCarriedRHS] = ir.Zero, ir.Zero
		}
	}
	d.settle(p.sampledFields(index), first, before, after...)
	return d
}

// voltagesAhead returns a copy of a state in which the voltages are extrapolated by some steps.
func (b centredPoint) voltagesAhead(s state, steps float64) state {
	s = maps.Clone(s)
	s[symVoltage], s[symPeer] = ahead(symVoltage, ir.Var(symVoltage), steps), ahead(symPeer, ir.Var(symPeer), steps)
	return s
}

// splits reports whether the mechanism's step can be taken in parts.
func (b centredPoint) splits() bool {
	return slices.ContainsFunc(b.m.Step, func(a ir.Assign) bool { return a.Value.Reads(symDt) })
}

// advanced returns the state after the part of this step between two times, in ms from its start.
func (b centredPoint) advanced(s state, from, to *ir.Expr) state {
	during, next := b.voltagesAhead(s, 0.5), maps.Clone(s)
	maps.Copy(during, b.halfway)
	during[symTime] = ir.Add(timeAfter(0), ir.Mul(ir.Add(from, to), half))
	during[symDt] = ir.Max(ir.Sub(to, from), ir.Const(shortestStep))
	next.runReading(during, 0, b.m.Step)
	for _, a := range b.m.Step {
		next[field(0, a.Field)] = flushTiny(next[field(0, a.Field)])
	}
	return next
}

// membrane gathers the currents at the end of the step, from the states at that time.
func (b centredPoint) membrane(s state) *membrane {
	s = b.voltagesAhead(s, 0.5)
	s[symTime], s[symPeer] = timeAfter(1), ahead(symPeer, ir.Var(symPeer), 1)
	sum := b.newMembrane(s[symVoltage])
	sum.add(b.m, s.reader(0), ir.Var(symWeight), b.shared)
	if b.m.Kind == ir.Junction {
		// The peer's voltage is extrapolated, which alone would make a strong junction unstable.
		// The same conductance again, to this side's extrapolation, cancels the error that grows.
		g := b.sum(sum.conductances)
		sum.conductances = append(sum.conductances, g)
		sum.connect(g, ahead(symVoltage, ir.Var(symVoltage), 1))
	}
	return sum
}

// postEvent returns the state after a spike, which is found when the step is over. The states are
// followed back to the spike along their derivatives, and the difference that it makes to those is added.
func (b centredPoint) postEvent(before state) state {
	age, then := ir.Var(symArgument), maps.Clone(before)
	rates := before.reader(0)
	for _, a := range b.m.Derivatives {
		then[field(0, a.Field)] = ir.Sub(before.value(field(0, a.Field)), ir.Mul(age, rates(a.Value)))
	}
	struck, after := maps.Clone(then), maps.Clone(before)
	struck[symTime], struck[ir.Symbol{Quantity: ir.SpikeAge}] = ir.Sub(timeAfter(1), age), ir.Zero
	struck.run(0, b.m.PostEvent)
	with, without := struck.reader(0), then.reader(0)
	for _, a := range b.m.PostEvent {
		f := field(0, a.Field)
		after[f] = struck[f]
		if i := slices.IndexFunc(b.m.Derivatives, func(d ir.Assign) bool { return d.Field == a.Field }); i >= 0 {
			rate := b.m.Derivatives[i].Value
			change := ir.Add(ir.Sub(struck[f], then[f]), ir.Mul(age, ir.Sub(with(rate), without(rate))))
			after[f] = ir.Add(before.value(f), change)
		}
	}
	return after
}

// wake returns the state after the first events that an instance has sent itself for this
// step. Any later ones in the step wait for the start of the next.
func (b centredPoint) wake(before state) state {
	dueAt := func(time *ir.Expr) *ir.Expr {
		s := maps.Clone(before)
		s[symTime], s[symDt] = time, ir.Zero
		return s.reader(0)(b.m.Due)
	}
	now := ir.Add(timeAfter(0), ir.Var(symElapsed))
	b.passes[wakePass].when = dueAt(timeAfter(1))
	time := ir.Select(ir.Less(dueAt(now), b.passes[wakePass].when), before.reader(0)(b.m.WakeTime), now)
	return b.receive(before, time, b.m.Wake, b.passes[wakePass])
}

// receive returns the state after a block has run at a time in this step, and gives the pass the rows that correct for a jump.
func (b centredPoint) receive(before state, time *ir.Expr, block ir.Block, into *pass) state {
	dt := ir.Read(ir.Dt)
	offset := ir.Min(ir.Max(ir.Sub(time, timeAfter(0)), ir.Zero), dt)
	finish := func(s state) state { return s }
	reached := maps.Clone(before)
	if b.splits() {
		reached = b.advanced(before, ir.Var(symElapsed), offset)
		reached[symElapsed] = offset
		finish = func(s state) state { return b.advanced(s, offset, dt) }
	}
	received, instant := maps.Clone(reached), maps.Clone(reached)
	if instant[symTime] = time; into.when != nil {
		instant[symDt] = ir.Zero // Wake takes the events that are within half of this
	}
	received.runReading(instant, 0, block)
	if len(b.m.Currents) == 0 {
		return received
	}
	with, without := b.membrane(finish(received)), b.membrane(finish(reached))
	diagonal, rhs := ir.Sub(b.sum(with.conductances), b.sum(without.conductances)), ir.Sub(b.sum(with.drives()), b.sum(without.drives()))
	later := ir.Mul(ir.Div(offset, dt), half)
	now := ir.Sub(half, ir.Mul(later, ir.Const(3)))
	into.diagonal, into.rhs = ir.Mul(now, diagonal), ir.Mul(now, rhs)
	received[symCarriedDiagonal] = ir.Add(ir.Var(symCarriedDiagonal), ir.Mul(later, diagonal))
	received[symCarriedRHS] = ir.Add(ir.Var(symCarriedRHS), ir.Mul(later, rhs))
	return received
}
