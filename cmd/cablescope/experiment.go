package main

import (
	"cmp"
	"context"
	"flag"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/analysis/experiment"
	"cablescope/internal/base/suggest"
	"cablescope/internal/draw"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/model/settings"
)

// An experimentCommand is what the subcommands of all experiments share. It
// starts from the experiment of its kind that the model holds, if there is one,
// and its flags change that.
type experimentCommand struct {
	kind    string
	flags   *flag.FlagSet
	changes []func(*settings.Experiment) // from the flags that were given

	options             *open.Options
	name, save          string
	folder              string // of the model
	outputs             []string
	traces, attenuation string
	jobs                int
	sampleInterval      float64 // ms
	exact, asJSON       bool
	recording           string // the file to fit to
	apply               bool
}

func registerExperiment(kind, operands, summary string, defineFlags func(*experimentCommand)) {
	register(command{kind, operands, summary, func(flags *flag.FlagSet) action {
		x := &experimentCommand{kind: kind, flags: flags, options: new(open.Options)}
		readingFlags(flags, &x.options.Options)
		flags.StringVar(&x.name, "name", "", "start from the model's saved experiment of this `name`, or save under it")
		flags.StringVar(&x.save, "save", "", "write the model, with this experiment in it, to this .json `file`")
		listFlag(flags, &x.outputs, "o", "write the table to this .csv `file`, or the plot to this .svg file")
		flags.BoolVar(&x.asJSON, "json", false, "write the result as JSON")
		if kind != "channels" {
			stepFlags(flags, x.options)
			flags.BoolVar(&x.exact, "exact", false, "evaluate every rate by its formula, not from a table")
			flags.StringVar(&x.traces, "traces", "", "write the curves behind the table to this .csv `file`")
		}
		if kind != "channels" && kind != "impedance" {
			positiveFlag(flags, &x.sampleInterval, "sample-interval", "keep a sample of the curves every so many `ms`, not every step")
			flags.IntVar(&x.jobs, "jobs", 0, "do this `number` of runs at once; one for each core if left out")
		}
		defineFlags(x)
		return x.run
	}})
}

func (x *experimentCommand) checkFlags() error {
	const mostJobs = 1024
	if x.jobs < 0 || x.jobs > mostJobs {
		return usagef("--jobs takes a number from 1 to %d", mostJobs)
	}
	if x.apply && x.save == "" {
		return usagef("--apply needs --save FILE, to say where the model goes")
	}
	errs := []error{checkOutput("--traces", x.traces, ".csv"), checkOutput("--map", x.attenuation, ".svg"), checkOutput("--save", x.save, ".json")}
	for _, path := range x.outputs {
		errs = append(errs, checkOutput("-o", path, ".csv", ".svg"))
	}
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	seen := map[string]bool{}
	for _, path := range append([]string{x.traces, x.attenuation}, x.outputs...) {
		if path != "" && seen[filepath.Clean(path)] {
			return usagef("two outputs would be written to %q; give each its own file", path)
		}
		seen[filepath.Clean(path)] = true
	}
	return nil
}

func (x *experimentCommand) run(ctx context.Context, c *console, operands []string) error {
	if err := x.checkFlags(); err != nil {
		return err
	}
	x.folder = filepath.Dir(operands[0])
	session := new(model.Session)
	defer session.Close()
	doc, err := x.open(ctx, c, session, operands[0])
	if err != nil {
		return err
	}
	e, err := x.choose(c, doc)
	if err != nil {
		return err
	}
	if err := x.checkFiles(c, doc); err != nil {
		return err
	}
	if x.jobs == 0 {
		x.jobs = runtime.GOMAXPROCS(0)
	}
	workers := []experiment.Worker{experiment.Local(session, c)}
	for len(workers) < x.jobs {
		own := new(model.Session)
		defer own.Close()
		workers = append(workers, experiment.Local(own, c))
	}
	show, done := c.progress()
	report, stopped := experiment.Run(ctx, experiment.Request{Document: doc, Experiment: e, Exact: x.exact, SampleInterval: x.sampleInterval}, workers,
		func(r *experiment.Report) { show(float64(r.Finished) / float64(r.Jobs)) })
	if done(); report == nil {
		return withRecordingFlags(stopped)
	}
	if c.report(report.Warnings); len(report.Failures) < report.Jobs {
		if err := x.write(c, session, doc, e, report); err != nil {
			return err
		}
	}
	if stopped != nil || len(report.Failures) == 0 {
		return stopped
	}
	var failures diag.List
	for _, failure := range report.Failures {
		failures = append(failures, diag.Errorf("experiment-failed", diag.Pos{}, "%s", failure))
	}
	return failures
}

