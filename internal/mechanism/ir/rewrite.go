package ir

// Blocks returns the addresses of all the mechanism's blocks.
func (m *Mechanism) Blocks() []*Block {
	return []*Block{&m.Init, &m.Update, &m.Step, &m.Derivatives, &m.Receive, &m.PostEvent, &m.Wake}
}

// Rewrite returns a copy of the mechanism with f applied to each expression.
func (m *Mechanism) Rewrite(f func(*Expr) *Expr) *Mechanism {
	c := *m
	for _, block := range c.Blocks() {
		*block = mapped(*block, func(a Assign) Assign { return Assign{a.Field, f(a.Value)} })
	}
	c.Currents = mapped(m.Currents, func(i Current) Current { return Current{i.Ion, f(i.Value), f(i.Conductance)} })
	c.Writes = mapped(m.Writes, func(w Write) Write { return Write{w.To, f(w.Value)} })
	if m.Due != nil {
		c.Due, c.WakeTime = f(m.Due), f(m.WakeTime)
	}
	return &c
}

// Expressions lists the roots of all the mechanism's graphs.
func (m *Mechanism) Expressions() []*Expr {
	var roots []*Expr
	m.Rewrite(func(e *Expr) *Expr {
		roots = append(roots, e)
		return e
	})
	return roots
}
