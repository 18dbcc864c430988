package workbench

import (
	"fmt"
	"strings"

	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// ScriptButtons gives the buttons of the script that was opened. Each opens the model that it builds.
func (o *Opener) ScriptButtons() (buttons form.Buttons) {
	origin := o.work.Project.Origin
	for i, b := range origin.Buttons {
		buttons = append(buttons, form.Button{
			ID: fmt.Sprintf("script-button-%d", i), Label: b.Label,
			Toggle: true, Pressed: origin.Cell == b.Value || strings.HasPrefix(origin.Cell, b.Value+" > "),
			Do: func() { o.Reopen(ops.OpenRequest{Entry: origin.Entry, Cell: b.Value}) },
		})
	}
	return buttons
}

// announceButtons leads to a script's buttons, and reports whether it has any.
func (o *Opener) announceButtons() bool {
	o.notices.Dismiss("unused")
	if len(o.work.Project.Origin.Buttons) == 0 {
		return false
	}
	o.shell.ShowTab("file")
	o.form.SetOpen("source", true)
	return true
}
