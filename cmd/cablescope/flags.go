package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"text/tabwriter"

	"cablescope/internal/analysis/inspect"
	"cablescope/internal/base/suggest"
	"cablescope/internal/format"
	"cablescope/internal/format/repair"
)

// parseFlags sets the flags, wherever they stand, and returns the operands.
// Everything after "--" is an operand.
func parseFlags(flags *flag.FlagSet, args []string) (operands []string, err error) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return append(operands, args[i+1:]...), nil
		}
		if len(arg) < 2 || arg[0] != '-' {
			operands = append(operands, arg)
			continue
		}
		name, value, given := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		f := flags.Lookup(name)
		switch {
		case f == nil && (name == "help" || name == "h"):
			return nil, flag.ErrHelp
		case f == nil:
			var known []string
			flags.VisitAll(func(f *flag.Flag) { known = append(known, dashed(f.Name)) })
			return nil, usagef("no flag %s%s", dashed(name), suggest.Hint("--"+name, known))
		case given:
		case isSwitch(f):
			value = "true"
		case i+1 == len(args):
			return nil, usagef("%s needs a value", dashed(name))
		default:
			i++
			value = args[i]
		}
		if err := flags.Set(name, value); err != nil {
			return nil, usagef("%s cannot be %q: %v", dashed(name), value, err)
		}
	}
	return operands, nil
}

func isSwitch(f *flag.Flag) bool {
	b, ok := f.Value.(interface{ IsBoolFlag() bool })
	return ok && b.IsBoolFlag()
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

func checkOperands(pattern string, operands []string) error {
	names := strings.Fields(pattern)
	if n := len(operands); n < len(names) && !strings.HasPrefix(names[n], "[") {
		return usagef("%s is missing", names[n])
	} else if n > len(names) && !strings.Contains(pattern, "...") {
		return usagef("unexpected argument %q; an expression needs quotes around it", operands[len(names)])
	}
	return nil
}

// printFlags lists the flags. As in package flag, a `word` in a flag's usage names its value.
func printFlags(out io.Writer, flags *flag.FlagSet) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w)
	flags.VisitAll(func(f *flag.Flag) {
		value, usage := flag.UnquoteUsage(f)
		if d := f.DefValue; d != "" && d != "0" && d != "false" {
			usage += " (default " + d + ")"
		}
		fmt.Fprintf(w, "  %s %s\t%s\n", dashed(f.Name), strings.ToUpper(value), usage)
	})
	w.Flush()
}

// listFlag defines a flag that may be given many times.
func listFlag(flags *flag.FlagSet, to *[]string, name, usage string) {
	flags.Func(name, usage+"; may be repeated", func(s string) error {
		*to = append(*to, s)
		return nil
	})
}

// positiveFlag defines a flag that takes a finite number above zero.
func positiveFlag(flags *flag.FlagSet, to *float64, name, usage string) {
	flags.Func(name, usage, func(s string) error {
		x, err := strconv.ParseFloat(s, 64)
		if err != nil || !(x > 0) || math.IsInf(x, 0) {
			return errors.New("it takes a number above zero")
		}
		*to = x
		return nil
	})
}

// cellOptions say how to read a morphology file.
type cellOptions struct {
	format.Options
	with []string // ACC components to add
}

// readingFlags defines --swc, --asc, --cell, --scale and --repair.
func readingFlags(flags *flag.FlagSet, o *format.Options) {
	modeFlag := func(to *string, name string, modes []string) {
		flags.Func(name, fmt.Sprintf("read %s in this `mode`: %s (the default), %s", strings.ToUpper(name), modes[0], strings.Join(modes[1:], ", ")), func(s string) error {
			*to = s
			return o.Check()
		})
	}
	modeFlag(&o.SWC, "swc", format.SWCModes())
	modeFlag(&o.ASC, "asc", format.ASCModes())
	flags.StringVar(&o.Cell, "cell", "", "which `cell` of several: its number from 1, its NeuroML id, or its file in a zip")
	positiveFlag(flags, &o.Scale, "scale", "the `size` in µm of the file's unit, such as 0.001 for nanometres")
	flags.Func("repair", "change the cell by this `step`, such as 'delete line=212'; may be repeated", func(s string) error {
		step, err := repair.Parse(s)
		o.Repairs = append(o.Repairs, step)
		return err
	})
}

// cellFlags defines the flags of readingFlags, and --with.
func cellFlags(flags *flag.FlagSet) *cellOptions {
	o := new(cellOptions)
	readingFlags(flags, &o.Options)
	flags.Func("with", "add the ACC label dictionary or decor in this `file`; may be repeated", func(s string) error {
		o.with = append(o.with, filepath.ToSlash(s))
		return nil
	})
	return o
}

// queryFlags defines --region, --locset and --cv.
func queryFlags(flags *flag.FlagSet) *inspect.Query {
	q := new(inspect.Query)
	listFlag(flags, &q.Regions, "region", "a region `expression`, such as '(tag 3)'")
	listFlag(flags, &q.Locsets, "locset", "a locset `expression`, such as '(terminal)'")
	listFlag(flags, &q.CVs, "cv", "a CV `policy`, such as '(max-extent 10)'")
	return q
}
