package cv

import (
	"maps"
	"math"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/base/suggest"
)

var usages = map[string]string{
	"default":          "(default)",
	"single":           "(single [region])",
	"explicit":         "(explicit locset [region])",
	"every-segment":    "(every-segment [region])",
	"fixed-per-branch": "(fixed-per-branch count [region] [flag])",
	"max-extent":       "(max-extent length [unit] [region] [flag])",
	"d-lambda":         "(d-lambda fraction [region] [flag])",
	"join":             "(join policy policy …)",
	"replace":          "(replace policy policy …)",
	"refine":           "(refine count policy)",
}

var aliases = map[string]string{"every-sample": "every-segment", "+": "join", "|": "replace"}

// micrometres holds the size of each unit of length. Both Unicode mus are accepted.
var micrometres = map[string]float64{"nm": 1e-3, "um": 1, "µm": 1, "μm": 1, "mm": 1e3, "cm": 1e4, "m": 1e6}

// Parse reads a policy, such as `(max-extent 10 "dend")`. A form's name may have
// the prefix cv-policy-. Policies may also be combined as A + B and A | B, where
// + binds tighter.
func Parse(text string) (Policy, error) {
	nodes, err := sexpr.ParseAll(text)
	if err != nil {
		return Policy{}, err
	}
	if len(nodes) == 0 {
		return Policy{}, diag.Errorf("syntax", diag.Pos{Line: 1, Column: 1}, "the policy is empty")
	}
	terms := [][]Policy{nil} // the operands of +, for each operand of |
	for i, n := range nodes {
		switch {
		case i%2 == 0:
			p, err := parse(n)
			if err != nil {
				return Policy{}, err
			}
			terms[len(terms)-1] = append(terms[len(terms)-1], p)
		case n.Source != "+" && n.Source != "|":
			return Policy{}, n.Errorf("syntax", "unexpected %s after the policy; combine policies with join or replace", n.Brief())
		case i == len(nodes)-1:
			return Policy{}, n.Errorf("syntax", "a policy must follow %s", n.Source)
		case n.Source == "|":
			terms = append(terms, nil)
		}
	}
	joined := make([]Policy, len(terms))
	for i, term := range terms {
		joined[i] = Join(term[0], term[1:]...)
	}
	return Replace(joined[0], joined[1:]...), nil
}

func parse(n sexpr.Node) (Policy, error) {
	if n.Head() == "" {
		return Policy{}, n.Errorf("syntax", "expected a policy, such as (max-extent 10), not %s", n.Brief())
	}
	op := strings.TrimPrefix(n.Head(), "cv-policy-")
	if alias, ok := aliases[op]; ok {
		op = alias
	}
	if usages[op] == "" {
		hint := suggest.Hint(op, slices.Collect(maps.Keys(usages)))
		return Policy{}, n.Items[0].Errorf("unknown-form", "%q is not a kind of policy%s", n.Items[0].Brief(), hint)
	}
	c := call{Node: n, rest: n.Args(), rule: rule{op: op, at: n.Pos()}}
	for _, step := range []func() error{c.readAmount, c.readPoints, c.readParts, c.readDomain, c.readFlag} {
		if err := step(); err != nil {
			return Policy{}, err
		}
	}
	if len(c.rest) > 0 {
		return Policy{}, c.expected("no further argument")
	}
	var p Policy
	switch op {
	case "default":
		p = FixedPerBranch(1, label.All(), NoFlags)
	case "join", "replace":
		p = compose(op, c.rule.parts[0], c.rule.parts[1:])
	case "refine":
		p = nest(c.rule)
	default:
		p = simple(c.rule)
	}
	p.r.at = n.Pos()
	if err := p.r.check(); err != nil {
		return Policy{}, err
	}
	return p, nil
}

// A call is one form being read. Each of its read methods takes the arguments
// of one kind from the front of rest, if the form has any of that kind.
type call struct {
	sexpr.Node
	rest []sexpr.Node
	rule rule
}

