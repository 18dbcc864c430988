package lang

import (
	"math"
	"slices"
	"strconv"
)

// A Value is a number if Ref is nil. Otherwise Ref is a *string, an *Object
// (which may be nil), a [Section], or the *[Pointer] that & makes.
//
// A variable or a field is first evaluated to its place, which can be read or
// assigned. Then Ref is a *float64, an **Object or a [Place].
type Value struct {
	Num float64
	Ref any
}

// A Place is a number that the host keeps in its own way.
type Place interface {
	Get() float64
	Set(float64)
}

// A Pointer is the address of a number.
type Pointer struct {
	Place
	following []float64 // the rest of its array, if it is in one
}

// Cell is a number in memory, as a Place. Two are equal if they are the same number.
type Cell struct{ P *float64 }

// Get implements [Place].
func (c Cell) Get() float64 { return *c.P }

// Set implements [Place].
func (c Cell) Set(x float64) { *c.P = x }

// A RangePlace is a range variable at a position.
type RangePlace struct {
	Variable RangeVariable
	Section  Section
	X        float64
	Index    int
}

// Get implements [Place].
func (r *RangePlace) Get() float64 { return r.Variable.Get(r.Section, r.X, r.Index) }

// Set implements [Place].
func (r *RangePlace) Set(x float64) {
	r.Variable.Update(r.Section, r.X, r.Index, func(float64) float64 { return x })
}

// Num returns a number as a value.
func Num[T int | float64](x T) Value { return Value{Num: float64(x)} }

// Bool returns 1 or 0.
func Bool(b bool) Value {
	if b {
		return Value{Num: 1}
	}
	return Value{}
}

// Str returns a string as a value.
func Str(s string) Value { return Value{Ref: &s} }

// Obj returns an object, or nil, as a value.
func Obj(o *Object) Value { return Value{Ref: o} }

// Inert returns what a window's methods give: 0, "" or another window, whichever is wanted.
func (in *Interpreter) Inert() Value { return Obj(in.inert) }

// load reads a place, and leaves any other value as it is.
func load(v Value) Value {
	switch r := v.Ref.(type) {
	case *float64:
		return Value{Num: *r}
	case **Object:
		return Value{Ref: *r}
	case *Pointer: // which is a value, though it has a place in it
	case Place:
		return Value{Num: r.Get()}
	}
	return v
}

func isInert(v Value) bool {
	o, _ := v.Ref.(*Object)
	return o != nil && o.Class.Inert
}

func describe(v Value) string {
	switch r := load(v).Ref.(type) {
	case nil:
		return "a number"
	case *string:
		return "a string"
	case *Object:
		return "the object " + r.String()
	case Section:
		return "the section " + r.Name()
	}
	return "a pointer"
}

func (in *Interpreter) asNumber(v Value) float64 {
	if v.Ref == nil {
		return v.Num
	}
	if v = load(v); v.Ref != nil && !isInert(v) {
		in.Failf("expected a number, and found %s", describe(v))
	}
	return v.Num
}

func (in *Interpreter) asString(v Value) *string {
	s, ok := v.Ref.(*string)
	if !ok && isInert(load(v)) {
		return new(string)
	} else if !ok {
		in.Failf("expected a string, and found %s", describe(v))
	}
	return s
}

func (in *Interpreter) asObject(v Value) *Object {
	o, ok := load(v).Ref.(*Object)
	if !ok {
		in.Failf("expected an object, and found %s", describe(v))
	}
	return o
}

func (in *Interpreter) asSection(v Value) Section {
	s, ok := v.Ref.(Section)
	if !ok {
		in.Failf("expected a section, and found %s", describe(v))
	}
	return s
}

// asInt truncates as hoc does, so that a number just short of a whole one counts as that.
func (in *Interpreter) asInt(x float64) int {
	if !(math.Abs(x) < math.MaxInt32) {
		in.Failf("%g is too large to be a count or an index", x)
	}
	return int(x + math.Copysign(in.Epsilon, x))
}

// formatNumber is how print writes a number.
func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }

