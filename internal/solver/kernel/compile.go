package kernel

import (
	"errors"
	"fmt"
	"slices"

	"cablescope/internal/mechanism/ir"
	w "cablescope/internal/solver/wasmbin"
)

// A program is a compiled module, with what is needed to fill its memory.
type program struct {
	key        string
	mechanisms []*ir.Mechanism // kept alive, because key holds their addresses
	module     Module
	classes    []*unitCode
	points     []*unitCode
	pool       pool
}

func (p *program) units() []*unitCode { return slices.Concat(p.classes, p.points) }

type compiler struct {
	*program
	module      w.Module
	secondOrder bool
	solver      *w.Func
	factorised  bool // whether the matrix never changes
	math        map[ir.Op]*w.Func
	fit         *w.Func
	unbound     []ir.Symbol
}

// compile generates a plan's module, and has the host compile it.
func compile(p *plan) (*program, error) {
	if host == nil {
		return nil, errors.New("no WebAssembly host is registered")
	}
	c := &compiler{program: &program{}, secondOrder: p.SecondOrder, math: map[ir.Op]*w.Func{}}
	c.analyse(p)
	c.solver = c.solveFunc()
	c.reserveFunc()
	c.fillExport()
	c.startExport(p)
	c.runFunc()
	if len(c.unbound) > 0 {
		return nil, fmt.Errorf("a mechanism reads %v, which has no value where it is used", c.unbound[0])
	}
	module, err := host.Compile(c.module.Bytes())
	if err != nil {
		return nil, fmt.Errorf("compiling the model: %w", err)
	}
	c.program.module = module
	return c.program, nil
}

// analyse works out what each unit computes, and places the tables and the pool.
func (c *compiler) analyse(p *plan) {
	c.factorised = true
	end := align(entry(len(p.classes)+len(p.points), 0))
	for i, u := range p.classes {
		d := p.classDynamics(u)
		solving := d.tidySchemes(d.passes[mainPass], p.states(u))
		code := newUnitCode(i, u, d, true)
		c.classes = append(c.classes, code)
		c.factorised = c.factorised && code.fixed(code.passes[0].diagonal)
		if p.exact {
			continue
		}
		if columns := chooseColumns(code.algebra, code.passes[0].roots(), solving); len(columns) > 0 && end < tableBudget {
			code.table = &table{columns: columns, base: end}
			end += tableRows * code.table.rowSize()
		}
	}
	for i, u := range p.points {
		code := newUnitCode(len(p.classes)+i, u, p.pointDynamics(i), false)
		c.points = append(c.points, code)
		diagonal := code.passes[currentsPass].diagonal
		c.factorised = c.factorised && (diagonal == nil || diagonal.Is(0))
	}
	c.pool = pool{base: end, literals: map[uint64]int{}, hoisted: map[*ir.Expr]int{}}
}

func (c *compiler) export(name string) *w.Func {
	f := c.module.Func([]w.Type{w.I32}, w.I32)
	f.Export = name
	return f
}

// reserveFunc writes the export reserve(pages), which returns −1 if the memory cannot grow to that size.
func (c *compiler) reserveFunc() {
	f := c.export("reserve")
	f.Get(0).MemorySize().Op(w.I32GtU).If(func() { f.Get(0).MemorySize().Op(w.I32Sub).MemoryGrow().Op(w.Return) })
	f.Int(0)
}

// fillExport writes the export fill(class), which computes one table.
func (c *compiler) fillExport() {
	f := c.export("fill")
	for _, u := range c.classes {
		if u.table != nil {
			f.Get(0).Int(u.index).Op(w.I32Eq).If(func() { f.Call(c.fillFunc(u)) })
		}
	}
	f.Int(0)
}

// startExport writes the export start, which initialises every unit.
func (c *compiler) startExport(p *plan) {
	f, units := c.export("start"), slices.Concat(p.classes, p.points)
	for i, u := range c.units() {
		overUnit(f, u, c.startFunc(u, units[i].inputs))
	}
	if c.factorised {
		f.Call(c.eliminateFunc(true, false))
	}
	if c.secondOrder {
		c.runPoints(f, trialPass)
		f.Call(c.solver).Op(w.Drop) // a fault shows again in the first step
		c.runClasses(f, primePass)
	}
	f.Int(0)
}
