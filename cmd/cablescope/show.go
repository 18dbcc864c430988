package main

import (
	"context"
	"flag"
	"io"
	"os"
	"path/filepath"

	"cablescope/internal/ui/embed"
)

func init() {
	register(command{"show", "FILE", "Write a live figure as HTML, for a notebook or a page, that needs no server", func(flags *flag.FlagSet) action {
		settings := embed.Settings{}
		for _, name := range []string{"view", "projection", "swc", "asc", "cell", "labels", "region", "locset", "cv", "sliders", "theme", "height", "title"} {
			flags.Func(name, "the `value` of the figure's attribute "+name, func(value string) error {
				if settings[name] != "" && (name == "view" || name == "sliders") {
					value = settings[name] + " " + value
				}
				settings[name] = value
				return nil
			})
		}
		switches := map[string]*bool{
			"autorun": flags.Bool("autorun", false, "run the model at once"),
			"play":    flags.Bool("play", false, "show the voltage as colour from the first run"),
		}
		site := flags.String("site", "", "take the program from the site at this `address`, instead of carrying it")
		out := flags.String("o", "", "write a whole page to this .html `file`")
		return func(ctx context.Context, c *console, operands []string) error {
			if err := checkOutput("-o", *out, ".html"); err != nil {
				return err
			}
			for name, set := range switches {
				if *set {
					settings[name] = ""
				}
			}
			figure, err := embed.Detach(ctx, c, filepath.ToSlash(operands[0]), settings)
			if err != nil {
				return err
			}
			c.report(figure.Notes)
			text := figure.Hosted(*site)
			if *site == "" {
				dir, err := installedSite()
				if err != nil {
					return err
				}
				if text, err = figure.Carrying(os.DirFS(dir)); err != nil {
					return err
				}
			}
			if *out == "" {
				_, err = io.WriteString(c.out, text)
				return err
			}
			const head = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Cablescope figure</title>`
			return c.writeFile(*out, []byte(head+"\n<body>"+text))
		}
	}})
}
