package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"cablescope/internal/site/serve"
)

func init() {
	register(command{"serve", "[FOLDER]", "Serve the workbench on this computer, from the installed site or FOLDER", func(flags *flag.FlagSet) action {
		port := flags.Int("port", serve.DefaultPort, "the `number` of the port; 0 takes any that is free")
		return func(ctx context.Context, c *console, operands []string) error {
			if len(operands) > 0 {
				return serve.Site(ctx, operands[0], *port, c.out)
			}
			dir, err := installedSite()
			if err != nil {
				return err
			}
			return serve.Site(ctx, dir, *port, c.out)
		}
	}})
}

// installedSite finds the site from the program's own place, in a release or in a checkout's build folder.
func installedSite() (string, error) {
	program, err := os.Executable()
	if err == nil {
		program, err = filepath.EvalSymlinks(program)
	}
	if err != nil {
		return "", err
	}
	top := filepath.Dir(filepath.Dir(program))
	for _, name := range []string{"share/cablescope/site", "site"} {
		if _, err := os.Stat(filepath.Join(top, name, "index.html")); err == nil {
			return filepath.Join(top, name), nil
		}
	}
	return "", fmt.Errorf("there is no site in %s; name the folder that holds it", filepath.Join(top, "share", "cablescope"))
}
