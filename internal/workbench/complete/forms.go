package complete

import "cablescope/internal/workbench/form"

// A shape is one form of the expression languages.
type shape struct {
	grammar form.Grammar
	name    string
	example string // arguments that make a valid expression
	args    string // the grammar of each argument, the last repeating: r, l, s, p, or . for a number
	help    string
}

var shapes = []shape{
	{form.Region, "all", "", "", "the whole cell"},
	{form.Region, "tag", "1", ".", "segments with this tag"},
	{form.Region, "branch", "0", ".", "one branch"},
	{form.Region, "segment", "0", ".", "one segment"},
	{form.Region, "cable", "0 0 0.5", ".", "part of a branch: branch, from, to"},
	{form.Region, "region", `"name"`, "R", "a named region"},
	{form.Region, "distal-interval", "(root) 100", "l.", "within this many µm distal to the locations"},
	{form.Region, "proximal-interval", "(terminal) 50", "l.", "within this many µm proximal to the locations"},
	{form.Region, "radius-lt", "(all) 0.5", "r.", "where the radius is under this many µm"},
	{form.Region, "radius-le", "(all) 0.5", "r.", "where the radius is at most this many µm"},
	{form.Region, "radius-gt", "(all) 0.5", "r.", "where the radius is over this many µm"},
	{form.Region, "radius-ge", "(all) 0.5", "r.", "where the radius is at least this many µm"},
	{form.Region, "z-dist-from-root-lt", "10", ".", "under this many µm from the root in z"},
	{form.Region, "z-dist-from-root-le", "10", ".", "at most this many µm from the root in z"},
	{form.Region, "z-dist-from-root-gt", "10", ".", "over this many µm from the root in z"},
	{form.Region, "z-dist-from-root-ge", "10", ".", "at least this many µm from the root in z"},
	{form.Region, "join", "(tag 3) (tag 4)", "r", "in any of the regions"},
	{form.Region, "intersect", "(tag 3) (branch 0)", "r", "in all of the regions"},
	{form.Region, "difference", "(all) (tag 1)", "r", "in the first region and not the second"},
	{form.Region, "complement", "(tag 1)", "r", "outside the region"},
	{form.Region, "complete", "(tag 1)", "r", "the region, with every side of the forks it touches"},
	{form.Region, "region-nil", "", "", "nowhere"},

	{form.Locset, "root", "", "", "the start of the tree"},
	{form.Locset, "terminal", "", "", "every tip"},
	{form.Locset, "location", "0 0.5", ".", "one place: branch, position"},
	{form.Locset, "locset", `"name"`, "L", "a named locset"},
	{form.Locset, "on-branches", "0.5", ".", "this position on every branch"},
	{form.Locset, "on-components", "0.5 (tag 1)", ".r", "this far along each connected part of a region"},
	{form.Locset, "uniform", "(all) 0 9 1", "r.", "random places in a region: first, last, seed"},
	{form.Locset, "distal", "(tag 1)", "r", "the most distal points of a region"},
	{form.Locset, "proximal", "(tag 3)", "r", "the most proximal points of a region"},
	{form.Locset, "boundary", "(tag 1)", "r", "the ends of each part of a region"},
	{form.Locset, "cboundary", "(tag 1)", "r", "the ends of each completed part of a region"},
	{form.Locset, "segment-boundaries", "", "", "both ends of every segment"},
	{form.Locset, "proximal-translate", "(terminal) 20", "l.", "the locations, moved this many µm towards the root"},
	{form.Locset, "distal-translate", "(root) 100", "l.", "the locations, moved this many µm towards the tips"},
	{form.Locset, "restrict-to", "(terminal) (tag 3)", "lr", "the locations that lie in a region"},
	{form.Locset, "join", "(root) (terminal)", "l", "in any of the locsets"},
	{form.Locset, "sum", "(root) (terminal)", "l", "the locsets together, with repeats"},
	{form.Locset, "support", "(terminal)", "l", "the locations without repeats"},
	{form.Locset, "locset-nil", "", "", "no locations"},

	{form.Scale, "scalar", "1", ".", "a constant"},
	{form.Scale, "pi", "", "", "π"},
	{form.Scale, "distance", "0.01 (root)", "w", "a factor times the path distance in µm"},
	{form.Scale, "proximal-distance", "0.01 (terminal)", "w", "as distance, on the proximal side only"},
	{form.Scale, "distal-distance", "0.01 (root)", "w", "as distance, on the distal side only"},
	{form.Scale, "interpolation", "1 (root) 2 (terminal)", "w", "from one value to another along the path"},
	{form.Scale, "radius", "1", ".", "a factor times the radius in µm"},
	{form.Scale, "diameter", "1", ".", "a factor times the diameter in µm"},
	{form.Scale, "add", "(scalar 1) (radius 1)", "s", "sum"},
	{form.Scale, "sub", "(scalar 1) (radius 1)", "s", "difference"},
	{form.Scale, "mul", "(scalar 2) (radius 1)", "s", "product"},
	{form.Scale, "div", "(scalar 1) (radius 1)", "s", "quotient"},
	{form.Scale, "exp", "(distance 0.003 (root))", "s", "exponential"},
	{form.Scale, "log", "(diameter 1)", "s", "natural logarithm"},
	{form.Scale, "step", "(radius 1)", "s", "0 below zero, 1 above, ½ at zero"},
	{form.Scale, "step_left", "(radius 1)", "s", "a step that is 0 at zero"},
	{form.Scale, "step_right", "(radius 1)", "s", "a step that is 1 at zero"},
	{form.Scale, "iexpr", `"name"`, "S", "a named scale"},

	{form.Policy, "max-extent", "20", ".r.", "CVs no longer than this many µm"},
	{form.Policy, "d-lambda", "0.1", ".r.", "CVs no longer than this fraction of the length constant"},
	{form.Policy, "fixed-per-branch", "3", ".r.", "this many CVs on each branch"},
	{form.Policy, "every-segment", "", "r", "one CV for each segment"},
	{form.Policy, "single", "", "r", "one CV"},
	{form.Policy, "explicit", "(on-branches 0.5)", "lr", "boundaries at these locations"},
	{form.Policy, "default", "", "", "one CV on each branch"},
	{form.Policy, "join", "(max-extent 20) (fixed-per-branch 3)", "p", "the boundaries of all the policies"},
	{form.Policy, "replace", "(max-extent 20) (single (tag 1))", "p", "later policies override earlier ones in their domains"},
}

// wants gives the grammars that argument i of the shape may have, and whether
// it is a name in quotes rather than an expression.
func (s shape) wants(i int) (grammars []form.Grammar, name bool) {
	if s.args == "" {
		return nil, false
	}
	code := s.args[min(i, len(s.args)-1)]
	return map[byte][]form.Grammar{
		'r': {form.Region}, 'l': {form.Locset}, 's': {form.Scale}, 'p': {form.Policy},
		'R': {form.Region}, 'L': {form.Locset}, 'S': {form.Scale},
		'w': {form.Region, form.Locset},
	}[code], 'A' <= code && code <= 'Z'
}
