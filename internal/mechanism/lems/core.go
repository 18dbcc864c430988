package lems

import (
	_ "embed"
	"strings"
	"sync"
)

//go:embed core.txt
var coreText string

// abbreviations are the lines of core.txt that stand for several.
var abbreviations = strings.NewReplacer(
	"\trelaxes\n", "state q none\nstart q = inf\nq' = (inf - q) / tau\n",
	"\tpool\n", "state concentration concentration\nstate extConcentration concentration\n"+
		"start concentration = initialConcentration\nstart extConcentration = initialExtConcentration\n",
)

// coreTypes returns NeuroML's own component types by name. The head of core.txt gives its notation.
var coreTypes = sync.OnceValue(func() map[string]*componentType {
	types := map[string]*componentType{}
	var t *componentType
	for line := range strings.Lines(abbreviations.Replace(coreText)) {
		switch words := strings.Fields(line); {
		case len(words) == 0 || words[0] == "#":
		case words[0] == "type":
			t = extend(words[1], types[strings.Join(words[2:], "")])
			types[t.name] = t
		case !t.declare(words):
			if t.base != nil && t.dynamics == t.base.dynamics {
				t.dynamics = &dynamics{}
			}
			t.dynamics.declare(words)
		}
	}
	return types
})

// declare takes a line of core.txt, unless it belongs to the dynamics.
func (t *componentType) declare(words []string) bool {
	switch words[0] {
	case "has":
		for _, word := range words[1:] {
			name, dimension, _ := strings.Cut(word, ":")
			t.values[name] = value{dimension: dimension, settable: true}
		}
	case "let":
		t.values[words[1]] = value{formula: formula{text: strings.Join(words[3:], " ")}}
	case "one", "many", "names":
		t.slots = append(t.slots, slot{words[1], words[2], words[0] == "many", words[0] == "names"})
	default:
		return false
	}
	return true
}

func (d *dynamics) declare(words []string) {
	_, right, _ := strings.Cut(strings.Join(words, " "), " = ")
	right, test, _ := strings.Cut(right, " if ")
	b := branch{formula{text: test}, formula{text: right}}
	switch first := words[0]; {
	case first == "scheme":
		d.scheme = &scheme{"states", "occupancy", "transitions", "from", "to", "rf", "rr"}
	case first == "state":
		d.variables = append(d.variables, variable{name: words[1], dimension: words[2], state: true})
	case first == "start":
		d.start = append(d.start, assignment{words[1], b.value})
	case first == "event":
		d.event = append(d.event, assignment{words[1], b.value})
	case first == "when":
		d.conditions = append(d.conditions, condition{b.test, []assignment{{words[1], b.value}}})
	case strings.HasSuffix(first, "'"):
		d.rates = append(d.rates, assignment{strings.TrimSuffix(first, "'"), b.value})
	case words[1] == "<-":
		d.variables = append(d.variables, variable{name: first, path: formula{text: words[2]}, reduce: strings.Join(words[3:], "")})
	case d.variable(first) != nil:
		d.variable(first).cases = append(d.variable(first).cases, b)
	default:
		d.variables = append(d.variables, variable{name: first, cases: []branch{b}})
	}
}
