package open

import (
	"maps"
	"path"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format/accfile"
	"cablescope/internal/format/load"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
)

// Parts says what files that hold no cell did to a document.
type Parts struct {
	Labels, Decor, Mechanisms bool // what they changed
	Notes                     diag.List

	doc   *model.Document
	decor *cable.Decor // all that the files hold
}

// isPart reports whether a file is for adding to a cell.
func (p *Pile) isPart(name string) bool {
	kind := p.kinds[name]
	return kind == load.ACCLabels || kind == load.ACCDecor || kind == load.NMODL || kind == load.NeuroML && p.isChannel(name)
}

// AddParts puts the pile's label dictionaries, decors and mechanisms into a document.
// One bad file among several is left out, with a warning.
func (p *Pile) AddParts(doc *model.Document) (Parts, error) { return p.addParts(doc, "") }

// addParts takes only the parts that belong with an entry, if there is one.
func (p *Pile) addParts(doc *model.Document, entry string) (Parts, error) {
	parts := Parts{doc: doc}
	for _, name := range p.Names() {
		if !p.isPart(name) || name == entry || entry != "" && !p.belongs(name, entry) {
			continue
		}
		p.used[name] = true
		source, err := text.Decode(name, p.given[name])
		if kind := p.kinds[name]; err == nil && (kind == load.ACCLabels || kind == load.ACCDecor) {
			err = parts.addComponent(name, source)
		} else if err == nil {
			files := &vfs.Watch{Files: p.given}
			if err = parts.addMechanism(name, source, files); err == nil {
				for _, included := range files.Found {
					p.used[included] = true
				}
			}
		}
		if err != nil && len(p.given) == 1 {
			return parts, err
		}
		for _, d := range diag.From(err) {
			d.Severity, d.Message = diag.Warning, d.Message+"; the file was left out"
			parts.Notes = append(parts.Notes, d)
		}
	}
	return parts, nil
}

// belongs reports whether a part is for a morphology. NMODL is of use with any cell. ACC
// components are for the cells in their own folder, or for any if that folder has none.
func (p *Pile) belongs(part, entry string) bool {
	if kind := p.kinds[part]; kind == load.NMODL || kind == load.NeuroML {
		return kind == load.NMODL
	}
	return path.Dir(part) == path.Dir(entry) || !slices.ContainsFunc(p.Names(), func(name string) bool {
		return path.Dir(name) == path.Dir(part) && p.kinds[name].HasMorphology()
	})
}

func (parts *Parts) note(name, format string, args ...any) {
	parts.Notes = append(parts.Notes, diag.Notef("part", diag.Pos{File: path.Base(name)}, format, args...))
}

func (parts *Parts) addComponent(name, source string) error {
	part, err := acc.Parse(name, source)
	if err != nil {
		return err
	}
	doc := parts.doc
	if part.Labels != nil {
		doc.Labels.Text, parts.Labels = edit.MergeLabels(acc.FormatLabels(part.Labels), edit.ParseLabels(doc.Labels.Text).Labels), true
		parts.note(name, "its labels were added to the model")
	}
	if part.Decor != nil {
		if parts.Decor {
			parts.note(name, "it was added to the model's decor")
		} else {
			parts.note(name, "it is now the model's decor")
		}
		old := edit.PlacedLabels[cable.Placeable](edit.ParseDecor(doc.Decor.Text))
		parts.decor, parts.Decor = accfile.JoinDecors(parts.decor, part.Decor), true
		doc.Decor.Text = acc.FormatDecor(*parts.decor)
		for _, name := range old {
			edit.Relabel(doc, name, "")
		}
	}
	if !part.Policy.IsZero() {
		doc.CVPolicy = part.Policy.String()
	}
	parts.Notes = append(parts.Notes, part.Diagnostics...)
	return nil
}

// addMechanism adds a source, in place of any other with its file's name or its mechanisms' names.
func (parts *Parts) addMechanism(name, source string, files vfs.Files) error {
	_, names, err := catalogue.Alone(name, source, files)
	if err != nil {
		return err
	}
	if included := catalogue.Includes(name, source, files); len(included) > 0 {
		all := map[string]string{}
		maps.Copy(all, parts.doc.Files)
		maps.Copy(all, included)
		parts.doc.Files = all
	}
	name = path.Base(name)
	if strings.HasPrefix(name, PastedStem+".") && len(names) > 0 {
		name = names[0] + path.Ext(name)
	}
	others := slices.DeleteFunc(slices.Clone(parts.doc.Mechanisms), func(s model.Source) bool {
		defined, _ := new(catalogue.Catalogue).Offer(s.Name, s.Text, nil)
		return s.Name == name || slices.ContainsFunc(defined, func(d string) bool { return slices.Contains(names, d) })
	})
	parts.doc.Mechanisms, parts.Mechanisms = append(others, model.Source{Name: name, Text: source}), true
	parts.note(name, "the catalogue now has %s", strings.Join(names, ", "))
	return nil
}

// PastedStem is the name, before its extension, of a text that came from no file.
const PastedStem = "pasted"
