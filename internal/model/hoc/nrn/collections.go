package nrn

import (
	"regexp"
	"slices"
	"strings"

	"cablescope/internal/model/hoc/lang"
)

// A list holds objects, or else stands for all the live objects of a class.
type list struct {
	items []*lang.Object
	of    *lang.Class
}

// Held implements [lang.Holder].
func (l *list) Held() []*lang.Object { return l.items }

func (w *World) itemsOf(l *list) []*lang.Object {
	if l.of != nil {
		return w.Instances(l.of)
	}
	return l.items
}

func (w *World) defineCollections() {
	insert := func(l *list, at int, o *lang.Object) lang.Value {
		if w.Allocate(1, 16); o != nil && o.Dead {
			w.Release() // so that it is found again
		}
		w.Spend((len(l.items) - at) / 64)
		l.items = slices.Insert(l.items, at, o)
		return lang.Num(len(l.items))
	}
	remove := func(l *list, from, to int) lang.Value {
		w.Spend(len(l.items) / 64)
		w.Release()
		l.items = slices.Delete(l.items, from, to)
		return lang.Num(len(l.items))
	}
	item := func(l *list, c *lang.Call) lang.Value {
		items := w.itemsOf(l)
		return lang.Obj(items[c.Index(0, len(items))])
	}
	table := map[string]func(*list, *lang.Call) lang.Value{
		"append":     func(l *list, c *lang.Call) lang.Value { return insert(l, len(l.items), c.Obj(0)) },
		"prepend":    func(l *list, c *lang.Call) lang.Value { return insert(l, 0, c.Obj(0)) },
		"insrt":      func(l *list, c *lang.Call) lang.Value { return insert(l, c.Index(0, len(l.items)+1), c.Obj(1)) },
		"remove":     func(l *list, c *lang.Call) lang.Value { i := c.Index(0, len(l.items)); return remove(l, i, i+1) },
		"remove_all": func(l *list, _ *lang.Call) lang.Value { return remove(l, 0, len(l.items)) },
		"count":      func(l *list, _ *lang.Call) lang.Value { return lang.Num(len(w.itemsOf(l))) },
		"index": func(l *list, c *lang.Call) lang.Value {
			w.Spend(len(l.items) / 64)
			return lang.Num(slices.Index(w.itemsOf(l), c.Obj(0)))
		},
		"object": item, "o": item,
	}
	for _, name := range []string{"browser", "selected", "select", "scroll_pos", "select_action", "accept_action"} {
		table[name] = func(*list, *lang.Call) lang.Value { return lang.Num(-1) }
	}
	w.listClass = w.Define(&lang.Class{Name: "List", Methods: methods(table), New: func(c *lang.Call) any {
		l := new(list)
		if c.IsStr(0) {
			if l.of = w.ClassNamed(c.Str(0)); l.of == nil {
				w.Failf("%s is not a template", c.Str(0))
			}
		}
		return l
	}})
	w.defineStringFunctions()
	w.definePointer()
}

// match finds a regular expression in the first argument. It gives nil if there is no match.
func (w *World) match(c *lang.Call) []int {
	w.Spend(50 + len(c.Str(1))*(1+len(c.Str(0))/16))
	// Older versions of NEURON write a set of characters as <a-z>, and take a bracket as itself.
	pattern := c.Str(1)
	if i := strings.Index(pattern, "<"); i >= 0 && strings.Contains(pattern[i:], ">") {
		pattern = strings.NewReplacer("<", "[", ">", "]").Replace(pattern)
	}
	re, err := regexp.Compile(pattern)
	if err != nil {
		if re, err = regexp.Compile(regexp.QuoteMeta(c.Str(1))); err != nil {
			w.Failf("%q is not a valid pattern", c.Str(1))
		}
	}
	return re.FindStringIndex(c.Str(0))
}

func (w *World) defineStringFunctions() {
	cut := func(part func(s string, match []int) (string, int)) lang.Func {
		return number(func(c *lang.Call) int {
			result, at := "", -1
			if match := w.match(c); match != nil {
				result, at = part(c.Str(0), match)
			}
			c.SetStr(2, result)
			return at
		})
	}
	clamped := func(c *lang.Call) int { return max(0, min(c.Int(1), len(c.Str(0)))) }
	w.Define(&lang.Class{Name: "StringFunctions", Methods: map[string]lang.Func{
		"len":     number(func(c *lang.Call) int { return len(c.Str(0)) }),
		"substr":  number(func(c *lang.Call) int { return strings.Index(c.Str(0), c.Str(1)) }),
		"head":    cut(func(s string, match []int) (string, int) { return s[:match[0]], match[0] }),
		"tail":    cut(func(s string, match []int) (string, int) { return s[match[1]:], match[1] }),
		"left":    do(func(c *lang.Call) { c.SetStr(0, c.Str(0)[:clamped(c)]) }),
		"right":   do(func(c *lang.Call) { c.SetStr(0, c.Str(0)[clamped(c):]) }),
		"rtrim":   do(func(c *lang.Call) { c.SetStr(1, strings.TrimRight(c.Str(0), " \t\r\n")) }),
		"ltrim":   do(func(c *lang.Call) { c.SetStr(1, strings.TrimLeft(c.Str(0), " \t\r\n")) }),
		"is_name": func(c *lang.Call) lang.Value { return lang.Bool(w.KindOf(c.Str(0)) != lang.Undefined) },
		"is_point_process": func(c *lang.Call) lang.Value {
			return lang.Bool(pointOf(c.Obj(0)) != nil)
		},
		"is_artificial": func(c *lang.Call) lang.Value {
			p := pointOf(c.Obj(0))
			return lang.Bool(p != nil && p.artificial)
		},
		"references": do(func(*lang.Call) {}),
	}})
}

// A pointer is an object of the class Pointer.
type pointer struct {
	*lang.Pointer
	name, statement string
}

// addressOf evaluates &name.
func (w *World) addressOf(name string) (p *lang.Pointer) {
	w.Func("hoc_address_", do(func(c *lang.Call) { p = c.Pointer(0) }))
	w.Execute("hoc_address_(&"+name+")", nil)
	if p == nil {
		w.Failf("%q is not a variable", name)
	}
	return p
}

func (w *World) definePointer() {
	w.Define(&lang.Class{
		Name: "Pointer",
		New: func(c *lang.Call) any {
			p := new(pointer)
			if c.IsStr(0) {
				p.name, p.Pointer = c.Str(0), w.addressOf(c.Str(0))
			} else {
				p.Pointer = c.Pointer(0)
			}
			if c.IsStr(1) {
				p.statement = c.Str(1)
			}
			return p
		},
		Field: func(o *lang.Object, name string, _ []int) (lang.Value, bool) {
			return lang.Value{Ref: o.Native.(*pointer).Place}, name == "val"
		},
		Methods: methods(map[string]func(*pointer, *lang.Call) lang.Value{
			"s": func(p *pointer, _ *lang.Call) lang.Value { return lang.Str(p.name) },
			"assign": func(p *pointer, c *lang.Call) lang.Value {
				p.Set(c.Num(0))
				w.Execute("hoc_ac_ = "+lang.Literal(c.Num(0))+"\n"+strings.ReplaceAll(p.statement, "$1", "hoc_ac_"), nil)
				return lang.Num(p.Get())
			},
		}),
	})
}
