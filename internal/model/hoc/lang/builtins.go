package lang

import (
	"math"
	"strings"
)

// checked refuses a result that a function of x does not have.
func (in *Interpreter) checked(name string, x, result float64) float64 {
	if math.IsNaN(result) && !math.IsNaN(x) {
		in.Failf("%s is not defined for %g", name, x)
	}
	return result
}

func (in *Interpreter) defineMath() {
	for name, f := range map[string]func(float64) float64{
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "log": math.Log, "log10": math.Log10, "sqrt": math.Sqrt,
		"abs": math.Abs, "erf": math.Erf, "erfc": math.Erfc,
		"exp": func(x float64) float64 {
			if x < -700 {
				return 0
			}
			return math.Exp(min(x, 700))
		},
		"int": func(x float64) float64 { return math.Trunc(x+math.Copysign(in.Epsilon, x)) + 0 },
	} {
		in.Func(name, func(c *Call) Value { return Num(c.checked(name, c.Num(0), f(c.Num(0)))) })
	}
	in.Func("atan2", func(c *Call) Value { return Num(math.Atan2(c.Num(0), c.Num(1))) })
	for name, x := range map[string]float64{
		"PI": math.Pi, "E": math.E, "GAMMA": 0.57721566490153286060, "DEG": 180 / math.Pi, "PHI": math.Phi,
		"FARADAY": 96485.33212331001, "R": 8.31446261815324, "Avogadro_constant": 6.02214076e23, "hoc_ac_": 0, "hoc_cross_x_": 0, "hoc_cross_y_": 0,
	} {
		in.Var(name, &x)
	}
	in.Var("float_epsilon", &in.Epsilon)
}

func (in *Interpreter) defineText() {
	in.Func("printf", func(c *Call) Value {
		text := c.Format(0)
		c.print(text)
		return Num(len(text))
	})
	in.Func("sprint", func(c *Call) Value { c.SetStr(0, c.Format(1)); return Num(1) })
	in.Func("sscanf", func(c *Call) Value { return Num(c.scan(c.Str(0), c.Str(1), 2)) })
	in.Func("strcmp", func(c *Call) Value { return Num(strings.Compare(c.Str(0), c.Str(1))) })
	in.Func("fscan", func(c *Call) Value {
		x, ok := c.data().Number()
		if !ok {
			c.Failf("fscan() finds no more numbers in %s", c.data().Name)
		}
		return Num(x)
	})
	in.Func("getstr", func(c *Call) Value {
		line := c.data().Line()
		if line == "" {
			c.Failf("getstr() is at the end of %s", c.data().Name)
		}
		c.SetStr(0, line)
		return Num(len(line))
	})
}

func (in *Interpreter) data() *Source {
	if in.Data != nil {
		return in.Data
	} else if in.reading == nil {
		in.Failf("the script waits for input from the keyboard")
	}
	return in.reading
}

func (in *Interpreter) defineReflection() {
	clipboard := in.declareIn(nil, "hoc_obj_")
	clipboard.Kind, in.builtins[clipboard.Name] = Objects, clipboard
	in.dimension(clipboard, nil, []int{2})
	in.Func("numarg", func(c *Call) Value { return Num(len(c.frame.args)) })
	in.Func("argtype", func(c *Call) Value {
		caller, i := &Call{Args: c.frame.args}, c.Int(0)-1
		for kind, is := range []func(int) bool{caller.IsNum, caller.IsObj, caller.IsStr, caller.IsPointer} {
			if i >= 0 && is(i) {
				return Num(kind)
			}
		}
		return Num(-1)
	})
	in.Func("execute", func(c *Call) Value { c.Execute(c.Str(0), c.target()); return Num(0) })
	in.Func("execute1", func(c *Call) Value {
		return Bool(c.Catch(func() { c.Execute(c.Str(0), c.target()) }) == nil)
	})
	in.Func("execerror", func(c *Call) Value {
		message := c.Str(0)
		if c.IsStr(1) {
			message += " " + c.Str(1)
		}
		c.Failf("the script stops with the message %q", message)
		return Value{}
	})
	in.Func("name_declared", func(c *Call) Value {
		s := c.global(c.Str(0))
		if c.NumOr(1, 0) == 1 {
			s = c.find(c.Str(0))
		}
		if s == nil || s.Kind == Undefined {
			return Bool(keywords[c.Str(0)])
		}
		if s.Kind == Numbers && c.storage(s, c.Self()).dims != nil {
			return Num(6)
		}
		return Num(max(1, map[Kind]int{Objects: 2, Sections: 3, String: 4, Numbers: 5}[s.Kind]))
	})
	in.Func("object_id", func(c *Call) Value {
		switch o, index := c.Obj(0), c.NumOr(1, 0) == 1; {
		case o == nil && index:
			return Num(-1)
		case o == nil:
			return Num(0)
		case index:
			return Num(o.Index)
		default:
			return Num(o.id)
		}
	})
	in.Func("object_push", func(c *Call) Value {
		o := c.Obj(0)
		if o != nil && o.Class.Inert {
			// A session restores a tool by statements in its template's own terms, which are passed over.
			o = &Object{Class: &Class{Name: o.Class.Name, Inert: true, symbols: map[string]*Symbol{}}}
		} else if o != nil && o.Class.symbols == nil {
			c.Failf("object_push() needs an object made from a template, and %s is not", o)
		}
		c.pushObject(o)
		return Num(0)
	})
	in.Func("object_pop", func(c *Call) Value { c.popObject(); return Num(0) })
	in.Func("object_pushed", func(c *Call) Value { return Obj(c.Self()) })
	in.Func("issection", func(c *Call) Value { return Bool(c.pattern(c.Str(0), true)(c.Section().Name())) })
	in.Func("section_exists", func(c *Call) Value {
		var o *Object
		var indexes []int
		for i := 1; c.Has(i); i++ {
			if c.IsObj(i) {
				o = c.Obj(i)
			} else {
				indexes = append(indexes, c.Int(i))
			}
		}
		name := c.Str(0)
		if base, index, ok := strings.Cut(name, "["); ok {
			x, _ := leadingNumber(index)
			name, indexes = base, []int{c.asInt(x)}
		}
		s := c.top[name]
		if o != nil {
			s = o.Class.symbols[name]
		}
		return Bool(s != nil && s.Kind == Sections && c.Catch(func() { c.symbolPlace(s, o, indexes) }) == nil)
	})
}

// target returns the object that execute is given, or nil.
func (c *Call) target() *Object {
	if c.IsObj(1) {
		return c.Obj(1)
	}
	return nil
}
