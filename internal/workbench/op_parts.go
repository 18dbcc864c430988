package workbench

import (
	"cmp"
	"errors"
	"path"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/mech"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/text"
)

func isXML(source string) bool { return strings.HasPrefix(strings.TrimSpace(source), "<") }

func (o *opener) mentions(name string, words ...string) bool {
	source, _ := text.Decode(name, o.files[name])
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(source, word) })
}

// isChannel reports whether a file is NeuroML that defines mechanisms and no cell.
func (o *opener) isChannel(name string) bool {
	return !o.mentions(name, "<cell", "<morphology", "<network", "<Simulation") &&
		o.mentions(name, "<ionChannel", "oncentrationModel", "Synapse ", "<ComponentType")
}

// addToPresent adds files that hold no cell to the present document.
func (o *opener) addToPresent() error {
	if o.req.Doc == nil {
		return errors.New("open a cell first")
	}
	o.Doc, o.PartsOnly = new(*o.req.Doc), true
	if err := o.addParts(); err != nil || o.Tab != "" {
		if cell, cellErr := o.session.Cell(o.Doc, o.held); o.Origin.Parts && cellErr == nil {
			furnish(o.Doc, cell)
		}
		return err
	}
	switch names := o.files.Names(); len(names) {
	case 0:
		return errors.New("there are no files there")
	case 1:
		_, err := load.Morphology(o.files, names[0], load.Options{}) // which says what is wrong with it
		return err
	}
	return errors.New("none of these files is SWC, NeuroML, Neurolucida, ACC, NMODL or a model document")
}

// addParts puts label dictionaries, a decor and mechanisms into the document.
func (o *opener) addParts() error {
	hasDecor := false
	for _, name := range o.ofKind(load.ACCLabels, load.ACCDecor, load.NMODL, load.NeuroML, load.LEMS) {
		kind := o.kinds[name]
		if o.used[name] || kind == load.ACCDecor && hasDecor || (kind == load.NeuroML || kind == load.LEMS) && !(o.PartsOnly && o.isChannel(name)) {
			continue
		}
		source, err := text.Decode(name, o.files[name])
		if err == nil && (kind == load.ACCLabels || kind == load.ACCDecor) {
			hasDecor, err = hasDecor || kind == load.ACCDecor, o.addComponent(name, source)
		} else if err == nil {
			err = o.addMechanism(name, source)
		}
		if err != nil && len(o.files) == 1 {
			return err
		}
		for _, d := range diag.From(err) { // one bad file among many does not stop the rest
			d.Severity, d.Message = diag.Warning, d.Message+"; the file was left out"
			o.Origin.Notes, o.Tab = append(o.Origin.Notes, d), cmp.Or(o.Tab, "biophysics")
		}
	}
	return nil
}

func (o *opener) note(name, format string, args ...any) {
	o.Origin.Notes = append(o.Origin.Notes, diag.Notef("part", diag.Pos{File: path.Base(name)}, format, args...))
}

func (o *opener) addComponent(name, source string) error {
	part, err := acc.Parse(name, source)
	if err != nil {
		return err
	}
	doc := o.Doc
	if part.Labels != nil {
		doc.Labels.Text = mergeLabels(acc.FormatLabels(part.Labels), parseLabels(doc.Labels.Text).labels)
		o.Tab = cmp.Or(o.Tab, "labels")
		o.note(name, "its labels were added to the model")
	}
	if part.Decor != nil {
		old := placedLabels[cable.Placeable](parseDecor(doc.Decor.Text))
		doc.Decor.Text, o.Tab, o.Origin.Parts = acc.FormatDecor(*part.Decor), "biophysics", o.PartsOnly
		for _, name := range old {
			relabel(doc, name, "")
		}
		o.note(name, "it is now the model's decor")
	}
	if !part.Policy.IsZero() {
		doc.CVPolicy = part.Policy.String()
	}
	o.Origin.Notes = append(o.Origin.Notes, part.Diagnostics...)
	return nil
}

// addMechanism adds a source, in place of any other with its file's name or its mechanisms' names.
func (o *opener) addMechanism(name, source string) error {
	name = path.Base(name)
	names, err := mech.Builtin().Add(name, source)
	if err != nil {
		return err
	}
	if strings.HasPrefix(name, "pasted.") && len(names) > 0 {
		name = names[0] + path.Ext(name)
	}
	others := kept(o.Doc.Mechanisms, func(s *model.Source) bool {
		defined, _ := mech.Builtin().Add(s.Name, s.Text)
		return s.Name != name && !slices.ContainsFunc(defined, func(d string) bool { return slices.Contains(names, d) })
	})
	o.Doc.Mechanisms, o.Tab = append(others, model.Source{Name: name, Text: source}), "biophysics"
	o.note(name, "the catalogue now has %s", strings.Join(names, ", "))
	return nil
}
