package label

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/internal/base/sexpr"
)

// A form is one way to call an operator.
type form struct {
	op     string
	kind   kind
	params string // one letter for each; a final + repeats the last
	usage  string
}

var forms = []form{
	{"region-nil", region, "", ""},
	{"all", region, "", ""},
	{"tag", region, "i", "tag"},
	{"branch", region, "n", "id"},
	{"segment", region, "n", "id"},
	{"cable", region, "npp", "branch prox dist"},
	{"region", region, "q", `"name"`},
	{"distal-interval", region, "L", "locset"},
	{"distal-interval", region, "Ld", "locset extent"},
	{"proximal-interval", region, "L", "locset"},
	{"proximal-interval", region, "Ld", "locset extent"},
	{"radius-lt", region, "Rx", "region radius"},
	{"radius-le", region, "Rx", "region radius"},
	{"radius-gt", region, "Rx", "region radius"},
	{"radius-ge", region, "Rx", "region radius"},
	{"z-dist-from-root-lt", region, "x", "distance"},
	{"z-dist-from-root-le", region, "x", "distance"},
	{"z-dist-from-root-gt", region, "x", "distance"},
	{"z-dist-from-root-ge", region, "x", "distance"},
	{"join", region, "RR+", "region region …"},
	{"intersect", region, "RR+", "region region …"},
	{"difference", region, "RR", "region region"},
	{"complement", region, "R", "region"},
	{"complete", region, "R", "region"},

	{"locset-nil", locset, "", ""},
	{"root", locset, "", ""},
	{"terminal", locset, "", ""},
	{"location", locset, "np", "branch pos"},
	{"locset", locset, "q", `"name"`},
	{"on-branches", locset, "p", "pos"},
	{"on-components", locset, "pR", "pos region"},
	{"uniform", locset, "Rnnn", "region first last seed"},
	{"distal", locset, "R", "region"},
	{"proximal", locset, "R", "region"},
	{"boundary", locset, "R", "region"},
	{"cboundary", locset, "R", "region"},
	{"segment-boundaries", locset, "", ""},
	{"proximal-translate", locset, "Ld", "locset distance"},
	{"distal-translate", locset, "Ld", "locset distance"},
	{"restrict-to", locset, "LR", "locset region"},
	{"join", locset, "LL+", "locset locset …"},
	{"sum", locset, "LL+", "locset locset …"},
	{"support", locset, "L", "locset"},

	{"join", either, "EE+", `"name" "name" …`},

	{"scalar", scale, "x", "value"},
	{"pi", scale, "", ""},
	{"iexpr", scale, "q", `"name"`},
	{"distance", scale, "E", "from"},
	{"distance", scale, "xE", "factor from"},
	{"proximal-distance", scale, "E", "from"},
	{"proximal-distance", scale, "xE", "factor from"},
	{"distal-distance", scale, "E", "from"},
	{"distal-distance", scale, "xE", "factor from"},
	{"interpolation", scale, "xExE", "value proximal value distal"},
	{"piecewise", scale, "npx+", "branch pos value …"},
	{"radius", scale, "", ""},
	{"radius", scale, "x", "factor"},
	{"diameter", scale, "", ""},
	{"diameter", scale, "x", "factor"},
	{"add", scale, "SS+", "a b …"},
	{"sub", scale, "SS+", "a b …"},
	{"mul", scale, "SS+", "a b …"},
	{"div", scale, "SS+", "a b …"},
	{"exp", scale, "S", "a"},
	{"log", scale, "S", "a"},
	{"step", scale, "S", "a"},
	{"step_left", scale, "S", "a"},
	{"step_right", scale, "S", "a"},
}

var formsByOp = func() map[string][]form {
	byOp := map[string][]form{}
	for _, f := range forms {
		byOp[f.op] = append(byOp[f.op], f)
	}
	byOp["restrict"] = byOp["restrict-to"] // its name in older files
	return byOp
}()

// findForm returns the form of an operator that has the given kind and takes n arguments.
func findForm(op string, k kind, n int) (form, bool) {
	for _, f := range formsByOp[op] {
		fixed, repeats := strings.CutSuffix(f.params, "+")
		if f.kind == k && (n == len(fixed) || repeats && n > len(fixed)) {
			return f, true
		}
	}
	return form{}, false
}

func (f form) param(i int) kind {
	fixed := strings.TrimSuffix(f.params, "+")
	return kind(fixed[min(i, len(fixed)-1)])
}

func (f form) String() string { return "(" + strings.TrimSpace(f.op+" "+f.usage) + ")" }

// operators lists the operators that give an expression of kind k.
func operators(k kind) []string {
	var ops []string
	for _, f := range forms {
		if f.kind == k || k == either && f.kind != scale {
			ops = append(ops, f.op)
		}
	}
	return slices.Compact(ops)
}

// checkNumber returns what is wrong with x as an argument of kind k, or "".
func checkNumber(k kind, x float64) string {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return fmt.Sprintf("%g is not a finite number", x)
	case (k == integer || k == index) && !whole(x):
		return fmt.Sprintf("%g is not a whole number of at most 15 digits", x)
	case (k == index || k == extent) && x < 0:
		return fmt.Sprintf("%g may not be negative", x)
	case k == position && (x < 0 || x > 1):
		return fmt.Sprintf("the position %g is outside 0 to 1", x)
	}
	return ""
}

// check finds the faults of one form that do not depend on the morphology.
func (e *expr) check() error {
	if e.op == oversize {
		return e.errorf("limit", "an expression may nest at most %d deep, and hold at most %d terms", sexpr.MaxDepth, maxTerms)
	}
	if e.op == "piecewise" {
		if err := e.checkLevels(); err != nil {
			return err
		}
	}
	f, _ := findForm(e.op, e.kind, len(e.args))
	for i, a := range e.args {
		if a.sub != nil {
			continue
		}
		if fault := checkNumber(f.param(i), a.x); fault != "" {
			return e.errorf("bad-argument", "in %v, %s", f, fault)
		}
	}
	switch {
	case e.op == "cable" && e.args[1].x > e.args[2].x:
		return e.errorf("bad-argument", "in %v, prox %g is beyond dist %g", f, e.args[1].x, e.args[2].x)
	case e.op == "uniform" && e.args[2].x-e.args[1].x >= MaxLocations:
		return e.tooManyLocations()
	}
	return nil
}

func (e *expr) tooManyLocations() error {
	return e.errorf("limit", "(%s …) gives more than the limit of %d locations", e.op, MaxLocations)
}
