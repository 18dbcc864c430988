package format

import (
	"fmt"
	"slices"

	"cablescope/core/diag"
	"cablescope/core/label"
)

// TagName returns the conventional label of a tag, or "" if it has none.
func TagName(tag int) string {
	if tag < 1 || tag > 4 {
		return ""
	}
	return [...]string{"soma", "axon", "dend", "apic"}[tag-1]
}

// LabelTags gives the cell a region for each tag that has a conventional name.
func (c *Cell) LabelTags() error {
	for tag := 1; TagName(tag) != ""; tag++ {
		if err := c.Labels.SetRegion(TagName(tag), label.Tag(tag)); err != nil {
			return err
		}
		c.Listed = append(c.Listed, TagName(tag))
	}
	return nil
}

// OwnLabels lists the labels that are more than the usual name of a tag.
func (c *Cell) OwnLabels() (names []string) {
	for _, name := range c.Listed {
		region, _ := c.Labels.Region(name)
		if !slices.ContainsFunc([]int{1, 2, 3, 4}, func(tag int) bool {
			return TagName(tag) == name && !region.IsZero() && region.String() == label.Tag(tag).String()
		}) {
			names = append(names, name)
		}
	}
	return names
}

// LostLabels warns that a file was written without the cell's own labels, if it has any.
func (c *Cell) LostLabels(reason string) diag.List {
	const shown = 5
	names := c.OwnLabels()
	if len(names) == 0 {
		return nil
	}
	more := ""
	if len(names) > shown {
		names, more = names[:shown], fmt.Sprintf(" and %d more", len(names)-shown)
	}
	return diag.List{diag.Warningf("convert-labels", diag.Pos{}, "%s; left out %q%s", reason, names, more)}
}
