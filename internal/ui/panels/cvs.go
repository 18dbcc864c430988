package panels

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/model"
	"cablescope/internal/model/complete"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// A cvPanel chooses how the cell is cut into control volumes.
type cvPanel struct{ kit }

// A ruleKind is a policy that is not made of others.
type ruleKind struct {
	name, title          string
	argument, unit, base string // its first argument, and a value to start from
	limits               []form.Limit
}

var ruleKinds = []ruleKind{
	{"d-lambda", "Fraction of the length constant", "Fraction of λ", "", "0.1", []form.Limit{form.Positive}},
	{"max-extent", "Greatest length", "Length", "µm", "20", []form.Limit{form.Positive}},
	{"fixed-per-branch", "Fixed number per branch", "CVs per branch", "", "3", []form.Limit{form.Positive, form.Whole}},
	{"every-segment", "One per segment", "", "", "", nil},
	{"single", "A single CV", "", "", "", nil},
	{"explicit", "Boundaries at locations", "Boundaries", "", "(on-branches 0.5)", nil},
}

// A rule is a policy of one kind, as texts.
type rule struct {
	kind             ruleKind
	argument, domain string
	interiorForks    bool
}

func newRule(kind, domain string) (rule, bool) {
	i := slices.IndexFunc(ruleKinds, func(k ruleKind) bool { return k.name == kind })
	if i < 0 {
		return rule{}, false
	}
	return rule{kind: ruleKinds[i], argument: ruleKinds[i].base, domain: domain}, true
}

func (r rule) String() string {
	parts := []string{r.kind.name, r.argument}
	if r.domain != "(all)" || r.interiorForks {
		parts = append(parts, r.domain)
	}
	if r.interiorForks {
		parts = append(parts, "(flag-interior-forks)")
	}
	return "(" + strings.Join(slices.DeleteFunc(parts, func(p string) bool { return p == "" }), " ") + ")"
}

// A policy is rules that are all joined, or that each replace those before.
type policy struct {
	operator string
	rules    []rule
}

func (p policy) String() string {
	if len(p.rules) == 1 {
		return p.rules[0].String()
	}
	text := "(" + p.operator
	for _, r := range p.rules {
		text += " " + r.String()
	}
	return text + ")"
}

// parsePolicy takes a policy apart, if it has the form of a [policy].
func parsePolicy(text string) (p policy, ok bool) {
	const longest = 5000 // bytes, for this is done at every render
	if len(text) > longest {
		return p, false
	}
	parsed, err := cv.Parse(cmp.Or(text, "(default)"))
	if err != nil {
		return p, false
	}
	root, err := sexpr.Parse(parsed.String()) // in which aliases and units are resolved
	if err != nil {
		return p, false
	}
	p.operator = "replace"
	if head := root.Head(); head == "join" {
		p.operator = head
	}
	var nodes []sexpr.Node
	for root.Head() == p.operator { // a chain nests to the left
		nodes, root = slices.Concat(root.Args()[1:], nodes), root.Args()[0]
	}
	for _, n := range append([]sexpr.Node{root}, nodes...) {
		r, ok := newRule(n.Head(), "(all)")
		if !ok {
			return p, false
		}
		for i, arg := range n.Args() {
			switch {
			case i == 0 && r.kind.argument != "":
				r.argument = arg.Source
			case strings.HasPrefix(arg.Head(), "flag-"):
				r.interiorForks = arg.Head() == "flag-interior-forks"
			default:
				r.domain = arg.Source
			}
		}
		p.rules = append(p.rules, r)
	}
	return p, true
}

func (b cvPanel) setPolicy(text string) {
	b.Work.Edit(func(d *model.Document) { d.CVPolicy = text })
	b.Stage.ShowView("cvs")
}

// Sections implements [workbench.Content].
func (b cvPanel) Sections() []form.Section {
	return []form.Section{
		{ID: "cv-policy", Title: "Policy", Body: b.policyBlocks},
		{ID: "cv-lengths", Title: "Control volumes", Badge: badge(b.Cell.Check.CVs.Count), Body: b.cvBlocks},
	}
}

func (b cvPanel) policyBlocks() (blocks []form.Block) {
	if p, ok := parsePolicy(b.Work.Doc().CVPolicy); ok {
		blocks = b.ruleBlocks(p)
	}
	return append(blocks, form.Field{
		Kind: form.Expression, ID: "policy", Label: "As an expression", Wide: true, Grammar: complete.Policy,
		Value: b.Work.Doc().CVPolicy, Placeholder: "(fixed-per-branch 1)", Fault: b.Cell.Faults(edit.PolicySource, nil),
		Set: func(text string) (err error) {
			if text = strings.TrimSpace(text); text != "" {
				_, err = cv.Parse(text)
			}
			if err == nil {
				b.setPolicy(text)
			}
			return err
		},
	})
}

