package lang

import "math"

// A frame is one call of a routine, or one file or command that is being run.
type frame struct {
	caller  *frame
	routine *routine // nil for a file or a command
	self    *Object
	args    []Value
	locals  []localValue
	result  Value
	body    *resumption // of the for statement, if this is an iterator
}

type localValue struct {
	number float64
	object *Object
}

// A resumption is the body of a loop over an iterator.
type resumption struct {
	body  *statement
	frame *frame
	left  flow // how the body left the loop, if it did
}

func (in *Interpreter) eval(n node) Value { return load(in.place(n)) }

func (in *Interpreter) number(n node) float64 {
	switch n := n.(type) {
	case number:
		return float64(n)
	case *binary:
		return in.binary(n)
	}
	return in.asNumber(in.place(n))
}

func (in *Interpreter) integers(nodes []node) []int {
	all := make([]int, len(nodes))
	for i, n := range nodes {
		all[i] = in.asInt(in.number(n))
	}
	return all
}

// place evaluates an expression, but stops short of reading a variable.
func (in *Interpreter) place(n node) Value {
	switch n := n.(type) {
	case number:
		return Value{Num: float64(n)}
	case *text:
		return Str(*n.value)
	case *local:
		if n.object {
			return Value{Ref: &in.frame.locals[n.slot].object}
		}
		return Value{Ref: &in.frame.locals[n.slot].number}
	case *variable:
		return in.symbolPlace(n.symbol, in.frame.self, nil)
	case *parameter:
		return in.parameter(n, nil)
	}
	in.enter()
	v := in.compound(n)
	in.depth--
	return v
}

func (in *Interpreter) compound(n node) Value {
	switch n := n.(type) {
	case *member:
		return in.memberPlace(in.eval(n.base), n.name, nil)
	case *indexed:
		return in.element(n)
	case *call:
		return in.call(n, nil)
	case *binary:
		return Num(in.binary(n))
	case *unary:
		if n.op == '+' {
			return in.eval(n.operand)
		} else if n.op == '!' {
			return Bool(in.number(n.operand) == 0)
		}
		return Num(-in.number(n.operand))
	case *assignment:
		value := in.eval(n.value)
		target := in.place(n.target)
		if in.assign(target, n.op, value); n.op != '=' {
			return load(target)
		}
		return value
	case *instance:
		if n.class.Kind == Undefined && in.Missing != nil {
			in.Missing(n.class.Name)
		}
		if n.class.Kind != Template {
			in.Failf("%s is not a template or a class that Cablescope knows, nor a point process in any .mod file here", n.class.Name)
		}
		return Obj(in.Instantiate(n.class.class, in.arguments(n.args)...))
	case *address:
		return Value{Ref: in.address(n.of)}
	case *taper:
		r, ok := in.place(n.target).Ref.(*RangePlace)
		if !ok {
			in.Failf("only a range variable can be tapered")
		}
		r.Variable.Taper(r.Section, r.Index, in.position(n.from), in.position(n.to), in.number(n.first), in.number(n.last))
		return Value{}
	case *reading:
		x, ok := in.data().Number()
		in.assign(in.place(n.into), '=', Num(x))
		return Bool(ok)
	}
	in.Failf("a statement is used here as a value")
	return Value{}
}

func (in *Interpreter) element(n *indexed) Value {
	switch base := n.base.(type) {
	case *variable:
		return in.symbolPlace(base.symbol, in.frame.self, in.integers(n.indexes))
	case *member:
		return in.memberPlace(in.eval(base.base), base.name, in.integers(n.indexes))
	case *parameter:
		return in.parameter(base, in.integers(n.indexes))
	}
	in.Failf("this is not an array")
	return Value{}
}

func first(indexes []int) int {
	if len(indexes) == 0 {
		return 0
	}
	return indexes[0]
}

func (in *Interpreter) symbolPlace(s *Symbol, o *Object, indexes []int) Value {
	switch s.Kind {
	case Undefined:
		if s.owner != nil && s.owner.Inert {
			return in.Inert()
		} else if builtin := in.builtins[s.Name]; builtin != nil { // defined since, or hidden by a public name that came to nothing
			return in.symbolPlace(builtin, o, indexes)
		}
		if s.owner == nil || !s.owner.public[s.Name] {
			in.undefined(s)
		}
		s.Kind = Numbers
	case Hosted:
		return s.hosted(first(indexes))
	case Range:
		return in.rangePlace(s.variable, in.Section(), indexes)
	case Routine:
		return in.callSymbol(s, o, nil, nil)
	case Template:
		return Obj(in.numbered(s.class, first(indexes)))
	}
	v := in.storage(s, o)
	at := in.offset(s.Name, v, indexes)
	switch s.Kind {
	case Numbers:
		if v.numbers == nil {
			v.numbers = make([]float64, 1)
		}
		return Value{Ref: &v.numbers[min(at, len(v.numbers)-1)]}
	case Objects:
		if v.objects == nil {
			v.objects = make([]*Object, 1)
		}
		return Value{Ref: &v.objects[min(at, len(v.objects)-1)]}
	case Sections:
		if v.sections == nil || v.sections[at].Deleted() {
			in.Failf("the section %s was deleted, or has not been created yet", elementName(s.Name, v.dims, at))
		}
		return Value{Ref: v.sections[at]}
	}
	return Value{Ref: &v.text}
}

