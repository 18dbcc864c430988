package main

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"strings"

	"cablescope/internal/base/diaglog"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/export"
)

func init() {
	register(command{"export", "MODEL DIR", "Write a model and its sweep as files and a script that Arbor runs", func(flags *flag.FlagSet) action {
		options := modelFlags(flags)
		sweep := flags.String("sweep", "", "export the sweep of this `name`, not the first")
		force := flags.Bool("force", false, "replace files that are already in DIR")
		return func(ctx context.Context, c *console, operands []string) error {
			var session model.Session
			doc, _, err := c.openModel(ctx, &session, operands[0], options)
			if err != nil {
				return err
			}
			bundle, err := export.Model(ctx, &session, doc, c, *sweep)
			if err != nil {
				return err
			}
			if c.report(bundle.Diagnostics); ctx.Err() != nil {
				return ctx.Err()
			}
			dir := operands[1]
			if strings.EqualFold(filepath.Ext(dir), ".zip") {
				data, err := bundle.Zip(format.Stem(filepath.ToSlash(dir)))
				if err != nil {
					return err
				}
				return c.writeFolder(filepath.Dir(dir), map[string][]byte{filepath.Base(dir): data}, *force)
			}
			if err := c.writeFolder(dir, bundle.Files, *force); err != nil {
				return err
			}
			what := "the model"
			if bundle.Points > 0 {
				what += " and a sweep of " + diaglog.Count(bundle.Points, "point")
			}
			_, err = fmt.Fprintf(c.out, "Wrote %s. Run it with: python %s\n", what, filepath.Join(dir, "run.py"))
			return err
		}
	}})
}
