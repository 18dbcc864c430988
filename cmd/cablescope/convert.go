package main

import (
	"cmp"
	"context"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/convert"
)

func init() {
	register(command{"convert", "FILE OUT", "Write a morphology as SWC, NeuroML or ACC, by the extension of OUT", func(flags *flag.FlagSet) action {
		options := cellFlags(flags)
		to := flags.String("to", "", "write this `format` whatever the extension: swc, nml or acc")
		var o convert.Options
		flags.BoolVar(&o.KeepTags, "keep-tags", false, "SWC: keep every tag, even those that Arbor or MorphIO refuses")
		flags.BoolVar(&o.WholeCell, "whole-cell", false, "ACC: write a cable-cell, which holds the labels too")
		flags.BoolVar(&o.OldVersion, "old-acc", false, "ACC: write version 0.1-dev")
		return func(_ context.Context, c *console, operands []string) error {
			in, out := operands[0], operands[1]
			format := strings.ToLower(cmp.Or(*to, strings.TrimPrefix(filepath.Ext(out), ".")))
			if !slices.Contains(convert.Formats, format) {
				return usagef("cannot write the format %q; end OUT in .swc, .nml or .acc, or give --to swc, nml or acc", format)
			}
			if sameFile(in, out) {
				return usagef("OUT is the file being read; choose another name, so that the original is kept")
			}
			cell, err := c.openCell(in, options)
			if err != nil {
				return err
			}
			data, warnings, err := convert.Write(cell, format, o)
			if err != nil {
				return diag.At(diag.Pos{File: out}, err)
			}
			for i := range warnings {
				warnings[i].File = out
			}
			c.report(warnings)
			return c.writeFile(out, data)
		}
	}})
}

func sameFile(a, b string) bool {
	first, err1 := os.Stat(a)
	second, err2 := os.Stat(b)
	return err1 == nil && err2 == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}
