// Package formattest tests a row of the table of formats against small files.
package formattest

import (
	"fmt"
	"strings"
	"testing"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/format"
)

// A Case is a file, and what [Sketch] should make of it.
type Case struct{ Name, File, Want string }

// Read reads a text as a file called "cell".
func Read(f *format.Format, source string, o format.Options) (*format.Cell, error) {
	c := &format.Cell{Name: "cell", Labels: new(label.Dict)}
	return c, f.Read(c, format.File{Data: []byte(source), Options: o})
}

// Sketch writes each segment as "parent: x y radius > x y radius #tag", and each diagnostic as "code@line".
func Sketch(c *format.Cell, err error) string {
	var parts []string
	said := diag.From(err)
	if err == nil {
		for id := range c.Morphology.NumSegments() {
			s := c.Morphology.Segment(id)
			parts = append(parts, fmt.Sprintf("%d: %.6g %.6g %.6g > %.6g %.6g %.6g #%d", c.Morphology.SegmentParent(id),
				s.Prox.X, s.Prox.Y, s.Prox.Radius, s.Dist.X, s.Dist.Y, s.Dist.Radius, s.Tag))
		}
		said = c.Diagnostics
	}
	for _, d := range said {
		parts = append(parts, fmt.Sprintf("%s@%d", d.Code, d.Line))
	}
	return strings.Join(parts, "/")
}

// Check reads each case, after checking that the format recognises it.
func Check(t *testing.T, f *format.Format, cases []Case) {
	t.Helper()
	for _, c := range cases {
		if !f.Recognise(format.Head{Data: []byte(c.File), Text: c.File, Body: c.File}) {
			t.Errorf("%s is not recognised", c.Name)
		}
		if got := Sketch(Read(f, c.File, format.Options{})); got != c.Want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.Name, got, c.Want)
		}
	}
}

// Fuzz starts from the cases. Every file must give a cell with a line for each segment, or an error that names it.
func Fuzz(f *testing.F, kind *format.Format, cases []Case) {
	for _, c := range cases {
		f.Add(c.File)
	}
	f.Fuzz(func(t *testing.T, source string) {
		c, err := Read(kind, source, format.Options{})
		if err == nil && len(c.Lines) != c.Morphology.NumSegments() || err != nil && diag.From(err)[0].File != "cell" {
			t.Errorf("got %+v, %v", c, err)
		}
	})
}
