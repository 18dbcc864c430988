package nmodl

import "slices"

// An Outline is what a NEURON script can see of a mechanism. It is read from the
// declarations alone, so a file that cannot be compiled has one too.
type Outline struct {
	Name      string
	Kind      string // SUFFIX, POINT_PROCESS or ARTIFICIAL_CELL
	Variables []Variable
	Ions      []IonUse
	Routines  []string // FUNCTIONs and PROCEDUREs
	Tables    []string // FUNCTION_TABLEs
}

// A Variable is one that a script can name.
type Variable struct {
	Name    string
	Section string // PARAMETER, ASSIGNED, STATE or POINTER
	Size    int    // 0 unless it is an array
	Default float64
	Global  bool // all instances share it
}

// An IonUse is one USEION statement.
type IonUse struct {
	Name        string
	Read, Write []string
	Valence     float64
}

type outliner struct {
	*parser
	Outline
	scope   map[string]string // RANGE, GLOBAL or POINTER
	defined map[string]float64
}

// ReadOutline outlines a source, as far as its first fault in spelling. See [Parse] for include.
func ReadOutline(source string, include func(name string) (string, error)) Outline {
	o := &outliner{parser: newParser(source, include), scope: map[string]string{}, defined: map[string]float64{}}
	_ = new(Source).catch(o.read) // compiling reports it
	o.Variables = slices.DeleteFunc(o.Variables, func(v Variable) bool {
		ofIon := slices.ContainsFunc(o.Ions, func(ion IonUse) bool { return slices.Contains(ion.Read, v.Name) || slices.Contains(ion.Write, v.Name) })
		return slices.Contains([]string{"v", "t", "dt", "celsius", "diam", "area"}, v.Name) || o.scope[v.Name] == "" && (ofIon || v.Section == "ASSIGNED")
	})
	for i, v := range o.Variables {
		o.Variables[i].Global = o.scope[v.Name] == "GLOBAL" || o.scope[v.Name] == "" && v.Section == "PARAMETER"
		if o.scope[v.Name] == "POINTER" {
			o.Variables[i].Section = "POINTER"
		}
	}
	return o.Outline
}

// step moves on, and returns the token that it leaves.
func (o *outliner) step() token {
	left := o.tok
	o.tok = o.scanThrough()
	return left
}

func (o *outliner) read() {
	o.step()
	for depth := 0; o.tok.kind != endToken; {
		switch t := o.step(); {
		case t.text == "{":
			depth++
		case t.text == "}":
			depth--
		case depth > 0:
		case t.text == "NEURON":
			o.interfaceBlock()
		case t.text == "PARAMETER" || t.text == "ASSIGNED" || t.text == "STATE":
			o.variables(t.text)
		case t.text == "DEFINE":
			o.defined[o.step().text] = o.tok.value
		case t.text == "FUNCTION" || t.text == "PROCEDURE":
			o.Routines = append(o.Routines, o.tok.text)
		case t.text == "FUNCTION_TABLE":
			o.Tables = append(o.Tables, o.tok.text)
		}
		if o.tok.text == "(" && depth == 0 {
			o.unit(o.tok.at)
			o.step()
		}
	}
}

func (o *outliner) signed() float64 {
	if o.tok.text == "-" {
		o.step()
		return -o.step().value
	} else if o.tok.text == "+" {
		o.step()
	}
	return o.step().value
}

func (o *outliner) interfaceBlock() {
	keyword := ""
	for o.step(); o.tok.kind != endToken && o.tok.text != "}"; {
		t, last := o.step(), len(o.Ions)-1
		switch {
		case t.kind != nameToken:
		case t.text == "SUFFIX" || t.text == "POINT_PROCESS" || t.text == "ARTIFICIAL_CELL":
			o.Kind, o.Name = t.text, o.step().text
		case t.text == "USEION":
			o.Ions = append(o.Ions, IonUse{Name: o.step().text})
		case t.text == "VALENCE" && last >= 0:
			o.Ions[last].Valence = o.signed()
		case slices.Contains([]string{"READ", "WRITE", "RANGE", "GLOBAL", "POINTER", "BBCOREPOINTER", "NONSPECIFIC_CURRENT", "ELECTRODE_CURRENT", "THREADSAFE", "EXTERNAL", "RANDOM"}, t.text):
			keyword = t.text
		case keyword == "READ" && last >= 0:
			o.Ions[last].Read = append(o.Ions[last].Read, t.text)
		case keyword == "WRITE" && last >= 0:
			o.Ions[last].Write = append(o.Ions[last].Write, t.text)
		case keyword == "GLOBAL" || keyword == "POINTER":
			o.scope[t.text] = keyword
		case keyword == "RANGE" || keyword == "NONSPECIFIC_CURRENT" || keyword == "ELECTRODE_CURRENT":
			o.scope[t.text] = "RANGE"
		}
	}
	o.step()
}

func (o *outliner) variables(section string) {
	for o.step(); o.tok.kind != endToken && o.tok.text != "}"; {
		last := len(o.Variables) - 1
		if o.tok.text == "(" {
			o.unit(o.tok.at)
		}
		switch t := o.step(); {
		case t.text == "=" && last >= 0:
			o.Variables[last].Default = o.signed()
		case t.text == "[" && last >= 0:
			size := o.step()
			o.Variables[last].Size = int(max(0, min(size.value+o.defined[size.text], maxArray)))
		case t.kind != nameToken || slices.Contains([]string{"FROM", "TO", "START"}, t.text) || len(o.Variables) >= maxValues:
		default:
			o.Variables = append(o.Variables, Variable{Name: t.text, Section: section})
		}
	}
	o.step()
}
