package main

import (
	"context"
	"flag"
	"path/filepath"
	"strings"

	"cablescope/internal/model/open"
)

func init() {
	register(command{"pack", "FILE", "Write anything that opens as one model document that needs no other file", func(flags *flag.FlagSet) action {
		options := modelFlags(flags)
		list := flags.Bool("list", false, "only list the files that make up the model")
		out := flags.String("o", "", "write to this .json `file`, and not to standard output")
		return func(ctx context.Context, c *console, operands []string) error {
			if err := checkOutput("-o", *out, ".json"); err != nil {
				return err
			}
			packed, err := open.Pack(ctx, c, filepath.ToSlash(operands[0]), *options)
			if err != nil {
				return err
			}
			if *list {
				return c.writeFile("", []byte(strings.Join(append(packed.Files, ""), "\n")))
			}
			if packed.Refusal != nil {
				return packed.Refusal
			}
			c.report(packed.Notes)
			return c.writeFile(*out, packed.Document)
		}
	}})
}
