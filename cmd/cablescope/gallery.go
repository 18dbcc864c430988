package main

import (
	"context"
	"flag"
	"fmt"
	"strings"
	"text/tabwriter"

	"cablescope/internal/format/gallery"
)

func init() {
	register(command{"gallery", "[NAME]", "List the examples, or print one; NAME.json is its model document", func(*flag.FlagSet) action {
		return func(_ context.Context, c *console, operands []string) error {
			if len(operands) == 0 {
				return listGallery(c)
			}
			data, err := gallery.ReadFile(strings.TrimPrefix(operands[0], "gallery:"))
			if err != nil {
				return err
			}
			return c.writeFile("", data)
		}
	}})
}

func listGallery(c *console) error {
	w := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	var group string
	for _, e := range gallery.Entries() {
		if e.Group != group {
			group = e.Group
			fmt.Fprintln(w, group)
		}
		fmt.Fprintf(w, "  gallery:%s\t%s\n", e.Name, e.Title)
	}
	return w.Flush()
}
