// Package lang is the hoc language: its scanner, parser and evaluator, and the
// functions that need no neuron. What sections, mechanisms and files are is
// left to a [Host], which also defines its own functions and classes.
//
// A script is a stranger's program, so its work, memory and depth are limited,
// and it can be cancelled. A fault unwinds the evaluator as a panic, which
// [Interpreter.Try] turns into an error. So a native function simply calls
// [Interpreter.Failf], and every call from outside goes through Try.
package lang

import (
	"context"
	"fmt"
	"io"

	"cablescope/core/diag"
)

// Limits bound what a script may use in all.
type Limits struct {
	Work   int64 // statements, or their worth in a native function
	Memory int64 // bytes allocated, whether or not they are still in use
}

// DefaultLimits are some hundred times what the largest published cells need.
var DefaultLimits = Limits{Work: 150_000_000, Memory: 1 << 30}

const (
	maxDepth  = 1200    // statements and operators being evaluated at once
	maxString = 1 << 20 // bytes
	tickWork  = 1 << 14 // between looks at the context
)

// A Host is the world that sections live in.
type Host interface {
	Create(name string, owner *Object) Section
	Delete(Section)
	// Sections lists those that exist, in order of creation.
	Sections() []Section
	Connect(child Section, end float64, parent Section, x float64)
	Insert(s Section, mechanism string, remove bool)
	SetPointer(pointer, target *Pointer)
}

// A Section is an unbranched cable of the host's.
type Section interface {
	Name() string
	Owner() *Object // nil at the top level
	Deleted() bool
	Nseg() int
}

// A SectionSet is the native part of an object that forsec can loop over.
type SectionSet interface{ Sections() []Section }

// Whole is the position of a range variable that is named without one.
const Whole = -1

// A RangeVariable has a value at each position of a section. The index is 0 unless it is an array.
type RangeVariable interface {
	Get(s Section, x float64, index int) float64
	// Update replaces the value at x, or every value if x is Whole.
	Update(s Section, x float64, index int, change func(old float64) float64)
	Taper(s Section, index int, from, to, first, last float64)
}

// An Interpreter runs scripts. It is not safe for concurrent use.
type Interpreter struct {
	Limits  Limits
	Out     io.Writer // what the script prints
	Epsilon float64   // float_epsilon: numbers that are closer than this compare as equal
	Tick    func()    // if not nil, is called every so often while a script runs
	// Missing, if not nil, may define a template that new does not find.
	Missing func(name string)
	// Data is where fscan reads, or nil for the file that is being run.
	Data *Source

	ctx      context.Context
	host     Host
	builtins map[string]*Symbol
	top      map[string]*Symbol
	order    []*Symbol // of top

	frame    *frame
	pushed   []*Object // by object_push and begintemplate
	sections []Section // the stack; its top is the accessed section
	reading  *Source
	current  *statement // the latest that is not in the library
	depth    int

	work, nextTick, memory int64

	made     int       // objects, ever
	objects  []*Object // those not yet found to be unreachable
	littered bool      // whether any may have become so
	inert    *Object
	patterns map[string]matcher
}

// New returns an interpreter with the language's own functions.
func New(ctx context.Context, host Host) *Interpreter {
	in := &Interpreter{
		Limits: DefaultLimits, Out: io.Discard, Epsilon: 1e-11,
		ctx: ctx, host: host, builtins: map[string]*Symbol{}, top: map[string]*Symbol{},
		frame: new(frame), sections: []Section{nil}, patterns: map[string]matcher{},
	}
	in.inert = &Object{Class: &Class{Name: "Window", Inert: true}}
	in.defineMath()
	in.defineText()
	in.defineReflection()
	return in
}

// A fault is what the evaluator panics with. A script cannot catch a final one.
type fault struct {
	err   error
	final bool
}

// stopped is what the stop statement panics with.
type stopped struct{}

// At returns the place in the user's script that is being run.
func (in *Interpreter) At() diag.Pos {
	if in.current == nil {
		return diag.Pos{}
	}
	return diag.Pos{File: in.current.source.Name, Line: in.current.line}
}

// Failf stops the script with an error at the current statement.
func (in *Interpreter) Failf(format string, args ...any) {
	panic(&fault{err: diag.Errorf("hoc", in.At(), format, args...)})
}

// Abort stops the script with an error that it cannot catch.
func (in *Interpreter) Abort(err error) { panic(&fault{err, true}) }

// Try runs some work, and returns the fault that stopped it, if any.
func (in *Interpreter) Try(work func()) error {
	if f := in.attempt(work); f != nil {
		return f.err
	}
	return nil
}

// Catch is Try for use within a script's own work: it lets through the faults that are final.
func (in *Interpreter) Catch(work func()) error {
	f := in.attempt(work)
	if f == nil {
		return nil
	} else if f.final {
		panic(f)
	}
	return f.err
}

func (in *Interpreter) attempt(work func()) (f *fault) {
	frame, self, pushed, sections, reading, current, depth := in.frame, in.frame.self, in.pushed, len(in.sections), in.reading, in.current, in.depth
	defer func() {
		switch problem := recover().(type) {
		case nil:
			return
		case *fault:
			f = problem
		case stopped:
		default:
			panic(problem)
		}
		in.frame, in.pushed, in.reading, in.current, in.depth = frame, pushed, reading, current, depth
		frame.self = self
		in.unwind(sections)
	}()
	work()
	return nil
}

