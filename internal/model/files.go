package model

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"path"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format/gallery"
	"cablescope/internal/format/load"
)

// relative finds the files that a document names.
type relative struct {
	doc   *Document
	outer vfs.Files
}

// Relative returns the files as the document sees them: its own first, and
// then those at paths relative to it.
func (d *Document) Relative(files vfs.Files) vfs.Files { return relative{d, files} }

// ReadFile also finds a path that was written on Windows, with backslashes.
func (r relative) ReadFile(name string) ([]byte, error) {
	data, err := r.read(name)
	if errors.Is(err, fs.ErrNotExist) && strings.Contains(name, `\`) {
		return r.read(strings.ReplaceAll(name, `\`, "/"))
	}
	return data, err
}

// hasDrive reports whether a path starts as C:/ does.
func hasDrive(name string) bool {
	return len(name) > 2 && name[1] == ':' && strings.ContainsAny(name[2:3], `/\`)
}

func (r relative) read(name string) ([]byte, error) {
	for _, key := range []string{name, path.Clean(name)} {
		if content, ok := r.doc.Files[key]; ok {
			return []byte(content), nil
		}
	}
	if m := r.doc.Morphology; m.Text != "" && name == m.inlineName() {
		return []byte(m.Text), nil
	} else if len(m.Data) > 0 && name == m.inlineName() {
		return m.Data, nil
	}
	if folder := path.Dir(r.doc.Name); folder != "." && !path.IsAbs(name) && !hasDrive(name) && !inGallery(name) {
		name = path.Join(folder, name)
	}
	if r.outer == nil {
		return gallery.With(vfs.Map(nil)).ReadFile(name)
	}
	return gallery.With(r.outer).ReadFile(name)
}

func inGallery(name string) bool { return strings.HasPrefix(name, gallery.Prefix) }

func (m Morphology) inlineName() string {
	if m.Name != "" {
		return m.Name
	}
	return "morphology"
}

// Read returns a source's text, and what messages should call it. The key is
// the source's place in the document, such as "decor".
func (d *Document) Read(files vfs.Files, source Source, key string) (name, content string, err error) {
	switch {
	case source.File != "" && source.Text != "":
		return "", "", diag.Errorf("model-value", d.place(key), `%s has both "file" and "text"; keep one`, key)
	case source.File != "":
		data, err := d.Relative(files).ReadFile(source.File)
		if err != nil {
			return "", "", err
		}
		content, err = text.Decode(source.File, data)
		return source.File, content, err
	case source.Name != "":
		return source.Name, source.Text, nil
	}
	return key, source.Text, nil
}

func itemKey(list string, i int) string { return list + "[" + strconv.Itoa(i) + "]" }

// A recording is files that note what is read from them. A failed read is nil.
type recording struct {
	vfs.Files
	read map[string][]byte
}

func (r recording) ReadFile(name string) ([]byte, error) {
	data, err := r.Files.ReadFile(name)
	r.read[name] = data
	return data, err
}

// A stage keeps the last result of some work, with all that it depended on.
type stage[T any] struct {
	key   any
	read  map[string][]byte
	value T
}

// get returns the kept value if the key and the files it read are unchanged.
func (s *stage[T]) get(key any, files vfs.Files, work func(vfs.Files) (T, error)) (T, error) {
	current := s.read != nil && reflect.DeepEqual(key, s.key)
	for name, old := range s.read {
		if current {
			data, _ := files.ReadFile(name) // a file that has gone differs, and work will say so
			current = bytes.Equal(data, old)
		}
	}
	if current {
		return s.value, nil
	}
	r := recording{files, map[string][]byte{}}
	value, err := work(r)
	if err == nil {
		*s = stage[T]{key, r.read, value}
	}
	return value, err
}

// Inline returns a copy of the document that needs no other file. Gallery
// entries stay as names, since every release has them.
func (d *Document) Inline(files vfs.Files) (*Document, error) {
	c := *d
	c.Name, c.Files, c.Mechanisms = "", nil, slices.Clone(d.Mechanisms)
	sources := map[string]*Source{"labels": &c.Labels, "decor": &c.Decor}
	for i := range c.Mechanisms {
		sources[itemKey("mechanisms", i)] = &c.Mechanisms[i]
	}
	for _, key := range slices.Sorted(maps.Keys(sources)) {
		if source := sources[key]; source.File != "" {
			name, content, err := d.Read(files, *source, key)
			if err != nil {
				return nil, err
			}
			*source = Source{Name: path.Base(name), Text: content}
		}
	}
	if err := c.inlineMorphology(d.Relative(files)); err != nil {
		return nil, err
	}
	c.inlineIncludes(d, files)
	return &c, c.inlineRecordings(d, files)
}

func (d *Document) inlineMorphology(files vfs.Files) error {
	m := &d.Morphology
	if m.Stitches != nil || inGallery(m.File) {
		return nil
	}
	r := recording{files, map[string][]byte{}}
	_, err := d.loadCell(r)
	if err != nil {
		return err
	}
	name := m.source()
	if load.Sniff(name, r.read[name]).Binary {
		m.File, m.Name, m.Text, m.Data = "", path.Base(name), "", r.read[name]
		return nil
	}
	texts := map[string]string{}
	for name, data := range r.read {
		if data != nil {
			if texts[name], err = text.Decode(name, data); err != nil {
				return err
			}
		}
	}
	m.File, m.Name, m.Text, m.Data = "", name, texts[name], nil
	if delete(texts, name); len(texts) > 0 {
		d.Files = texts // what it includes, by paths that start from its own
	} else {
		m.Name = path.Base(name)
	}
	return nil
}
