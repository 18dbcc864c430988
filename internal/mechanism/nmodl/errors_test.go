package nmodl

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/ir"
)

// refusals reads testdata/errors.txt, where each bad source is followed by a
// line of "---" and the message that it must give.
func refusals(t testing.TB) (sources, messages []string) {
	data, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		t.Fatal(err)
	}
	for chunk := range strings.SplitSeq(strings.TrimSpace(string(data)), "\n\n") {
		source, message, _ := strings.Cut(chunk, "\n--- ")
		sources, messages = append(sources, source), append(messages, message)
	}
	return sources, messages
}

func TestRefusals(t *testing.T) {
	sources, messages := refusals(t)
	for i, source := range sources {
		if _, err := Compile("x.mod", source); err == nil || err.Error() != messages[i] {
			t.Errorf("%s\n got %v\nwant %s", source, err, messages[i])
		}
	}
}

// numbered repeats a pattern, in which # is each number below n, and @ the next.
func numbered(n int, pattern string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("#", strconv.Itoa(i), "@", strconv.Itoa(i+1)).Replace(pattern))
	}
	return text.String()
}

func TestHostileInputMeetsALimit(t *testing.T) {
	const solved = "BREAKPOINT { SOLVE s METHOD sparse } "
	for name, source := range map[string]string{
		"size":      strings.Repeat(" ", maxSource),
		"name":      "STATE { " + strings.Repeat("x", 5000) + " }",
		"brackets":  "INITIAL { y = " + strings.Repeat("(", 1e5),
		"signs":     "INITIAL { y = " + strings.Repeat("-", 1e5),
		"sum":       "INITIAL { y = v" + strings.Repeat("+v", 1e5) + " }",
		"blocks":    "INITIAL " + strings.Repeat("{", 1e5),
		"else":      "INITIAL { " + strings.Repeat("if (v) {} else ", 1e4),
		"array":     "STATE { a[1e9] }",
		"arrays":    "STATE { " + numbered(10, "a#[1000] ") + "}",
		"ions":      "NEURON { " + numbered(1000, "USEION a# ") + "}",
		"arguments": "PROCEDURE p(" + numbered(1000, "a#, ") + "z) {}",
		"loop":      "INITIAL { FROM i = 1e300 TO 1e301 {} }",
		"while":     "INITIAL { while (1) {} }",
		"locals":    "INITIAL { while (1) { LOCAL a[1000] } }",
		"chain":     "INITIAL { FROM i = 1 TO 5000 { y = exp(y + v) } }",
		"doubling":  numbered(60, "FUNCTION f#() { f# = f@() + f@() } ") + "FUNCTION f60() { f60 = v } INITIAL { y = f0() }",
		"calls":     numbered(2000, "PROCEDURE p#() { p@() } ") + "INITIAL { p0() }",
		"result":    "ASSIGNED { a[1000] } INITIAL { FROM i = 0 TO 999 { a[i] = atan(v + i) + asin(v - i) } }",
		"scheme":    "STATE { a[1000] } " + solved + "KINETIC s { FROM i = 1 TO 999 { ~ a[i-1] <-> a[i] (v, v) } }",
		"solves":    "STATE { a[100] } KINETIC s { FROM i = 1 TO 99 { ~ a[i] -> (v) } } INITIAL { while (1) { SOLVE s METHOD sparse } }",
	} {
		_, err := Compile("x.mod", "NEURON { SUFFIX x } ASSIGNED { y } "+source)
		if list := diag.From(err); len(list) != 1 || list[0].Code != codeLimit {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// FuzzCompile checks that any text is either refused by a diagnostic, or gives a
// mechanism that keeps package ir's rules and survives being printed.
func FuzzCompile(f *testing.F) {
	sources, _ := refusals(f)
	for _, program := range programs {
		sources = append(sources, program.source)
	}
	for _, source := range sources {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		m, err := Compile("x.mod", source)
		if err != nil {
			if d := diag.From(err)[0]; d.File != "x.mod" || d.Line == 0 && len(source) <= maxSource {
				t.Errorf("no position: %v", err)
			}
			return
		}
		checkRules(t, m)
		if printed, err := Print(m, "printed"); err == nil {
			if _, err := Compile("printed.mod", printed.Text); err != nil && diag.From(err)[0].Code != codeLimit {
				t.Errorf("%v in\n%s", err, printed.Text)
			}
		}
	})
}

func checkRules(t *testing.T, m *ir.Mechanism) {
	names := m.FieldNames(ir.Parameter, ir.Global, ir.State, ir.Assigned)
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) != len(names) {
		t.Errorf("the fields %q repeat a name", names)
	}
	for _, e := range ir.Nodes(m.Expressions()...) {
		s := e.Symbol
		if e.Depth > ir.MaxDepth || e.Op == ir.OpVar && (s.Quantity == ir.Scratch || s.Quantity == ir.Variable && !slices.Contains(names, s.Name)) {
			t.Errorf("a node of depth %d reads %+v", e.Depth, s)
		}
	}
	for _, block := range m.Blocks() {
		for _, a := range *block {
			if f, _ := m.Field(a.Field); f.Role != ir.State && f.Role != ir.Assigned {
				t.Errorf("%q is assigned", a.Field)
			}
		}
	}
}
