package workbench

import (
	"slices"

	"cablescope/internal/ui/form"
)

// A Shell is the frame of the page: its tabs, menus and dialog.
type Shell struct {
	host   Host
	stage  *Stage
	traces *Traces

	panels       []Panel
	tab          string // the ID of the open panel
	menu         string
	dialog       func() form.Dialog
	dialogOpener string // the ID of the button that had the focus before the dialog
	dropping     bool
}

// panel returns the open panel.
func (s *Shell) panel() Panel {
	return s.panels[slices.IndexFunc(s.panels, func(p Panel) bool { return p.ID == s.tab })]
}

// ShowTab opens a panel, and changes the figure to its view.
func (s *Shell) ShowTab(id string) {
	for _, p := range s.panels {
		if p.ID == id && s.tab != id {
			s.tab, s.stage.Pointed = id, Pointed{}
			if p.View == ShapeView {
				p.View = s.stage.shapeView
			}
			if p.View != "" {
				s.stage.view, s.stage.Colour, s.traces.playing = p.View, "", 0
			}
		}
	}
}

func (s *Shell) showDialog(opener, focus string, dialog func() form.Dialog) {
	s.dialog, s.dialogOpener = dialog, opener
	s.host.Focus(focus)
}

func (s *Shell) closeDialog() {
	if s.dialog != nil {
		s.dialog = nil
		s.host.Focus(s.dialogOpener)
	}
}

// CloseMenu folds the open menu, if there is one.
func (s *Shell) CloseMenu() { s.menu = "" }

// SetDropping says whether files are being dragged over the page.
func (s *Shell) SetDropping(dropping bool) { s.dropping = dropping }
