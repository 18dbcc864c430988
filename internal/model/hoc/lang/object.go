package lang

import (
	"maps"
	"slices"
	"strconv"

	"cablescope/internal/base/suggest"
)

// A Class is a template, or a kind of object that the host provides.
type Class struct {
	Name string
	// New makes the native part of c.This.
	New     func(c *Call) any
	Methods map[string]Func
	// Field returns the place or the value of a field, if there is one of that name.
	Field func(o *Object, name string, indexes []int) (Value, bool)
	// Inert marks a window or the like, which has every other method and field, and does nothing.
	Inert bool

	symbols   map[string]*Symbol // nil unless it is a template
	fields    []*Symbol
	public    map[string]bool
	prototype *Object // holds the sizes that the template's own declarations gave
	made      int
}

// An Object is an instance of a class.
type Object struct {
	Class  *Class
	Index  int
	Native any
	Pinned bool // kept though nothing refers to it, as by a window on the screen
	Dead   bool

	id        int
	fields    []*storage
	prototype bool
	marked    bool
}

func (o *Object) String() string {
	if o == nil {
		return "NULLobject"
	}
	return o.Class.Name + "[" + strconv.Itoa(o.Index) + "]"
}

// A Holder is a native part that keeps other objects alive.
type Holder interface{ Held() []*Object }

// An Array is a native part whose field x is these numbers.
type Array interface{ Elements() []float64 }

// Define adds a class.
func (in *Interpreter) Define(class *Class) *Class {
	in.builtins[class.Name] = &Symbol{Name: class.Name, Kind: Template, class: class}
	return class
}

// ClassNamed returns a class or a template, or nil.
func (in *Interpreter) ClassNamed(name string) *Class {
	if s := in.global(name); s != nil {
		return s.class
	}
	return nil
}

func (p *parser) beginTemplate(name string) {
	in := p.in
	s := in.declareIn(nil, name)
	if p.source.Library && p.source.Name != "" && s.Kind != Undefined {
		s = new(Symbol) // the library leaves the script's own use of the name alone
	}
	// A template of the user's may replace one of the library's, and files that are opened twice repeat theirs.
	if s.Kind != Undefined && s.Kind != Template {
		p.failf("%s is already %s", name, s.Kind)
	}
	class := &Class{Name: name, symbols: map[string]*Symbol{}, public: map[string]bool{}}
	class.prototype = &Object{Class: class, prototype: true}
	s.Kind, s.class = Template, class
	in.pushObject(class.prototype)
}

func (p *parser) endTemplate(name string) {
	if self := p.in.frame.self; self == nil || !self.prototype || self.Class.Name != name || len(p.in.pushed) == 0 {
		p.failf("endtemplate %s has no begintemplate of that name", name)
	}
	p.in.popObject()
}

func (in *Interpreter) pushObject(o *Object) {
	if len(in.pushed) > maxDepth {
		in.Failf("too many objects are pushed")
	}
	in.pushed, in.frame.self = append(slices.Clip(in.pushed), in.frame.self), o
}

func (in *Interpreter) popObject() {
	last := len(in.pushed) - 1
	if last < 0 {
		in.Failf("object_pop() has no object_push()")
	}
	in.pushed, in.frame.self = in.pushed[:last], in.pushed[last]
}

// Wrap makes an object of a native class, without calling its New.
func (in *Interpreter) Wrap(class *Class, native any) *Object {
	in.Allocate(1, 128)
	in.made++
	o := &Object{Class: class, Index: class.made, Native: native, id: in.made}
	class.made++
	in.objects, in.littered = append(in.objects, o), true
	return o
}

// Instantiate does what new does.
func (in *Interpreter) Instantiate(class *Class, args ...Value) *Object {
	o := in.Wrap(class, nil)
	if class.New != nil {
		// As the self of a frame, the object is reachable while it is being made.
		caller := in.frame
		in.frame = &frame{caller: &frame{caller: caller, self: o, args: args}, self: caller.self}
		o.Native = class.New(&Call{in, class.Name, o, args})
		in.frame, in.littered = caller, true
	}
	if class.symbols == nil {
		return o
	}
	for _, s := range class.fields {
		dims := in.storage(s, class.prototype).dims
		if s.Kind == Sections && s.inBody || s.Kind == Objects || s.Kind == Numbers && dims != nil {
			in.dimension(s, o, dims)
		}
	}
	if init := class.symbols["init"]; init != nil && init.routine != nil && init.owner == class {
		in.invoke(init.routine, o, args, nil)
	}
	return o
}

// Release says that a holder has let go of an object.
func (in *Interpreter) Release() { in.littered = true }

