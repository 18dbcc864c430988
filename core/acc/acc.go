// Package acc reads and writes Arbor's cable cell format: s-expressions for a
// morphology, a label dictionary, a decor, or a whole cell.
package acc

import (
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/cv"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/text"
)

// The versions of the format.
const (
	Version    = "0.10-dev" // a scale follows each value of a decor
	OldVersion = "0.1-dev"  // values have no scale
)

// MaxSegments is the most segments that a morphology may hold.
const MaxSegments = 4_000_000

// maxOther bounds the bytes outside the morphology, which are held as a tree.
const maxOther = 32_000_000

// A Component is the content of a file. The parts that it lacks are nil.
type Component struct {
	Version     string // "" if the text was bare, with no (arbor-component …) around it
	Morphology  *morph.Morphology
	Labels      *label.Dict
	Decor       *cable.Decor
	Policy      cv.Policy
	Lines       []int32 // the line of each segment
	Diagnostics diag.List
}

// Parse reads a component in either version, or a bare (morphology …),
// (label-dict …), (decor …) or (cable-cell …). Several in a row combine into
// one. The scale after a value may be left out in any version.
func Parse(name, source string) (*Component, error) {
	source, err := text.Decode(name, []byte(source))
	if err != nil {
		return nil, err
	}
	r := reader{Component: new(Component), name: name}
	if err := r.read(source); err != nil {
		return nil, diag.At(diag.Pos{File: name}, err)
	}
	return r.Component, nil
}

type reader struct {
	*Component
	name  string
	shape *shape // the morphology's segments, which are read apart from the rest
}

func (r *reader) read(source string) error {
	source, err := r.takeMorphology(source)
	if err != nil {
		return err
	}
	if len(source)-strings.Count(source, "\n") > maxOther {
		return diag.Errorf("file-too-large", diag.Pos{}, "the labels and decor take more than the limit of %d MB", maxOther/1_000_000)
	}
	if err := checkCounts(source); err != nil {
		return err
	}
	nodes, err := sexpr.ParseAll(source)
	if err != nil {
		return err
	}
	if len(nodes) == 0 {
		return diag.Errorf("file-empty", diag.Pos{}, "the text is empty; it should hold a morphology, a label-dict, a decor or a cable-cell")
	}
	for _, n := range nodes {
		if err := r.part(n, "arbor-component", "cable-cell", "morphology", "label-dict", "decor", "cv-policy"); err != nil {
			return err
		}
	}
	return nil
}

// part reads n, which must be one of the forms allowed.
func (r *reader) part(n sexpr.Node, allowed ...string) error {
	if !slices.Contains(allowed, n.Head()) {
		return unexpected(n, allowed...)
	}
	switch n.Head() {
	case "arbor-component":
		if len(n.Args()) < 2 {
			return usage(n, `(arbor-component (meta-data (version "`+Version+`")) COMPONENT)`)
		}
		return r.parts(n, "meta-data", "cable-cell", "morphology", "label-dict", "decor")
	case "cable-cell":
		if !slices.ContainsFunc(n.Args(), func(n sexpr.Node) bool { return n.Head() == "morphology" }) {
			return n.Errorf("acc-form", "this cable-cell has no morphology")
		}
		return r.parts(n, "morphology", "label-dict", "decor", "cv-policy")
	case "meta-data":
		return r.metaData(n)
	case "morphology":
		if r.Morphology != nil || r.shape == nil {
			return n.Errorf("acc-form", "this is a second morphology; a file holds one cell")
		}
		return r.morphology()
	case "label-dict":
		return r.labels(n)
	case "decor":
		return r.decor(n)
	}
	return r.policy(n)
}

func (r *reader) parts(n sexpr.Node, allowed ...string) error {
	for _, item := range n.Args() {
		if err := r.part(item, allowed...); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) metaData(n sexpr.Node) error {
	args := n.Args()
	if len(args) != 1 || args[0].Head() != "version" || !shaped(args[0].Args(), sexpr.String) {
		return usage(n, `(meta-data (version "`+Version+`"))`)
	}
	// Arbor 0.9 wrote "0.9-dev", with the forms of the current version.
	if r.Version = args[0].Args()[0].Text(); !slices.Contains([]string{Version, "0.9-dev", OldVersion}, r.Version) {
		return args[0].Errorf("acc-version", "cannot read version %s of the format, only %q and %q", args[0].Args()[0].Brief(), Version, OldVersion)
	}
	return nil
}

func (r *reader) policy(n sexpr.Node) (err error) {
	if len(n.Args()) != 1 {
		return usage(n, "(cv-policy POLICY)")
	}
	r.Policy, err = cv.Parse(n.Args()[0].Source)
	return n.Args()[0].Locate(err)
}

func (r *reader) labels(n sexpr.Node) error {
	if r.Labels == nil {
		r.Labels = new(label.Dict)
	}
	seen := map[string]int32{}
	for _, def := range n.Args() {
		head, args := def.Head(), def.Args()
		if head != "region-def" && head != "locset-def" && head != "iexpr-def" {
			return unexpected(def, "region-def", "locset-def", "iexpr-def")
		}
		if len(args) != 2 || args[0].Kind != sexpr.String {
			return usage(def, "("+head+` "NAME" EXPRESSION)`)
		}
		var err error
		switch name := args[0].Text(); head {
		case "region-def":
			err = define(r, name, args[1], label.ParseRegion, r.Labels.SetRegion)
		case "locset-def":
			err = define(r, name, args[1], label.ParseLocset, r.Labels.SetLocset)
		default:
			err = define(r, name, args[1], label.ParseScale, r.Labels.SetScale)
		}
		if err != nil {
			return diag.At(def.Pos(), err)
		}
		if line, again := seen[args[0].Text()]; again {
			r.Diagnostics = append(r.Diagnostics, diag.Warningf("acc-label-redefined", r.at(def), "this replaces the definition of %s on line %d", args[0].Brief(), line))
		}
		seen[args[0].Text()] = def.Line
	}
	return nil
}

func define[T expression[T]](r *reader, name string, n sexpr.Node, parse func(string) (T, error), set func(string, T) error) error {
	x, err := within(r, n, parse)
	if err != nil {
		return err
	}
	return set(name, x)
}

// An expression is a region, a locset or a scale.
type expression[T any] interface{ At(diag.Pos) T }

// within parses an expression so that its errors, now or when it is evaluated,
// point into this text.
func within[T expression[T]](r *reader, n sexpr.Node, parse func(string) (T, error)) (T, error) {
	x, err := parse(n.Source)
	if err != nil {
		return x, n.Locate(err)
	}
	return x.At(r.at(n)), nil
}

func (r *reader) at(n sexpr.Node) diag.Pos {
	at := n.Pos()
	at.File = r.name
	return at
}

// shaped reports whether the nodes are exactly of the given kinds.
func shaped(nodes []sexpr.Node, kinds ...sexpr.Kind) bool {
	return slices.EqualFunc(nodes, kinds, func(n sexpr.Node, k sexpr.Kind) bool { return n.Kind == k })
}

func usage(n sexpr.Node, form string) error {
	return n.Errorf("acc-form", "expected %s, found %s", form, n.Brief())
}

func unexpected(n sexpr.Node, allowed ...string) error {
	if hint := suggest.Hint(n.Head(), allowed); hint != "" {
		return n.Errorf("acc-form", "%s cannot stand here%s", n.Items[0].Brief(), hint)
	}
	return n.Errorf("acc-form", "expected one of %s, found %s", strings.Join(allowed, ", "), n.Brief())
}
