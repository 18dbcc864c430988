package kernel

import w "cablescope/internal/solver/wasmbin"

// stepFunc writes one time step, which returns a status.
func (c *compiler) stepFunc() *w.Func {
	f := c.module.Func(nil, w.I32)
	if c.secondOrder {
		c.centredStep(f)
	} else {
		c.eulerStep(f)
	}
	float(f.Int(0), stepAt).Float(1).Op(w.F64Add).Mem(w.F64Store, stepAt)
	return f.Int(statusDone)
}

// eulerStep follows Arbor's order. On entry the nodes already hold the rows that the classes' passes left there.
func (c *compiler) eulerStep(f *w.Func) {
	c.deliverEvents(f)
	c.wakePoints(f)
	c.runPoints(f, currentsPass)
	stimulate(f)
	c.takeSamples(f)
	c.solve(f)
	c.runPoints(f, stepPass)
	c.detect(f)
	for _, u := range c.classes {
		c.runClass(f, u)
	}
}

// centredStep is a step of the second-order method. On entry all that can be sampled is of the same time.
func (c *compiler) centredStep(f *w.Func) {
	word(f, samplesAt).Mem(w.I32Load, 0)
	word(f, doneAt).Op(w.I32Eq).If(func() { c.runClasses(f, measurePass) })
	c.takeSamples(f)
	for _, u := range c.classes {
		c.runClass(f, u)
	}
	for _, u := range c.points {
		struck := entry(u.index, entryStruck)
		word(f, struck).If(func() { c.runPass(f, u, carryPass).Int(0).Int(0).Mem(w.I32Store, struck) })
	}
	c.deliverEvents(f)
	c.wakePoints(f)
	for _, u := range c.points {
		word(f, entry(u.index, entryStruck)).If(func() { c.runPass(f, u, restPass) })
		word(f, entry(u.index, entryStruck)).Op(w.I32Eqz).If(func() { c.runPass(f, u, stepPass) })
	}
	c.runPoints(f, currentsPass)
	stimulate(f)
	addImpulses(f)
	c.solve(f)
	c.detect(f)
}

// solve finds the voltages, and returns from the step if they are not good.
func (c *compiler) solve(f *w.Func) {
	status := f.Local(w.I32)
	f.Call(c.solver).Tee(status).If(func() { f.Get(status).Op(w.Return) })
	checkLimit(f)
}

// runFunc writes the export run(steps). The step is a function of its own,
// because browsers optimise a function only between calls to it.
func (c *compiler) runFunc() {
	const steps = 0
	f, step := c.export("run"), c.stepFunc()
	done, status := f.Local(w.I32), f.Local(w.I32)
	f.Until(done, steps, 1, func() {
		setWord(f, doneAt, done)
		f.Call(step).Tee(status).If(func() { f.Get(status).Op(w.Return) })
	})
	f.Int(statusDone)
}

// whileDue runs body for each record of a chunk's list that belongs to this step.
func whileDue(f *w.Func, at, size int, body func(record w.Local)) {
	record := f.Local(w.I32)
	f.Loop(func(again w.Label) {
		word(f, at).Tee(record).Mem(w.I32Load, 0)
		word(f, doneAt).Op(w.I32Eq).If(func() {
			body(record)
			setWord(f.Advance(record, size), at, record)
			f.Br(again)
		})
	})
}

func (c *compiler) deliverEvents(f *w.Func) {
	whileDue(f, eventsAt, eventSize, func(event w.Local) {
		for i, at := range []int{argumentAt, eventTimeAt, connectionAt} {
			f.Int(0).Get(event).Mem(w.F64Load, 16+8*i).Mem(w.F64Store, at)
		}
		for _, u := range c.points {
			f.Get(event).Mem(w.I32Load, 4).Int(u.index).Op(w.I32Eq).If(func() {
				f.Get(event).Mem(w.I32Load, 8).Call(c.receiveFunc(u))
				f.Int(0).Int(1).Mem(w.I32Store, entry(u.index, entryStruck))
			})
		}
	})
}

// overUnit calls a function of a range of blocks on the whole unit.
func overUnit(f *w.Func, u *unitCode, pass *w.Func) {
	word(word(f, entry(u.index, entryBlocks)), entry(u.index, entryBlocksEnd)).Call(pass)
}

// runPass runs one of a unit's passes, unless it is empty.
func (c *compiler) runPass(f *w.Func, u *unitCode, which int) *w.Func {
	if p := u.passes[which]; len(p.roots()) > 0 {
		overUnit(f, u, c.passFunc(u, p))
	}
	return f
}

func (c *compiler) runPoints(f *w.Func, which int) {
	for _, u := range c.points {
		c.runPass(f, u, which)
	}
}

func (c *compiler) runClasses(f *w.Func, which int) {
	for _, u := range c.classes {
		c.runPass(f, u, which)
	}
}

func (c *compiler) wakePoints(f *w.Func) {
	for _, u := range c.points {
		if len(u.passes[wakePass].set) > 0 {
			overUnit(f, u, c.wakeFunc(u))
		}
	}
}

