// Package xmldoc reads XML into elements that know their file and line, and
// follows the includes by which NeuroML 2 and LEMS files name one another.
package xmldoc

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"cablescope/core/diag"
)

// Limits on one XML file.
const (
	MaxDepth    = 200        // elements inside one another
	MaxElements = 20_000_000 // ten for each of two million segments
)

// A File is one parsed XML file.
type File struct {
	Name, Text string
	Root       *Element
}

// An Element is an XML element. Its name has no namespace prefix.
type Element struct {
	Name     string
	Attrs    []Attr
	Children []*Element
	File     *File

	line, start, end int32
}

// An Attr is an attribute, with the space around its value removed.
type Attr struct{ Name, Value string }

// Lookup returns an attribute's value, and whether it is present.
func (e *Element) Lookup(name string) (string, bool) {
	for _, a := range e.Attrs {
		if a.Name == name {
			return a.Value, true
		}
	}
	return "", false
}

// Attr returns an attribute's value, or "".
func (e *Element) Attr(name string) string {
	value, _ := e.Lookup(name)
	return value
}

// Number returns an attribute that must be a finite number.
func (e *Element) Number(name string) (float64, error) {
	value, ok := e.Lookup(name)
	if !ok {
		return 0, e.Errorf("nml-attribute", "%v has no %s", e, name)
	}
	x, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, e.Errorf("nml-number", "%s of %v is %s, which is not a finite number", name, e, Quote(value))
	}
	return x, nil
}

// Fraction returns an optional attribute that must lie between 0 and 1.
func (e *Element) Fraction(name string, otherwise float64) (float64, error) {
	if _, ok := e.Lookup(name); !ok {
		return otherwise, nil
	}
	x, err := e.Number(name)
	if err == nil && (x < 0 || x > 1) {
		err = e.Errorf("nml-number", "%s of %v is %g, and must be between 0 and 1", name, e, x)
	}
	return x, err
}

// ID returns the id attribute.
func (e *Element) ID() string { return e.Attr("id") }

// Child returns the first child that has one of the names, or nil.
func (e *Element) Child(names ...string) *Element {
	for _, c := range e.Children {
		for _, name := range names {
			if c.Name == name {
				return c
			}
		}
	}
	return nil
}

// All returns the children that have the name.
func (e *Element) All(name string) []*Element {
	var found []*Element
	for _, c := range e.Children {
		if c.Name == name {
			found = append(found, c)
		}
	}
	return found
}

// Pos returns the place of the element's opening tag.
func (e *Element) Pos() diag.Pos { return diag.Pos{File: e.File.Name, Line: int(e.line)} }

// Source returns the element as the file spells it, or would if it is derived.
func (e *Element) Source() string {
	if e.end > 0 {
		return e.File.Text[e.start:e.end]
	}
	tag := "<" + e.Name
	for _, a := range e.Attrs {
		tag += " " + a.Name + `="` + Escape(a.Value) + `"`
	}
	return tag + "/>"
}

// Standalone returns a NeuroML document that holds the elements as their files spell them.
func Standalone(id string, elements ...*Element) string {
	var text strings.Builder
	text.WriteString(`<neuroml xmlns="http://www.neuroml.org/schema/neuroml2" id="` + Identifier(id) + "\">\n")
	for _, e := range elements {
		text.WriteString("    " + e.Source() + "\n")
	}
	text.WriteString("</neuroml>\n")
	return text.String()
}

// Text returns the words inside the element, separated by single spaces.
func (e *Element) Text() string {
	var words []string
	decoder := xml.NewDecoder(strings.NewReader(e.Source()))
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return strings.Join(words, " ")
		}
		if data, ok := token.(xml.CharData); ok {
			words = append(words, strings.Fields(string(data))...)
		}
	}
}

// IsRemark reports whether the element only describes its parent, and so
// cannot change a result.
func (e *Element) IsRemark() bool {
	return e.Name == "notes" || e.Name == "annotation" || e.Name == "property"
}

// String names the element in a message: <gate> "m".
func (e *Element) String() string {
	for _, key := range []string{"id", "name"} {
		if id := e.Attr(key); id != "" {
			return "<" + e.Name + "> " + Quote(id)
		}
	}
	return "<" + e.Name + ">"
}

// Errorf returns an error at the element.
func (e *Element) Errorf(code, format string, args ...any) error {
	return diag.Errorf(code, e.Pos(), format, args...)
}

// Unsupported returns the error for an element that cannot be passed over.
func (e *Element) Unsupported(parent *Element) error {
	return e.Errorf("nml-unsupported", "%v in %v is not supported, and leaving it out would change the result", e, parent)
}

