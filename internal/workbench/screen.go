package workbench

import (
	"cmp"
	"path"

	"cablescope/internal/workbench/form"
)

// A tab is one panel.
type tab struct {
	id, title string
	view      string // that the figure changes to; "" keeps it
	sections  func(*Bench) []form.Section
}

func tabs() []tab {
	return []tab{
		{"file", "File", "shape", (*Bench).fileSections},
		{"labels", "Labels", "labels", (*Bench).labelSections},
		{"cvs", "CVs", "cvs", (*Bench).cvSections},
		{"biophysics", "Biophysics", "segments", (*Bench).decorSections},
		{"run", "Run", "", (*Bench).runSections},
		{"experiments", "Experiments", "", (*Bench).experimentSections},
		{"document", "Model document", "", (*Bench).documentSections},
	}
}

func (b *Bench) showTab(id string) {
	for _, t := range tabs() {
		if t.id == id && b.tab != id {
			b.tab, b.stage.pointed = id, pointed{}
			if t.view == "shape" {
				t.view = b.stage.shapeView
			}
			if t.view != "" {
				b.stage.view, b.stage.colour, b.run.playing = t.view, "", 0
			}
		}
	}
}

// Screen describes the page as it should now be.
func (b *Bench) Screen() form.Screen {
	s := form.Screen{
		Title: b.title(), Menus: b.menus(), Tools: b.tools(), Run: b.runButton(), Dropping: b.dropping,
		Views: b.viewButtons(), Plane: b.planeField(), Colour: b.colourField(), Summary: b.summary(), Prompt: b.prompt(), Busy: b.opening.status,
	}
	b.describeRun(&s)
	for _, t := range tabs() {
		button := form.Button{ID: "tab-" + t.id, Label: t.title, Toggle: true, Pressed: t.id == b.tab, Do: func() { b.showTab(t.id) }}
		if t.id == "document" {
			button.Icon, button.IconOnly = "code", true
		}
		s.Tabs = append(s.Tabs, button)
		if t.id == b.tab && b.doc() != nil {
			s.Sections = t.sections(b)
		}
	}
	for _, section := range s.Sections {
		s.Wide = s.Wide || section.Wide && b.Form.IsOpen(section)
	}
	if s.Busy == "" && b.doc() != nil && !b.cell.shapes.current() {
		s.Busy = "Reading the cell…"
	}
	s.Notices = b.faultNotice()
	for _, n := range b.notices {
		s.Notices = append(s.Notices, n.Notice)
	}
	if b.dialog != nil {
		dialog := b.dialog()
		dialog.Close = form.Button{ID: "dialog-close", Label: "Close", Icon: "close", IconOnly: true, Do: b.closeDialog}
		s.Dialog = &dialog
	}
	return s
}

func (b *Bench) title() string {
	doc := b.doc()
	if doc == nil {
		return ""
	}
	return cmp.Or(doc.Title, path.Base(cmp.Or(b.project.Origin.Entry, doc.Morphology.File, doc.Morphology.Name, "Untitled")))
}

func (b *Bench) menus() []form.Menu {
	menu := func(id, label string, items func() form.Buttons) form.Menu {
		m := form.Menu{Button: form.Button{ID: id, Label: label, Do: func() { b.menu = id }}}
		if b.menu != id {
			return m
		}
		m.Do, m.Items = b.CloseMenu, items()
		for i, item := range m.Items {
			if item.Do != nil {
				m.Items[i].Do = func() {
					b.CloseMenu()
					b.host.Focus(id)
					item.Do()
				}
			}
		}
		return m
	}
	return []form.Menu{menu("open", "Open", b.openItems), menu("save", "Save", b.saveItems)}
}

func (b *Bench) tools() form.Buttons {
	return form.Buttons{
		{ID: "share", Label: "Share", Do: enabled(b.doc() != nil, b.share)},
		{ID: "undo", Label: "Undo", Icon: "undo", IconOnly: true, Do: enabled(len(b.history.past) > 0, b.Undo)},
		{ID: "redo", Label: "Redo", Icon: "redo", IconOnly: true, Do: enabled(len(b.history.future) > 0, b.Redo)},
		{ID: "theme", Label: "Switch between light and dark", Icon: "theme", IconOnly: true, Do: b.host.ToggleTheme},
	}
}

// enabled returns do, or nil to disable a button.
func enabled(condition bool, do func()) func() {
	if condition {
		return do
	}
	return nil
}

func (b *Bench) showDialog(opener, focus string, dialog func() form.Dialog) {
	b.dialog, b.opener = dialog, opener
	b.host.Focus(focus)
}

func (b *Bench) closeDialog() {
	if b.dialog != nil {
		b.dialog = nil
		b.host.Focus(b.opener)
	}
}

// CloseMenu folds the open menu, if there is one.
func (b *Bench) CloseMenu() { b.menu = "" }

// SetDropping says whether files are being dragged over the page.
func (b *Bench) SetDropping(dropping bool) { b.dropping = dropping }

// Escape backs out of whatever is foremost.
func (b *Bench) Escape() {
	switch {
	case b.dialog != nil:
		b.closeDialog()
	case b.menu != "":
		b.host.Focus(b.menu)
		b.CloseMenu()
	case b.stage.picking != nil:
		b.stage.picking = nil
	default:
		b.notices, b.stage.pointed = nil, pointed{}
	}
}