func (b cvPanel) ruleBlocks(p policy) (blocks []form.Block) {
	set := func(operator string, rules []rule) { b.setPolicy(policy{operator, rules}.String()) }
	for i, r := range p.rules {
		id := fmt.Sprintf("rule-%d", i)
		body := func() []form.Block {
			return b.ruleForm(id, r, func(r rule) { set(p.operator, edit.Replaced(p.rules, i, func(old *rule) { *old = r })) })
		}
		if len(p.rules) == 1 {
			blocks = body()
			break
		}
		blocks = append(blocks, form.Card{
			ID: id, Title: r.kind.title, Detail: r.domain, Body: body, Point: b.Stage.PointAt(r.domain),
			Remove: func() { set(p.operator, edit.Without(p.rules, i)) },
		})
	}
	if len(p.rules) > 1 {
		operators := []form.Option{{Value: "replace", Label: "The later rule wins"}, {Value: "join", Label: "Keep all boundaries"}}
		blocks = append(blocks, form.ChoiceField("rule-operator", "Where they overlap", p.operator, operators, func(operator string) { set(operator, p.rules) }))
	}
	return append(blocks, form.Buttons{{ID: "add-rule", Label: "Another rule for a region", Icon: "add", Do: func() {
		r, _ := newRule("single", "(tag 1)")
		set(p.operator, edit.With(p.rules, r))
		b.reveal("cv-policy", fmt.Sprintf("rule-%d", len(p.rules)))
	}}})
}

func (b cvPanel) ruleForm(id string, r rule, set func(rule)) []form.Block {
	var kinds []form.Option
	for _, k := range ruleKinds {
		kinds = append(kinds, form.Option{Value: k.name, Label: k.title})
	}
	blocks := []form.Block{form.ChoiceField(id+"-kind", "Rule", r.kind.name, kinds, func(kind string) {
		b.Form.Discard()
		r, _ = newRule(kind, r.domain)
		set(r)
	})}
	switch amount, err := form.ParseNumber(r.argument); {
	case err == nil:
		blocks = append(blocks,
			form.NumberField(id+"-amount", r.kind.argument, r.kind.unit, amount, func(x float64) {
				r.argument = sexpr.Float(x)
				set(r)
			}, r.kind.limits...),
			form.SwitchField(id+"-forks", "Put forks inside CVs", r.interiorForks, func(on bool) {
				r.interiorForks = on
				set(r)
			}))
	case r.argument != "":
		blocks = append(blocks, b.locsetField(id+"-points", r.kind.argument, r.argument, func(l label.Locset) {
			r.argument = l.String()
			set(r)
		}))
	}
	return append(blocks, b.regionField(id+"-domain", "Region", r.domain, func(region label.Region) {
		r.domain = region.String()
		set(r)
		b.Stage.Unpoint()
	}))
}

func (b cvPanel) cvBlocks() []form.Block {
	s, cvs, m := b.Cell.Check.CVs, b.Cell.CVs, b.Cell.Morphology
	if cvs == nil && s.Count > 0 {
		return []form.Block{form.Note{Text: "They are too many to draw or to list."}}
	} else if cvs == nil {
		return []form.Block{form.Note{Text: "None yet."}}
	}
	micrometres := func(x float64) string { return numeral.Measure(x) + " µm" }
	return []form.Block{
		form.Facts{
			{Name: "Count", Value: fmt.Sprintf("%s, of which %s no length", numeral.Fixed(float64(s.Count), 0), numeral.Count(s.Forks, "has", "have"))},
			{Name: "Shortest", Value: micrometres(s.Shortest)},
			{Name: "Median", Value: micrometres(s.Median)},
			{Name: "Longest", Value: micrometres(s.Longest)},
		},
		form.Histogram{Caption: "CVs by length", Low: "0", High: micrometres(s.Longest), Counts: s.Histogram},
		form.Table{
			ID: "cv-table", Caption: "Control volumes", Len: cvs.Len(), PageSize: 8,
			Columns: []form.Column{{Title: "CV", Numeric: true}, {Title: "Parent", Numeric: true}, {Title: "Cables", Numeric: true},
				{Title: "Length", Unit: "µm", Numeric: true}, {Title: "Area", Unit: "µm²", Numeric: true}},
			Row: func(i int) form.Row {
				length, area, cables := 0.0, 0.0, cvs.Cables(i)
				for _, c := range cables {
					length, area = length+m.Length(c), area+m.Area(c)
				}
				return form.Row{
					Cells:  append(form.Texts(index(i), index(cvs.Parent(i)), index(len(cables))), form.Amount(length, 1), form.Amount(area, 1)),
					Marked: b.Stage.Hit != nil && b.Stage.Hit.CV == i, Point: b.Stage.Pointer(workbench.Pointed{Place: ops.Place{Cables: cables}}),
				}
			},
		},
	}
}