func (c *call) take() sexpr.Node {
	n := c.rest[0]
	c.rest = c.rest[1:]
	return n
}

func (c *call) expected(what string) error {
	if len(c.rest) == 0 {
		return c.Errorf("syntax", "%s lacks %s; write %s", c.Brief(), what, usages[c.rule.op])
	}
	return c.rest[0].Errorf("syntax", "in %s, expected %s, not %s", usages[c.rule.op], what, c.rest[0].Brief())
}

func (c *call) readAmount() error {
	if !hasAmount(c.rule.op) {
		return nil
	}
	if len(c.rest) == 0 || c.rest[0].Kind != sexpr.Number {
		return c.expected("a number")
	}
	c.rule.amount = c.take().Value
	if c.rule.op != "max-extent" || len(c.rest) == 0 || c.rest[0].Kind != sexpr.Symbol {
		return nil
	}
	size, ok := micrometres[c.rest[0].Source]
	if !ok {
		return c.expected("a unit (nm, um, mm, cm or m) or a region")
	}
	c.take()
	c.rule.amount *= size
	return nil
}

func (c *call) readPoints() error {
	if c.rule.op != "explicit" {
		return nil
	}
	if len(c.rest) == 0 {
		return c.expected("a locset")
	}
	n := c.take()
	points, err := label.ParseLocset(n.Source)
	c.rule.points = points.At(n.Pos())
	return n.Locate(err)
}

func (c *call) readParts() error {
	least, most := 2, math.MaxInt
	if c.rule.op == "refine" {
		least, most = 1, 1
	} else if c.rule.op != "join" && c.rule.op != "replace" {
		return nil
	}
	for len(c.rest) > 0 && len(c.rule.parts) < most {
		part, err := parse(c.take())
		if err != nil {
			return err
		}
		c.rule.parts = append(c.rule.parts, part)
	}
	if len(c.rule.parts) < least {
		return c.expected("a policy")
	}
	return nil
}

func (c *call) readDomain() error {
	if c.rule.op == "default" || c.rule.parts != nil || len(c.rest) == 0 || strings.HasPrefix(c.rest[0].Head(), "flag-") {
		return nil
	}
	n := c.take()
	domain, err := label.ParseRegion(n.Source)
	c.rule.domain = domain.At(n.Pos())
	return n.Locate(err)
}

// readFlag also takes the numbers 0 and 1, which older ACC files have.
func (c *call) readFlag() error {
	if !dividesEvenly(c.rule.op) || len(c.rest) == 0 {
		return nil
	}
	switch n := c.rest[0]; {
	case len(n.Items) == 1 && n.Head() == "flag-interior-forks" || n.Source == "1":
		c.rule.flags = InteriorForks
	case len(n.Items) == 1 && n.Head() == "flag-none" || n.Source == "0":
	default:
		return c.expected("(flag-none) or (flag-interior-forks)")
	}
	c.take()
	return nil
}

// check finds the faults of one form that do not depend on the cell.
func (r *rule) check() error {
	counts := r.op == "fixed-per-branch" || r.op == "refine"
	switch {
	case r.op == tooDeep:
		return diag.Errorf("limit", r.at, "policies may nest at most %d deep", sexpr.MaxDepth)
	case !hasAmount(r.op):
	case !(r.amount > 0) || math.IsInf(r.amount, 0):
		return diag.Errorf("bad-argument", r.at, "in %s, %g is not a finite number above 0", usages[r.op], r.amount)
	case counts && r.amount != math.Trunc(r.amount):
		return diag.Errorf("bad-argument", r.at, "in %s, %g is not a whole number", usages[r.op], r.amount)
	case counts && r.amount > MaxCVs:
		return r.tooMany(r.amount)
	}
	return nil
}

func (r *rule) tooMany(count float64) error {
	return diag.Errorf("limit", r.at, "the policy asks for %.7g control volumes or more, and the limit is %d; choose a coarser one", count, MaxCVs)
}
