package lang

import (
	"strings"
	"testing"
)

// plain is a host whose sections are only names.
type plain struct{ all []Section }

type name struct {
	text    string
	owner   *Object
	deleted bool
}

func (n *name) Name() string   { return n.text }
func (n *name) Owner() *Object { return n.owner }
func (n *name) Deleted() bool  { return n.deleted }
func (n *name) Nseg() int      { return 3 }

func (p *plain) Create(text string, owner *Object) Section {
	p.all = append(p.all, &name{text: text, owner: owner})
	return p.all[len(p.all)-1]
}
func (p *plain) Delete(s Section)                           { s.(*name).deleted = true }
func (p *plain) Sections() []Section                        { return p.all }
func (p *plain) Connect(Section, float64, Section, float64) {}
func (p *plain) Insert(Section, string, bool)               {}
func (p *plain) SetPointer(_, _ *Pointer)                   {}

func run(t *testing.T, script string) (string, error) {
	var out strings.Builder
	in := New(t.Context(), new(plain))
	in.Out, in.Limits = &out, Limits{Work: 100_000, Memory: 1 << 22}
	err := in.Try(func() { in.Run(&Source{Name: "a.hoc", Text: script}, nil) })
	return out.String(), err
}

// The scripts in ../testdata/scripts cover what NEURON 9 agrees with. These are
// the habits of its older versions, and the faults.
var cases = []struct{ script, prints, fails string }{
	{script: "create d[20]\nforsec \"d[{9-11}]\" printf(\".\")", prints: "..."},
	{script: "iterator two() { iterator_statement  iterator_statement }\nfunc f() { for two() return 7  return 0 }\nprint f()", prints: "7 \n"},
	{script: "proc p() { print 1  stop  print 2 }\np()\nprint 3", prints: "1 \n3 \n"},
	{script: "tan = 3\nprint tan", prints: "3 \n"},
	{script: "print execute1(\"x = 1/0\"), execute1(\"x = 2\"), x", prints: "0 1 2 \n"},
	{script: "while (1) {}", fails: "a.hoc:1: the script is still running after 100000 steps"},
	{script: "strdef s\ns = \"x\"\nwhile (1) sprint(s, \"%s%s\", s, s)", fails: "a.hoc:3: a string is longer than the limit"},
	{script: "x = " + strings.Repeat("(", 1000), fails: "a.hoc:1: this is nested more than 400 deep"},
	{script: "x = 1" + strings.Repeat("+1", 1000), fails: "a.hoc:1: this is nested more than 400 deep"},
	{script: "\n/* x", fails: "a.hoc:2: this comment is never closed"},
	{script: "print \"x\n", fails: "a.hoc:1: this string has no closing quote"},
	{script: "func f() {}\nx = f()", fails: "a.hoc:2: the function f ends without returning a value"},
	{script: "proc p() { print $s1 }\np(1)", fails: "a.hoc:1: expected a string, and found a number"},
	{script: "objref o\no.go()", fails: "a.hoc:2: the object reference before .go is not set"},
	{script: "speed = 1\nprint sped", fails: `a.hoc:2: sped is not defined; did you mean "speed"?`},
	{script: "k = 1\nbegintemplate T\nproc init() { print k }\nendtemplate T\nobjref o\no = new T()", fails: "a.hoc:3: k is not defined in the template T; declare it external"},
	{script: "execute(\"x = = 1\")", fails: `a.hoc:1: in the statement "x = = 1": expected a value, and found "="`},
}

func TestScripts(t *testing.T) {
	for _, c := range cases {
		printed, err := run(t, c.script)
		if printed != c.prints || (err == nil) != (c.fails == "") || err != nil && !strings.HasPrefix(err.Error(), c.fails) {
			t.Errorf("%.60q prints %q and gives %v; want %q and %q", c.script, printed, err, c.prints, c.fails)
		}
	}
}

// FuzzRun holds that no text makes the parser or the evaluator panic.
func FuzzRun(f *testing.F) {
	for _, c := range cases {
		f.Add(c.script)
	}
	f.Add("begintemplate T\npublic a, s\ndouble a[2][3]\ncreate s\nobfunc f() { localobj o  return $o1 }\nendtemplate T\nobjref o\no = new T()\nconnect o.s(0), 1\no.s for (x, 0) o.a[1][x] += fscan()\n1 2 3")
	f.Add("strdef s\nx = sscanf(\"a 12\", \"%[a-z] %3d\", s, &x)\nprintf(\"%5.2f %s\", x, s)\nproc p() { local i  i = 1  $&i = $i }")
	f.Fuzz(func(t *testing.T, script string) { _, _ = run(t, script) })
}
