package model

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"cablescope/core/diag"
	"cablescope/internal/base/loosejson"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/text"
)

// Parse reads a document, which may have comments and trailing commas. It refuses unknown keys and newer versions, and
// leaves the texts inside to [Session.Build].
func Parse(name string, data []byte) (*Document, error) {
	source, err := text.Decode(name, data)
	if err != nil {
		return nil, err
	}
	doc := &Document{Name: name, places: map[string]diag.Pos{}}
	source, commented := loosejson.Tidy(source)
	if commented {
		doc.places[commentsKey] = diag.Pos{}
	}
	p := parser{doc: doc, source: source, decoder: json.NewDecoder(strings.NewReader(source)), at: diag.Pos{File: name, Line: 1, Column: 1}}
	if err = p.value(reflect.ValueOf(doc).Elem(), ""); err == nil && p.peek() != 0 {
		err = diag.Errorf("model-syntax", p.at, "there is more text after the end of the document")
	}
	if err != nil {
		// A newer document may well have keys that are unknown here; its version is the real cause.
		var head struct{ Version int }
		if json.Unmarshal([]byte(source), &head) != nil || head.Version <= Version {
			return nil, err
		}
		doc.Version = head.Version
	}
	if err := doc.checkHead(); err != nil {
		return nil, err
	}
	return doc, nil
}

// commentsKey marks, among the places, a text that had comments.
const commentsKey = "//"

// HadComments reports whether the document was read from a text with comments, which [Document.Marshal] does not write.
func (d *Document) HadComments() bool {
	_, had := d.places[commentsKey]
	return had
}

func (d *Document) checkHead() error {
	switch {
	case d.Version > Version:
		return diag.Errorf("model-version", d.place("version"),
			"this document has version %d, and this release reads up to version %d; open it with a newer Cablescope", d.Version, Version)
	case d.Version < 1:
		return diag.Errorf("model-version", d.place("version"), `a model document needs "version": %d`, Version)
	}
	// Zero stands for an absent key, so a zero that was written is caught here.
	for key, value := range map[string]float64{"dt": d.Dt, "sample_interval": d.SampleInterval} {
		if at, written := d.places[key]; written && value <= 0 {
			return diag.Errorf("model-value", at, "%s is %g, and must be positive; try %g ms, or leave it out", key, value, DefaultDt)
		}
	}
	return nil
}

// A parser decodes JSON as encoding/json does, but knows the line of each key.
type parser struct {
	doc     *Document
	source  string
	decoder *json.Decoder
	offset  int      // in source, of at
	at      diag.Pos // of the value that peek saw last
}

// peek moves at to the next key or value, and returns its first byte, or 0 at the end.
func (p *parser) peek() byte {
	rest := strings.TrimLeft(p.source[p.decoder.InputOffset():], " \t\n,:")
	p.moveTo(len(p.source) - len(rest))
	if rest == "" {
		return 0
	}
	return rest[0]
}

func (p *parser) moveTo(offset int) {
	passed := p.source[p.offset:max(offset, p.offset)]
	if last := strings.LastIndexByte(passed, '\n'); last >= 0 {
		p.at.Line, p.at.Column = p.at.Line+strings.Count(passed, "\n"), 1
		passed = passed[last+1:]
	}
	p.at.Column += utf8.RuneCountInString(passed)
	p.offset = max(offset, p.offset)
}

func (p *parser) value(into reflect.Value, path string) error {
	first := p.peek()
	if first == 'n' && path != "" { // null is the same as an absent key
		return p.explain(p.decoder.Decode(new(any)), into, path)
	}
	p.doc.places[path] = p.at
	if into.Kind() == reflect.Pointer {
		into.Set(reflect.New(into.Type().Elem()))
		into = into.Elem()
	}
	_, isSource := into.Interface().(Source)
	_, isMorphology := into.Interface().(Morphology)
	switch kind := into.Kind(); {
	case first == '"' && (isSource || isMorphology):
		return p.value(into.FieldByName("Text"), path)
	case first == '{' && kind == reflect.Struct:
		return p.object(into, path)
	case first == '[' && (kind == reflect.Array || kind == reflect.Slice && into.Type().Elem().Kind() == reflect.Struct):
		return p.list(into, path)
	case into.CanInt() || into.CanUint():
		return p.explain(p.whole(into), into, path)
	}
	return p.explain(p.decoder.Decode(into.Addr().Interface()), into, path)
}

