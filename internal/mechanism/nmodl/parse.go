package nmodl

import (
	"errors"
	"io/fs"
	"math"
	"slices"
	"strings"

	"cablescope/internal/base/suggest"
	"cablescope/internal/mechanism/ir"
)

type parser struct {
	scanner
	outer        []scanner // of the files that include this one
	include      func(name string) (string, error)
	included     []Include
	strayInclude bool
	size         int // of all the text so far

	tok       token
	depth     int
	defines   map[string]float64
	constants map[string]*float64
	file      file
	current   *block
}

// unsupported gives, for each keyword that is refused, the reason or remedy.
var unsupported = map[string]string{
	"ARTIFICIAL_CELL": "give the event times in the model instead",
	"VOLTAGE_PROCESS": "a mechanism cannot set the voltage",
	"WHITE_NOISE":     "mechanisms are deterministic",
	"FOR_NETCONS":     "an event reaches only its own connection; use POST_EVENT for plasticity",
	"DISCRETE":        "use a PROCEDURE with SOLVE",
	"PARTIAL":         "write the scheme as a KINETIC block",
	"LAG":             "a mechanism has no record of earlier values",
}

// foreignReasons says why each kind of foreign variable cannot be used.
var foreignReasons = map[string]string{
	"POINTER":       "a mechanism cannot refer to another's variables; share an ion instead, or use a JUNCTION_PROCESS for a peer's voltage",
	"BBCOREPOINTER": "a mechanism cannot refer to memory outside it",
	"EXTERNAL":      "a mechanism cannot refer to another's variables",
	"RANDOM":        "mechanisms are deterministic",
}

var sections = []string{
	"NEURON", "UNITS", "PARAMETER", "CONSTANT", "ASSIGNED", "STATE", "INDEPENDENT", "DEFINE", "LOCAL",
	"INITIAL", "BREAKPOINT", "DERIVATIVE", "KINETIC", "LINEAR", "NONLINEAR", "PROCEDURE", "FUNCTION",
	"NET_RECEIVE", "POST_EVENT", "FUNCTION_TABLE", "BEFORE", "AFTER", "CONSTRUCTOR", "DESTRUCTOR",
}

var kinds = map[string]ir.Kind{"SUFFIX": ir.Density, "POINT_PROCESS": ir.Point, "JUNCTION_PROCESS": ir.Junction}

func newParser(source string, include func(string) (string, error)) *parser {
	return &parser{
		scanner: scanner{src: source, line: 1}, include: include,
		defines: map[string]float64{}, constants: map[string]*float64{},
	}
}

func (p *parser) parse() {
	p.count(pos{}, p.src)
	for p.next(); p.tok.kind != endToken; {
		p.section()
	}
	p.file.title, p.file.header = p.title, p.header
}

func (p *parser) count(at pos, text string) {
	if p.size += len(text); p.size > maxSource {
		fail(codeLimit, at, "the file is larger than the limit of 1 MiB for NMODL")
	}
}

// scanThrough returns the next token, with each INCLUDE replaced by the tokens of its file.
func (p *parser) scanThrough() token {
	for {
		switch t := p.scan(); {
		case t.kind == endToken && len(p.outer) > 0:
			p.scanner, p.outer = p.outer[len(p.outer)-1], p.outer[:len(p.outer)-1]
		case t.kind == nameToken && t.text == "INCLUDE":
			p.open(p.scan())
		default:
			return t
		}
	}
}

func beginsAsNMODL(text string) bool {
	var first token
	s := scanner{src: text}
	err := new(Source).catch(func() { first = s.scan() })
	return err == nil && (first.kind == verbatimToken || slices.Contains(sections, first.text) || slices.Contains([]string{"INCLUDE", "UNITSON", "UNITSOFF"}, first.text))
}

