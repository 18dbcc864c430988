package workbench

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/diag"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/nmlcell"
	"cablescope/internal/service"
	"cablescope/internal/workbench/form"
	"cablescope/web/gallery"
)

const galleryPrefix = "gallery:"

// An openRequest names files that the worker holds, to be made into a project.
type openRequest struct {
	Names []string
	Doc   *model.Document // the present one, which takes any parts that come without a cell

	Earlier      []string // the files of a model that lacks one
	EarlierEntry string
	KeepParts    bool // a bare morphology is for the present decor and labels

	Entry, Cell string // the user's choices, if any
	Scale       float64
	ShapeOnly   bool // ignore any biophysics
	Furnish     bool // even a model document
}

// opened answers an openRequest. Doc is nil if a missing file leaves nothing to show.
type opened struct {
	Doc       *model.Document
	Origin    Origin
	Keep      []string // of the files that the worker holds
	Added     Files    // from zips and from inside the document
	Furnished bool     // with Hodgkin–Huxley channels
	PartsOnly bool     // Doc is the present document, with parts added
	Tab       string   // where those parts are to be seen
}

var openOp = service.Define("workbench.open", func(_ context.Context, s *service.Session, req openRequest) (opened, error) {
	o := opener{req: req, session: service.State[model.Session](s), held: s, files: load.Map{}, kinds: map[string]load.Kind{}, used: map[string]bool{}}
	o.Added = Files{}
	if err := o.take(req.Names); err != nil {
		return opened{}, err
	}
	if req.Entry == "" && o.completesEarlier() {
		o.req.Entry = req.EarlierEntry
	}
	err := o.open()
	for _, name := range o.files.Names() {
		if _, added := o.Added[name]; o.kinds[name] == load.Unknown && !o.used[name] || o.PartsOnly {
			delete(o.Added, name)
		} else if !added {
			o.Keep = append(o.Keep, name)
		}
	}
	return o.opened, err
})

// An opener routes each of some files to where it belongs.
type opener struct {
	opened
	req     openRequest
	session *model.Session
	held    load.Files
	files   load.Map
	kinds   map[string]load.Kind
	used    map[string]bool // the files that have been read
}

// take adds files, and what is in those that are zips.
func (o *opener) take(names []string) error {
	for _, name := range names {
		data, err := o.held.ReadFile(name)
		if err != nil {
			return err
		}
		kind := load.Sniff(name, data)
		if kind != load.Zip {
			o.files[name], o.kinds[name] = data, kind
			continue
		}
		inside, err := load.Unzip(name, data)
		if err != nil {
			return err
		}
		for inner, data := range inside {
			o.files[inner], o.kinds[inner], o.Added[inner] = data, load.Sniff(inner, data), data
		}
	}
	return nil
}

// find returns the file that a path means. People drop files without their
// folders, so failing the path it is the only file of that name.
func (o *opener) find(name string) string {
	if _, ok := o.files[path.Clean(name)]; ok {
		return path.Clean(name)
	}
	alike := slices.DeleteFunc(o.files.Names(), func(have string) bool { return path.Base(have) != path.Base(name) })
	if len(alike) == 1 {
		return alike[0]
	}
	return name
}

// ReadFile implements [load.Files].
func (o *opener) ReadFile(name string) ([]byte, error) {
	name = o.find(name)
	o.used[name] = true
	return o.files.ReadFile(name)
}

// completesEarlier reports whether an earlier model reads any of the new files,
// and if so takes its files too. If they hold cells or models, it must read one of
// those: another cell's folder often has a channel of the same name.
func (o *opener) completesEarlier() bool {
	if o.req.EarlierEntry == "" || len(o.req.Earlier) == 0 {
		return false
	}
	trial := *o
	trial.files, trial.kinds, trial.used, trial.Added = maps.Clone(o.files), maps.Clone(o.kinds), map[string]bool{}, maps.Clone(o.Added)
	if trial.take(o.req.Earlier) != nil {
		return false
	}
	trial.req.Entry = o.req.EarlierEntry
	_ = trial.open() // only what it reads matters here
	wanted := o.entries()
	if len(wanted) == 0 {
		wanted = o.files.Names()
	}
	if !slices.ContainsFunc(wanted, func(name string) bool { return trial.used[name] }) {
		return false
	}
	return o.take(o.req.Earlier) == nil
}