// whole reads an integer, which some programs write as 1.0.
func (p *parser) whole(into reflect.Value) error {
	var number json.RawMessage
	if err := p.decoder.Decode(&number); err != nil {
		return err
	}
	if digits, fraction, _ := bytes.Cut(number, []byte(".")); len(bytes.Trim(fraction, "0")) == 0 {
		number = digits
	}
	return json.Unmarshal(number, into.Addr().Interface())
}

func (p *parser) object(into reflect.Value, path string) error {
	fields := map[string]reflect.Value{}
	for _, f := range reflect.VisibleFields(into.Type()) {
		if key, _, _ := strings.Cut(f.Tag.Get("json"), ","); key != "" && key != "-" {
			fields[key] = into.FieldByIndex(f.Index)
		}
	}
	seen := map[string]bool{}
	return p.items(into, path, func() error {
		p.peek()
		token, err := p.decoder.Token()
		if err != nil {
			return p.explain(err, into, path)
		}
		key := fmt.Sprint(token)
		field, known := fields[key]
		switch {
		case !known: // perhaps only because a quote is amiss
			return cmp.Or(p.syntaxFault(), error(diag.Errorf("model-key", p.at, "%s has no key %q%s", describe(path), key, suggest.Hint(key, slices.Collect(maps.Keys(fields))))))
		case seen[key]:
			return diag.Errorf("model-key", p.at, "%s has the key %q twice", describe(path), key)
		}
		seen[key] = true
		return p.value(field, strings.TrimPrefix(path+"."+key, "."))
	})
}

func (p *parser) list(into reflect.Value, path string) error {
	start, items := p.at, reflect.Zero(reflect.SliceOf(into.Type().Elem()))
	err := p.items(into, path, func() error {
		items = reflect.Append(items, reflect.Zero(into.Type().Elem()))
		return p.value(items.Index(items.Len()-1), fmt.Sprintf("%s[%d]", path, items.Len()-1))
	})
	switch {
	case err != nil:
		return err
	case into.Kind() == reflect.Slice:
		into.Set(items)
	case items.Len() != into.Len():
		return diag.Errorf("model-value", start, "%s has %d items, and needs %d", path, items.Len(), into.Len())
	default:
		reflect.Copy(into, items)
	}
	return nil
}

// items reads the brackets of an object or list, and calls each for the items between.
func (p *parser) items(into reflect.Value, path string, each func() error) error {
	_, err := p.decoder.Token()
	for err == nil && p.decoder.More() {
		if err := each(); err != nil {
			return err
		}
	}
	if err == nil {
		_, err = p.decoder.Token()
	}
	return p.explain(err, into, path)
}

// explain rewords an error of encoding/json.
func (p *parser) explain(err error, into reflect.Value, path string) error {
	if err == nil {
		return nil
	}
	return cmp.Or(p.syntaxFault(), error(diag.Errorf("model-value", p.at, "%s must be %s", describe(path), wanted(into.Type()))))
}

// syntaxFault returns the first fault in the text's JSON, if it has one. Only a
// scan of the whole text gives an offset from its start.
func (p *parser) syntaxFault() error {
	syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(p.source), new(json.RawMessage)))
	if !ok {
		return nil
	}
	offset, message := loosejson.Explain(p.source, syntax)
	start := parser{source: p.source, at: diag.Pos{File: p.at.File, Line: 1, Column: 1}}
	start.moveTo(offset)
	return diag.Errorf("model-syntax", start.at, "%s", message)
}

func describe(path string) string {
	if path == "" {
		return "a model document"
	}
	return path
}

func wanted(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a number"
	case reflect.Int, reflect.Uint64:
		return "a whole number"
	case reflect.String:
		return "a string"
	case reflect.Slice, reflect.Array:
		return "a list, each item " + wanted(t.Elem())
	case reflect.Map:
		return "an object, each value " + wanted(t.Elem())
	}
	return "an object"
}
