// Package export writes a model, and its sweep, as files that Arbor runs: the
// cell as ACC, the mechanisms that Arbor lacks as NMODL, the rest as JSON, and
// a Python script. The script is the same for every model, so no name from a
// model is ever code.
package export

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/param"
	"cablescope/internal/model/settings"
)

//go:embed run.py
var script []byte

// formatVersion is that of simulation.json.
const formatVersion = 1

// A Bundle is an exported model.
type Bundle struct {
	Files       map[string][]byte // by slash-separated path
	Points      int               // of the sweep, or 0
	Diagnostics diag.List         // whatever Arbor cannot express, or does otherwise
}

// Model exports a document with the sweep of that title or, given "", with its
// first sweep if it has one.
func Model(ctx context.Context, s *model.Session, doc *model.Document, files vfs.Files, sweep string) (*Bundle, error) {
	e := &exporter{
		Bundle:  Bundle{Files: map[string][]byte{"run.py": script}},
		session: s, sources: files, paths: map[string]string{}, mechanisms: newMechanisms(),
	}
	chosen, err := e.chooseSweep(doc, sweep)
	if err != nil {
		return nil, diag.At(diag.Pos{File: doc.Name}, err)
	}
	base, err := e.describe(doc)
	if err != nil {
		return nil, diag.At(diag.Pos{File: doc.Name}, err)
	}
	points, err := e.sweep(ctx, doc, chosen, base)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, diag.At(diag.Pos{File: doc.Name}, err)
	}
	e.Points = len(points)
	maps.Copy(e.Files, e.mechanisms.files)
	for i := range e.Diagnostics {
		if e.Diagnostics[i].File == "" {
			e.Diagnostics[i].File = doc.Name
		}
	}
	data, err := json.MarshalIndent(struct {
		Version int       `json:"version"`
		Title   string    `json:"title,omitempty"`
		Report  diag.List `json:"report,omitempty"`
		Model   fields    `json:"model"`
		Points  []fields  `json:"points"`
	}{formatVersion, doc.Title, e.Diagnostics, base, points}, "", " ")
	e.Files["simulation.json"] = append(data, '\n')
	return &e.Bundle, err
}

type exporter struct {
	Bundle
	session    *model.Session
	sources    vfs.Files
	paths      map[string]string // of each ACC file, by its content
	point      string            // the folder and prefix of a sweep point's files
	size       int               // of the files so far
	mechanisms *mechanisms
	shape      shape
}

// fields is a JSON object whose values can be compared.
type fields map[string]json.RawMessage

func (e *exporter) report(d diag.Diagnostic) {
	if !slices.Contains(e.Diagnostics, d) && len(e.Diagnostics) < diaglog.MaxListed {
		e.Diagnostics = append(e.Diagnostics, d)
	}
}

// store adds an ACC file unless one has the same content, and returns its path.
func (e *exporter) store(name, content string) string {
	if _, ok := e.paths[content]; !ok {
		e.paths[content], e.Files[e.point+name] = e.point+name, []byte(content)
		e.size += len(content)
	}
	return e.paths[content]
}

func (e *exporter) chooseSweep(doc *model.Document, title string) (chosen *settings.Sweep, err error) {
	var titles []string
	for _, x := range doc.Experiments {
		switch {
		case x.Sweep == nil:
			e.report(diag.Warningf("export-experiment", diag.Pos{}, "the experiment %q is left out: the script runs only the model and its sweep", x.Title()))
		case chosen == nil && (title == "" || title == x.Title()):
			chosen = x.Sweep
		default:
			titles = append(titles, x.Title())
			if title == "" {
				e.report(diag.Warningf("export-experiment", diag.Pos{}, "the sweep %q is left out: an export holds one sweep, by default the first", x.Title()))
			}
		}
	}
	if chosen == nil && title != "" {
		return nil, diag.Errorf("export-experiment", diag.Pos{}, "the model has no sweep %q%s", title, suggest.Hint(title, titles))
	}
	return chosen, nil
}

// sweep describes each point by what differs from the base. A point that
// cannot be built keeps its place, with its error.
func (e *exporter) sweep(ctx context.Context, doc *model.Document, sweep *settings.Sweep, base fields) ([]fields, error) {
	points := []fields{}
	if sweep == nil {
		return points, nil
	}
	grid, err := sweep.Points()
	if err != nil {
		return nil, err
	}
	editor := param.Editor{Session: e.session, Files: e.sources}
	var firstFault error
	for i, numbers := range grid {
		changed, values := doc, map[string]float64{}
		for k, axis := range sweep.Vary {
			if changed, err = editor.Set(changed, axis.Path, numbers[k]); err != nil {
				break
			}
		}
		for k, axis := range sweep.Vary {
			values[axis.Path] = numbers[k]
		}
		point := fields{}
		if e.point = fmt.Sprintf("points/%d-", i); err == nil {
			point, err = e.describe(changed)
		}
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			firstFault, point = cmp.Or(firstFault, error(diag.From(err)[0])), fields{"error": encode(err.Error())}
			e.report(diag.Warningf("export-point", diag.Pos{}, "point %d of the sweep, at %v, will not run: %v", i, numbers, diag.From(err)[0].Message))
		}
		maps.DeleteFunc(point, func(key string, value json.RawMessage) bool { return bytes.Equal(value, base[key]) })
		point["values"], points = encode(values), append(points, point)
		for _, value := range point {
			e.size += len(value)
		}
		if e.size > text.MaxSize {
			return nil, diag.Errorf("file-too-large", diag.Pos{}, "the sweep's files would pass the limit of %d MB at point %d; export fewer points at a time", text.MaxSize/1_000_000, i)
		}
	}
	if !slices.ContainsFunc(points, func(p fields) bool { return p["error"] == nil }) {
		return nil, firstFault
	}
	return points, nil
}

// encode writes a value that holds only text and finite numbers.
func encode(value any) json.RawMessage {
	data, _ := json.Marshal(value)
	return data
}

// Zip packs the files into one folder of a zip. The same bundle gives the same bytes.
func (b *Bundle) Zip(folder string) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(b.Files)) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: folder + "/" + name, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err == nil {
			_, err = w.Write(b.Files[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}