func (o *opener) ofKind(kinds ...load.Kind) (names []string) {
	for _, name := range o.files.Names() {
		if slices.Contains(kinds, o.kinds[name]) {
			names = append(names, name)
		}
	}
	return names
}

// entries lists the files that hold a cell or a model, the likeliest first.
func (o *opener) entries() []string {
	documents := slices.DeleteFunc(o.ofKind(load.Model), func(name string) bool { return len(o.files) > 1 && !o.mentions(name, `"morphology"`) })
	xml := slices.DeleteFunc(o.ofKind(load.LEMS, load.NeuroML), func(name string) bool { return o.isChannel(name) })
	if main := nmlcell.Main(o.files, xml); len(xml) > 1 && main != "" {
		xml = slices.Concat([]string{main}, slices.DeleteFunc(xml, func(name string) bool { return name == main }))
	}
	return slices.Concat(documents, o.ofKind(load.ACCCell, load.SWC, load.ASC, load.ACCMorphology), xml)
}

func (o *opener) open() error {
	entries := o.entries()
	entry := cmp.Or(append([]string{o.req.Entry}, entries...)...)
	if entry == "" {
		return o.addToPresent()
	}
	o.Origin = Origin{Entry: entry, Entries: entries}
	var err error
	switch kind := o.kinds[entry]; {
	case strings.HasPrefix(entry, galleryPrefix):
		err = o.openExample(strings.TrimPrefix(entry, galleryPrefix))
	case kind == load.Model:
		err = o.openDocument(entry)
	case (kind == load.NeuroML || kind == load.LEMS) && !o.req.ShapeOnly:
		err = o.openNeuroML(entry)
	default:
		err = o.openShape(entry)
	}
	if err != nil {
		o.Doc = nil
	}
	if o.kinds[entry] == load.Model && hasCode(err, "file-missing") {
		o.Origin.Refusal, err = diag.From(err), nil
	}
	return err
}

func (o *opener) openExample(name string) error {
	i := slices.IndexFunc(gallery.Entries(), func(e gallery.Entry) bool { return e.Name == name })
	entry, open := galleryPrefix+name, o.openShape
	if i >= 0 && gallery.Entries()[i].Model {
		entry, open = galleryPrefix+gallery.ModelFile(name), o.openDocument
	}
	err := open(entry)
	if err == nil {
		o.Doc.Title, o.Origin.Entry = gallery.Entries()[i].Title, ""
	}
	return err
}

func (o *opener) openDocument(entry string) error {
	data, err := o.ReadFile(entry)
	if err != nil {
		return err
	}
	doc, err := model.Parse(entry, data)
	if err == nil {
		doc, err = doc.Inline(o)
	}
	if err != nil {
		return err
	}
	cell, err := o.adopt(doc)
	if err == nil && (o.req.Furnish || o.Doc.Duration == 0 && o.Doc.Decor.Text == "" && o.Doc.Probes == nil) {
		furnish(o.Doc, cell)
	} else if err == nil && o.Doc.Duration == 0 {
		o.Doc.Duration = starterDuration
	}
	return err
}

