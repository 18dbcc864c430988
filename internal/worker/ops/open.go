package ops

import (
	"cmp"
	"context"
	"errors"
	"path"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/gallery"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/open"
	"cablescope/internal/model/share"
	"cablescope/internal/model/starter"
	"cablescope/internal/worker/service"
)

// An OpenRequest names files that the worker holds, to be made into a project.
type OpenRequest struct {
	Names []string
	Doc   *model.Document // the present one, which takes any parts that come without a cell

	Earlier      []string // the files of a model that lacks one
	EarlierEntry string
	KeepParts    bool // a bare morphology is for the present decor and labels

	Entry, Cell string // the user's choices, if any
	Scale       float64
	ShapeOnly   bool // ignore any biophysics
	Alone       bool // take nothing from the present work
	Furnish     bool // even a model document
}

// Opened answers an openRequest. Doc is nil if a missing file leaves nothing to show.
type Opened struct {
	Doc       *model.Document
	Origin    Origin
	Keep      []string // of the files that the worker holds
	Added     Files    // from zips and from inside the document
	Furnished bool     // with Hodgkin–Huxley channels
	ShowSheet bool     // the files are a set of cells, and no one model

	Recordings     []RecordingFile
	RecordingsOnly bool   // Doc is the present document, unchanged
	Untuned        bool   // its current step is only an estimate
	PartsOnly      bool   // Doc is the present document, with parts added
	Tab            string // where those parts are to be seen
}

// OpenOp makes a project of files, or adds them to the present one if they hold no cell.
// It reports the name of any script that it is running.
var OpenOp = service.DefineStream("workbench.open", func(ctx context.Context, s *service.Session, req OpenRequest, report func(string)) (Opened, error) {
	o := opener{report: report, req: req, session: service.State[model.Session](s), held: s}
	pile, err := o.gather(req.Names)
	if err != nil {
		return Opened{}, err
	}
	if req.Entry == "" {
		if both := o.completeEarlier(ctx, pile); both != nil {
			pile, o.req.Entry = both, req.EarlierEntry
		}
	}
	o.pile, o.Added = pile, Files{}
	const few = 4 // The tables in a model's folder are its own affair.
	if err = o.open(ctx); err == nil && !o.RecordingsOnly && len(pile.Names()) <= few {
		o.Origin.Notes = append(o.Origin.Notes, diag.From(o.takeRecordings(false))...)
	}
	if o.PartsOnly {
		return o.Opened, err
	}
	scripted := pile.Kind(o.Origin.Entry) == load.Hoc // another of its buttons may read any file
	for _, name := range pile.Names() {
		if data, unpacked := pile.Unpacked[name]; pile.Kind(name) == load.Unknown && !pile.Used(name) && !scripted {
			continue
		} else if unpacked {
			o.Added[name] = data
		} else {
			o.Keep = append(o.Keep, name)
		}
	}
	return o.Opened, err
})

// An opener fits what package open gives to the page, where a model is for editing.
type opener struct {
	Opened
	req     OpenRequest
	session *model.Session
	held    vfs.Files
	pile    *open.Pile
	report  func(string)
}

// gather takes the named files alone: the others that the worker holds are another model's.
func (o *opener) gather(names []string) (*open.Pile, error) {
	files := vfs.Map{}
	for _, name := range names {
		data, err := o.held.ReadFile(name)
		if err != nil {
			return nil, err
		}
		files[name] = data
	}
	return open.Gather(files, names...)
}

func (o *opener) options(entry string) open.Options {
	options := open.Options{Entry: entry, ShapeOnly: o.req.ShapeOnly, FirstChoice: true, Progress: o.report}
	options.Cell, options.Scale = o.req.Cell, o.req.Scale
	if present := o.req.Doc; present != nil && !strings.HasPrefix(entry, gallery.Prefix) {
		// The user's own NMODL is of use with any cell.
		options.Base = &model.Document{Files: present.Files, Mechanisms: edit.Kept(present.Mechanisms, func(s *model.Source) bool {
			return !strings.HasPrefix(strings.TrimSpace(s.Text), "<")
		})}
		if o.req.KeepParts {
			options.Base.Decor, options.Base.Labels = present.Decor, present.Labels
		}
	}
	return options
}