func (in *Interpreter) rangePlace(v RangeVariable, s Section, indexes []int) Value {
	return Value{Ref: &RangePlace{v, s, Whole, first(indexes)}}
}

// position evaluates a place along a section.
func (in *Interpreter) position(n node) float64 { return in.CheckPosition(in.number(n)) }

// CheckPosition stops the script unless x is from 0 to 1, give or take rounding.
func (in *Interpreter) CheckPosition(x float64) float64 {
	if !(x >= -1e-9 && x <= 1+1e-9) {
		in.Failf("the position %g is outside 0 to 1", x)
	}
	return max(0, min(x, 1))
}

func (in *Interpreter) parameter(n *parameter, indexes []int) Value {
	i, args := in.asInt(in.number(n.index)), in.frame.args
	if i < 1 || i > len(args) {
		in.Failf("$%s%d is used, and the call has %d arguments", n.kind, i, len(args))
	}
	arg := &args[i-1]
	switch n.kind {
	case "s":
		return Value{Ref: in.asString(*arg)}
	case "o":
		if _, isPlace := arg.Ref.(**Object); !isPlace {
			arg.Ref = new(in.asObject(*arg))
		}
		return *arg
	case "&":
		p, ok := arg.Ref.(*Pointer)
		if !ok {
			in.Failf("$&%d must be an address, such as &x, and is %s", i, describe(*arg))
		} else if first(indexes) != 0 {
			return Value{Ref: &p.following[in.CheckIndex("the array", indexes[0], len(p.following))]}
		}
		return Value{Ref: p.Place}
	}
	*arg = Num(in.asNumber(*arg))
	return Value{Ref: &arg.Num}
}

func (in *Interpreter) address(n node) *Pointer {
	if p, ok := n.(*parameter); ok && p.kind == "&" {
		in.parameter(p, nil)
		return in.frame.args[in.asInt(in.number(p.index))-1].Ref.(*Pointer)
	}
	v := in.place(n)
	switch r := v.Ref.(type) {
	case *float64:
		return &Pointer{Cell{r}, in.following(n, r)}
	case *RangePlace:
		if r.X == Whole {
			r.X = 0.5
		}
		return &Pointer{Place: r}
	case Place:
		return &Pointer{Place: r}
	}
	if !isInert(load(v)) {
		in.Failf("& needs a variable that is a number, and has %s", describe(v))
	}
	return &Pointer{Place: Cell{new(float64)}}
}

// following returns the part of a double array or a Vector that starts at one of its elements.
func (in *Interpreter) following(n node, element *float64) []float64 {
	if i, ok := n.(*indexed); ok {
		n = i.base
	}
	var numbers []float64
	if v, ok := n.(*variable); ok && v.symbol.Kind == Numbers {
		numbers = in.storage(v.symbol, in.frame.self).numbers
	} else if m, ok := n.(*member); ok && m.name == "x" {
		o, _ := in.eval(m.base).Ref.(*Object)
		if array, ok := nativeOf(o).(Array); ok {
			numbers = array.Elements()
		}
	}
	for i := range numbers {
		if &numbers[i] == element {
			in.Spend(i / 16)
			return numbers[i:]
		}
	}
	return nil
}

func (in *Interpreter) combine(op byte, old, x float64) float64 {
	switch op {
	case '+':
		return old + x
	case '-':
		return old - x
	case '*':
		return old * x
	case '/':
		if x == 0 {
			in.Failf("division by zero")
		}
		return old / x
	}
	return x
}

func (in *Interpreter) assign(target Value, op byte, value Value) {
	switch to := target.Ref.(type) {
	case *float64:
		*to = in.combine(op, *to, in.asNumber(value))
	case *string:
		in.store(to, *in.asString(value))
	case **Object:
		o := in.asObject(value)
		in.littered = in.littered || *to != nil || o != nil && o.Dead
		*to = o
	case *RangePlace:
		x := in.asNumber(value)
		to.Variable.Update(to.Section, to.X, to.Index, func(old float64) float64 { return in.combine(op, old, x) })
	case Place:
		if x := in.asNumber(value); op == '=' {
			to.Set(x)
		} else {
			to.Set(in.combine(op, to.Get(), x))
		}
	default:
		if !isInert(target) {
			in.Failf("cannot assign to this, which is %s and no variable", describe(target))
		}
	}
}

