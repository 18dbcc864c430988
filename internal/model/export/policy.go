package export

import (
	"slices"
	"strings"

	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/sexpr"
)

// layout returns the model's CVs, or nil after an error.
func (t *translation) layout() *cv.Layout { return must(t.session.Simulator.Layout(t.model))(t) }

// policy returns the CV policy as it stands if Arbor reads it alike, and
// otherwise as the boundaries that it gives.
func (t *translation) policy() string {
	p := t.model.Policy
	if p.IsZero() {
		return "(fixed-per-branch 1)"
	}
	if p.InArbor() {
		if text, ok := t.statedPolicy(must(sexpr.Parse(p.String()))(t)); ok {
			return text
		}
	}
	layout := t.layout()
	if t.err != nil || layout.Len() == 1 {
		return "(single (region-nil))"
	}
	var starts []morph.Location
	for i := 1; i < layout.Len(); i++ {
		first := layout.Cables(i)[0]
		starts = append(starts, morph.Location{Branch: first.Branch, Pos: first.Prox})
	}
	name, points := t.labels.names.fresh("cv-boundaries"), locationSet(starts)
	t.fail(t.labels.out.SetLocset(name, points))
	t.report(diag.Notef("export-explicit", diag.Pos{}, "the CV policy is written as the boundaries that it gives, in the label %q", name))
	// An explicit policy also cuts at the edge of its domain. The second domain
	// spares a root at which several branches share a CV.
	dict := new(label.Dict)
	t.fail(dict.SetLocset(name, points))
	named, cell := "(locset "+sexpr.Quote(name)+")", cv.Cell{Scope: label.Bind(t.scope.Morphology(), dict)}
	for _, domain := range []string{"(all)", "(distal-interval " + named + ")"} {
		text := "(explicit " + named + " " + domain + ")"
		if again := must(cv.Discretise(must(cv.Parse(text))(t), cell))(t); t.err != nil || sameLayout(again, layout) {
			return text
		}
	}
	t.report(diag.Warningf("export-policy", diag.Pos{}, "Arbor has no policy that gives exactly these CVs; its own will also be cut at the root"))
	return "(explicit " + named + " (all))"
}

func sameLayout(a, b *cv.Layout) bool {
	for i := range a.Len() {
		if a.Len() != b.Len() || !slices.Equal(a.Cables(i), b.Cables(i)) {
			return false
		}
	}
	return true
}

// statedPolicy rewrites a policy form by form. It fails on a single CV for a
// whole cell with several root branches, which Arbor splits.
func (t *translation) statedPolicy(n sexpr.Node) (text string, ok bool) {
	items := []string{n.Head()}
	for _, arg := range n.Args() {
		text, ok := sexpr.Rewrite(arg, t.labels.respell), true
		switch {
		case n.Head() == "join" || n.Head() == "replace":
			text, ok = t.statedPolicy(arg)
		case n.Head() == "single" && len(t.scope.Morphology().BranchChildren(morph.None)) > 1:
			rest := must(t.scope.Cables(label.Complement(must(label.ParseRegion(arg.Source))(t))))(t)
			ok = slices.ContainsFunc(rest, func(c morph.Cable) bool { return c.Prox < c.Dist })
		}
		if !ok {
			return "", false
		}
		if n.Head() != "join" && n.Head() != "replace" && strings.Contains(text, "(join ") {
			text = t.hoist(text)
		}
		items = append(items, text)
	}
	return "(" + strings.Join(items, " ") + ")", true
}

// hoist moves a region or locset into a label, since Arbor takes any join
// inside a policy to be one of policies.
func (t *translation) hoist(expression string) string {
	name := t.labels.names.fresh("cv-policy")
	if r, err := label.ParseRegion(expression); err == nil {
		t.fail(t.labels.out.SetRegion(name, r))
		return "(region " + sexpr.Quote(name) + ")"
	}
	t.fail(t.labels.out.SetLocset(name, must(label.ParseLocset(expression))(t)))
	return "(locset " + sexpr.Quote(name) + ")"
}
