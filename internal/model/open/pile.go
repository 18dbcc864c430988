package open

import (
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/gallery"
	"cablescope/internal/format/load"
)

// A Pile is the files that a user gave together, with those inside any zip. It
// knows what each is, and which have been read. It is a [vfs.Files].
type Pile struct {
	Unpacked vfs.Map // the files that came out of zips

	given  vfs.Map // Unpacked among them, and the zips not
	kinds  map[string]*format.Format
	used   map[string]bool
	around vfs.Files // where a file that was not given is looked for; may be nil
	zip    string    // the name of the last zip
}

// Gather reads the named files. What they refer to is looked for among them,
// and then in files, unless they came in a zip. The folder of a NEURON model is taken as a zip of it would be.
func Gather(files vfs.Files, names ...string) (*Pile, error) {
	p := &Pile{Unpacked: vfs.Map{}, given: vfs.Map{}, kinds: map[string]*format.Format{}, used: map[string]bool{}, around: files}
	for _, name := range names {
		data, err := gallery.With(files).ReadFile(name)
		var inside vfs.Map
		if err != nil {
			inside, err = vfs.ReadFolder(files, name, startsModel, err)
		} else if kind := load.Sniff(name, data); kind == load.Zip {
			inside, err = vfs.Unzip(name, data)
		} else {
			p.given[name], p.kinds[name] = data, kind
			continue
		}
		if err != nil {
			return nil, err
		}
		p.around, p.zip = nil, name
		for inner, data := range inside {
			p.given[inner], p.kinds[inner], p.Unpacked[inner] = data, load.Sniff(inner, data), data
		}
	}
	return p, nil
}

// Names lists the files, sorted.
func (p *Pile) Names() []string { return p.given.Names() }

// Kind says what one of the files is.
func (p *Pile) Kind(name string) *format.Format {
	if kind := p.kinds[name]; kind != nil {
		return kind
	}
	return load.Unknown
}

// Used reports whether a file has been read since it was gathered.
func (p *Pile) Used(name string) bool { return p.used[name] }

// Unused lists the files that have not.
func (p *Pile) Unused() []string { return slices.DeleteFunc(p.Names(), p.Used) }

// ReadFile implements [vfs.Files]. People drop files without their folders, so
// failing all else a path means the only file of that name.
func (p *Pile) ReadFile(name string) ([]byte, error) {
	for _, have := range []string{name, path.Clean(name)} {
		if data, ok := p.given[have]; ok {
			p.used[have] = true
			return data, nil
		}
	}
	var others vfs.Files = p.given
	if p.around != nil {
		others = p.around
	}
	data, err := gallery.With(others).ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) && len(p.given) > 1 {
		alike := slices.DeleteFunc(slices.Collect(maps.Keys(p.given)), func(have string) bool { return path.Base(have) != path.Base(name) })
		if len(alike) == 1 {
			return p.ReadFile(alike[0])
		}
	}
	return data, err
}

func (p *Pile) ofKind(kinds ...*format.Format) []string {
	return slices.DeleteFunc(p.Names(), func(name string) bool { return !slices.Contains(kinds, p.kinds[name]) })
}

func (p *Pile) mentions(name string, words ...string) bool {
	source, _ := text.Decode(name, p.given[name])
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(source, word) })
}

// Entries lists the files that hold a model or a cell, the likeliest first:
// models in the order of the importers, and then bare morphologies.
func (p *Pile) Entries(o Options) (entries []string) {
	for _, imp := range importers {
		if names := p.ofKind(imp.format); len(names) > 0 && imp.applies(o) {
			entries = append(entries, imp.entries(p, names)...)
		}
	}
	for _, name := range p.Names() {
		kind := p.kinds[name]
		if kind.HasMorphology() && !slices.Contains(entries, name) && (kind.Holds == nil || kind.Holds(p.given[name])) {
			entries = append(entries, name)
		}
	}
	return entries
}
