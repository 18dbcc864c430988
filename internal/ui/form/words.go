package form

import "strings"

const conventionsControl = "Biophysics → Defaults → Conventions"

// controls replaces each way in which a message names a flag or a key of the model document.
var controls = strings.NewReplacer(
	"(--scale)", "(File → One unit of the file)",
	"(--cell truncated)", "(File → Cell)",
	"(--cell)", "(File → Cell)",
	"(min_radius)", "(File → Minimum radius)",
	`("min_radius" in the model document)`, "(File → Minimum radius)",
	`("conventions": "neuron")`, "("+conventionsControl+")",
	`set "conventions": "neuron"`, "choose NEURON's under "+conventionsControl,
	`"conventions": "neuron"`, "NEURON's conventions ("+conventionsControl+")",
	`under "ions" in the model document`, "under Biophysics → Ions",
	"keep the tags (--keep-tags) or write ACC", "save it as ACC",
	"(--whole-cell keeps them)", "(a model document keeps them)",
	`needs a "duration"`, "needs a duration (Run → Duration)",
	`; "cablescope numbers" lists them`, "",
)

// Reword makes a message of the engine name the page's controls.
func Reword(message string) string { return controls.Replace(message) }
