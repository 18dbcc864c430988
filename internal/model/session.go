package model

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"time"

	"cablescope/core/acc"
	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/core/mech"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
	"cablescope/internal/model/settings"
)

// A Session builds and runs documents. It repeats only the work that a change
// calls for. The zero value is ready to use. It is not safe for concurrent use.
type Session struct {
	Simulator cable.Simulator

	file      stage[*format.Cell]
	repaired  repaired
	labels    stage[*acc.Component]
	decor     stage[*acc.Component]
	catalogue stage[*mech.Catalogue]
	sweeps    map[settings.Recording]*stage[*Sweep]

	cell     *Cell
	cellFrom cellParts
}

// Close releases the compiled kernels and their memory. The session can be used again.
func (s *Session) Close() error { return s.Simulator.Close() }

type cellParts struct {
	file   *format.Cell
	labels *acc.Component
}

// A Cell is a document's morphology. Its Labels include the document's own.
type Cell struct {
	format.Cell
	Scope *label.Scope
}

// WithContext returns the cell with a scope whose evaluations end when ctx does.
func (c *Cell) WithContext(ctx context.Context) *Cell { return &Cell{c.Cell, c.Scope.WithContext(ctx)} }

// Cell returns the morphology and labels: the same pointer for as long as they are unchanged.
func (s *Session) Cell(d *Document, files vfs.Files) (*Cell, error) {
	file, err := s.file.get(d.Morphology.unrepaired(), d.Relative(files), d.loadCell)
	if err == nil {
		file, err = s.repaired.get(file, d)
	}
	if err != nil {
		return nil, err
	}
	labels, err := s.component(&s.labels, d, files, d.Labels, "labels")
	if err != nil {
		return nil, err
	}
	if parts := (cellParts{file, labels}); parts != s.cellFrom {
		cell := &Cell{Cell: *file}
		if labels.Labels != nil {
			cell.Labels, cell.Listed = file.Labels.Clone(), slices.Clip(file.Listed)
			if err := cell.Labels.Merge(labels.Labels); err != nil {
				return nil, diag.At(d.place("labels"), err)
			}
			for _, name := range labels.Labels.Names() {
				if !slices.Contains(file.Listed, name) {
					cell.Listed = append(cell.Listed, name)
				}
			}
		}
		cell.Scope = label.Bind(cell.Morphology, cell.Labels)
		s.cell, s.cellFrom = cell, parts
	}
	return s.cell, nil
}

// unrepaired returns a copy without the repairs, which do not call for the file to be read again.
func (m Morphology) unrepaired() Morphology {
	m.Stitches, m.Repairs = slices.Clone(m.Stitches), nil
	return m
}

// repaired keeps the last cell that repairs gave, with what they were.
type repaired struct {
	from, cell *format.Cell
	steps      []format.Repair
}

func (r *repaired) get(from *format.Cell, d *Document) (*format.Cell, error) {
	if steps := d.Morphology.Repairs; from != r.from || !reflect.DeepEqual(steps, r.steps) {
		cell, err := load.Repair(from, steps, func(i int) diag.Pos { return d.place(itemKey("morphology.repairs", i)) })
		if err != nil {
			return nil, err
		}
		*r = repaired{from, cell, slices.Clone(steps)}
	}
	return r.cell, nil
}

// plain is a document with no files of its own, for reading from files that are already relative.
var plain Document

func (s *Session) component(kept *stage[*acc.Component], d *Document, files vfs.Files, source Source, key string) (*acc.Component, error) {
	return kept.get(source, d.Relative(files), func(files vfs.Files) (*acc.Component, error) {
		return plain.component(files, source, key)
	})
}

// Decor returns the document's decor, or else that of a morphology file that
// holds a whole cell. Its slices must not be changed.
func (s *Session) Decor(d *Document, files vfs.Files) (cable.Decor, error) {
	c, err := s.component(&s.decor, d, files, d.Decor, "decor")
	if err != nil {
		return cable.Decor{}, err
	} else if c.Decor != nil {
		return *c.Decor, nil
	}
	cell, err := s.Cell(d, files)
	if err != nil || cell.Decor == nil {
		return cable.Decor{}, err
	}
	return *cell.Decor, nil
}

// Catalogue returns the built-in mechanisms with the document's own. It must not be changed.
func (s *Session) Catalogue(d *Document, files vfs.Files) (*mech.Catalogue, error) {
	key := []any{slices.Clone(d.Mechanisms), fmt.Sprint(d.Derived, d.FunctionTables), d.Conventions}
	return s.catalogue.get(key, d.Relative(files), func(files vfs.Files) (*mech.Catalogue, error) {
		known, err := d.loadCatalogue(files)
		return (*mech.Catalogue)(known), err
	})
}

// Build returns what the simulator needs. A document with no duration builds, but does not run.
func (s *Session) Build(d *Document, files vfs.Files) (cable.Model, cable.Settings, error) {
	settings := cable.Settings{Duration: d.Duration, Dt: cmp.Or(d.Dt, DefaultDt), SampleInterval: d.SampleInterval, At: d.item("dt")}
	cell, err := s.Cell(d, files)
	if err == nil {
		settings.Method, err = d.method()
	}
	if err != nil {
		return cable.Model{}, settings, err
	}
	m := cable.Model{Scope: cell.Scope, Policy: cell.Policy, MinRadius: d.MinRadius}
	if m.Decor, err = s.Decor(d, files); err != nil {
		return m, settings, err
	}
	if err := s.playWaveforms(d, files, &m.Decor); err != nil {
		return m, settings, err
	}
	if m.Properties, err = d.properties(); err != nil {
		return m, settings, err
	}
	if m.Properties.Catalogue, err = s.Catalogue(d, files); err != nil {
		return m, settings, err
	}
	return m, settings, d.addProtocol(&m)
}

// Options say how to run a document.
type Options struct {
	Exact    bool
	Progress func(*cable.Result) // see [cable.Settings]
}

// Run simulates a document. A run that stops early returns its result so far as well as the error.
func (s *Session) Run(ctx context.Context, d *Document, files vfs.Files, o Options) (*cable.Result, error) {
	started := time.Now()
	m, settings, err := s.Build(d, files)
	if err != nil {
		return nil, err
	}
	if _, written := d.places["duration"]; d.Duration == 0 && !written {
		return nil, diag.Errorf("model-value", d.place(""), `a model needs a "duration", in ms`)
	}
	settings.Exact, settings.Progress = o.Exact, o.Progress
	loading := time.Since(started).Seconds()
	result, err := s.Simulator.Run(ctx, m, settings)
	if result != nil {
		result.SetupSeconds += loading
		for i := range result.Warnings {
			result.Warnings[i].File = cmp.Or(result.Warnings[i].File, d.Name)
		}
	}
	if err != nil && ctx.Err() == nil {
		err = diag.At(diag.Pos{File: d.Name}, err)
	}
	return result, err
}
