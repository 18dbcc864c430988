package workbench

import (
	"cablescope/internal/base/diaglog"
	"cablescope/internal/ui/form"
)

// Screen describes the page as it should now be.
func (b *Bench) Screen() form.Screen {
	s := form.Screen{
		Title: b.Work.Title(), Menus: b.menus(), Tools: b.tools(), Run: b.Runs.button(), Dropping: b.Shell.dropping,
		Views: b.Stage.viewButtons(), Plane: b.Stage.planeField(), Colour: boundedChoice(b.Stage.colourField()), Summary: b.Cell.summary(), Prompt: b.Stage.prompt(), Busy: b.Opener.status,
	}
	s.SaveTable = b.Saver.SaveTable
	b.Runs.describe(&s)
	b.Traces.describe(&s)
	for _, p := range b.Shell.panels {
		s.Tabs = append(s.Tabs, form.Button{
			ID: "tab-" + p.ID, Label: p.Title, Icon: p.Icon, IconOnly: p.Icon != "", Toggle: true, Pressed: p.ID == b.Shell.tab, Do: func() { b.Shell.ShowTab(p.ID) },
		})
	}
	finish := finisher{state: b.Form}
	if b.Work.Doc() != nil {
		s.Sections, s.Warning, finish.warnings = b.Shell.panel().Sections(), b.Warnings.status(), b.Warnings.beside()
	}
	for i, section := range s.Sections {
		s.Sections[i].Body, s.Sections[i].Badge = finish.body(section.ID, section.Body), diaglog.Clip(section.Badge, 40)
		s.Wide = s.Wide || section.Wide && b.Form.IsOpen(section)
	}
	if b.Opener.cancel != nil {
		s.GiveUp = form.Buttons{{ID: "cancel-open", Label: "Cancel", Do: b.Opener.abandon}}
	}
	if s.Busy == "" && b.Work.Doc() != nil && !b.Cell.Shapes.Current() {
		s.Busy = "Reading the cell…"
	}
	s.Notices = b.Cell.faultNotice()
	for _, n := range b.Notices.list {
		s.Notices = append(s.Notices, n.Notice)
	}
	if b.Shell.dialog != nil {
		dialog := b.Shell.dialog()
		dialog.Close = form.Button{ID: "dialog-close", Label: "Close", Icon: "close", IconOnly: true, Do: b.Shell.closeDialog}
		s.Dialog = &dialog
	}
	return s
}

func (b *Bench) menus() []form.Menu {
	open := form.Menu{Button: form.Button{ID: "open", Label: "Open", Do: func() {
		b.Shell.menu = "open"
		b.Library.refresh()
	}}}
	save := form.Menu{Button: form.Button{ID: "save", Label: "Save", Do: func() { b.Shell.menu = "save" }}}
	switch b.Shell.menu {
	case open.ID:
		open.Items, open.Tiles = append(b.Opener.openItems(), b.Library.button("open-works")), b.Library.recent()
		b.unfold(&open)
	case save.ID:
		save.Items = b.Saver.saveItems()
		b.unfold(&save)
	}
	return []form.Menu{open, save}
}

// unfold makes a menu close when it, or anything in it, is pressed.
func (b *Bench) unfold(m *form.Menu) {
	closing := func(do func()) func() {
		return Enabled(do != nil, func() {
			b.Shell.CloseMenu()
			b.Host.Focus(m.ID)
			do()
		})
	}
	m.Do = b.Shell.CloseMenu
	for i := range m.Items {
		m.Items[i].Do = closing(m.Items[i].Do)
	}
	for i := range m.Tiles {
		m.Tiles[i].Do = closing(m.Tiles[i].Do)
	}
}

func (b *Bench) tools() form.Buttons {
	return form.Buttons{
		{ID: "share", Label: "Share", Do: Enabled(b.Work.Doc() != nil, b.Saver.share)},
		{ID: "undo", Label: "Undo", Icon: "undo", IconOnly: true, Do: Enabled(b.Work.Steps() > 0 || b.Opener.cancel != nil, b.Undo)},
		{ID: "redo", Label: "Redo", Icon: "redo", IconOnly: true, Do: Enabled(len(b.Work.history.future) > 0, b.Redo)},
		{ID: "theme", Label: "Switch between light and dark", Icon: "theme", IconOnly: true, Do: b.Host.ToggleTheme},
	}
}

// Enabled returns do, or nil to disable a button.
func Enabled(condition bool, do func()) func() {
	if condition {
		return do
	}
	return nil
}

// Escape backs out of whatever is foremost.
func (b *Bench) Escape() {
	switch {
	case b.Shell.dialog != nil:
		b.Shell.closeDialog()
	case b.Shell.menu != "":
		b.Host.Focus(b.Shell.menu)
		b.Shell.CloseMenu()
	case b.Traces.expanded:
		b.Traces.expanded = false
	case b.Stage.Picking != nil:
		b.Stage.Picking = nil
	default:
		b.Notices.list, b.Stage.Pointed = nil, Pointed{}
	}
}
