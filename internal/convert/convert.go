// Package convert writes a loaded cell as SWC, NeuroML or ACC, and says what
// the chosen format could not hold.
package convert

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/neuroml"
	"cablescope/core/swc"
	"cablescope/internal/load"
)

// The formats, each named by its extension.
const (
	SWC     = "swc"
	NeuroML = "nml"
	ACC     = "acc"
)

// Formats lists the formats that can be written.
var Formats = []string{SWC, NeuroML, ACC}

// Options adjust the writers. The zero value gives what other programs read most readily.
type Options struct {
	KeepTags   bool // SWC: see [swc.FormatOptions]
	WholeCell  bool // ACC: write the labels too, as a cable-cell; a cell with a decor always is one
	OldVersion bool // ACC: write [acc.OldVersion]
}

// Stem returns a file's name without its folder and extensions.
func Stem(name string) string {
	name = strings.TrimSuffix(path.Base(strings.TrimPrefix(name, "gallery:")), ".gz")
	name = strings.TrimSuffix(name, path.Ext(name))
	if name = strings.TrimSuffix(strings.TrimSuffix(name, ".cell"), ".model"); name == "" || name == "-" || name == "/" {
		return "cell"
	}
	return name
}

// Write returns the cell in a format, and warnings of what was changed or left out.
func Write(c *load.Cell, format string, o Options) (data []byte, warnings diag.List, err error) {
	switch format {
	case SWC:
		data, warnings, err = swc.Format(c.Morphology, swc.FormatOptions{Comments: c.Metadata, KeepTags: o.KeepTags})
		warnings = append(warnings, lostLabels(c, "SWC has tags but no labels")...)
	case NeuroML:
		data, warnings = neuroml.Format(Stem(c.Name), strings.Join(c.Metadata, "\n"), c.Morphology, c.Labels)
	case ACC:
		return writeACC(c, o)
	default:
		return nil, nil, diag.Errorf("convert-format", diag.Pos{}, "cannot write %q; the formats are %s", format, strings.Join(Formats, ", "))
	}
	if c.Decor != nil || !c.Policy.IsZero() {
		warnings = append(warnings, diag.Warningf("convert-decor", diag.Pos{}, "wrote the morphology without the cell's decor and CV policy; ACC holds those"))
	}
	return data, append(warnings, lostBiophysics(c)...), err
}

func writeACC(c *load.Cell, o Options) ([]byte, diag.List, error) {
	component, warnings := acc.Component{Morphology: c.Morphology}, lostBiophysics(c)
	if o.OldVersion {
		component.Version = acc.OldVersion
	}
	if o.WholeCell || c.Decor != nil || !c.Policy.IsZero() || c.Format == "acc" && ownLabels(c) != nil && !strings.HasPrefix(c.Name, "gallery:") {
		component.Labels, component.Decor, component.Policy = c.Labels, c.Decor, c.Policy
		if !c.Policy.InArbor() {
			warnings = append(warnings, diag.Warningf("convert-policy", diag.Pos{}, "Arbor cannot read the policy %s; export the model instead", c.Policy))
		}
	} else {
		warnings = append(warnings, lostLabels(c, "a bare ACC morphology has no labels (--whole-cell keeps them)")...)
	}
	body, err := component.Format()
	var out strings.Builder
	for _, line := range c.Metadata {
		if line = strings.Join(strings.Fields(line), " "); line != "" && !strings.HasPrefix(line, "ACC version") {
			out.WriteString("; " + line + "\n")
		}
	}
	return []byte(out.String() + body), warnings, err
}

// ownLabels lists the labels that are more than the usual name of a tag.
func ownLabels(c *load.Cell) (names []string) {
	for _, name := range c.Listed {
		region, _ := c.Labels.Region(name)
		if !slices.ContainsFunc([]int{1, 2, 3, 4}, func(tag int) bool {
			return load.TagName(tag) == name && !region.IsZero() && region.String() == label.Tag(tag).String()
		}) {
			names = append(names, name)
		}
	}
	return names
}

func lostLabels(c *load.Cell, reason string) diag.List {
	const shown = 5
	names := ownLabels(c)
	if len(names) == 0 {
		return nil
	}
	more := ""
	if len(names) > shown {
		names, more = names[:shown], fmt.Sprintf(" and %d more", len(names)-shown)
	}
	return diag.List{diag.Warningf("convert-labels", diag.Pos{}, "%s; left out %q%s", reason, names, more)}
}

func lostBiophysics(c *load.Cell) diag.List {
	if !c.Biophysics {
		return nil
	}
	return diag.List{diag.Warningf("convert-biophysics", diag.Pos{}, "wrote the morphology without the NeuroML cell's channels and other biophysics; export writes those for Arbor")}
}
