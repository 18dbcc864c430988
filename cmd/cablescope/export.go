package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/convert"
	"cablescope/internal/export"
	"cablescope/internal/model"
	"cablescope/internal/repairs"
)

func init() {
	register(command{"export", "MODEL DIR", "Write a model and its sweep as files and a script that Arbor runs", func(flags *flag.FlagSet) action {
		options := modelFlags(flags)
		sweep := flags.String("sweep", "", "export the sweep of this `name`, not the first")
		force := flags.Bool("force", false, "replace files that are already in DIR")
		return func(ctx context.Context, c *console, operands []string) error {
			var session model.Session
			doc, _, err := c.openModel(&session, operands[0], options)
			if err != nil {
				return err
			}
			bundle, err := export.Model(ctx, &session, doc, c, *sweep)
			if err != nil {
				return err
			}
			c.report(bundle.Diagnostics)
			dir := operands[1]
			if strings.EqualFold(filepath.Ext(dir), ".zip") {
				data, err := bundle.Zip(convert.Stem(filepath.ToSlash(dir)))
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
				what += " and a sweep of " + repairs.Count(bundle.Points, "point")
			}
			_, err = fmt.Fprintf(c.out, "Wrote %s. Run it with: python %s\n", what, filepath.Join(dir, "run.py"))
			return err
		}
	}})
}

// writeFolder writes files below dir. Unless forced, it writes none if one would replace other content.
func (c *console) writeFolder(dir string, files map[string][]byte, force bool) error {
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		path := filepath.Join(dir, name)
		if old, err := os.ReadFile(path); err == nil && !force && !bytes.Equal(old, files[name]) {
			return diag.Errorf("file-exists", diag.Pos{File: path}, "the file is already there, with other content; choose another folder, or replace it with --force")
		}
	}
	for _, name := range names {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := c.writeFile(path, files[name]); err != nil {
			return err
		}
	}
	return nil
}
