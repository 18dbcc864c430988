package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/mech"
	"cablescope/internal/format/load"
	"cablescope/internal/mechanism/catalogue"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/model/settings"
)

// A plan is an experiment as the flags describe it.
type plan = settings.Experiment

const (
	atUsage    = "put the electrode at this `locset` of one point; where the model first injects or records if left out"
	probeUsage = "measure the probe of this `name`; the first of a voltage if left out"
)

func init() {
	registerExperiment("sweep", "MODEL", "Run a model over a range of one or two of its numbers", func(x *experimentCommand) {
		var axes []settings.Axis
		setting(x, "vary", "vary this `path=range`, as in stimulus.amplitude=0:1:11; may be given twice", func(text string) ([]settings.Axis, error) {
			path, values, ok := strings.Cut(text, "=")
			if !ok {
				return nil, errors.New("write PATH=FROM:TO:COUNT")
			}
			r, err := settings.ParseRange(values)
			axes = append(axes, settings.Axis{Path: path, Values: r})
			return axes, err
		}, func(e *plan) *[]settings.Axis { return &e.Sweep.Vary })
		setting(x, "measure", "plot this `column`, such as spikes, rate or max", asText, func(e *plan) *string { return &e.Sweep.Measure })
		setting(x, "probe", probeUsage, asText, func(e *plan) *string { return &e.Sweep.Probe })
		x.modelDuration()
	})
	registerExperiment("fi", "MODEL", "Find the f–I curve, rheobase, input resistance, time constant and spike features", func(x *experimentCommand) {
		setting(x, "at", atUsage, asText, func(e *plan) *string { return &e.FI.At })
		setting(x, "currents", "the `range` of steps in nA, as FROM:TO:COUNT; up to about three times the rheobase if left out",
			settings.ParseRange, func(e *plan) *settings.Range { return &e.FI.Currents })
		x.number("delay", "wait this many `ms` before each step", settings.FIDelay, func(e *plan) **float64 { return &e.FI.Delay })
		x.number("step-duration", "make each step this many `ms` long", settings.FIDuration, func(e *plan) **float64 { return &e.FI.Duration })
		setting(x, "threshold", "count a rise through this many `mV` as a spike; as the model's first detector does if left out",
			asNumber, func(e *plan) **float64 { return &e.FI.Threshold })
	})
	registerExperiment("impedance", "MODEL", "Find the input and transfer impedance, and the attenuation, about the resting state", func(x *experimentCommand) {
		setting(x, "at", atUsage, asText, func(e *plan) *string { return &e.Impedance.At })
		setting(x, "to", "give the transfer impedance to this `locset` of one point; the farthest tip if left out", asText, func(e *plan) *string { return &e.Impedance.To })
		x.number("frequency", "solve at this many `Hz`", settings.ImpedanceFrequency, func(e *plan) **float64 { return &e.Impedance.Frequency })
		x.number("settle", "allow this many `ms` to reach rest", settings.ImpedanceSettle, func(e *plan) **float64 { return &e.Impedance.Settle })
		x.flags.BoolFunc("gating", "include the dynamics of the gates", recordChange(x, strconv.ParseBool, func(e *plan) *bool { return &e.Impedance.Gating }))
		x.flags.StringVar(&x.attenuation, "map", "", "draw the cell, coloured by attenuation, in this .svg `file`")
	})
	registerExperiment("vclamp", "MODEL", "Clamp the voltage in steps, and find the currents and the I–V curve", func(x *experimentCommand) {
		setting(x, "at", atUsage, asText, func(e *plan) *string { return &e.VoltageClamp.At })
		setting(x, "steps", withDefault("the `range` of commands in mV", settings.ClampSteps), settings.ParseRange, func(e *plan) *settings.Range { return &e.VoltageClamp.Steps })
		x.number("hold", "hold the cell at this many `mV`", settings.ClampHold, func(e *plan) **float64 { return &e.VoltageClamp.Hold })
		x.number("delay", "hold for this many `ms` before each step", settings.ClampDelay, func(e *plan) **float64 { return &e.VoltageClamp.Delay })
		x.number("step-duration", "make each step this many `ms` long", settings.ClampDuration, func(e *plan) **float64 { return &e.VoltageClamp.Duration })
		x.number("tail", "hold for this many `ms` after each step", settings.ClampTail, func(e *plan) **float64 { return &e.VoltageClamp.Tail })
		x.number("resistance", "the series resistance in `megohms`", settings.ClampResistance, func(e *plan) **float64 { return &e.VoltageClamp.Resistance })
	})
	registerExperiment("channels", "MODEL|MECHANISM", "Plot a mechanism's steady states and time constants against voltage", func(x *experimentCommand) {
		setting(x, "mechanism", "the `name` of the mechanism; the model's first gated channel if left out", asText, func(e *plan) *string { return &e.Channels.Mechanism })
		setting(x, "voltages", withDefault("the `range` of voltages in mV", settings.ChannelVoltages), settings.ParseRange, func(e *plan) *settings.Range { return &e.Channels.Voltages })
		setting(x, "celsius", "the temperature in `degrees`; the model's if left out", asNumber, func(e *plan) **float64 { return &e.Channels.Celsius })
	})
	registerExperiment("convergence", "MODEL", "Rerun a model with finer CVs and a shorter step, and say how far it moved", func(x *experimentCommand) {
		setting(x, "factor", withDefault("divide the CVs and the step by this `number`", settings.ConvergenceFactor), asFactor, func(e *plan) *int { return &e.Convergence.Factor })
		setting(x, "probe", probeUsage, asText, func(e *plan) *string { return &e.Convergence.Probe })
		x.modelDuration()
	})
}

