package lang

import (
	"maps"
	"slices"
	"strconv"

	"cablescope/internal/base/suggest"
)

// A Kind is what a name stands for.
type Kind uint8

// The kinds of symbol.
const (
	Undefined Kind = iota
	Numbers        // a number, or an array of them
	String
	Objects
	Sections
	Routine
	Range
	Template
	Hosted // a number, or an array, that the host keeps
)

func (k Kind) String() string {
	return [...]string{"undefined", "a number", "a string", "an object reference", "a section", "a procedure or function", "a range variable", "a template", "a built-in variable"}[k]
}

// A Symbol is a name of the top level, of a template, or built in.
type Symbol struct {
	Name string
	Kind Kind

	owner  *Class  // whose objects each have their own value
	slot   int     // among the owner's fields
	inBody bool    // declared by the template itself, rather than by one of its procedures
	value  storage // if there is no owner

	routine  *routine
	function Func
	variable RangeVariable
	hosted   func(index int) Value
	class    *Class
}

// A storage is the value of a variable. Only the part for its symbol's kind is used.
type storage struct {
	dims     []int
	numbers  []float64
	objects  []*Object
	sections []Section
	text     string
}

// Func defines a built-in function.
func (in *Interpreter) Func(name string, f Func) {
	in.builtins[name] = &Symbol{Name: name, Kind: Routine, function: f}
}

// Var defines a built-in variable.
func (in *Interpreter) Var(name string, x *float64) {
	in.Hosted(name, func(int) Value { return Value{Ref: x} })
}

// Hosted defines a built-in variable or array by the function that gives an element's place.
func (in *Interpreter) Hosted(name string, place func(index int) Value) {
	in.builtins[name] = &Symbol{Name: name, Kind: Hosted, hosted: place}
}

// Range defines a range variable.
func (in *Interpreter) Range(name string, v RangeVariable) {
	in.builtins[name] = &Symbol{Name: name, Kind: Range, variable: v}
}

// RangeNamed returns a range variable, or nil.
func (in *Interpreter) RangeNamed(name string) RangeVariable {
	if s := in.builtins[name]; s != nil {
		return s.variable
	}
	return nil
}

// KindOf says what a name is at the top level.
func (in *Interpreter) KindOf(name string) Kind {
	if s := in.global(name); s != nil {
		return s.Kind
	}
	return Undefined
}

// Number returns the value of a number of the top level.
func (in *Interpreter) Number(name string) (float64, bool) {
	if s := in.global(name); s != nil && (s.Kind == Numbers || s.Kind == Hosted) {
		return in.number(&variable{s}), true
	}
	return 0, false
}

// IsUsers reports whether a procedure of the top level was defined outside the library.
func (in *Interpreter) IsUsers(name string) bool {
	s := in.top[name]
	return s != nil && s.routine != nil && !s.routine.inLibrary()
}

func (in *Interpreter) global(name string) *Symbol {
	if s := in.top[name]; s != nil {
		return s
	}
	return in.builtins[name]
}

// scope returns the template whose names are in force, or nil for those of the top level.
func (in *Interpreter) scope() *Class {
	if in.frame.self == nil {
		return nil
	}
	return in.frame.self.Class
}

// find looks a name up. A template sees its own names, the built-in ones, and other templates.
func (in *Interpreter) find(name string) *Symbol {
	class := in.scope()
	if class == nil {
		return in.global(name)
	} else if s := class.symbols[name]; s != nil {
		return s
	} else if s := in.top[name]; s != nil && s.Kind == Template {
		return s
	}
	return in.builtins[name]
}

func (in *Interpreter) resolve(name string) *Symbol {
	if s := in.find(name); s != nil {
		return s
	}
	return in.declare(name)
}

// declare returns the symbol of the current scope itself, which hides a built-in one.
func (in *Interpreter) declare(name string) *Symbol { return in.declareIn(in.scope(), name) }

func (in *Interpreter) declareIn(class *Class, name string) *Symbol {
	table := in.top
	if class != nil {
		table = class.symbols
	}
	if table[name] == nil {
		in.Allocate(1, 300+len(name))
		s := &Symbol{Name: name, owner: class}
		if table[name] = s; class != nil {
			s.slot, class.fields = len(class.fields), append(class.fields, s)
		} else {
			in.order = append(in.order, s)
		}
	}
	return table[name]
}

// classSymbol returns the symbol after new, which may be defined later.
func (in *Interpreter) classSymbol(name string) *Symbol {
	if s := in.global(name); s != nil {
		return s
	}
	return in.declareIn(nil, name)
}