func (p *parser) open(quoted token) {
	if quoted.kind != stringToken {
		fail(codeSyntax, quoted.at, "expected a file's name in quotation marks, found %s", quoted)
	} else if len(p.outer) == maxNested {
		fail(codeLimit, quoted.at, "files include one another more than the limit of %d deep", maxNested)
	}
	name, text, err := quoted.text[1:len(quoted.text)-1], "", fs.ErrNotExist
	if p.include != nil {
		text, err = p.include(name)
	}
	if errors.Is(err, fs.ErrNotExist) {
		fail(codeInclude, quoted.at, "the included file %s is missing; put it beside this one", quote(name))
	} else if err != nil {
		fail(codeInclude, quoted.at, "the included file %s cannot be read: %v", quote(name), err)
	}
	p.count(quoted.at, text+name)
	if p.strayInclude = !beginsAsNMODL(text); p.strayInclude {
		fail(codeInclude, quoted.at, "the included file %s does not begin with a block of NMODL", quote(name))
	}
	p.included, p.outer = append(p.included, Include{name, text}), append(p.outer, p.scanner)
	p.scanner, p.file.forNeuron = scanner{src: text, path: name, line: 1}, true
}

// next returns the current token and moves to the one after it.
func (p *parser) next() token {
	t := p.tok
	p.tok = p.scanThrough()
	if p.tok.kind == nameToken {
		if why, refused := unsupported[p.tok.text]; refused {
			fail(codeUnsupported, p.tok.at, "%s is not supported: %s", p.tok.text, why)
		}
		if value, defined := p.defines[p.tok.text]; defined {
			p.tok.kind, p.tok.value = numberToken, value
		}
	}
	return t
}

func (p *parser) is(text string) bool { return p.tok.text == text }

func (p *parser) accept(text string) bool {
	if !p.is(text) {
		return false
	}
	p.next()
	return true
}

func (p *parser) unexpected(wanted string) {
	fail(codeSyntax, p.tok.at, "expected %s, found %s", wanted, p.tok)
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(quote(text))
	}
}

// take consumes the current token as a word, whatever its kind.
func (p *parser) take() word {
	t := p.next()
	return word{t.text, t.at}
}

func (p *parser) name() word {
	if p.tok.kind != nameToken {
		p.unexpected("a name")
	}
	return p.take()
}

// names reads one or more names with commas between them.
func (p *parser) names() []word {
	list := []word{p.name()}
	for p.accept(",") {
		list = append(list, p.name())
	}
	return list
}

func (p *parser) signedNumber() float64 {
	sign := 1.0
	if p.accept("-") {
		sign = -1
	} else {
		p.accept("+")
	}
	if p.tok.kind != numberToken {
		p.unexpected("a number")
	}
	return sign * p.next().value
}

// optionalUnit reads "(unit)" if it comes next.
func (p *parser) optionalUnit() string {
	if !p.is("(") {
		return ""
	}
	unit := p.unit(p.tok.at)
	p.next()
	return unit
}

// braces calls item until the block that opens here is closed.
func (p *parser) braces(item func()) {
	open := p.tok.at
	p.expect("{")
	for !p.is("}") {
		// LOCAL and INITIAL are the only sections that can stand inside a block.
		if p.tok.kind == endToken || slices.Contains(sections, p.tok.text) && !p.is("LOCAL") && !p.is("INITIAL") {
			fail(codeSyntax, open, "this \"{\" is not closed before %s on line %d", p.tok, p.tok.at.line)
		}
		item()
	}
	p.next()
}

func (p *parser) section() {
	if p.tok.kind == verbatimToken {
		p.file.verbatim, p.file.forNeuron = append(p.file.verbatim, verbatim{p.take()}), true
		return
	}
	if p.tok.kind != nameToken {
		p.unexpected("a block such as NEURON or PARAMETER")
	}
	switch key := p.tok; key.text {
	case "NEURON":
		p.next()
		p.braces(p.interfaceItem)
	case "UNITS":
		p.next()
		p.braces(p.unitDefinition)
	case "PARAMETER", "CONSTANT", "ASSIGNED", "STATE", "INDEPENDENT":
		p.next()
		p.braces(func() { p.declaration(key.text) })
	case "DEFINE":
		p.next()
		name := p.name()
		p.defines[name.text], p.file.forNeuron = p.signedNumber(), true
	case "LOCAL":
		p.file.declarations, p.file.forNeuron = append(p.file.declarations, p.locals().names...), true
	case "UNITSON", "UNITSOFF":
		p.next()
	default:
		if !slices.Contains(sections, key.text) {
			fail(codeSyntax, key.at, "%s is not an NMODL block%s", key, suggest.Hint(key.text, sections))
		}
		p.add(p.block())
	}
}