// Spend counts work against the limit, and notices cancellation.
func (in *Interpreter) Spend(work int) {
	if in.work += int64(work); in.work >= in.nextTick {
		in.tick()
	}
}

// Spent returns the work done so far.
func (in *Interpreter) Spent() int64 { return in.work }

func (in *Interpreter) tick() {
	in.nextTick = in.work + tickWork
	if in.Tick != nil {
		in.Tick()
	}
	if err := in.ctx.Err(); err != nil {
		in.Abort(err)
	} else if in.work > in.Limits.Work {
		in.Abort(diag.Errorf("hoc-limit", in.At(), "the script is still running after %d steps, which is the limit; this loop may never end", in.Limits.Work))
	}
}

// Allocate counts memory against the limit before it is taken.
func (in *Interpreter) Allocate(count, size int) {
	if count < 0 || float64(in.memory)+float64(count)*float64(size) > float64(in.Limits.Memory) {
		in.Abort(diag.Errorf("hoc-limit", in.At(), "the script asks for more than the limit of %d MB of memory", in.Limits.Memory>>20))
	}
	in.memory += int64(count) * int64(size)
	in.Spend(count * size / 256)
}

// Run reads and executes a text line by line, in the current object if there is one.
// If a line fails and mend is not nil, mend says whether to go on with the next.
func (in *Interpreter) Run(source *Source, mend func(error) bool) {
	in.enter()
	outer, current, caller := in.reading, in.current, in.frame
	if source.Name != "" {
		in.reading = source
	}
	in.frame = &frame{caller: caller, self: caller.self}
	for more := true; more; {
		var line block
		start := source.Offset
		inWindow := in.frame.self != nil && in.frame.self.Class.Inert
		if err := in.Catch(func() { line, more = (&parser{in: in, source: source}).line() }); err != nil && !inWindow {
			panic(&fault{err: err})
		} else if err != nil {
			more = source.Line() != ""
		}
		in.Spend(1 + (source.Offset-start)/4)
		if len(line) == 0 {
			continue
		}
		if err := in.Catch(func() { in.exec(&statement{line, line[0].source, line[0].line}) }); err != nil && !inWindow && (mend == nil || !mend(err)) {
			panic(&fault{err: err})
		}
	}
	if self := in.frame.self; self != caller.self && self != nil && self.prototype {
		in.Failf("the template %s has no endtemplate", self.Class.Name)
	}
	in.frame, in.reading, in.current = caller, outer, current
	in.depth--
}

// Within does some work as an object, or at the top level if that is nil.
func (in *Interpreter) Within(o *Object, work func()) {
	if o != nil && o.Class.symbols == nil {
		in.Failf("a statement cannot run inside %s, which is not made from a template", o)
	}
	caller := in.frame
	in.frame = &frame{caller: caller, self: o}
	work()
	in.frame = caller
}

// Execute runs a statement as an object, or at the top level if that is nil.
func (in *Interpreter) Execute(command string, o *Object) {
	if o == nil || !o.Class.Inert {
		if len(command) > 0 && command[0] == '~' { // asks for the statement to be parsed as in a procedure
			command = command[1:]
		}
		in.Within(o, func() { in.Run(&Source{Text: command, Library: true}, nil) })
	}
}

// Self returns the object whose code is running, or nil.
func (in *Interpreter) Self() *Object { return in.frame.self }

// Inside reports whether a procedure of the top level is among those being run.
func (in *Interpreter) Inside(name string) bool {
	for f := in.frame; f != nil; f = f.caller {
		if f.routine != nil && f.routine.name == name && f.routine.class == nil {
			return true
		}
	}
	return false
}

func (in *Interpreter) enter() {
	if in.depth++; in.depth > maxDepth {
		in.Failf("calls are nested too deeply; a procedure or a file may be calling itself without end")
	}
}

// Push makes a section the accessed one, until [Interpreter.Pop].
func (in *Interpreter) Push(s Section) {
	if len(in.sections) > maxDepth {
		in.Failf("too many sections are pushed; each get_loc() or push_section() needs a pop_section()")
	}
	in.sections = append(in.sections, s)
}

// Pop undoes a push.
func (in *Interpreter) Pop() { in.unwind(max(len(in.sections)-1, 1)) }

func (in *Interpreter) unwind(depth int) { in.sections = in.sections[:min(depth, len(in.sections))] }

// Accessed returns the current section, which is the oldest if none was chosen. It is nil if there are none.
func (in *Interpreter) Accessed() Section {
	top := len(in.sections) - 1
	if s := in.sections[top]; s != nil && !s.Deleted() {
		return s
	}
	if all := in.host.Sections(); len(all) > 0 {
		return all[0]
	}
	return nil
}

// Default returns the section that access chose, or else the current one.
func (in *Interpreter) Default() Section {
	if s := in.sections[0]; s != nil && !s.Deleted() {
		return s
	}
	return in.Accessed()
}

// Section is Accessed, for work that needs one.
func (in *Interpreter) Section() Section {
	s := in.Accessed()
	if s == nil {
		in.Failf("there is no section yet; create one first")
	}
	return s
}

func (in *Interpreter) print(text string) {
	in.Spend(len(text) / 16)
	fmt.Fprint(in.Out, text)
}