// recordChange returns a flag's handler, which notes how to change the experiment once the model is read.
func recordChange[T any](x *experimentCommand, parse func(string) (T, error), field func(*plan) *T) func(string) error {
	return func(text string) error {
		value, err := parse(text)
		x.changes = append(x.changes, func(e *plan) { *field(e) = value })
		if _, ok := errors.AsType[*strconv.NumError](err); ok {
			return errors.Unwrap(err)
		}
		return err
	}
}

// setting defines a flag that sets one field of the experiment.
func setting[T any](x *experimentCommand, name, usage string, parse func(string) (T, error), field func(*plan) *T) {
	x.flags.Func(name, usage, recordChange(x, parse, field))
}

func (x *experimentCommand) number(name, usage string, otherwise float64, field func(*plan) **float64) {
	setting(x, name, withDefault(usage, otherwise), asNumber, field)
}

func (x *experimentCommand) modelDuration() {
	positiveFlag(x.flags, &x.options.Duration, "duration", "simulate this many `ms`, whatever the model says")
}

func withDefault(usage string, value any) string { return fmt.Sprintf("%s (default %v)", usage, value) }

func asText(text string) (string, error) { return text, nil }

func asNumber(text string) (*float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return nil, errors.New("it takes a number")
	}
	return &x, nil
}

// asFactor refuses 0, which in a saved experiment stands for the default.
func asFactor(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n <= 0 {
		return 0, errors.New("it takes a whole number above zero")
	}
	return n, nil
}

// open reads the model. For channel curves, the operand may instead be the name of
// a built-in mechanism or a file of mechanisms, which needs no cell of its own.
func (x *experimentCommand) open(ctx context.Context, c *console, session *model.Session, operand string) (*model.Document, error) {
	doc, notes, err := open.Model(ctx, session, c, filepath.ToSlash(operand), *x.options)
	if x.kind != "sweep" && x.kind != "convergence" && x.kind != "fit" { // the others set their own duration and stimulus
		notes = slices.DeleteFunc(notes, func(d diag.Diagnostic) bool { return d.Code == "nml-duration" || d.Code == "starter-protocol" })
	}
	c.report(notes)
	if err == nil || x.kind != "channels" {
		return doc, err
	}
	doc = &model.Document{Version: model.Version, Morphology: model.Morphology{File: "gallery:sphere"}}
	mechanism := operand
	if data, unreadable := c.ReadFile(filepath.ToSlash(operand)); unreadable != nil {
		if _, unknown := mech.Builtin().Info(operand); unknown != nil && extension(operand) == "" {
			return nil, unknown
		} else if unknown != nil {
			return nil, err
		}
	} else if kind := load.Sniff(operand, data); kind == load.NMODL || kind == load.NeuroML {
		doc.Mechanisms = []model.Source{{File: filepath.ToSlash(operand)}}
		_, text, err := doc.Read(c, doc.Mechanisms[0], "mechanisms")
		if err != nil {
			return nil, err
		}
		names, err := new(catalogue.Catalogue).Add(filepath.ToSlash(operand), text, c)
		if err != nil || len(names) == 0 {
			return nil, cmp.Or(err, fmt.Errorf("%s holds no mechanism", operand))
		}
		mechanism = names[0]
	} else {
		return nil, err
	}
	doc.Experiments = []plan{{Name: x.name, Channels: &settings.Channels{Mechanism: mechanism}}}
	return doc, nil
}