// binary evaluates both sides even of && and ||, as hoc does.
func (in *Interpreter) binary(n *binary) float64 {
	in.enter()
	left, right := in.eval(n.left), in.eval(n.right)
	in.depth--
	in.work++
	if (n.op == opEqual || n.op == opUnequal) && left.Ref != nil && right.Ref != nil {
		same := left.Ref == right.Ref
		if s, ok := left.Ref.(*string); ok {
			same = *s == *in.asString(right)
		}
		return Bool(same == (n.op == opEqual)).Num
	}
	a, b := in.asNumber(left), in.asNumber(right)
	var holds bool
	switch n.op {
	case opAdd:
		return a + b
	case opSubtract:
		return a - b
	case opMultiply:
		return a * b
	case opDivide:
		return in.combine('/', a, b)
	case opModulo:
		if b <= 0 {
			in.Failf("in a %% b, b must be positive, and is %g", b)
		}
		return a - b*math.Floor(a/b)
	case opPower:
		return in.checked("^", a, math.Pow(a, b))
	case opOr:
		holds = a != 0 || b != 0
	case opAnd:
		holds = a != 0 && b != 0
	case opEqual:
		holds = a <= b+in.Epsilon && a >= b-in.Epsilon
	case opUnequal:
		holds = a < b-in.Epsilon || a > b+in.Epsilon
	case opLess:
		holds = a < b-in.Epsilon
	case opAtMost:
		holds = a <= b+in.Epsilon
	case opGreater:
		holds = a > b+in.Epsilon
	case opAtLeast:
		holds = a >= b-in.Epsilon
	}
	return Bool(holds).Num
}

// arguments passes numbers by value, and strings and objects by reference.
func (in *Interpreter) arguments(nodes []node) []Value {
	args := make([]Value, len(nodes))
	for i, n := range nodes {
		args[i] = in.place(n)
		if _, isObject := args[i].Ref.(**Object); !isObject {
			args[i] = load(args[i])
		}
	}
	return args
}

func (in *Interpreter) call(n *call, body *resumption) Value {
	var at Value
	switch callee := n.callee.(type) {
	case *variable:
		if s := callee.symbol; s.Kind == Routine || s.Kind == Undefined {
			return in.callSymbol(s, in.frame.self, in.arguments(n.args), body)
		}
		at = in.place(callee)
	case *member:
		base := in.eval(callee.base)
		if _, isSection := base.Ref.(Section); !isSection && !in.isSectionOf(base, callee.name) {
			return in.method(in.receiver(base, callee.name), callee.name, in.arguments(n.args), body)
		}
		at = in.memberPlace(base, callee.name, nil)
	default:
		at = in.place(callee)
	}
	if len(n.args) == 1 {
		switch r := at.Ref.(type) {
		case *RangePlace:
			r.X = in.position(n.args[0])
			return at
		case Section:
			return Value{Num: in.position(n.args[0]), Ref: r}
		}
	}
	if !isInert(load(at)) {
		in.Failf("this is %s, and cannot be called", describe(at))
	}
	return in.Inert()
}

// isSectionOf reports whether object.name is a section.
func (in *Interpreter) isSectionOf(base Value, name string) bool {
	o, _ := base.Ref.(*Object)
	if o == nil {
		return false
	} else if s := o.Class.symbols[name]; s != nil {
		return s.Kind == Sections
	} else if o.Class.Field == nil || o.Class.Methods[name] != nil {
		return false
	}
	v, _ := o.Class.Field(o, name, nil)
	_, ok := v.Ref.(Section)
	return ok
}

func (in *Interpreter) callSymbol(s *Symbol, o *Object, args []Value, body *resumption) Value {
	switch {
	case s.function != nil:
		return s.function(&Call{in, s.Name, nil, args})
	case s.routine == nil && in.builtins[s.Name] != nil && in.builtins[s.Name] != s:
		return in.callSymbol(in.builtins[s.Name], o, args, body)
	case s.routine == nil:
		in.undefined(s)
	case s.routine.class == nil:
		o = nil
	}
	return in.invoke(s.routine, o, args, body)
}

func (in *Interpreter) invoke(r *routine, o *Object, args []Value, body *resumption) Value {
	if (r.kind == "iterator") != (body != nil) {
		in.Failf("%s is a %s, and only an iterator goes after for", r.name, r.kind)
	}
	f := &frame{caller: in.frame, routine: r, self: o, args: args, locals: make([]localValue, r.locals), body: body}
	current := in.current
	in.Spend(2 + r.locals/8)
	in.frame = f
	how := in.exec(r.body)
	in.frame, in.current = f.caller, current
	for _, l := range f.locals {
		in.littered = in.littered || l.object != nil
	}
	if how != returned && (r.kind == "func" || r.kind == "obfunc") {
		in.Failf("the function %s ends without returning a value", r.name)
	}
	return f.result
}