// Literal writes a number so that it reads back exactly.
func Literal(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// A Func is a native function or method.
type Func func(c *Call) Value

// A Call holds the arguments of a native function, which are numbered from 0.
// Its methods stop the script if one is missing or of the wrong type.
type Call struct {
	*Interpreter
	Name string
	This *Object // of a method
	Args []Value
}

func (c *Call) arg(i int) Value {
	if i >= len(c.Args) {
		c.Failf("%s needs at least %d arguments, and has %d", c.Name, i+1, len(c.Args))
	}
	return c.Args[i]
}

// Has reports whether there is such an argument.
func (c *Call) Has(i int) bool { return i < len(c.Args) }

// IsNum reports whether an argument is there, and is a number.
func (c *Call) IsNum(i int) bool { return c.Has(i) && c.Args[i].Ref == nil }

// IsStr is as IsNum.
func (c *Call) IsStr(i int) bool { return argumentIs[*string](c, i) }

// IsObj is as IsNum.
func (c *Call) IsObj(i int) bool { return argumentIs[*Object](c, i) }

// IsPointer is as IsNum.
func (c *Call) IsPointer(i int) bool { return argumentIs[*Pointer](c, i) }

func argumentIs[T any](c *Call, i int) (ok bool) {
	if c.Has(i) {
		_, ok = load(c.Args[i]).Ref.(T)
	}
	return ok
}

// Num returns a number.
func (c *Call) Num(i int) float64 { return c.asNumber(c.arg(i)) }

// NumOr returns a number that may be left out.
func (c *Call) NumOr(i int, otherwise float64) float64 {
	if !c.Has(i) {
		return otherwise
	}
	return c.Num(i)
}

// Int returns a whole number.
func (c *Call) Int(i int) int { return c.asInt(c.Num(i)) }

// IntOr returns a whole number that may be left out.
func (c *Call) IntOr(i, otherwise int) int { return c.asInt(c.NumOr(i, float64(otherwise))) }

// Index returns a whole number that must be below a size.
func (c *Call) Index(i, size int) int { return c.CheckIndex(c.Name, c.Int(i), size) }

// CheckIndex stops the script unless 0 ≤ index < size.
func (in *Interpreter) CheckIndex(name string, index, size int) int {
	if index < 0 || index >= size {
		in.Failf("the index %d of %s is out of range; there are %d", index, name, size)
	}
	return index
}

// Str returns a string.
func (c *Call) Str(i int) string {
	s := *c.asString(c.arg(i))
	c.Spend(len(s) / 64)
	return s
}

// SetStr assigns to a string argument.
func (c *Call) SetStr(i int, s string) { c.store(c.asString(c.arg(i)), s) }

func (in *Interpreter) store(to *string, s string) {
	if len(s) > maxString {
		in.Failf("a string is longer than the limit of %d bytes", maxString)
	}
	in.Allocate(max(len(s)-len(*to), 0), 1)
	*to = s
}

// Obj returns an object, which may be nil.
func (c *Call) Obj(i int) *Object { return c.asObject(c.arg(i)) }

// SetObj assigns to an argument that is an object reference.
func (c *Call) SetObj(i int, o *Object) { c.assign(c.arg(i), '=', Obj(o)) }

// Pointer returns an argument that was written with &.
func (c *Call) Pointer(i int) *Pointer {
	p, ok := c.arg(i).Ref.(*Pointer)
	if !ok {
		c.Failf("argument %d of %s must be an address, such as &x, and is %s", i+1, c.Name, describe(c.Args[i]))
	}
	return p
}

// Array returns a copy of n numbers, from the element of an array that an argument points to.
func (c *Call) Array(i, n int) []float64 {
	following := c.Pointer(i).following
	return slices.Clone(following[:c.CheckIndex("the array", n-1, len(following))+1])
}

// Native returns the native part of an argument that must be an object of a class.
func Native[T any](c *Call, i int, class string) T {
	o := c.Obj(i)
	if o != nil {
		if native, ok := o.Native.(T); ok {
			return native
		}
	}
	c.Failf("argument %d of %s must be a %s, and is %s", i+1, c.Name, class, o)
	panic("unreachable")
}
