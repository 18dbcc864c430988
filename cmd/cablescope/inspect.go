package main

import (
	"context"
	"flag"
	"io"

	"cablescope/internal/analysis/inspect"
)

func init() {
	register(command{"inspect", "FILE", "Measure a morphology, check its health and evaluate expressions on it", func(flags *flag.FlagSet) action {
		options, query := cellFlags(flags), queryFlags(flags)
		asJSON := flags.Bool("json", false, "write the report as JSON")
		all := flags.Bool("all", false, "do not cut long lists short")
		return func(ctx context.Context, c *console, operands []string) error {
			c.verbose = *all
			cell, err := c.openCell(ctx, operands[0], options)
			if err != nil {
				return err
			}
			report, err := inspect.Describe(cell, *query)
			if err != nil {
				return err
			}
			if *asJSON {
				return c.printJSON(report)
			}
			_, err = io.WriteString(c.out, report.Text(*all))
			return err
		}
	}})
}
