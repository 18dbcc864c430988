package main

import (
	"cmp"
	"context"
	"flag"
	"path/filepath"
	"strings"

	"cablescope/internal/draw"
	"cablescope/internal/draw/modelfig"
)

func init() {
	register(command{"figure", "FILE", "Draw a morphology, or the cell of a model document, as SVG or PNG", func(flags *flag.FlagSet) action {
		var r draw.Request
		var views []string
		options, query := cellFlags(flags), queryFlags(flags)
		listFlag(flags, &views, "view", "the `view`: segments, branches, labels, cvs, dendrogram, values, sholl or distribution")
		flags.StringVar(&r.Values, "values", "", "colour the cell by a scale `expression`, such as '(distance (root))', or by radius, distance, order, strahler or another measure of a section")
		flags.StringVar(&r.Projection, "projection", "", "the `projection`: xy (the default), xz, yz, principal, or angles as yaw,pitch,roll")
		flags.StringVar(&r.Theme, "theme", "", "the `theme`: light (the default) or dark")
		flags.StringVar(&r.Title, "title", "", "the figure's title, in place of the file's `name`")
		lengthFlag(flags, &r.Width, "width", "the width, as a `length` in pixels or such as 85mm")
		lengthFlag(flags, &r.Height, "height", "the height, as a `length`; a side that is not given is cropped to the cell")
		lengthFlag(flags, &r.LineWeight, "line-weight", "the `width` of the thinnest neurite, in pixels or such as 0.5pt")
		flags.StringVar(&r.Colors, "colors", "", "one `colour` for the cell, or some such as axon=red,dend=#0072b2")
		flags.StringVar(&r.Tags, "tags", "", "show only these `tags`, such as soma,dend,7")
		flags.BoolVar(&r.HideLegend, "no-legend", false, "leave out the legend, and keep the scale bar")
		var dpi float64
		positiveFlag(flags, &dpi, "dpi", "the `resolution` of a PNG, in pixels to the inch (default 300)")
		positiveFlag(flags, &r.Step, "step", "the `distance` in µm between the spheres of a Sholl plot")
		flags.BoolVar(&r.HideIDs, "no-ids", false, "do not number segments and branches")
		out := flags.String("o", "", "write to this .svg or .png `file`, and not to standard output")
		return func(ctx context.Context, c *console, operands []string) error {
			r.Query, r.View = *query, strings.Join(views, " ")
			if err := r.Check(); err != nil {
				return usagef("%v", err)
			}
			if kind := extension(*out); kind != "" && kind != ".svg" && kind != ".png" {
				return usagef("a figure is SVG or PNG, so its file cannot end in %s; rsvg-convert or Inkscape can convert the SVG", kind)
			} else if dpi != 0 && kind != ".png" {
				return usagef("--dpi is for an image: add -o FILE.png")
			}
			svg, warnings, err := modelfig.File(ctx, c, filepath.ToSlash(operands[0]), r, options.Options, options.with...)
			if err != nil {
				return err
			}
			c.report(warnings)
			data, err := figureFile(*out, svg, cmp.Or(dpi, draw.DefaultDPI))
			if err != nil {
				return err
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
			return c.writeFile(*out, data)
		}
	}})
}
