package main

import (
	"cmp"
	"context"
	"flag"
	"path/filepath"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/format"
	"cablescope/internal/format/convert"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
)

func init() {
	register(command{"convert", "FILE OUT", "Write a morphology as SWC, NeuroML or ACC, by the extension of OUT", func(flags *flag.FlagSet) action {
		options := cellFlags(flags)
		to := flags.String("to", "", "write this `format` whatever the extension: swc, nml or acc")
		var o format.WriteOptions
		flags.BoolVar(&o.KeepTags, "keep-tags", false, "SWC: keep every tag, even those that Arbor or MorphIO refuses")
		flags.BoolVar(&o.WholeCell, "whole-cell", false, "ACC: write a cable-cell, which holds the labels too")
		flags.BoolVar(&o.OldVersion, "old-acc", false, "ACC: write version 0.1-dev")
		return func(ctx context.Context, c *console, operands []string) error {
			in, out := operands[0], operands[1]
			kind := strings.ToLower(cmp.Or(*to, strings.TrimPrefix(filepath.Ext(out), ".")))
			if !slices.Contains(convert.Formats(), kind) {
				return usagef("cannot write the format %q; end OUT in .swc, .nml or .acc, or give --to swc, nml or acc", kind)
			}
			if sameFile(in, out) {
				return usagef("OUT is the file being read; choose another name, so that the original is kept")
			}
			type converted struct {
				data     []byte
				warnings diag.List
			}
			result, err := interruptible(ctx, func() (converted, error) {
				cell, _, err := open.Cell(ctx, new(model.Session), c, filepath.ToSlash(in), options.Options, options.with...)
				if err != nil {
					return converted{}, err
				}
				data, warnings, err := convert.Write(cell, kind, o)
				for i := range warnings {
					warnings[i].File = out
				}
				return converted{data, slices.Concat(cell.Diagnostics, warnings)}, diag.At(diag.Pos{File: out}, err)
			})
			if err = cmp.Or(err, c.checkNotInput(out)); err != nil {
				return err
			}
			c.report(result.warnings)
			return c.writeFile(out, result.data)
		}
	}})
}
