// Package works lays the user's works out in the browser's storage.
//
// A work is a small head, which the list of works shows, and named parts, whose
// meaning is its caller's affair. The keys are:
//
//	head/ID       a [Head], in JSON
//	picture/ID    a small SVG
//	work/ID/NAME  a part
//
// A work is changed in one transaction, and only if its head is still the one that
// was read. So no tab can overwrite what another has stored.
package works

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc64"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

// Version is the format of the storage. Version 1 was a single record; see [Migrate].
const Version = 2

// Storage holds values by key. Its methods block.
type Storage interface {
	// Read returns every value whose key has one of the prefixes, as they were at one moment.
	Read(prefixes ...string) (map[string][]byte, error)
	// Write makes all of a change or none of it.
	Write(Change) error
}

// A Change is one transaction.
type Change struct {
	// Unless Guard is empty, that key must have the value Expect, or none
	// if Expect is nil. Otherwise the change fails with [ErrChanged].
	Guard  string
	Expect []byte

	Clear  []string // prefixes of keys to delete first
	Delete []string
	Put    map[string][]byte
}

// ErrChanged says that a work is no longer as it was read.
var ErrChanged = errors.New("the work has been changed in another tab")

// ErrMissing says that no work has an ID.
var ErrMissing = errors.New("it has been deleted")

// A Head describes a stored work. The zero Head is that of a work that has yet to be stored.
type Head struct {
	Version  int       `json:"version"`
	Revision int       `json:"revision"`
	Title    string    `json:"title"`
	Time     time.Time `json:"time"` // of the last change
	// Pristine is the [Checksum] of the work as it was opened, until the user adds something to it.
	Pristine string `json:"pristine,omitempty"`

	ID     string `json:"-"`
	stored []byte
}

// Parts holds a work's contents by name. A content is never changed.
type Parts map[string][]byte

func headKey(id string) string    { return "head/" + id }
func pictureKey(id string) string { return "picture/" + id }
func partPrefix(id string) string { return "work/" + id + "/" }

// NewID returns an ID that no work has. All have one length, so none is a prefix of another.
func NewID() string { return fmt.Sprintf("%016x", rand.Uint64()) }

// Checksum tells sets of parts apart. It has the form of an ID.
func Checksum(parts Parts) string {
	sum := crc64.New(crc64.MakeTable(crc64.ECMA))
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		fmt.Fprintf(sum, "%q%d:", name, len(parts[name]))
		sum.Write(parts[name])
	}
	return fmt.Sprintf("%016x", sum.Sum64())
}

// decodeHead lists even a head that it cannot read, so that the user can see and delete the work.
func decodeHead(id string, data []byte) Head {
	h := Head{ID: id, stored: data}
	if err := json.Unmarshal(data, &h); err != nil && h.Version <= Version {
		h.Version = 0
	}
	h.Title = cmp.Or(h.Title, "Untitled")
	return h
}

// List returns the heads of all works, the latest first.
func List(s Storage) (heads []Head, err error) {
	values, err := s.Read(headKey(""))
	for key, data := range values {
		heads = append(heads, decodeHead(strings.TrimPrefix(key, headKey("")), data))
	}
	slices.SortFunc(heads, func(a, b Head) int { return cmp.Or(b.Time.Compare(a.Time), strings.Compare(a.ID, b.ID)) })
	return heads, err
}

// Load reads a work.
func Load(s Storage, id string) (Head, Parts, error) {
	values, err := s.Read(headKey(id), partPrefix(id))
	if err != nil {
		return Head{}, nil, err
	}
	if values[headKey(id)] == nil {
		return Head{}, nil, ErrMissing
	}
	head := decodeHead(id, values[headKey(id)])
	switch {
	case head.Version > Version:
		return head, nil, fmt.Errorf("a newer Cablescope saved it, in version %d of the format", head.Version)
	case head.Version < Version:
		return head, nil, errors.New("it is damaged")
	}
	return head, under(partPrefix(id), values), nil
}

// under returns the values whose keys have a prefix, by the rest of their keys.
func under(prefix string, values map[string][]byte) Parts {
	parts := Parts{}
	for key, data := range values {
		if name, ok := strings.CutPrefix(key, prefix); ok {
			parts[name] = data
		}
	}
	return parts
}

// Under returns the parts whose names have a prefix, by the rest of their names.
func (p Parts) Under(prefix string) Parts { return under(prefix, p) }

// Add adds parts, with a prefix to each name.
func (p Parts) Add(prefix string, more map[string][]byte) {
	for name, data := range more {
		p[prefix+name] = data
	}
}

// Store writes a work, and returns its new head. The head is one that this package
// gave, with any changes to its title and Pristine, or a new one with an ID.
// If before is what that head was stored with, only the parts that are not the very same are written.
func Store(s Storage, head Head, parts, before Parts) (Head, error) {
	change := Change{Guard: headKey(head.ID), Expect: head.stored, Put: map[string][]byte{}}
	head.Version, head.Revision, head.Time = Version, head.Revision+1, time.Now()
	var err error
	if head.stored, err = json.Marshal(head); err != nil {
		return head, err
	}
	change.Put[change.Guard] = head.stored
	if before == nil {
		change.Clear = []string{partPrefix(head.ID)}
	}
	for name := range before {
		if _, kept := parts[name]; !kept {
			change.Delete = append(change.Delete, partPrefix(head.ID)+name)
		}
	}
	for name, data := range parts {
		if old := before[name]; len(data) == 0 || len(old) != len(data) || &old[0] != &data[0] {
			change.Put[partPrefix(head.ID)+name] = data
		}
	}
	return head, s.Write(change)
}

// Delete removes a work.
func Delete(s Storage, id string) error {
	return s.Write(Change{Clear: []string{partPrefix(id)}, Delete: []string{headKey(id), pictureKey(id)}})
}

// Pictures returns the picture of each work that has one, by ID.
func Pictures(s Storage) (Parts, error) {
	values, err := s.Read(pictureKey(""))
	return under(pictureKey(""), values), err
}

// SetPicture gives a work its picture. That does not count as a change to the work.
func SetPicture(s Storage, id string, svg []byte) error {
	return s.Write(Change{Put: map[string][]byte{pictureKey(id): svg}})
}

// A FirstVersion is the storage of version 1, which held one work. Its methods block.
type FirstVersion interface {
	// ReadFirst returns the record's state and files. The state is nil if there is no record.
	ReadFirst() (state []byte, files map[string][]byte, err error)
	DeleteFirst() error
}

// Migrate moves the work that version 1 stored, if there is one, into s, as the title
// and parts that convert makes of it. The old record goes only once the new is stored.
// If that fails, as it does in a full storage, the parts come back with the error.
func Migrate(old FirstVersion, s Storage, convert func(state []byte, files map[string][]byte) (string, Parts)) (unmoved Parts, err error) {
	state, files, err := old.ReadFirst()
	if err != nil || state == nil {
		return nil, err
	}
	title, parts := convert(state, files)
	// Two tabs that start together give it the same ID, and so store it once.
	if _, err := Store(s, Head{ID: Checksum(parts), Title: title}, parts, nil); err != nil && !errors.Is(err, ErrChanged) {
		return parts, err
	}
	return nil, old.DeleteFirst()
}