// ParseXML reads text that is already decoded, whatever encoding it declares.
func ParseXML(name, text string) (*File, error) {
	p := xmlParser{file: &File{Name: name, Text: text}, names: map[string]string{}}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		p.line, _ = decoder.InputPos()
		start := int32(decoder.InputOffset())
		token, err := decoder.RawToken()
		if err != nil {
			return p.finish(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			err = p.open(t, start)
		case xml.EndElement:
			err = p.close(t, int32(decoder.InputOffset()))
		}
		if err != nil {
			return nil, err
		}
	}
}

type xmlParser struct {
	file  *File
	stack []*Element
	names map[string]string // so that a million segments share their spellings
	line  int
	count int
}

func (p *xmlParser) errorf(code, format string, args ...any) error {
	return diag.Errorf(code, diag.Pos{File: p.file.Name, Line: p.line}, format, args...)
}

func (p *xmlParser) intern(name string) string {
	if known, ok := p.names[name]; ok {
		return known
	}
	p.names[name] = name
	return name
}

func (p *xmlParser) open(t xml.StartElement, start int32) error {
	if p.count++; p.count > MaxElements {
		return p.errorf("nml-limit", "the file has more than %d elements, which is the limit", MaxElements)
	}
	if len(p.stack) >= MaxDepth {
		return p.errorf("nml-limit", "elements are nested more than %d deep, which is the limit", MaxDepth)
	}
	e := &Element{Name: p.intern(t.Name.Local), File: p.file, line: int32(p.line), start: start}
	e.Attrs = make([]Attr, 0, len(t.Attr))
	for _, a := range t.Attr {
		if a.Name.Space == "" {
			e.Attrs = append(e.Attrs, Attr{p.intern(a.Name.Local), strings.TrimSpace(a.Value)})
		}
	}
	switch {
	case len(p.stack) > 0:
		parent := p.stack[len(p.stack)-1]
		parent.Children = append(parent.Children, e)
	case p.file.Root != nil:
		return p.errorf("nml-xml", "<%s> follows the end of the document; an XML file has one outermost element", e.Name)
	default:
		p.file.Root = e
	}
	p.stack = append(p.stack, e)
	return nil
}

func (p *xmlParser) close(t xml.EndElement, end int32) error {
	if len(p.stack) == 0 {
		return p.errorf("nml-xml", "</%s> closes nothing", t.Name.Local)
	}
	e := p.stack[len(p.stack)-1]
	if e.Name != t.Name.Local {
		return p.errorf("nml-xml", "</%s> comes while the <%s> of line %d is still open", t.Name.Local, e.Name, e.line)
	}
	e.end, p.stack = end, p.stack[:len(p.stack)-1]
	return nil
}

// finish explains why the decoder stopped.
func (p *xmlParser) finish(err error) (*File, error) {
	ended := err == io.EOF
	cause := strings.TrimPrefix(err.Error(), "xml: ")
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		p.line, cause = syntax.Line, syntax.Msg
		ended = strings.HasPrefix(cause, "unexpected EOF") && len(p.stack) > 0
	}
	switch {
	case !ended:
		return nil, p.errorf("nml-xml", "the XML is not well formed: %s", cause)
	case len(p.stack) > 0:
		e := p.stack[len(p.stack)-1]
		return nil, p.errorf("nml-truncated", "the file ends inside the <%s> of line %d; it seems to be cut short", e.Name, e.line)
	case p.file.Root == nil:
		p.line = 0
		return nil, p.errorf("nml-format", "the file holds no XML element")
	}
	return p.file, nil
}

// Derive returns an element that no file spells, with attributes given as name, value, and so on.
// Messages about it point at e.
func (e *Element) Derive(name string, attrs ...string) *Element {
	derived := &Element{Name: name, File: e.File, line: e.line}
	for i := 0; i+1 < len(attrs); i += 2 {
		derived.Attrs = append(derived.Attrs, Attr{attrs[i], attrs[i+1]})
	}
	return derived
}

// Identifier makes s a NeuroML id: letters, digits and underscores, and no digit first.
func Identifier(s string) string {
	s = strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, s)
	if s == "" || s[0] <= '9' {
		return "_" + s
	}
	return s
}

// Escape makes s safe as the text of an element or, if it is one line, of an attribute.
func Escape(s string) string {
	var out strings.Builder
	xml.EscapeText(&out, []byte(s)) // a Builder cannot fail
	return strings.ReplaceAll(out.String(), "&#xA;", "\n")
}
