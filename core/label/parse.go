package label

import (
	"slices"
	"strings"

	"cablescope/internal/base/sexpr"
	"cablescope/internal/base/suggest"
)

// ParseRegion reads a region, such as `(radius-lt (tag 3) 0.5)` or `"soma"`.
func ParseRegion(text string) (Region, error) {
	e, err := parseText(text, region)
	return Region{e}, err
}

// ParseLocset reads a locset, such as `(on-components 0.5 "soma")`.
func ParseLocset(text string) (Locset, error) {
	e, err := parseText(text, locset)
	return Locset{e}, err
}

// ParseScale reads a scale expression, such as `(exp (distance -0.01 (root)))`.
func ParseScale(text string) (Scale, error) {
	e, err := parseText(text, scale)
	return Scale{e}, err
}

func parseText(text string, want kind) (*expr, error) {
	n, err := sexpr.Parse(text)
	if err != nil {
		return nil, err
	}
	return parse(n, want)
}

func parse(n sexpr.Node, want kind) (e *expr, err error) {
	if want == either {
		want = infer(n)
	}
	switch {
	case n.Kind == sexpr.String:
		e = reference(want, n.Text())
	case n.Kind == sexpr.Number && want == scale:
		e = Scalar(n.Value).e
	case n.Kind == sexpr.Symbol && formsByOp[n.Source] != nil:
		return nil, n.Errorf("syntax", "expected a %v; did you mean %v?", want, formsByOp[n.Source][0])
	case n.Kind == sexpr.Symbol:
		return nil, n.Errorf("syntax", "expected a %v; a label's name goes in double quotes, as in %q", want, n.Brief())
	case n.Head() == "":
		return nil, n.Errorf("syntax", "expected a %v, not %s", want, n.Brief())
	default:
		if e, err = parseCall(n, want); err != nil {
			return nil, err
		}
	}
	e.at = n.Pos()
	if err := e.check(); err != nil {
		return nil, err
	}
	return e, nil
}

// infer tells a region from a locset, or gives either if only names appear.
func infer(n sexpr.Node) kind {
	if n.Head() == "join" {
		for _, operand := range n.Args() {
			if k := infer(operand); k != either {
				return k
			}
		}
	} else if known := formsByOp[n.Head()]; known != nil && known[0].kind != scale {
		return known[0].kind
	}
	return either
}

func parseCall(n sexpr.Node, want kind) (*expr, error) {
	f, ok := findForm(n.Head(), want, len(n.Args()))
	if !ok {
		return nil, noSuchForm(n, want)
	}
	args := make([]arg, len(n.Args()))
	for i, item := range n.Args() {
		switch k := f.param(i); k {
		case region, locset, scale, either:
			sub, err := parse(item, k)
			if err != nil {
				return nil, err
			}
			args[i].sub = sub
		case name:
			if item.Kind != sexpr.String {
				return nil, item.Errorf("syntax", "in %v, expected a name in double quotes, not %s", f, item.Brief())
			}
			return reference(want, item.Text()), nil
		default:
			if item.Kind != sexpr.Number {
				return nil, item.Errorf("syntax", "in %v, expected a number, not %s", f, item.Brief())
			}
			if fault := checkNumber(k, item.Value); fault != "" {
				return nil, item.Errorf("bad-argument", "in %v, %s", f, fault)
			}
			args[i].x = item.Value
		}
	}
	return build(want, f.op, args...), nil
}

func noSuchForm(n sexpr.Node, want kind) error {
	known := formsByOp[n.Head()]
	if known == nil {
		op := n.Items[0]
		return op.Errorf("unknown-form", "%q is not a kind of %v%s", op.Brief(), want, suggest.Hint(op.Source, operators(want)))
	}
	if !slices.ContainsFunc(known, func(f form) bool { return f.kind == want }) {
		return n.Errorf("wrong-kind", "expected a %v, but %s is a %v", want, n.Brief(), known[0].kind)
	}
	var usages []string
	for _, f := range known {
		if f.kind == want {
			usages = append(usages, f.String())
		}
	}
	return n.Errorf("syntax", "%s has the wrong number of arguments; write %s", n.Brief(), strings.Join(usages, " or "))
}
