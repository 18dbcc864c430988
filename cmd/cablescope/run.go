package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/draw/modelfig"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/model/settings"
)

func init() {
	register(command{"run", "MODEL", "Simulate a model", func(flags *flag.FlagSet) action {
		r := &runCommand{options: modelFlags(flags)}
		positiveFlag(flags, &r.options.SampleInterval, "sample-interval", "sample the probes every so many `ms`, whatever the model says")
		flags.BoolVar(&r.exact, "exact", false, "evaluate every rate by its formula, not from a table")
		flags.BoolVar(&r.asJSON, "json", false, "write the result as JSON")
		flags.StringVar(&r.output, "o", "", "also write the traces to this .csv or .svg `file`")
		flags.StringVar(&r.outputs, "outputs", "", "write the files that a LEMS simulation asks for into this `folder`")
		flags.StringVar(&r.play, "play", "", "play the current recorded in this `file` through the model's clamp")
		flags.StringVar(&r.through, "through", "", "the `label` of the clamp for --play, if the model has several")
		recordingFlags(flags, func(change func(*settings.Recording)) { r.reading = append(r.reading, change) })
		return r.run
	}})
}

// modelFlags defines --cell, --duration, --dt and --method.
func modelFlags(flags *flag.FlagSet) *open.Options {
	o := new(open.Options)
	readingFlags(flags, &o.Options)
	positiveFlag(flags, &o.Duration, "duration", "simulate this many `ms`, whatever the model says")
	stepFlags(flags, o)
	return o
}

// stepFlags defines --dt and --method.
func stepFlags(flags *flag.FlagSet, o *open.Options) {
	positiveFlag(flags, &o.Dt, "dt", "take time steps of this many `ms`, whatever the model says")
	flags.Func("method", "step by this `method`, whatever the model says: first-order or second-order", func(text string) error {
		o.Method = model.Method(text)
		return o.Method.Check()
	})
}

// openModel reads a model into a session, and reports and returns its diagnostics.
func (c *console) openModel(ctx context.Context, s *model.Session, name string, o *open.Options) (*model.Document, diag.List, error) {
	doc, notes, err := open.Model(ctx, s, c, filepath.ToSlash(name), *o)
	c.report(notes)
	return doc, notes, err
}

