package main

import (
	"context"
	"flag"
	"path/filepath"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/load"
	"cablescope/internal/picture"
)

func init() {
	register(command{"figure", "FILE", "Draw a morphology, or the cell of a model document, as SVG", func(flags *flag.FlagSet) action {
		var r picture.Request
		var views []string
		options, query := cellFlags(flags), queryFlags(flags)
		listFlag(flags, &views, "view", "the `view`: segments, branches, labels, cvs, dendrogram, values or sholl")
		flags.StringVar(&r.Values, "values", "", "colour the cell by a scale `expression`, such as '(distance (root))'")
		flags.StringVar(&r.Projection, "projection", "", "the `projection`: xy (the default), xz, yz, principal, or angles as yaw,pitch,roll")
		flags.StringVar(&r.Theme, "theme", "", "the `theme`: light (the default) or dark")
		flags.StringVar(&r.Title, "title", "", "the figure's title, in place of the file's `name`")
		positiveFlag(flags, &r.Width, "width", "the width in `pixels`")
		positiveFlag(flags, &r.Height, "height", "the height in `pixels`")
		positiveFlag(flags, &r.Step, "step", "the `distance` in µm between the spheres of a Sholl plot")
		flags.BoolVar(&r.HideIDs, "no-ids", false, "do not number segments and branches")
		out := flags.String("o", "", "write to this `file`, and not to standard output")
		return func(_ context.Context, c *console, operands []string) error {
			r.Query, r.View = *query, strings.Join(views, " ")
			if err := r.Check(); err != nil {
				return usagef("%v", err)
			}
			if extension := filepath.Ext(*out); extension != "" && !strings.EqualFold(extension, ".svg") {
				return usagef("a figure is SVG, so its file cannot end in %s; rsvg-convert or Inkscape can convert it", extension)
			}
			svg, warnings, err := c.draw(filepath.ToSlash(operands[0]), options, r)
			if err != nil {
				return err
			}
			c.report(warnings)
			return c.writeFile(*out, []byte(svg))
		}
	}})
}

func (c *console) draw(name string, options *cellOptions, r picture.Request) (string, diag.List, error) {
	cell, err := c.openCell(name, options)
	switch {
	case err == nil:
		return picture.Draw(cell, r)
	case !picture.IsModel(c, name):
		return "", nil, err
	case options.Options != load.Options{} || len(options.with) > 0:
		return "", nil, usagef("a model document says how its morphology is read, so --swc, --cell, --scale and --with do not apply")
	}
	return picture.DrawModel(c, name, r)
}
