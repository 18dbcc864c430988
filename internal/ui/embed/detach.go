//go:build !js

package embed

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"encoding/base64"
	"fmt"
	"html"
	"io/fs"
	"maps"
	"path"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format/gallery"
	"cablescope/internal/model/open"
	"cablescope/internal/model/share"
	"cablescope/internal/worker/service"
)

// A Detached is a figure that holds its own source, and a still picture of itself.
type Detached struct {
	Notes   diag.List
	element string
	program string // the smallest that is sure to do
}

// Detach makes a figure of a file. Whatever would be a fault in the page is an error here.
func Detach(ctx context.Context, files vfs.Files, name string, attributes Settings) (*Detached, error) {
	d, element := &Detached{program: "figure"}, share.Figure{Attributes: maps.Clone(attributes)}
	from := source{element.Attributes, vfs.Map{}}
	if strings.HasPrefix(name, gallery.Prefix) {
		from.Settings["src"] = name
	} else {
		data, err := files.ReadFile(name)
		if err != nil {
			return nil, err
		}
		from.Settings["name"], from.Settings["src"] = path.Base(name), dataURL("application/octet-stream", data)
		from.Files[from.Settings.fileName()] = data
	}
	if _, plain := readShape(from); !plain {
		d.program = "full"
	}
	if d.program == "full" && len(from.Files) > 0 {
		var o open.Options
		o.SWC, o.ASC, o.Cell = attributes["swc"], attributes["asc"], attributes["cell"]
		packed, err := open.Pack(ctx, files, name, o)
		if err != nil {
			return nil, err
		}
		if d.Notes = packed.Notes; len(packed.Files) > 1 {
			element.Document, from.Files[from.Settings.fileName()] = packed.Document, packed.Document
			delete(from.Settings, "src")
			delete(from.Settings, "cell")
			for _, fault := range packed.Refusal {
				d.Notes = append(d.Notes, diag.Warningf(fault.Code, fault.Pos, "only the shape is shown: %s", fault.Message))
			}
		}
	}
	svg, err := still(ctx, from)
	if err != nil {
		return nil, err
	}
	alt := html.EscapeString(cmp.Or(attributes["title"], "Figure of a neuron"))
	d.element = element.HTML(fmt.Sprintf(`<img alt="%s" style="max-width: 100%%" src="%s">`, alt, dataURL("image/svg+xml", []byte(svg))))
	return d, nil
}

func dataURL(mediaType string, data []byte) string {
	return "data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data)
}

// Hosted returns the figure with a script from the site at an address.
func (d *Detached) Hosted(site string) string { return share.Script(site) + "\n" + d.element + "\n" }

// Carrying returns the figure with its script and its program, from a built site.
func (d *Detached) Carrying(site fs.FS) (string, error) {
	program, code, err := asset(site, d.program+"-*.wasm")
	if err != nil {
		return "", err
	}
	_, script, err := asset(site, "inline-*.js")
	if err != nil {
		return "", err
	}
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed) // a buffer cannot fail
	zip.Write(code)
	zip.Close()
	return fmt.Sprintf("%s\n<script>(globalThis.cablescopePrograms ??= {})[%q] = \"%s\";\n%s</script>\n",
		d.element, program, base64.StdEncoding.EncodeToString(packed.Bytes()), script), nil
}

func asset(site fs.FS, pattern string) (name string, data []byte, err error) {
	names, _ := fs.Glob(site, "assets/"+pattern) // the pattern is valid
	if len(names) != 1 {
		return "", nil, fmt.Errorf("the installed site has %d files like assets/%s; install Cablescope again", len(names), pattern)
	}
	data, err = fs.ReadFile(site, names[0])
	return names[0], data, err
}

// still draws what a figure first shows of its cell.
func still(ctx context.Context, from source) (string, error) {
	l, faults := from.Settings.look()
	session := service.NewSession()
	c := from.subject(ctx, session)
	if faults = append(faults, c.Faults...); len(faults) > 0 {
		return "", faults
	}
	o := figure.Options{Views: l.views, Projection: l.projection, Title: c.Title, Markers: c.Markers, Height: float64(l.height), Width: 760}
	o.Theme, _ = figure.ParseTheme(l.theme) // which look has checked
	for _, name := range Fields {
		if !from.Settings.shows(name, l) {
			continue
		}
		apply, err := ask(ctx, session, question{from, name, strings.TrimSpace(from.Settings[name])})
		if err != nil {
			return "", diag.At(diag.Pos{File: name}, err)
		}
		apply(&o)
	}
	return figure.Cell(c.scope.Morphology(), o)
}