// share handles one name of a public or an external statement.
func (p *parser) share(name string, public bool) {
	class := p.in.scope()
	switch s := p.in.global(name); {
	case class == nil && public:
		p.failf("public is outside any template")
	case class == nil:
	case !public && s == nil:
		p.failf("%s is declared external, but the top level has no such name yet", name)
	case !public:
		class.symbols[name] = s
	default:
		class.public[name] = true
		if builtin := p.in.builtins[name]; builtin == nil || builtin.Kind == Routine {
			p.in.declare(name)
		}
	}
}

func (in *Interpreter) undefined(s *Symbol) {
	var known []string
	tables := []map[string]*Symbol{in.builtins, in.top}
	if s.owner != nil {
		if outer := in.top[s.Name]; outer != nil && outer.Kind != Undefined {
			in.Failf("%s is not defined in the template %s; declare it external to use the top level's", s.Name, s.owner.Name)
		}
		tables[1] = s.owner.symbols
	}
	for _, table := range tables {
		for _, name := range slices.Sorted(maps.Keys(table)) {
			if table[name].Kind != Undefined {
				known = append(known, name)
			}
		}
	}
	in.Spend(len(known) * 10)
	in.Failf("%s is not defined%s", s.Name, suggest.Hint(s.Name, known))
}

// storage returns the value of a symbol, in an object if it is a field.
func (in *Interpreter) storage(s *Symbol, o *Object) *storage {
	if s.owner == nil {
		return &s.value
	}
	if o == nil || o.Class != s.owner {
		in.Failf("%s belongs to the template %s, and is used outside it", s.Name, s.owner.Name)
	}
	for len(o.fields) <= s.slot {
		in.Allocate(1, 128)
		o.fields = append(o.fields, new(storage))
	}
	return o.fields[s.slot]
}

// offset returns the position of an element. An array that is named alone stands for its first.
func (in *Interpreter) offset(name string, v *storage, indexes []int) (at int) {
	if len(indexes) > len(v.dims) && (len(indexes) > 1 || indexes[0] != 0) {
		in.Failf("%s has %d dimensions, and is given %d indexes", name, len(v.dims), len(indexes))
	}
	for k, size := range v.dims {
		if at *= size; k < len(indexes) {
			at += in.CheckIndex(name, indexes[k], size)
		}
	}
	return at
}

// dimension gives a variable its size afresh.
func (in *Interpreter) dimension(s *Symbol, o *Object, dims []int) {
	v, size := in.storage(s, o), 1
	for _, n := range dims {
		if n < 1 {
			in.Failf("the array %s cannot have a size of %d", s.Name, n)
		}
		in.Allocate(size, 8*(n-1))
		size *= n
	}
	for _, section := range v.sections {
		if section != nil && !section.Deleted() {
			in.host.Delete(section)
		}
	}
	in.littered = in.littered || v.objects != nil
	if s.Kind != String { // which keeps its text
		*v = storage{dims: dims}
	}
	switch {
	case s.Kind == Numbers:
		v.numbers = make([]float64, size)
	case s.Kind == Objects:
		if v.objects = make([]*Object, size); s.Name == "this" && s.owner != nil {
			v.objects[0] = o
		}
	case s.Kind == Sections && (s.owner == nil || !o.prototype):
		if s.owner == nil {
			o = nil
		}
		for i := range size {
			v.sections = append(v.sections, in.host.Create(elementName(s.Name, dims, i), o))
		}
	}
}

func elementName(name string, dims []int, at int) string {
	suffix := ""
	for _, n := range slices.Backward(dims) {
		suffix, at = "["+strconv.Itoa(at%n)+"]"+suffix, at/n
	}
	return name + suffix
}

// CreateSections does what "create name[count]" does in an object, or at the top level if that is nil.
func (in *Interpreter) CreateSections(o *Object, name string, dims ...int) []Section {
	var class *Class
	if o != nil {
		if class = o.Class; class.symbols == nil {
			in.Failf("%s cannot hold sections", o)
		}
	}
	s := in.declareIn(class, name)
	if s.Kind != Undefined && s.Kind != Sections {
		in.Failf("%s is already %s", name, s.Kind)
	}
	s.Kind = Sections
	in.dimension(s, o, dims)
	return in.storage(s, o).sections
}

// EachObject visits the object references of an object, or of the top level if
// that is nil, in order of declaration. An element of an array is named with its index.
func (in *Interpreter) EachObject(of *Object, visit func(name string, o *Object)) {
	symbols := in.order
	if of != nil {
		symbols = of.Class.fields
	}
	for _, s := range symbols {
		if s.Kind == Objects {
			v := in.storage(s, of)
			for i, o := range v.objects {
				if o != nil {
					visit(elementName(s.Name, v.dims, i), o)
				}
			}
		}
	}
}