// checkFiles refuses, before the long work, to write over an input. Only --save may, and only over the model document itself.
func (x *experimentCommand) checkFiles(c *console, doc *model.Document) error {
	if name := filepath.FromSlash(doc.Name); sameFile(name, x.save) && isModelDocument(c, doc.Name) {
		if doc.HadComments() {
			return diag.Errorf("file-is-input", diag.Pos{File: x.save}, "--save would write the model over this file, and lose its comments; choose another name")
		}
		c.inputs.release(x.save)
	}
	return c.checkNotInput(append([]string{x.save, x.traces, x.attenuation}, x.outputs...)...)
}

// isModelDocument tells a document from other JSON that opens as a model, which --save must not replace.
func isModelDocument(c *console, name string) bool {
	data, err := c.ReadFile(name)
	return err == nil && load.Sniff(name, data) == load.Model
}

// choose returns the experiment to perform.
func (x *experimentCommand) choose(c *console, doc *model.Document) (settings.Experiment, error) {
	e := settings.Blank(x.kind)
	if i := settings.Find(doc.Experiments, x.kind, x.name); i >= 0 {
		e = doc.Experiments[i].Clone()
	} else if e.Name = x.name; x.name != "" && x.save == "" {
		var titles []string
		for _, saved := range doc.Experiments {
			if saved.Kind() == x.kind {
				titles = append(titles, saved.Title())
			}
		}
		return e, diag.Errorf("experiment", diag.Pos{File: doc.Name}, "no %s experiment is named %q%s", x.kind, x.name, suggest.Hint(x.name, titles))
	}
	if x.recording != "" {
		var err error
		if e.Fit.Recording, err = c.readRecording(x.recording); err != nil {
			return e, err
		}
		e.Fit.Features = nil
	}
	for _, change := range x.changes {
		change(&e)
	}
	switch fit := e.Fit; {
	case fit == nil:
	case len(fit.Vary) == 0:
		return e, usagef(`say what to vary, as in --vary soma.hh.gkbar=0.01:0.1; "cablescope numbers" lists the paths`)
	case (fit.Recording.File == "" && fit.Recording.Name == "" && fit.Recording.Text == "") == (fit.Features == nil), x.recording != "" && fit.Features != nil:
		return e, usagef("give one target: --to FILE, or else --feature NAME=VALUE")
	}
	if e.Sweep != nil && len(e.Sweep.Vary) == 0 {
		return e, usagef(`say what to vary, as in --vary stimulus.amplitude=0:1:11; "cablescope numbers" lists the paths`)
	}
	return e, nil
}

// write prints the report, and writes the files that were asked for.
func (x *experimentCommand) write(c *console, session *model.Session, doc *model.Document, e settings.Experiment, r *experiment.Report) (err error) {
	if x.asJSON {
		err = c.printJSON(r)
	} else {
		_, err = io.WriteString(c.out, r.Text())
	}
	// file makes and writes a file, unless none was asked for or an earlier step failed.
	file := func(path string, content func() ([]byte, error)) {
		if path == "" || err != nil {
			return
		}
		var data []byte
		if data, err = content(); err == nil {
			err = c.writeFile(path, data)
		}
	}
	for _, path := range x.outputs {
		file(path, func() ([]byte, error) {
			if extension(path) == ".svg" {
				return []byte(r.SVG()), nil
			}
			return r.CSV(), nil
		})
	}
	file(x.traces, func() ([]byte, error) { return r.Traces.CSV(), nil })
	file(x.save, func() (_ []byte, err error) {
		saved := doc
		if x.apply {
			if saved, err = experiment.Apply(session, c, doc, r.Best); err != nil {
				return nil, err
			}
		}
		return x.saved(c, saved, e)
	})
	if r.Field != nil {
		file(x.attenuation, func() ([]byte, error) { return drawField(c, session, doc, r) })
	}
	return err
}

func drawField(c *console, session *model.Session, doc *model.Document, r *experiment.Report) ([]byte, error) {
	cell, err := session.Cell(doc, c)
	if err != nil {
		return nil, err
	}
	svg, err := draw.Coloured(cell.Morphology, r.Field, r.Markers, strings.Join(r.Notes, " "))
	return []byte(svg), err
}

// saved returns the document with the experiment in it. Its files are put inline
// unless their paths still hold from where it is saved.
func (x *experimentCommand) saved(c *console, doc *model.Document, e settings.Experiment) (_ []byte, err error) {
	changed := *doc
	changed.Experiments = slices.Clone(doc.Experiments)
	if i := settings.Find(doc.Experiments, x.kind, e.Title()); i >= 0 {
		changed.Experiments[i] = e
	} else {
		changed.Experiments = append(changed.Experiments, e)
	}
	doc = &changed
	if extension(doc.Name) != ".json" || filepath.Dir(doc.Name) != filepath.Dir(x.save) {
		if doc, err = doc.Inline(c); err != nil {
			return nil, err
		}
		c.report(c.inputs.outside(x.folder))
	}
	return doc.Marshal()
}