// add takes a block into the file. As in NEURON, a second BREAKPOINT or INITIAL continues the first.
func (p *parser) add(b *block) {
	f := &p.file
	if i := slices.IndexFunc(f.blocks, func(first *block) bool {
		return first.kind == b.kind && (b.kind == "BREAKPOINT" || b.kind == "INITIAL")
	}); i >= 0 {
		first := f.blocks[i]
		first.body, f.forNeuron = append(append(first.body, b.solves...), nested{word{"{", b.at}, b.body}), true
		return
	}
	b.body = append(b.solves, b.body...)
	f.blocks = append(f.blocks, b)
}

var interfaceKeys = []string{
	"SUFFIX", "POINT_PROCESS", "JUNCTION_PROCESS", "USEION", "NONSPECIFIC_CURRENT", "ELECTRODE_CURRENT",
	"RANGE", "GLOBAL", "THREADSAFE", "REPRESENTS", "POINTER", "BBCOREPOINTER", "EXTERNAL", "RANDOM",
}

// interfaceItem reads one statement of the NEURON block.
func (p *parser) interfaceItem() {
	f := &p.file
	if p.is("REPRESENTS") { // an ontology term, whose colon would start a comment
		p.restOfLine()
		p.next()
		return
	}
	// A list may be empty or end in a comma.
	list := func() (names []word) {
		for p.tok.kind == nameToken && !slices.Contains(interfaceKeys, p.tok.text) {
			if names = append(names, p.take()); !p.accept(",") {
				break
			}
		}
		return names
	}
	switch key := p.name(); key.text {
	case "SUFFIX", "POINT_PROCESS", "JUNCTION_PROCESS":
		if f.kind != "" && !p.is(f.name.text) {
			fail(codeMeaning, key.at, "the mechanism was already named %q on line %d", f.name.text, f.name.at.line)
		}
		f.kind, f.name = key.text, p.name()
	case "USEION":
		if p.useIon(); len(f.ions) > maxList {
			fail(codeLimit, key.at, "the mechanism uses more than the limit of %d ions", maxList)
		}
	case "NONSPECIFIC_CURRENT", "ELECTRODE_CURRENT":
		for _, name := range p.names() {
			f.currents = append(f.currents, current{name, key.text == "ELECTRODE_CURRENT"})
		}
		f.forNeuron = f.forNeuron || len(f.currents) > 1 || key.text == "ELECTRODE_CURRENT"
	case "RANGE":
		f.ranges = append(f.ranges, list()...)
	case "GLOBAL", "THREADSAFE":
		f.globals = append(f.globals, list()...)
	case "POINTER", "BBCOREPOINTER", "EXTERNAL", "RANDOM":
		for _, name := range list() {
			f.foreign, f.forNeuron = append(f.foreign, foreign{name, key.text}), true
		}
	default:
		fail(codeSyntax, key.at, "%q cannot stand in the NEURON block%s", key.text, suggest.Hint(key.text, interfaceKeys))
	}
}

// useIon reads a USEION, which may add to an earlier one for the same ion.
func (p *parser) useIon() {
	f, name := &p.file, p.name()
	i := slices.IndexFunc(f.ions, func(ion useIon) bool { return ion.name.text == name.text })
	if i < 0 {
		i, f.ions = len(f.ions), append(f.ions, useIon{name: name})
	}
	ion := &f.ions[i]
	for {
		switch {
		case p.accept("READ"):
			ion.read = append(ion.read, p.names()...)
		case p.accept("WRITE"):
			ion.write = append(ion.write, p.names()...)
		case p.accept("VALENCE"):
			if p.tok.kind == nameToken {
				ion.valenceName = p.take()
			} else {
				ion.valence = new(p.signedNumber())
			}
		default:
			return
		}
	}
}