// completeEarlier returns the new files with those of an earlier model, if that reads any
// of them, and otherwise nil. If they hold cells or models, it must read one of
// those: another cell's folder often has a channel of the same name.
func (o *opener) completeEarlier(ctx context.Context, fresh *open.Pile) *open.Pile {
	if o.req.EarlierEntry == "" || len(o.req.Earlier) == 0 {
		return nil
	}
	both, err := o.gather(slices.Concat(o.req.Names, o.req.Earlier))
	if err != nil {
		return nil
	}
	if trial, err := both.Open(ctx, o.session, o.options(o.req.EarlierEntry)); err == nil {
		_, _ = trial.Doc.Inline(both) // only what it reads matters here
	}
	wanted := fresh.Entries(open.Options{})
	if len(wanted) == 0 {
		wanted = fresh.Names()
	}
	if !slices.ContainsFunc(wanted, both.Used) {
		return nil
	}
	return both
}

func (o *opener) open(ctx context.Context) error {
	if o.req.Doc != nil && o.req.Entry == "" && o.onlyTables() {
		if err := o.takeRecordings(true); err != nil || o.Recordings != nil {
			o.Doc, o.PartsOnly, o.RecordingsOnly = o.req.Doc, true, true
			return err
		}
	}
	found, err := o.pile.Open(ctx, o.session, o.options(o.req.Entry))
	if errors.Is(err, open.ErrNoCell) {
		return o.addToPresent()
	}
	cells := o.pile.Cells()
	if len(cells) < 2 || found.NoProtocol { // the files of such a download are all one cell
		cells = nil
	} else if o.req.Entry == "" {
		if err != nil && o.pile.Kind(found.Entry).HasMorphology() {
			found, err = o.firstSound(ctx, found, err)
		}
		const many = 5 // a model's folder may well hold a few cells
		o.ShowSheet = found.Bare || len(cells) >= many && o.pile.Kind(found.Entry) != load.Hoc
	}
	o.Origin = Origin{Entry: found.Entry, Entries: found.Entries, Sheet: cells, Cell: found.Choice, Notes: found.Notes, Refusal: found.Refusal}
	for _, c := range found.Buttons {
		o.Origin.Buttons = append(o.Origin.Buttons, Choice{Value: c.Value, Label: c.Label})
	}
	for _, c := range found.Choices {
		o.Origin.Cells = append(o.Origin.Cells, Choice{Value: c.Value, Label: c.Label})
	}
	isDocument := o.pile.Kind(found.Entry) == load.Model || strings.HasPrefix(found.Entry, gallery.Prefix) && !found.Bare
	doc := found.Doc
	if err == nil && isDocument {
		doc, err = doc.Inline(o.pile)
	}
	if o.Origin.Uses = found.Uses(); !isDocument && !found.Bare {
		o.Origin.Kind = o.pile.Kind(found.Entry).Name
	}
	if (isDocument || found.NoProtocol) && diaglog.HasCode(err, "file-missing") {
		o.Origin.Refusal = diag.From(err)
		return nil
	} else if err != nil {
		return err
	}
	o.Doc = o.hoist(edit.WithPlainNames(doc))
	starter.Adopt(o.Doc, found.Cell)
	// A document is left as its author wrote it, unless it is no more than a shape.
	asWritten := isDocument && !o.req.Furnish && (doc.Duration != 0 || o.Doc.Decor.Text != "" || doc.Probes != nil)
	if asWritten || found.Refusal != nil {
		o.Doc.Duration = cmp.Or(doc.Duration, starter.Duration)
	} else {
		unstimulated := len(edit.PlacedLabels[cable.Clamp](edit.ParseDecor(o.Doc.Decor.Text))) == 0 && o.Doc.Events == nil
		o.Furnished = starter.Furnish(o.Doc, found.Cell) && found.Bare
		o.Untuned = unstimulated && (found.Bare || found.NoProtocol)
	}
	for _, e := range gallery.Entries() {
		if gallery.Prefix+e.Name == o.req.Entry {
			o.Doc.Title, o.Origin.Entry = e.Title, ""
		}
	}
	return nil
}

