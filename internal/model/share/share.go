// Package share puts a model in the fragment of a link, which browsers never send
// to a server. A fragment reads
//
//	model=1.DATA&view=labels&region=…&locset=…
//
// where 1 is the version of this format, and DATA is a self-contained model
// document, compressed by zlib and written in base64url. Every release must open
// the links of every earlier one.
//
// With src=URL the model is fetched from there. Any DATA is then the document as it was
// edited, without the texts that are unchanged, and sum= is a checksum of the files.
package share

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"io"
	"net/url"
	"strconv"
	"strings"

	"cablescope/core/diag"
)

// Limits on the length of a link, in characters.
const (
	// ToSend is for a link that people pass on. Mail and chat programs cut longer ones.
	ToSend = 32_000
	// ToOpen is for a link that goes straight to a new tab. Firefox stops at 2²⁰.
	ToOpen = 1_000_000
)

// CodeTooLarge is the code of the error that [Link] gives for a model that does not fit.
const CodeTooLarge = "link-too-large"

const (
	version     = 1
	maxDocument = 64 << 20 // bytes
)

// State is what a link holds. All but the document may be empty.
type State struct {
	Document       []byte // a model document that names no file, other than the gallery's
	View           string // names of views, separated by spaces
	Region, Locset string // expressions to show
	Source, Sum    string // the address that the document's files come from, and their checksum
}

func (s *State) extras() map[string]*string {
	return map[string]*string{"view": &s.View, "region": &s.Region, "locset": &s.Locset, "sum": &s.Sum}
}

// Link returns the address of the workbench page with s as its fragment, or an
// error if that is longer than limit.
func Link(page string, s State, limit int) (string, error) {
	var packed bytes.Buffer
	zip := zlib.NewWriter(&packed)
	zip.Write(s.Document) // a buffer cannot fail
	zip.Close()

	fields := url.Values{}
	for key, value := range s.extras() {
		if *value != "" {
			fields.Set(key, *value)
		}
	}
	page, _, _ = strings.Cut(page, "#")
	link := page + "#model=" + strconv.Itoa(version) + "." + base64.RawURLEncoding.EncodeToString(packed.Bytes())
	if len(fields) > 0 {
		link += "&" + fields.Encode()
	}
	if s.Source != "" {
		link += "&src=" + strings.ReplaceAll(url.QueryEscape(s.Source), "+", "%20")
	}
	if len(link) > limit || len(s.Document) > maxDocument {
		return "", diag.Errorf(CodeTooLarge, diag.Pos{},
			"this model is too large for a link (%d characters, and the limit is %d); save it and pass on the file instead", len(link), limit)
	}
	return link, nil
}

// HasModel reports whether a link holds a model, without unpacking it.
func HasModel(link string) bool {
	_, fragment, _ := strings.Cut(link, "#")
	return strings.Contains("&"+fragment, "&model=")
}

// Open reads a link, or its fragment from the "#" on. found is false if it has neither a model nor a source.
func Open(link string) (s State, found bool, err error) {
	_, fragment, _ := strings.Cut(link, "#")
	if s.Source, fragment = cutSource(fragment); s.Source == "" && !HasModel(link) {
		return State{}, false, nil
	}
	fields, err := url.ParseQuery(fragment)
	if err != nil {
		return State{}, true, errDamaged
	}
	if fields.Has("model") || s.Source == "" {
		if s.Document, err = unpack(fields.Get("model")); err != nil {
			return State{}, true, err
		}
	}
	for key, value := range s.extras() {
		*value = fields.Get(key)
	}
	return s, true, nil
}

var errDamaged = diag.Errorf("link-damaged", diag.Pos{},
	"the model in this link is damaged, perhaps cut short when it was copied; ask for the whole link, or for the model's file")

func unpack(field string) ([]byte, error) {
	head, data, _ := strings.Cut(field, ".")
	switch v, err := strconv.Atoi(head); {
	case err != nil || v < 1:
		return nil, errDamaged
	case v > version:
		return nil, diag.Errorf("link-version", diag.Pos{},
			"this link is of version %d, and this Cablescope reads version %d; open it in a newer one", v, version)
	}
	// Mail wraps long lines, and a sentence may end straight after a link.
	data = strings.TrimRight(strings.Join(strings.Fields(data), ""), ".,;:!?)]>'\"")
	zip, err := zlib.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(data)))
	if err != nil {
		return nil, errDamaged
	}
	document, err := io.ReadAll(io.LimitReader(zip, maxDocument+1))
	switch {
	case err != nil:
		return nil, errDamaged
	case len(document) > maxDocument:
		return nil, diag.Errorf(CodeTooLarge, diag.Pos{}, "the model in this link unpacks to more than %d MiB", maxDocument>>20)
	}
	return document, nil
}