// Live lists the objects that the script can still reach, in order of creation. NEURON counts
// references, and destroys a cell or a point process with its last one. This finds the same
// objects by tracing, which need only be done when the answer matters.
func (in *Interpreter) Live() []*Object {
	if !in.littered {
		return in.objects
	}
	in.littered = false
	var stack []*Object
	visit := func(objects ...*Object) {
		in.Spend(len(objects) / 8)
		for _, o := range objects {
			if o != nil && !o.marked {
				o.marked, stack = true, append(stack, o)
			}
		}
	}
	for _, s := range in.order {
		visit(s.value.objects...)
	}
	visit(in.pushed...)
	for f := in.frame; f != nil; f = f.caller {
		visit(f.self)
		for _, v := range f.args {
			o, _ := load(v).Ref.(*Object)
			visit(o)
		}
		for _, l := range f.locals {
			visit(l.object)
		}
	}
	for _, o := range in.objects {
		if o.Pinned {
			visit(o)
		}
	}
	for i := 0; i < len(stack); i++ {
		for _, v := range stack[i].fields {
			visit(v.objects...)
		}
		if h, ok := stack[i].Native.(Holder); ok {
			visit(h.Held()...)
		}
	}
	in.Spend(len(in.objects) / 4)
	in.sweep()
	for _, o := range stack {
		if o.marked = false; o.Dead { // it was a value in the middle of an expression at the last sweep
			at, _ := slices.BinarySearchFunc(in.objects, o.id, func(other *Object, id int) int { return other.id - id })
			o.Dead, in.objects = false, slices.Insert(in.objects, at, o)
		}
	}
	return in.objects
}

func (in *Interpreter) sweep() {
	var live []*Object
	for _, o := range in.objects {
		if o.marked {
			live = append(live, o)
			continue
		}
		o.Dead = true
		for _, v := range o.fields {
			for _, s := range v.sections {
				if !s.Deleted() {
					in.host.Delete(s)
				}
			}
		}
	}
	in.objects = live
}

// Instances lists the live objects of a class.
func (in *Interpreter) Instances(class *Class) (found []*Object) {
	for _, o := range in.Live() {
		if o.Class == class {
			found = append(found, o)
		}
	}
	in.Spend(len(in.objects) / 8)
	return found
}

// numbered returns Class[index].
func (in *Interpreter) numbered(class *Class, index int) *Object {
	if class.Inert {
		return &Object{Class: class, Index: index}
	}
	all := in.Instances(class)
	if i := slices.IndexFunc(all, func(o *Object) bool { return o.Index == index }); i >= 0 {
		return all[i]
	}
	// NEURON numbers afresh once a class has no objects left, which is not seen here when it happens.
	if index < 0 || index >= len(all) {
		in.Failf("there is no object %s[%d]", class.Name, index)
	}
	return all[index]
}

// Field returns the value of a field of an object that was made from a template, public or not.
func (in *Interpreter) Field(o *Object, name string) (Value, bool) {
	s := o.Class.symbols[name]
	if s == nil || s.Kind == Undefined || s.Kind == Routine {
		return Value{}, false
	}
	return load(in.symbolPlace(s, o, nil)), true
}

// Invoke calls a procedure or function of an object, or of the top level if that is nil.
func (in *Interpreter) Invoke(o *Object, name string, args ...Value) Value {
	if o != nil {
		return load(in.method(o, name, args, nil))
	}
	return in.callSymbol(in.classSymbol(name), nil, args, nil)
}

// memberPlace evaluates object.name[indexes], or section.name[indexes].
func (in *Interpreter) memberPlace(base Value, name string, indexes []int) Value {
	if s, ok := base.Ref.(Section); ok {
		v := in.RangeNamed(name)
		if v == nil {
			in.undefined(&Symbol{Name: name})
		}
		return in.rangePlace(v, s, indexes)
	}
	o := in.receiver(base, name)
	if o.Class.symbols != nil && !o.Class.Inert {
		return in.symbolPlace(in.publicSymbol(o, name), o, indexes)
	}
	if o.Class.Field != nil {
		if v, ok := o.Class.Field(o, name, indexes); ok {
			return v
		}
	}
	var args []Value // NEURON takes list.object[i] for list.object(i)
	for _, i := range indexes {
		args = append(args, Num(i))
	}
	return in.method(o, name, args, nil)
}

func (in *Interpreter) receiver(base Value, name string) *Object {
	o := in.asObject(base)
	if o == nil {
		in.Failf("the object reference before .%s is not set; give it an object with new", name)
	}
	return o
}

// publicSymbol finds a member. One that was not declared public is found too, though NEURON would stop there.
func (in *Interpreter) publicSymbol(o *Object, name string) *Symbol {
	s := o.Class.symbols[name]
	if s == nil {
		in.Failf("%s has no member %s%s", o.Class.Name, name, suggest.Hint(name, slices.Sorted(maps.Keys(o.Class.public))))
	}
	return s
}

func (in *Interpreter) method(o *Object, name string, args []Value, body *resumption) Value {
	class := o.Class
	if class.symbols != nil {
		return in.callSymbol(in.publicSymbol(o, name), o, args, body)
	} else if f := class.Methods[name]; f != nil {
		return f(&Call{in, name, o, args})
	} else if v, ok := in.fieldByCall(o, name, args); ok {
		return v
	} else if !class.Inert {
		in.Failf("%s has no %s that Cablescope knows%s", class.Name, name, suggest.Hint(name, slices.Sorted(maps.Keys(class.Methods))))
	}
	return in.Inert()
}

// fieldByCall allows vector.x(i) for vector.x[i], as NEURON does.
func (in *Interpreter) fieldByCall(o *Object, name string, args []Value) (Value, bool) {
	if o.Class.Field == nil || len(args) == 0 {
		return Value{}, false
	}
	indexes := make([]int, len(args))
	for i, a := range args {
		indexes[i] = in.asInt(in.asNumber(a))
	}
	return o.Class.Field(o, name, indexes)
}
