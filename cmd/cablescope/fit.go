package main

import (
	"errors"
	"flag"
	"path/filepath"
	"strconv"

	"cablescope/core/diag"
	"cablescope/internal/base/text"
	"cablescope/internal/format/recording"
	"cablescope/internal/model/settings"
)

func init() {
	registerExperiment("fit", "MODEL", "Find the values of some numbers that best match a recording, or spike features", func(x *experimentCommand) {
		repeated(x, "vary", "look for this `path=low:high`, as in soma.hh.gkbar=0.01:0.1; up to twelve", settings.ParseBounds, func(e *plan) *[]settings.Bounds { return &e.Fit.Vary })
		repeated(x, "feature", "match this `name=value` or name=value:tolerance, as in rate=20; may be repeated", settings.ParseFeature, func(e *plan) *[]settings.Feature {
			e.Fit.Recording = settings.Recording{}
			return &e.Fit.Features
		})
		x.flags.StringVar(&x.recording, "to", "", "match the recording in this `file`: CSV, text or ATF")
		recordingFlags(x.flags, func(change func(*settings.Recording)) {
			x.changes = append(x.changes, func(e *plan) { change(&e.Fit.Recording) })
		})
		setting(x, "probe", "compare the probe of this `name`; the first of a voltage if left out", asText, func(e *plan) *string { return &e.Fit.Probe })
		setting(x, "start", "compare the recording from this time, in `ms`", asNumber, func(e *plan) **float64 { return &e.Fit.Start })
		setting(x, "stop", "compare it up to this time, in `ms`; the end of the run if left out", asNumber, func(e *plan) **float64 { return &e.Fit.Stop })
		setting(x, "seed", "start the search from this `number`", func(s string) (uint64, error) { return strconv.ParseUint(s, 10, 53) }, func(e *plan) *uint64 { return &e.Fit.Seed })
		setting(x, "runs", "stop after about this `number` of runs; 400, and 400 for each number varied, if left out", asFactor, func(e *plan) *int { return &e.Fit.Runs })
		x.flags.BoolVar(&x.apply, "apply", false, "put the best values into the model that --save writes")
		x.modelDuration()
	})
}

// repeated defines a flag that may be given many times. Together they replace a list of the experiment.
func repeated[T any](x *experimentCommand, name, usage string, parse func(string) (T, error), field func(*plan) *[]T) {
	var all []T
	setting(x, name, usage, func(text string) ([]T, error) {
		item, err := parse(text)
		all = append(all, item)
		return all, err
	}, field)
}

// recordingFlags defines the flags that say how to read a recording. Each passes its change to apply.
func recordingFlags(flags *flag.FlagSet, apply func(change func(*settings.Recording))) {
	unit := func(name, usage string, field func(*settings.Recording) *string) {
		flags.Func(name, usage, func(s string) error {
			if apply(func(r *settings.Recording) { *field(r) = s }); recording.Unit(s) == "" {
				return errors.New("it takes a unit such as s, ms, V, mV, nA or pA")
			}
			return nil
		})
	}
	number := func(name, usage string, field func(*settings.Recording) *float64) {
		flags.Func(name, usage, func(s string) error {
			x, err := asNumber(s)
			apply(func(r *settings.Recording) { *field(r) = *x })
			return err
		})
	}
	flags.Func("sweep", "take this `number`, from 1, of the recording's sweeps", func(s string) error {
		n, err := asFactor(s)
		apply(func(r *settings.Recording) { r.Sweep = n })
		return err
	})
	unit("time-unit", "the `unit` of the recording's times, if it gives none: s, ms or us", func(r *settings.Recording) *string { return &r.TimeUnit })
	unit("unit", "the `unit` of the recording's values, if it gives none, such as mV or pA", func(r *settings.Recording) *string { return &r.Unit })
	number("interval", "the `ms` between the samples of a recording that has no times", func(r *settings.Recording) *float64 { return &r.Interval })
	number("shift", "add this many `ms` to the recording's times", func(r *settings.Recording) *float64 { return &r.Shift })
	number("offset", "add this `amount`, in mV or nA, to the recording's values", func(r *settings.Recording) *float64 { return &r.Offset })
}

// readRecording returns a recording that holds a file's text, so that a saved model carries it.
func (c *console) readRecording(name string) (settings.Recording, error) {
	data, err := c.ReadFile(filepath.ToSlash(name))
	if err != nil {
		return settings.Recording{}, err
	}
	content, err := text.Decode(name, data)
	return settings.Recording{Name: filepath.Base(name), Text: content}, err
}

// withRecordingFlags names the flags that answer an error's question about a recording.
func withRecordingFlags(err error) error {
	list := diag.From(err)
	if len(list) != 1 {
		return err
	}
	switch list[0].Code {
	case recording.CodeUnit:
		list[0].Message += ` (--time-unit, --unit or --interval; in a document, "time_unit", "unit" or "interval")`
	case "recording-sweep":
		list[0].Message += ` (--sweep; in a document, "sweep")`
	default:
		return err
	}
	return list
}
