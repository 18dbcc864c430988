package complete

// Grammar says what kind of expression a text is.
type Grammar string

// The grammars. A label may be a region, a locset or a scale.
const (
	NoGrammar Grammar = ""
	Region    Grammar = "region"
	Locset    Grammar = "locset"
	Scale     Grammar = "iexpr"
	Policy    Grammar = "policy"
	Label     Grammar = "label"
)

// A shape is one form of the expression languages.
type shape struct {
	grammar Grammar
	name    string
	example string // arguments that make a valid expression
	args    string // the grammar of each argument, the last repeating: r, l, s, p, or . for a number
	help    string
}

var shapes = []shape{
	{Region, "all", "", "", "the whole cell"},
	{Region, "tag", "1", ".", "segments with this tag"},
	{Region, "branch", "0", ".", "one branch"},
	{Region, "segment", "0", ".", "one segment"},
	{Region, "cable", "0 0 0.5", ".", "part of a branch: branch, from, to"},
	{Region, "region", `"name"`, "R", "a named region"},
	{Region, "distal-interval", "(root) 100", "l.", "within this many µm distal to the locations"},
	{Region, "proximal-interval", "(terminal) 50", "l.", "within this many µm proximal to the locations"},
	{Region, "radius-lt", "(all) 0.5", "r.", "where the radius is under this many µm"},
	{Region, "radius-le", "(all) 0.5", "r.", "where the radius is at most this many µm"},
	{Region, "radius-gt", "(all) 0.5", "r.", "where the radius is over this many µm"},
	{Region, "radius-ge", "(all) 0.5", "r.", "where the radius is at least this many µm"},
	{Region, "z-dist-from-root-lt", "10", ".", "under this many µm from the root in z"},
	{Region, "z-dist-from-root-le", "10", ".", "at most this many µm from the root in z"},
	{Region, "z-dist-from-root-gt", "10", ".", "over this many µm from the root in z"},
	{Region, "z-dist-from-root-ge", "10", ".", "at least this many µm from the root in z"},
	{Region, "join", "(tag 3) (tag 4)", "r", "in any of the regions"},
	{Region, "intersect", "(tag 3) (branch 0)", "r", "in all of the regions"},
	{Region, "difference", "(all) (tag 1)", "r", "in the first region and not the second"},
	{Region, "complement", "(tag 1)", "r", "outside the region"},
	{Region, "complete", "(tag 1)", "r", "the region, with every side of the forks it touches"},
	{Region, "region-nil", "", "", "nowhere"},

	{Locset, "root", "", "", "the start of the tree"},
	{Locset, "terminal", "", "", "every tip"},
	{Locset, "location", "0 0.5", ".", "one place: branch, position"},
	{Locset, "locset", `"name"`, "L", "a named locset"},
	{Locset, "on-branches", "0.5", ".", "this position on every branch"},
	{Locset, "on-components", "0.5 (tag 1)", ".r", "this far along each connected part of a region"},
	{Locset, "uniform", "(all) 0 9 1", "r.", "random places in a region: first, last, seed"},
	{Locset, "distal", "(tag 1)", "r", "the most distal points of a region"},
	{Locset, "proximal", "(tag 3)", "r", "the most proximal points of a region"},
	{Locset, "boundary", "(tag 1)", "r", "the ends of each part of a region"},
	{Locset, "cboundary", "(tag 1)", "r", "the ends of each completed part of a region"},
	{Locset, "segment-boundaries", "", "", "both ends of every segment"},
	{Locset, "proximal-translate", "(terminal) 20", "l.", "the locations, moved this many µm towards the root"},
	{Locset, "distal-translate", "(root) 100", "l.", "the locations, moved this many µm towards the tips"},
	{Locset, "restrict-to", "(terminal) (tag 3)", "lr", "the locations that lie in a region"},
	{Locset, "join", "(root) (terminal)", "l", "in any of the locsets"},
	{Locset, "sum", "(root) (terminal)", "l", "the locsets together, with repeats"},
	{Locset, "support", "(terminal)", "l", "the locations without repeats"},
	{Locset, "locset-nil", "", "", "no locations"},

	{Scale, "scalar", "1", ".", "a constant"},
	{Scale, "pi", "", "", "π"},
	{Scale, "distance", "0.01 (root)", "w", "a factor times the path distance in µm"},
	{Scale, "proximal-distance", "0.01 (terminal)", "w", "as distance, on the proximal side only"},
	{Scale, "distal-distance", "0.01 (root)", "w", "as distance, on the distal side only"},
	{Scale, "interpolation", "1 (root) 2 (terminal)", "w", "from one value to another along the path"},
	{Scale, "piecewise", "0 0 1 0 0.5 2", ".", "a table: each value holds from its branch and position on"},
	{Scale, "radius", "1", ".", "a factor times the radius in µm"},
	{Scale, "diameter", "1", ".", "a factor times the diameter in µm"},
	{Scale, "add", "(scalar 1) (radius 1)", "s", "sum"},
	{Scale, "sub", "(scalar 1) (radius 1)", "s", "difference"},
	{Scale, "mul", "(scalar 2) (radius 1)", "s", "product"},
	{Scale, "div", "(scalar 1) (radius 1)", "s", "quotient"},
	{Scale, "exp", "(distance 0.003 (root))", "s", "exponential"},
	{Scale, "log", "(diameter 1)", "s", "natural logarithm"},
	{Scale, "step", "(radius 1)", "s", "0 below zero, 1 above, ½ at zero"},
	{Scale, "step_left", "(radius 1)", "s", "a step that is 0 at zero"},
	{Scale, "step_right", "(radius 1)", "s", "a step that is 1 at zero"},
	{Scale, "iexpr", `"name"`, "S", "a named scale"},

	{Policy, "max-extent", "20", ".r.", "CVs no longer than this many µm"},
	{Policy, "d-lambda", "0.1", ".r.", "CVs no longer than this fraction of the length constant"},
	{Policy, "fixed-per-branch", "3", ".r.", "this many CVs on each branch"},
	{Policy, "every-segment", "", "r", "one CV for each segment"},
	{Policy, "single", "", "r", "one CV"},
	{Policy, "explicit", "(on-branches 0.5)", "lr", "boundaries at these locations"},
	{Policy, "default", "", "", "one CV on each branch"},
	{Policy, "join", "(max-extent 20) (fixed-per-branch 3)", "p", "the boundaries of all the policies"},
	{Policy, "replace", "(max-extent 20) (single (tag 1))", "p", "later policies override earlier ones in their domains"},
}

// wants gives the grammars that argument i of the shape may have, and whether
// it is a name in quotes rather than an expression.
func (s shape) wants(i int) (grammars []Grammar, name bool) {
	if s.args == "" {
		return nil, false
	}
	code := s.args[min(i, len(s.args)-1)]
	return map[byte][]Grammar{
		'r': {Region}, 'l': {Locset}, 's': {Scale}, 'p': {Policy},
		'R': {Region}, 'L': {Locset}, 'S': {Scale},
		'w': {Region, Locset},
	}[code], 'A' <= code && code <= 'Z'
}
