package edit

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/internal/base/sexpr"
)

// A Kind is what a label names, spelled as the form that refers to one.
type Kind string

// The kinds of label.
const (
	Region Kind = "region"
	Locset Kind = "locset"
	Scale  Kind = "iexpr"
)

// A Label is one definition of a label dictionary.
type Label struct {
	Name string
	Kind Kind
	Text string // its expression
}

// Source writes the definition as an item.
func (l Label) Source() string {
	return fmt.Sprintf("(%s-def %s %s)", l.Kind, sexpr.Quote(l.Name), l.Text)
}

// Reference returns the expression that names the label.
func (l Label) Reference() string { return fmt.Sprintf("(%s %s)", l.Kind, sexpr.Quote(l.Name)) }

// Labels is a label dictionary's text, with a label for each item.
type Labels struct {
	List
	Labels []Label
	Err    error // why the text cannot be edited; there are then no items
}

// ParseLabels reads a label dictionary's text.
func ParseLabels(text string) (l Labels) {
	if l.List, l.Err = ParseList(text, LabelsHead); l.Err != nil {
		return l
	}
	for _, it := range l.Items {
		kind, isDefinition := strings.CutSuffix(it.Head(), "-def")
		if !isDefinition || len(it.Args()) != 2 || !slices.Contains([]Kind{Region, Locset, Scale}, Kind(kind)) {
			return Labels{Err: it.Errorf("syntax", "%s is not the definition of a label", it.Brief())}
		}
		l.Labels = append(l.Labels, Label{it.Child(1).Text(), Kind(kind), it.Child(2).Source})
	}
	return l
}

// Names lists the names of labels.
func Names(labels []Label) (names []string) {
	for _, l := range labels {
		names = append(names, l.Name)
	}
	return names
}

// MergeLabels returns a dictionary's text with those of more added that it
// lacks. A text that cannot be read is returned as it is.
func MergeLabels(text string, more []Label) string {
	list := ParseLabels(text)
	present := Names(list.Labels)
	var sources []string
	for _, l := range more {
		if !slices.Contains(present, l.Name) {
			sources = append(sources, l.Source())
		}
	}
	if list.Err != nil || sources == nil {
		return text
	}
	return list.Add(strings.Join(sources, "\n  "))
}