// unitDefinition reads "(mV) = (millivolt)", which has no effect, or a
// constant: "PI = (pi) (1)" or "F = 96485 (coulomb)".
func (p *parser) unitDefinition() {
	if p.is("(") {
		p.optionalUnit()
		p.expect("=")
		if !p.is("(") {
			p.unexpected("a unit in brackets")
		}
		p.optionalUnit()
		return
	}
	d := declaration{word: p.name(), section: "UNITS"}
	p.expect("=")
	if p.is("(") {
		quantity := p.optionalUnit()
		p.accept("->")
		d.unit = p.optionalUnit()
		value, err := convert(quantity, d.unit)
		if err != nil {
			fail(codeMeaning, d.at, "cannot work out %s: %v; give it as a number", d.text, err)
		}
		d.value = &value
	} else {
		d.value = new(p.signedNumber())
		d.unit = p.optionalUnit()
	}
	p.file.declarations, p.file.forNeuron = append(p.file.declarations, d), true
}

// declaration reads "name[size] = value (unit) <min, max> FROM a TO b", of
// which all but the name is optional.
func (p *parser) declaration(section string) {
	d := declaration{word: p.name(), section: section}
	d.size = p.optionalSize()
	for more := true; more; {
		switch {
		case p.accept("="):
			d.value = new(p.constantValue())
		case p.accept("START"):
			d.value = new(p.signedNumber())
		case p.is("("):
			d.unit = strings.Join(strings.Fields(p.optionalUnit()), " ")
		case p.accept("<"): // a parameter's range, or a tolerance for variable time steps
			if p.signedNumber(); p.accept(",") {
				p.signedNumber()
			}
			p.expect(">")
		case p.accept("FROM"), p.accept("TO"), p.accept("WITH"): // hints for plotting
			p.signedNumber()
		default:
			more = false
		}
	}
	p.accept(",")
	switch section {
	case "INDEPENDENT":
		p.file.forNeuron = true
		return
	case "CONSTANT":
		p.constants[d.text] = d.value
	}
	p.file.declarations = append(p.file.declarations, d)
}

// constantValue reads a number, or the name of a CONSTANT declared earlier.
func (p *parser) constantValue() float64 {
	if value := p.constants[p.tok.text]; value != nil {
		p.next()
		return *value
	}
	return p.signedNumber()
}

func (p *parser) optionalSize() int {
	if !p.accept("[") {
		return 0
	}
	at, size := p.tok.at, p.signedNumber()
	if size != math.Trunc(size) || size < 1 || size > maxArray {
		fail(codeLimit, at, "an array's size must be a whole number from 1 to %d, not %g", maxArray, size)
	}
	p.expect("]")
	p.file.forNeuron = true
	return int(size)
}

var hooks = []string{"BEFORE INITIAL", "AFTER INITIAL", "BEFORE STEP", "BEFORE BREAKPOINT", "AFTER SOLVE"}

func (p *parser) block() *block {
	key := p.take()
	b := &block{word: key, kind: key.text, assigns: map[string]bool{}}
	p.current = b
	switch b.kind {
	case "INITIAL", "BREAKPOINT", "NET_RECEIVE", "POST_EVENT":
	case "CONSTRUCTOR", "DESTRUCTOR":
		p.file.forNeuron = true
	case "BEFORE", "AFTER":
		b.kind += " " + p.next().text
		if b.text, p.file.forNeuron = b.kind, true; !slices.Contains(hooks, b.kind) {
			fail(codeSyntax, key.at, "%s is not one of %s", quote(b.kind), strings.Join(hooks, ", "))
		}
	default:
		b.word = p.name()
	}
	if p.accept("(") {
		for !p.accept(")") {
			if len(b.args) > 0 {
				p.expect(",")
			}
			if b.args = append(b.args, p.name()); len(b.args) > maxList {
				fail(codeLimit, b.at, "%s has more than the limit of %d arguments", b.text, maxList)
			}
			p.optionalUnit()
		}
		p.optionalUnit()
	}
	if p.accept("SOLVEFOR") {
		p.names()
	}
	if b.kind == "FUNCTION_TABLE" {
		p.file.forNeuron = true
		return b
	}
	b.body = p.body()
	return b
}