// progress returns a function that shows how far some work is, once it has
// gone on for a while and if a person is watching, and one that clears it.
func (c *console) progress() (show func(fraction float64), done func()) {
	terminal := false
	if file, ok := c.err.(*os.File); ok {
		info, err := file.Stat()
		terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	const width = 30
	started, next, shown := time.Now(), 500*time.Millisecond, false
	show = func(fraction float64) {
		if spent := time.Since(started); terminal && spent >= next && fraction > 0 {
			left := time.Duration(float64(spent) * (1 - fraction) / fraction).Round(time.Second)
			fmt.Fprintf(c.err, "\r[%-*s] %3.0f%%  %v left\x1b[K", width, strings.Repeat("#", int(fraction*width)), 100*fraction, left)
			next, shown = spent+100*time.Millisecond, true
		}
	}
	return show, func() {
		if shown {
			fmt.Fprint(c.err, "\r\x1b[K")
		}
	}
}

type runCommand struct {
	options       *open.Options
	exact, asJSON bool
	output        string
	outputs       string
	play, through string
	reading       []func(*settings.Recording) // from the flags about the recording to play
}

func (r *runCommand) run(ctx context.Context, c *console, operands []string) error {
	if err := checkOutput("-o", r.output, ".csv", ".svg"); err != nil {
		return err
	}
	var session model.Session
	defer session.Close()
	started := time.Now()
	doc, notes, err := c.openModel(ctx, &session, operands[0], r.options)
	if err != nil {
		return err
	}
	if r.outputs != "" && doc.Outputs == nil {
		return usagef("--outputs writes the OutputFile and EventOutputFile of a LEMS simulation, and %s has none; -o writes the traces", operands[0])
	} else if r.outputs == "" && doc.Outputs != nil {
		c.report(diag.List{diag.Notef("nml-output", diag.Pos{File: operands[0]}, "the simulation's own files, such as %q, are written only with --outputs FOLDER", doc.Outputs[0].Name)})
	}
	if doc, err = r.playing(c, &session, doc); err != nil {
		return withRecordingFlags(err)
	}
	loading := time.Since(started).Seconds()
	show, done := c.progress()
	result, stopped := session.Run(ctx, doc, c, model.Options{Exact: r.exact, Progress: func(r *cable.Result) { show(r.Reached / doc.Duration) }})
	if done(); result == nil {
		return stopped
	}
	result.SetupSeconds += loading
	c.report(result.Warnings)
	if r.asJSON {
		err = model.WriteJSON(c.out, result, append(notes, diag.From(stopped)...))
	} else {
		err = summarise(c.out, result, doc.Duration)
	}
	if err == nil && r.output != "" {
		err = r.save(c, result)
	}
	if err == nil && r.outputs != "" {
		err = r.saveOutputs(c, &session, doc, result)
	}
	if err != nil {
		return err
	}
	return stopped
}

func (r *runCommand) save(c *console, result *cable.Result) error {
	plots := modelfig.Plots(result, 0, nil)
	if len(plots) == 0 {
		return diag.Errorf("run-no-probes", diag.Pos{File: r.output}, `nothing was recorded, so there is nothing to write; add "probes" to the model`)
	}
	if extension(r.output) == ".svg" {
		return c.writeFile(r.output, []byte(figure.Stack(plots...)))
	}
	var table bytes.Buffer
	if err := model.WriteCSV(&table, result); err != nil {
		return err
	}
	return c.writeFile(r.output, table.Bytes())
}

func (r *runCommand) saveOutputs(c *console, session *model.Session, doc *model.Document, result *cable.Result) error {
	decor, err := session.Decor(doc, c)
	if err != nil {
		return err
	}
	files := map[string][]byte{}
	for _, o := range doc.Outputs {
		if _, taken := files[o.Name]; taken {
			return diag.Errorf("nml-output", diag.Pos{File: r.outputs}, "the simulation has two files of the name %q; give one another fileName", o.Name)
		}
		if files[o.Name], err = o.Format(result, decor); err != nil {
			return err
		}
	}
	return c.writeFolder(r.outputs, files, true)
}

// summarise writes the short report for people.
func summarise(out io.Writer, r *cable.Result, duration float64) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	simulated := fmt.Sprintf("%.10g ms", r.Reached)
	if r.Reached < duration {
		simulated += fmt.Sprintf(" of %g ms", duration)
	}
	fmt.Fprintf(w, "Simulated\t%s, in %.3g s after %.3g s of set-up\n", simulated, r.RunSeconds, r.SetupSeconds)
	fmt.Fprintf(w, "CVs\t%d\n", r.CVCount)
	times := r.SpikeTimes()
	if c := r.Crossings; c != nil {
		fmt.Fprintf(w, "Crossings\t%d%s (with no detector, these are the rises through %g mV at %s)\n", len(times), spikeTimes(times), c.Threshold, inspect.Printable(c.Site))
	} else {
		fmt.Fprintf(w, "Spikes\t%d%s\n", len(times), spikeTimes(times))
	}
	for i, t := range r.Traces {
		if i == 0 {
			fmt.Fprintln(w, "\nProbe\tSites\tLeast\tGreatest\tUnit")
		}
		var ends []float64
		for _, row := range t.Values {
			if len(row) > 0 {
				ends = append(ends, slices.Min(row), slices.Max(row))
			}
		}
		span := "\t"
		if ends != nil {
			span = fmt.Sprintf("%.5g\t%.5g", slices.Min(ends), slices.Max(ends))
		}
		fmt.Fprintf(w, "%s\t%d\t%s\t%s\n", inspect.Printable(t.Name), len(t.Values), span, t.Unit)
	}
	return w.Flush()
}

func spikeTimes(spikes []float64) string {
	const most = 8
	var times []string
	for _, s := range spikes[:min(len(spikes), most)] {
		times = append(times, fmt.Sprintf("%.3f", s))
	}
	if len(spikes) > most {
		times = append(times, "…")
	} else if len(spikes) == 0 {
		return ""
	}
	return ", at " + strings.Join(times, ", ") + " ms"
}
