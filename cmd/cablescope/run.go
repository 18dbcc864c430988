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
	"cablescope/internal/inspect"
	"cablescope/internal/model"
	"cablescope/internal/open"
)

func init() {
	register(command{"run", "MODEL", "Simulate a model document, or a NeuroML cell with biophysics", func(flags *flag.FlagSet) action {
		r := &runCommand{options: modelFlags(flags)}
		flags.BoolVar(&r.exact, "exact", false, "evaluate every rate by its formula, not from a table")
		flags.BoolVar(&r.asJSON, "json", false, "write the result as JSON")
		flags.StringVar(&r.output, "o", "", "also write the traces to this .csv or .svg `file`")
		return r.run
	}})
}

// modelFlags defines --cell, --duration and --dt.
func modelFlags(flags *flag.FlagSet) *open.Options {
	o := new(open.Options)
	flags.StringVar(&o.Cell, "cell", "", "the `id` of a NeuroML cell")
	positiveFlag(flags, &o.Duration, "duration", "simulate this many `ms`, whatever the model says")
	positiveFlag(flags, &o.Dt, "dt", "take time steps of this many `ms`, whatever the model says")
	return o
}

// openModel reads a model into a session, and reports and returns its diagnostics.
func (c *console) openModel(s *model.Session, name string, o *open.Options) (*model.Document, diag.List, error) {
	doc, notes, err := open.Loaded(s, c, filepath.ToSlash(name), *o)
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
}

func (r *runCommand) run(ctx context.Context, c *console, operands []string) error {
	if err := checkOutput("-o", r.output, ".csv", ".svg"); err != nil {
		return err
	}
	var session model.Session
	started := time.Now()
	doc, notes, err := c.openModel(&session, operands[0], r.options)
	if err != nil {
		return err
	}
	loading := time.Since(started).Seconds()
	show, done := c.progress()
	result, stopped := session.Run(ctx, doc, c, model.Options{Exact: r.exact, Progress: func(r *cable.Result) { show(r.Reached / doc.Duration) }})
	if done(); result == nil {
		return stopped
	}
	result.SetupSeconds += loading
	if r.asJSON {
		err = model.WriteJSON(c.out, result, append(notes, diag.From(stopped)...))
	} else {
		err = summarise(c.out, result, doc.Duration)
	}
	if err == nil && r.output != "" {
		err = r.save(c, result)
	}
	if err != nil {
		return err
	}
	return stopped
}

func (r *runCommand) save(c *console, result *cable.Result) error {
	plots := model.Plots(result)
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

// summarise writes the short report for people.
func summarise(out io.Writer, r *cable.Result, duration float64) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	simulated := fmt.Sprintf("%.10g ms", r.Reached)
	if r.Reached < duration {
		simulated += fmt.Sprintf(" of %g ms", duration)
	}
	fmt.Fprintf(w, "Simulated\t%s, in %.3g s after %.3g s of set-up\n", simulated, r.RunSeconds, r.SetupSeconds)
	fmt.Fprintf(w, "CVs\t%d\n", r.CVCount)
	fmt.Fprintf(w, "Spikes\t%d%s\n", len(r.Spikes), spikeTimes(r.Spikes))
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

func spikeTimes(spikes []cable.Spike) string {
	const most = 8
	var times []string
	for _, s := range spikes[:min(len(spikes), most)] {
		times = append(times, fmt.Sprintf("%.3f", s.Time))
	}
	if len(spikes) > most {
		times = append(times, "…")
	} else if len(spikes) == 0 {
		return ""
	}
	return ", at " + strings.Join(times, ", ") + " ms"
}
