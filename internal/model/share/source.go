package share

import (
	"fmt"
	"hash/crc32"
	"maps"
	"net/url"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/model"
)

// otherKeys are all that can end the address in "src=". People paste one as it is, with any "&" of its own.
var otherKeys = []string{"&model=", "&sum=", "&view=", "&region=", "&locset="}

// cutSource takes the field src out of a fragment.
func cutSource(fragment string) (source, rest string) {
	before, source, found := strings.Cut("&"+fragment, "&src=")
	if !found {
		return "", fragment
	}
	for _, key := range otherKeys {
		if i := strings.Index(source, key); i >= 0 {
			source, rest = source[:i], source[i:]+rest
		}
	}
	if plain, err := url.PathUnescape(source); err == nil && !strings.Contains(source, "/") {
		source = plain // it was escaped as a whole
	}
	return source, strings.TrimPrefix(before+rest, "&")
}

// SourceOf returns the address that a link's model is to be fetched from, or nil.
// A relative one starts from the page. foreign is whether it is on another origin.
func SourceOf(link, page string) (address *url.URL, foreign bool, err error) {
	_, fragment, _ := strings.Cut(link, "#")
	source, _ := cutSource(fragment)
	if source == "" {
		return nil, false, nil
	}
	base, err := url.Parse(page)
	if err == nil {
		address, err = base.Parse(source)
	}
	if err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Host == "" || address.User != nil {
		return nil, false, diag.Errorf("link-source", diag.Pos{}, "%.200q is not an http or https address without a user name", source)
	}
	address.Fragment = ""
	return address, address.Scheme != base.Scheme || !strings.EqualFold(address.Host, base.Host), nil
}

// A Remote is where a model was fetched from, with checksums of what was there.
type Remote struct {
	URL   string            `json:"url"`
	Sum   string            `json:"sum"`             // of the files
	Texts map[string]string `json:"texts,omitempty"` // of the long texts in its document
}

// NewRemote describes the files at an address, and the document that they gave.
func NewRemote(address string, files map[string][]byte, doc *model.Document) *Remote {
	r := &Remote{address, Checksum(files), map[string]string{}}
	changeTexts(doc, func(key, text string) string {
		if len(text) > shortText {
			r.Texts[key] = checksum(text)
		}
		return text
	})
	return r
}

// Checksum tells one set of files from another.
func Checksum(files map[string][]byte) string {
	sum := crc32.NewIEEE()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		sum.Write(files[name])
	}
	return fmt.Sprintf("%08x", sum.Sum32())
}

func checksum(text string) string { return Checksum(map[string][]byte{"": []byte(text)}) }

const (
	shortText = 200
	asFetched = "@src" // stands in a link's document for a text that the source gives
)

// changeTexts returns a copy of the document with each of its texts, under a key that names it, replaced.
func changeTexts(doc *model.Document, change func(key, text string) string) *model.Document {
	c := *doc
	c.Morphology.Text, c.Labels.Text, c.Decor.Text = change("morphology", c.Morphology.Text), change("labels", c.Labels.Text), change("decor", c.Decor.Text)
	c.Mechanisms, c.Files = slices.Clone(c.Mechanisms), maps.Clone(c.Files)
	for i, m := range c.Mechanisms {
		c.Mechanisms[i].Text = change("mechanism "+m.Name, m.Text)
	}
	for name, text := range c.Files {
		c.Files[name] = change("file "+name, text)
	}
	return &c
}

// Edits returns the document without the texts that are still as they were fetched.
func (r *Remote) Edits(doc *model.Document) *model.Document {
	return changeTexts(doc, func(key, text string) string {
		if r.Texts[key] == checksum(text) {
			return asFetched
		}
		return text
	})
}

// Apply is the inverse of [Remote.Edits], given the document that the source now gives.
func Apply(edits, fetched *model.Document) (whole *model.Document, err error) {
	texts := map[string]string{}
	changeTexts(fetched, func(key, text string) string {
		texts[key] = text
		return text
	})
	whole = changeTexts(edits, func(key, text string) string {
		if text != asFetched {
			return text
		}
		if texts[key] == "" {
			err = diag.Errorf("link-source", diag.Pos{}, "the link's edits were left out, because its source no longer gives the %s", key)
		}
		return texts[key]
	})
	return whole, err
}
