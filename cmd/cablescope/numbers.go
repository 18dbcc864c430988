package main

import (
	"context"
	"flag"
	"fmt"
	"text/tabwriter"

	"cablescope/internal/analysis/inspect"
	"cablescope/internal/model"
	"cablescope/internal/model/param"
)

func init() {
	register(command{"numbers", "MODEL", "List the numbers of a model that a sweep or a slider can vary", func(flags *flag.FlagSet) action {
		options := modelFlags(flags)
		asJSON := flags.Bool("json", false, "write the list as JSON")
		return func(ctx context.Context, c *console, operands []string) error {
			editor := param.Editor{Session: new(model.Session), Files: c}
			doc, _, err := c.openModel(ctx, editor.Session, operands[0], options)
			if err != nil {
				return err
			}
			numbers, err := editor.List(doc)
			if err != nil {
				return err
			}
			if *asJSON {
				return c.printJSON(numbers)
			}
			w := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
			fmt.Fprintln(w, "Path\tValue\tUnit")
			for _, n := range numbers {
				fmt.Fprintf(w, "%s\t%g\t%s\n", n.Path, n.Value, inspect.Printable(n.Unit))
			}
			return w.Flush()
		}
	}})
}
