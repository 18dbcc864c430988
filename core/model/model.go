// Package model opens whatever the command line opens, and runs it: a model
// document, a published model, a morphology in any format, a zip of those, or
// "gallery:NAME".
package model

import (
	"context"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
)

// Files gives the content of files by slash-separated path. For a file that does
// not exist, the error must match [io/fs.ErrNotExist]. An [embed.FS] is one.
type Files interface {
	ReadFile(name string) ([]byte, error)
}

// Options say where a file is found, and replace what it says where they are not zero.
type Options struct {
	Files Files // nil is the disk

	Cell         string  // which of a file's cells, or of a zip's files
	SWC          string  // how to read SWC: a mode of package swc, or "import3d"
	ASC          string  // how to read Neurolucida: "arbor" or "import3d"
	Scale        float64 // µm in one of the morphology's units
	Duration, Dt float64 // ms
}

// A Model is a cell with all that is needed to run it. Its fields may be changed between runs.
type Model struct {
	cable.Model
	Settings    cable.Settings
	Labels      *label.Dict // those that Scope resolves: the file's and the document's
	Diagnostics diag.List   // what was repaired or assumed in opening it

	simulator cable.Simulator
}

// Open reads a file. A bare morphology is given Hodgkin–Huxley channels, a current
// step and a probe, and a diagnostic says so. An error carries diagnostics: see [diag.From].
func Open(ctx context.Context, name string, o Options) (*Model, error) {
	var files vfs.Files = vfs.Dir(".")
	if o.Files != nil {
		files = o.Files
	}
	var session model.Session
	defer session.Close()
	doc, notes, err := open.Model(ctx, &session, files, name, open.Options{
		Options: format.Options{SWC: o.SWC, ASC: o.ASC, Cell: o.Cell, Scale: o.Scale}, Duration: o.Duration, Dt: o.Dt,
	})
	if err != nil {
		return nil, err
	}
	cell, err := session.Cell(doc, files)
	if err != nil {
		return nil, err
	}
	m := &Model{Labels: cell.Labels, Diagnostics: notes}
	if m.Model, m.Settings, err = session.Build(doc, files); err != nil {
		return nil, err
	}
	return m, nil
}

// Run simulates the model, as [cable.Simulator.Run] does. Later runs reuse the compiled kernel.
func (m *Model) Run(ctx context.Context) (*cable.Result, error) {
	return m.simulator.Run(ctx, m.Model, m.Settings)
}

// Close frees what the runs compiled.
func (m *Model) Close() error { return m.simulator.Close() }