func (o *opener) openNeuroML(entry string) error {
	doc, notes, err := nmlcell.Open(o, entry, nmlcell.Options{Cell: o.req.Cell})
	var cells []form.Option
	if o.req.Cell != "" || hasCode(err, "nml-choose") {
		for _, choice := range nmlcell.Choices(o, entry) {
			cells = append(cells, form.Option{Value: choice.ID, Label: choice.Label})
		}
		o.Origin.Cells, o.Origin.Cell = cells, o.req.Cell
	}
	if hasCode(err, "nml-choose") && len(cells) > 0 {
		o.Origin.Cell = cells[0].Value
		doc, notes, err = nmlcell.Open(o, entry, nmlcell.Options{Cell: o.Origin.Cell})
		notes = append(notes, diag.Warningf("nml-choose", diag.Pos{}, "The file holds several cells, and a model is one. This is %s; choose another under File.", cells[0].Label))
	}
	switch {
	case hasCode(err, "nml-no-biophysics") && o.Origin.Cells == nil:
		return o.openShape(entry)
	case err != nil:
		if _, shapeErr := o.adopt(&model.Document{Version: model.Version, Morphology: model.Morphology{File: entry}, Duration: starterDuration}); shapeErr != nil {
			return err
		}
		o.Origin.Refusal = diag.From(err)
		return nil
	}
	o.Origin.Notes = notes
	cell, err := o.adopt(doc)
	if err == nil {
		furnish(o.Doc, cell)
	}
	return err
}

// openShape opens a morphology, with any parts that came with it or before it.
func (o *opener) openShape(entry string) error {
	doc := &model.Document{Version: model.Version, Morphology: model.Morphology{File: entry, Scale: o.req.Scale}}
	if present := o.req.Doc; present != nil && !strings.HasPrefix(entry, galleryPrefix) {
		// The user's own NMODL is of use with any cell.
		doc.Mechanisms = kept(present.Mechanisms, func(s *model.Source) bool { return !isXML(s.Text) })
		if o.req.KeepParts {
			doc.Decor, doc.Labels = present.Decor, present.Labels
		}
	}
	cell, err := o.adopt(doc)
	if err == nil {
		err = o.addParts()
	}
	if err == nil {
		o.Furnished = furnish(o.Doc, cell)
	}
	return err
}

// hoistedSize is the length from which a morphology's text is kept outside the document.
const hoistedSize = 20_000

// adopt makes a document the project's: every text but a long morphology is inline.
func (o *opener) adopt(doc *model.Document) (*model.Cell, error) {
	doc = withPlainNames(doc)
	if m := &doc.Morphology; len(m.Text) > hoistedSize && len(doc.Files) == 0 && m.Name != editedName {
		name := path.Base(cmp.Or(m.Name, "morphology"))
		for o.files[name] != nil && string(o.files[name]) != m.Text {
			name = path.Join("model", name)
		}
		if o.files[name] == nil {
			o.files[name], o.Added[name] = []byte(m.Text), []byte(m.Text)
		}
		m.File, m.Name, m.Text = name, "", ""
	}
	cell, err := o.session.Cell(&model.Document{Morphology: doc.Morphology, Files: doc.Files}, o)
	if err != nil {
		return nil, err
	}
	if cell.Decor != nil && doc.Decor.Text == "" {
		if text := acc.FormatDecor(*cell.Decor); text != "(decor)" {
			doc.Decor.Text = text
		}
	}
	if doc.CVPolicy == "" && !cell.Policy.IsZero() {
		doc.CVPolicy = cell.Policy.String()
	}
	o.Doc = doc
	return cell, nil
}

// withPlainNames returns a copy of a document whose texts have the names by
// which the panels recognise their faults.
func withPlainNames(doc *model.Document) *model.Document {
	plain, taken := *doc, []string{labelSource, decorSource, policySource}
	plain.Labels.Name, plain.Decor.Name = "", ""
	plain.Mechanisms = kept(doc.Mechanisms, func(s *model.Source) bool {
		s.Name = freshName(cmp.Or(s.Name, fmt.Sprintf("mechanism-%d", len(taken)-2)), taken)
		taken = append(taken, s.Name)
		return true
	})
	return &plain
}