// runClass uses the table where it can, and the formulas for each pair where it cannot.
func (c *compiler) runClass(f *w.Func, u *unitCode) {
	exact := c.passFunc(u, u.passes[0])
	if u.table == nil {
		overUnit(f, u, exact)
		return
	}
	pair := word(f, entry(u.index, entryBlocks)).Keep(w.I32)
	end := word(f, entry(u.index, entryBlocksEnd)).Keep(w.I32)
	f.Loop(func(again w.Label) {
		f.Get(pair).Get(end).Call(c.tabledFunc(u)).Tee(pair).Get(end).Op(w.I32Ne).If(func() {
			f.Get(pair).Advance(pair, u.blockSize()).Get(pair).Call(exact).Br(again)
		})
	})
}

// stimulate takes this step's amplitudes from the chunk, and injects them.
func stimulate(f *w.Func) {
	feed := word(f, feedAt).Keep(w.I32)
	forEach(f, amplitudesAt, 8, func(amplitude w.Local) {
		f.Get(amplitude).Get(feed).Mem(w.F64Load, 0).Mem(w.F64Store, 0).Advance(feed, 8)
	})
	setWord(f, feedAt, feed)
	forEach(f, clampsAt, clampSize, func(clamp w.Local) {
		node := f.Get(clamp).Mem(w.I32Load, 0).Keep(w.I32)
		f.Get(node).Get(node).Mem(w.F64Load, nodeRHS)
		f.Get(clamp).Mem(w.I32Load, 4).Mem(w.F64Load, 0).Op(w.F64Add).Mem(w.F64Store, nodeRHS)
	})
}

// addImpulses shares out this step's impulses among the rows.
func addImpulses(f *w.Func) {
	whileDue(f, impulsesAt, impulseSize, func(impulse w.Local) {
		term := f.Get(impulse).Mem(w.I32Load, 4).Keep(w.I32)
		f.Until(term, f.Get(impulse).Mem(w.I32Load, 8).Keep(w.I32), termSize, func() {
			node := f.Get(term).Mem(w.I32Load, 0).Keep(w.I32)
			f.Get(node).Get(node).Mem(w.F64Load, nodeRHS)
			f.Get(term).Mem(w.F64Load, 8).Get(impulse).Mem(w.F64Load, 16).Op(w.F64Mul, w.F64Add).Mem(w.F64Store, nodeRHS)
		})
	})
}

func (c *compiler) takeSamples(f *w.Func) {
	const term, end = 0, 1
	g := c.module.Func([]w.Type{w.I32, w.I32})
	output, sum := word(g, outputAt).Keep(w.I32), g.Local(w.F64)
	g.Until(term, end, termSize, func() {
		g.Get(term).Mem(w.F64Load, 8).Get(term).Mem(w.I32Load, 0).Mem(w.F64Load, 0).Op(w.F64Mul).Get(sum).Op(w.F64Add).Set(sum)
		g.Get(term).Mem(w.I32Load, 4).If(func() {
			g.Get(output).Get(sum).Mem(w.F64Store, 0).Advance(output, 8).Float(0).Set(sum)
		})
	})
	setWord(g, outputAt, output)
	whileDue(f, samplesAt, sampleSize, func(sample w.Local) {
		f.Get(sample).Mem(w.I32Load, 4).Get(sample).Mem(w.I32Load, 8).Call(g)
	})
}

func checkLimit(f *w.Func) {
	limit := float(f, limitAt).Keep(w.F64)
	f.Get(limit).Float(0).Op(w.F64Gt).If(func() {
		limits := f.Get(limit).Op(w.F64x2Splat).Keep(w.V128)
		forEach(f, nodesAt, tierSize, func(tier w.Local) {
			for offset := 0; offset < fieldSize; offset += vectorSize {
				f.Get(limits).Get(tier).Mem(w.V128Load, nodeVoltage+offset).Op(w.F64x2Abs, w.F64x2Lt, w.V128AnyTrue).If(func() { f.Int(statusLimit).Op(w.Return) })
			}
		})
	})
}

// detect records each rise through a threshold, and tells the synapses.
func (c *compiler) detect(f *w.Func) {
	forEach(f, detectorsAt, detectorSize, func(detector w.Local) {
		last := f.Get(detector).Mem(w.F64Load, 16).Keep(w.F64)
		threshold := f.Get(detector).Mem(w.F64Load, 8).Keep(w.F64)
		v := f.Get(detector).Mem(w.I32Load, 0).Mem(w.F64Load, nodeVoltage).Keep(w.F64)
		f.Get(detector).Get(v).Mem(w.F64Store, 16)
		f.Get(last).Get(threshold).Op(w.F64Lt).Get(v).Get(threshold).Op(w.F64Ge, w.I32And).If(func() {
			fraction := f.Get(threshold).Get(last).Op(w.F64Sub).Get(v).Get(last).Op(w.F64Sub, w.F64Div).Keep(w.F64)
			spike := word(f, spikesAt).Keep(w.I32)
			float(float(f.Get(spike), stepAt).Get(fraction).Op(w.F64Add), dtAt).Op(w.F64Mul).Mem(w.F64Store, 0)
			f.Get(spike).Get(detector).Mem(w.I32Load, 4).Mem(w.I32Store, 8)
			setWord(f.Advance(spike, spikeSize), spikesAt, spike)
			float(f.Int(0).Float(1).Get(fraction).Op(w.F64Sub), dtAt).Op(w.F64Mul).Mem(w.F64Store, argumentAt)
			c.runPoints(f, postEventPass)
		})
	})
}