// firstSound opens the first entry that is not at fault, for one bad file must not keep
// a folder from its sheet. If there is none, it returns the first fault again.
func (o *opener) firstSound(ctx context.Context, first *open.Opened, fault error) (*open.Opened, error) {
	if diaglog.HasCode(fault, format.CodeNeedsFull) {
		return first, fault
	}
	for _, entry := range first.Entries[1:] {
		if found, err := o.pile.Open(ctx, o.session, o.options(entry)); err == nil || ctx.Err() != nil || diaglog.HasCode(err, format.CodeNeedsFull) {
			return found, err
		}
	}
	return first, fault
}

// addToPresent adds files that hold no cell to the present document.
func (o *opener) addToPresent() error {
	if o.req.Doc == nil {
		return errors.New("open a cell first")
	}
	o.Doc, o.PartsOnly = new(*o.req.Doc), true
	parts, err := o.pile.AddParts(o.Doc)
	o.Origin.Notes, o.Origin.Parts, o.Tab = parts.Notes, parts.Decor, "biophysics"
	switch {
	case err != nil:
		return err
	case parts.Notes == nil:
		return o.pile.WhyNoCell()
	case parts.Decor:
		if cell, err := o.session.Cell(o.Doc, o.held); err == nil {
			starter.Furnish(o.Doc, cell)
		}
	case parts.Labels && !parts.Mechanisms:
		o.Tab = "labels"
	}
	return nil
}

// HoistedSize is the length from which a morphology's text is kept outside the document.
const HoistedSize = 20_000

// hoist moves a long morphology out of a document, into the project's files.
func (o *opener) hoist(doc *model.Document) *model.Document {
	m := &doc.Morphology
	content := m.Text + string(m.Data) // it has one or the other
	if len(content) <= HoistedSize || len(doc.Files) > 0 || m.Name == EditedName {
		return doc
	}
	name := path.Base(cmp.Or(m.Name, "morphology"))
	for slices.Contains(o.pile.Names(), name) {
		if data, _ := o.pile.ReadFile(name); string(data) == content {
			break
		}
		name = path.Join("model", name)
	}
	if !slices.Contains(o.pile.Names(), name) {
		o.Added[name] = []byte(content)
	}
	m.File, m.Name, m.Text, m.Data = name, "", "", nil
	return doc
}

// Files holds contents by slash path. Neither the map nor a content is ever changed.
type Files map[string][]byte

// Shares reports whether both have the very same content under a name.
func (f Files) Shares(other Files, name string) bool {
	a, inF := f[name]
	b, inOther := other[name]
	return inF && inOther && len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}

// Origin says how the files became the document, so that they can be opened
// again in another way.
type Origin struct {
	Entry   string     `json:"entry,omitempty"`   // the file that was opened
	Entries []string   `json:"entries,omitempty"` // all that could have been
	Kind    string     `json:"kind,omitempty"`    // the name of the entry's format, if it is another program's model
	Uses    []open.Use `json:"uses,omitempty"`    // of each file that was given
	Sheet   []string   `json:"sheet,omitempty"`   // the files that are meant as a cell each, sorted, if there are several
	Cell    string     `json:"cell,omitempty"`    // the chosen one of Cells
	Cells   []Choice   `json:"cells,omitempty"`   // of a NeuroML file or a script
	Buttons []Choice   `json:"buttons,omitempty"` // those of them that are a script's own
	Notes   diag.List  `json:"notes,omitempty"`   // from reading the model
	Refusal diag.List  `json:"refusal,omitempty"` // why only the entry's shape could be opened
	Parts   bool       `json:"parts,omitempty"`   // a decor or labels await their morphology
	Edited  bool       `json:"edited,omitempty"`

	Remote *share.Remote `json:"remote,omitempty"` // where the files were fetched from
}

const EditedName = "edited.acc"
