// Package load holds the table of formats. It says what any file is, and reads
// the morphology in it. Package open, which makes models of files, builds on it.
package load

import (
	"fmt"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/gallery"
)

// Morphology reads the named file, whose format it recognises by content.
func Morphology(files vfs.Files, name string, o format.Options) (*format.Cell, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	c, err := open(files, name, o, true)
	if err != nil {
		return nil, err
	}
	c.Options = o
	if o.Scale != 0 && o.Scale != 1 && c.SWC == nil {
		if c.Morphology, err = format.Transform(c.Morphology, func(p morph.Point) morph.Point {
			return morph.Point{X: p.X * o.Scale, Y: p.Y * o.Scale, Z: p.Z * o.Scale, Radius: p.Radius * o.Scale}
		}); err != nil {
			return nil, diag.At(diag.Pos{File: name}, err)
		}
	}
	warnOfSizes(c)
	return c, nil
}

func open(files vfs.Files, name string, o format.Options, unzip bool) (*format.Cell, error) {
	if c, ok := galleryCell(name); ok {
		return c, nil
	}
	data, err := gallery.With(files).ReadFile(name)
	if err == nil {
		data, err = text.Unpack(name, data)
	}
	if err != nil {
		return nil, diag.At(diag.Pos{File: name}, err)
	}
	kind, err := sniff(name, data)
	at := diag.Pos{File: name}
	switch {
	case err != nil:
		return nil, err
	case kind == Zip && unzip:
		return openZip(name, data, o)
	case !kind.HasMorphology():
		return nil, wrongFormat(name, kind, data)
	case kind.Read == nil:
		return nil, format.NeedsFull(name, kind)
	}
	c := &format.Cell{Name: name, Format: kind.ID, Labels: new(label.Dict)}
	if err := kind.Read(c, format.File{Data: data, Others: files, Options: o}); err != nil {
		return nil, err
	}
	if o.Cell != "" && c.ID == "" && c.IDs == nil {
		c.Diagnostics = append(c.Diagnostics, diag.Warningf("option-unused", at, "the file holds one cell, with no id; ignored the choice of %q", o.Cell))
	}
	if c.NoteCells(); c.Listed == nil {
		c.Listed = c.Labels.Names()
	}
	return c, nil
}

// wrongFormat says what a file is that holds no morphology.
func wrongFormat(name string, kind *format.Format, data []byte) error {
	at, what := diag.Pos{File: name}, kind.What
	if kind == Unknown {
		source, err := text.Decode(name, data)
		if err != nil {
			return err
		}
		if source = strings.TrimSpace(source); source == "" {
			return diag.Errorf("file-empty", at, "the file is empty")
		}
		first, _, _ := strings.Cut(source, "\n")
		what = fmt.Sprintf("text that starts %.40q", first)
	}
	if kind.Advice != "" {
		return diag.Errorf("file-format", at, "this is %s; %s", what, kind.Advice)
	}
	return diag.Errorf("file-format", at, "this is %s, not a morphology in %s", what, Readable())
}
