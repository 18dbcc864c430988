// Package accfile is the rows for Arbor's ACC in the table of formats. Package acc does the reading.
package accfile

import (
	"cmp"
	"slices"
	"strings"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/format"
)

const needsShape = "open it together with a morphology"

// The components of ACC. Format is a morphology or a whole cell, and the others are parts of one.
var (
	Format = &format.Format{ID: "acc", Name: "ACC", Extensions: []string{"acc"}, Recognise: holding("morphology"), Read: read, Write: write}
	Labels = &format.Format{Name: "ACC label dictionary", What: "an ACC label dictionary, with no morphology", Advice: needsShape, Extensions: []string{"acc"}, Recognise: holding("label-dict")}
	Decor  = &format.Format{Name: "ACC decor", What: "an ACC decor, with no morphology", Advice: needsShape, Extensions: []string{"acc"}, Recognise: holding("decor")}
)

func holding(want string) func(format.Head) bool {
	return func(h format.Head) bool { return strings.HasPrefix(h.Body, "(") && component(h.Body) == want }
}

// component names the most that a list holds, or gives "" if it is not ACC.
func component(s string) string {
	heads := map[string]bool{}
	for line := range strings.Lines(s) {
		line, _, _ = strings.Cut(line, ";")
		for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return r <= ' ' || r == '(' || r == ')' }) {
			switch word {
			case "cable-cell", "morphology":
				return "morphology"
			case "arbor-component", "label-dict", "decor":
				heads[word] = true
			default:
				if len(heads) == 0 {
					return ""
				}
			}
		}
	}
	switch {
	case heads["decor"]:
		return "decor"
	case heads["label-dict"]:
		return "label-dict"
	case len(heads) > 0:
		return "morphology"
	}
	return ""
}

func read(c *format.Cell, f format.File) error {
	whole, err := acc.Parse(c.Name, string(f.Data))
	if err != nil {
		return err
	}
	if whole.Morphology == nil {
		return diag.Errorf("file-format", diag.Pos{File: c.Name}, "this ACC file has no morphology; %s", needsShape)
	}
	c.Morphology, c.Lines = whole.Morphology, whole.Lines
	if whole.Version != "" {
		c.Metadata = []string{"ACC version " + whole.Version}
	}
	if c.Morphology.NumSegments() == 0 {
		c.Diagnostics = append(c.Diagnostics, diag.Warningf("empty-morphology", diag.Pos{File: c.Name}, "the morphology has no segments"))
	}
	return merge(c, whole)
}

// Add combines a cell with a file that holds a label dictionary or a decor.
func Add(c *format.Cell, name string, data []byte) error {
	part, err := acc.Parse(name, string(data))
	if err != nil {
		return err
	}
	if part.Morphology != nil {
		return diag.Errorf("file-format", diag.Pos{File: name}, "this holds a morphology of its own; only a label dictionary or a decor can be added to a cell")
	}
	if part.Labels != nil {
		listed := map[string]bool{}
		for _, name := range c.Listed {
			listed[name] = true
		}
		c.Listed = slices.Concat(c.Listed, slices.DeleteFunc(part.Labels.Names(), func(name string) bool { return listed[name] }))
		c.Labels = c.Labels.Clone()
	}
	return diag.At(diag.Pos{File: name}, merge(c, part))
}

func merge(c *format.Cell, part *acc.Component) error {
	c.Diagnostics = slices.Concat(c.Diagnostics, part.Diagnostics)
	if !part.Policy.IsZero() {
		c.Policy = part.Policy
	}
	if part.Decor != nil {
		c.Decor = JoinDecors(c.Decor, part.Decor)
	}
	if part.Labels == nil {
		return nil
	}
	return c.Labels.Merge(part.Labels)
}

// JoinDecors returns a decor with the items of both. The first may be nil.
func JoinDecors(a, b *cable.Decor) *cable.Decor {
	a = cmp.Or(a, new(cable.Decor))
	return &cable.Decor{
		Defaults:   slices.Concat(a.Defaults, b.Defaults),
		Paintings:  slices.Concat(a.Paintings, b.Paintings),
		Placements: slices.Concat(a.Placements, b.Placements),
	}
}

func write(c *format.Cell, o format.WriteOptions) ([]byte, diag.List, error) {
	whole, warnings := acc.Component{Morphology: c.Morphology}, diag.List(nil)
	if o.OldVersion {
		whole.Version = acc.OldVersion
	}
	if o.WholeCell || c.Decor != nil || !c.Policy.IsZero() || c.Format == "acc" && c.OwnLabels() != nil && !strings.HasPrefix(c.Name, "gallery:") {
		whole.Labels, whole.Decor, whole.Policy = c.Labels, c.Decor, c.Policy
		if !c.Policy.InArbor() {
			warnings = append(warnings, diag.Warningf("convert-policy", diag.Pos{}, "Arbor cannot read the policy %s; export the model instead", c.Policy))
		}
	} else {
		warnings = c.LostLabels("a bare ACC morphology has no labels (--whole-cell keeps them)")
	}
	body, err := whole.Format()
	var out strings.Builder
	for _, line := range c.Metadata {
		if line = strings.Join(strings.Fields(line), " "); line != "" && !strings.HasPrefix(line, "ACC version") {
			out.WriteString("; " + line + "\n")
		}
	}
	return []byte(out.String() + body), warnings, err
}
