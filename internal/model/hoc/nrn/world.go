// Package nrn is what NEURON adds to the hoc language: sections, mechanisms,
// point processes, its classes and its library files. All of it is written from
// NEURON's documentation and observed behaviour.
//
// A [World] builds cells, and does not run experiments on them. When a script
// starts a run, the world can describe the cell as it then is, and skips to the
// run's end. Only the steps that init() takes to settle the cell are simulated.
package nrn

import (
	"context"
	"path"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/model/hoc/lang"
)

// Files is all that a script may read.
type Files struct {
	Names []string
	Read  func(name string) ([]byte, error)
}

// A World is one session of NEURON.
type World struct {
	*lang.Interpreter

	Buttons []*Button
	Notes   diag.List
	Faults  diag.List // what keeps the model from being right
	Reads   int       // how many times it has read a file
	Runs    int       // how many the script has started

	disk       disk
	known      *catalogue.Catalogue
	mechanisms []*mechanism
	named      map[string]*mechanism
	membrane   *mechanism // what every segment has: diam, cm and v

	sections []lang.Section
	deleted  int // of sections
	created  int
	origin   node // of distance()
	fixed3d  bool // pt3dconst
	t, dt    float64
	celsius  float64
	order    float64 // secondorder
	adaptive bool    // CVode is active
	panel    []string
	mended   int

	vectorClass, listClass *lang.Class

	run runState
}

// New returns a world whose scripts start in the folder of a file, and that knows the files' mechanisms.
func New(ctx context.Context, files Files, entry string) (*World, error) {
	w := &World{named: map[string]*mechanism{}, dt: 0.025, celsius: 6.3}
	w.Interpreter = lang.New(ctx, host{w})
	w.disk = disk{Files: files, folder: path.Dir(entry), written: map[string][]byte{}, loaded: map[string]bool{}}
	return w, w.Try(func() {
		w.Var("t", &w.t)
		w.Var("dt", &w.dt)
		w.Var("celsius", &w.celsius)
		w.Var("secondorder", &w.order)
		for _, define := range []func(){
			w.defineGeometry, w.defineTopology, w.defineSectionClasses, w.defineFiles, w.defineWindows, w.defineRunning,
			w.defineVector, w.defineMatrix, w.defineCollections, w.defineRandom, w.defineNetCon, w.defineStandards,
			w.defineImport3d, w.defineImpedance,
		} {
			define()
		}
		w.defineMechanisms(entry)
	})
}

// Load runs a file. Its faults are added to the world's; the error is one that ends the session.
func (w *World) Load(name string) error {
	return w.Try(func() {
		w.disk.loaded[name] = true
		w.guard(func() { w.runFile(name) })
	})
}

// maxMended is how many statements may fail before the script is given up.
const maxMended = 50

// mend records the failure of a statement, and says whether to go on. Going on
// gives as much of the shape as there is, and passes over the analysis of a run that was skipped.
func (w *World) mend(err error) bool {
	if w.mended++; w.mended > maxMended {
		return false
	}
	for _, d := range diag.From(err) {
		if w.run.skipped && (w.run.usedResults != diag.Pos{} || w.run.captured != nil) {
			w.note(diag.Warningf("hoc-after-run", d.Pos, "this statement was left unfinished, after a run that was skipped: %s", d.Message))
		} else if len(w.Faults) == 0 {
			w.Faults = append(w.Faults, d)
		}
	}
	return true
}

func (w *World) guard(work func()) {
	if err := w.Catch(work); err != nil && !w.mend(err) && len(w.Faults) == 0 {
		w.Faults = diag.From(err)
	}
}

// maxNotes is how many notes of one kind are kept.
const maxNotes = 5

func (w *World) note(d diag.Diagnostic) { w.Notes = addOnce(w.Notes, d) }

func addOnce(list diag.List, d diag.Diagnostic) diag.List {
	alike := 0
	for _, have := range list {
		if have.Code == d.Code {
			if alike++; have.Message == d.Message || have.Pos == d.Pos && d.Line > 0 || alike == maxNotes {
				return list
			}
		}
	}
	return append(list, d)
}

func (w *World) warnf(code, format string, args ...any) {
	w.note(diag.Warningf(code, w.At(), format, args...))
}

// refusef records that the script uses something that would change the result, and lets it go on.
func (w *World) refusef(format string, args ...any) {
	if w.run.captured == nil {
		w.Faults = addOnce(w.Faults, diag.Errorf("hoc-unsupported", w.At(), format, args...))
	}
}

// constant defines functions that do nothing but return a number.
func (w *World) constant(value float64, names ...string) {
	for _, name := range names {
		w.Func(name, func(*lang.Call) lang.Value { return lang.Num(value) })
	}
}

// number and do adapt functions to the language.
func number[T int | float64](f func(c *lang.Call) T) lang.Func {
	return func(c *lang.Call) lang.Value { return lang.Num(f(c)) }
}

func do(f func(c *lang.Call)) lang.Func {
	return func(c *lang.Call) lang.Value { f(c); return lang.Num(1) }
}

// methods adapts the methods of a class whose native part is a T.
func methods[T any](table map[string]func(this T, c *lang.Call) lang.Value) map[string]lang.Func {
	adapted := make(map[string]lang.Func, len(table))
	for name, f := range table {
		adapted[name] = func(c *lang.Call) lang.Value { return f(c.This.Native.(T), c) }
	}
	return adapted
}

// natives lists the native parts of the live objects that have one of a type.
func natives[T any](w *World) (found []T) {
	live := w.Live()
	w.Spend(len(live) / 8)
	for _, o := range live {
		if native, ok := o.Native.(T); ok {
			found = append(found, native)
		}
	}
	return found
}

// host is the world as the language sees it.
type host struct{ *World }

func (h host) Sections() []lang.Section {
	if h.deleted > 0 {
		h.Spend(len(h.sections) / 8)
		// A loop may still be going through the old slice.
		h.sections, h.deleted = slices.DeleteFunc(slices.Clone(h.sections), lang.Section.Deleted), 0
	}
	return h.sections
}

// all lists the sections, in order of creation.
func (w *World) all() []*section {
	w.Live()
	sections := host{w}.Sections()
	all := make([]*section, len(sections))
	for i, s := range sections {
		all[i] = s.(*section)
	}
	w.Spend(len(all) / 8)
	return all
}

func (w *World) accessed() *section { return w.Section().(*section) }
