// Package cv divides a cell into control volumes (CVs), the pieces that a
// simulation treats as having one voltage each.
//
// A [Policy] chooses boundary points within its domain, a region of the cell.
// [Discretise] cuts the cell at those points. Wherever a function takes a
// domain, the zero region means the whole cell. The functions that build policies
// do not fail; a bad argument is reported when the policy is applied.
package cv

import (
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/sexpr"
)

// MaxCVs is the most control volumes that a policy may ask for.
const MaxCVs = 4_000_000

// Flags adjust the policies that divide each branch evenly.
type Flags uint8

// The flags.
const (
	// NoFlags ends CVs at each fork, which becomes a CV of no size.
	NoFlags Flags = iota
	// InteriorForks moves the boundaries by half a CV, so that forks lie inside
	// CVs and those at the terminals are half as long.
	InteriorForks
)

// A Policy is a rule for placing the boundaries of CVs. It is immutable. The zero
// value is the default policy, one CV for each branch.
type Policy struct{ r *rule }

type rule struct {
	op     string
	amount float64 // a count, an extent in µm, or a fraction of λ
	points label.Locset
	domain label.Region
	flags  Flags
	parts  []Policy
	depth  int
	at     diag.Pos
}

// tooDeep is the op that replaces a policy nested too deep to walk safely.
const tooDeep = "too-deep"

func (p Policy) rule() *rule {
	if p.r == nil {
		return FixedPerBranch(1, label.All(), NoFlags).r
	}
	return p.r
}

func simple(r rule) Policy {
	if r.domain.IsZero() {
		r.domain = label.All()
	}
	return Policy{&r}
}

// Single makes one CV of each connected component of the domain. The whole cell
// is one component, however many branches meet at its root.
func Single(domain label.Region) Policy { return simple(rule{op: "single", domain: domain}) }

// Explicit places a boundary at each of the points that lies in the domain.
func Explicit(points label.Locset, domain label.Region) Policy {
	return simple(rule{op: "explicit", points: points, domain: domain})
}

// EverySegment makes a CV of each segment.
func EverySegment(domain label.Region) Policy {
	return simple(rule{op: "every-segment", domain: domain})
}

// FixedPerBranch divides each cable of the domain into count equal CVs.
func FixedPerBranch(count int, domain label.Region, flags Flags) Policy {
	return simple(rule{op: "fixed-per-branch", amount: float64(count), domain: domain, flags: flags})
}

// MaxExtent divides each cable of the domain into the fewest equal CVs that are
// at most extent µm long.
func MaxExtent(extent float64, domain label.Region, flags Flags) Policy {
	return simple(rule{op: "max-extent", amount: extent, domain: domain, flags: flags})
}

// DLambda divides each cable of the domain into an odd number of equal CVs, each
// about the given fraction of the length constant at 100 Hz, or less. This is
// NEURON's d_lambda rule, for which 0.1 is the usual fraction.
func DLambda(fraction float64, domain label.Region, flags Flags) Policy {
	return simple(rule{op: "d-lambda", amount: fraction, domain: domain, flags: flags})
}

// Join uses the boundaries of all the policies. It is the operator + of Arbor.
func Join(first Policy, rest ...Policy) Policy { return compose("join", first, rest) }

// Replace uses the boundaries of each policy, except within the domain of a later
// one. It is the operator | of Arbor.
func Replace(first Policy, rest ...Policy) Policy { return compose("replace", first, rest) }

// Refine cuts every cable of p's CVs, within p's domain, into count equal parts.
func Refine(count int, p Policy) Policy {
	return nest(rule{op: "refine", amount: float64(count), parts: []Policy{p}})
}

func compose(op string, first Policy, rest []Policy) Policy {
	if len(rest) == 0 {
		return first
	}
	parts := []Policy{first}
	if first.rule().op == op {
		parts = first.r.parts
	}
	return nest(rule{op: op, parts: slices.Concat(parts, rest)})
}

func nest(r rule) Policy {
	for _, part := range r.parts {
		r.depth = max(r.depth, part.rule().depth+1)
	}
	if r.depth > sexpr.MaxDepth {
		r.op, r.parts = tooDeep, nil
	}
	return Policy{&r}
}

// IsZero reports whether p is the zero value, as opposed to any stated policy.
func (p Policy) IsZero() bool { return p.r == nil }

// Domain returns the region on which the policy is declared.
func (p Policy) Domain() label.Region {
	r := p.rule()
	if r.parts == nil {
		return r.domain
	}
	domains := make([]label.Region, len(r.parts))
	for i, part := range r.parts {
		domains[i] = part.Domain()
	}
	return label.Join(domains...)
}

// UsesPassive reports whether the boundaries depend on [Cell.Passive].
func (p Policy) UsesPassive() bool { return p.uses("d-lambda") }

// InArbor reports whether Arbor has every form that the policy uses. If it does
// not, [Boundaries] gives the points for an explicit policy.
func (p Policy) InArbor() bool { return !p.uses("d-lambda") && !p.uses("refine") }

func (p Policy) uses(op string) bool {
	r := p.rule()
	return r.op == op || slices.ContainsFunc(r.parts, func(part Policy) bool { return part.uses(op) })
}

// String returns the text that [Parse] reads, in Arbor's spelling.
func (p Policy) String() string {
	r := p.rule()
	words := []string{r.op}
	if hasAmount(r.op) {
		words = append(words, sexpr.Float(r.amount))
	}
	if r.op == "explicit" {
		words = append(words, r.points.String())
	}
	for _, part := range r.parts {
		words = append(words, part.String())
	}
	if domain := r.domain.String(); !r.domain.IsZero() && (domain != "(all)" || r.flags != NoFlags) {
		words = append(words, domain)
	}
	if r.flags != NoFlags {
		words = append(words, "(flag-interior-forks)")
	}
	return "(" + strings.Join(words, " ") + ")"
}

// dividesEvenly reports whether a form divides each cable into equal parts.
func dividesEvenly(op string) bool {
	return op == "fixed-per-branch" || op == "max-extent" || op == "d-lambda"
}

func hasAmount(op string) bool { return dividesEvenly(op) || op == "refine" }
