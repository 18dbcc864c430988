// Command build makes Cablescope's products. Run it from the top of the checkout:
//
//	go run ./build site            the static site, in build/site
//	go run ./build cli             the command line, build/bin/cablescope
//	go run ./build single          the workbench as one file, build/dist/cablescope.html
//	go run ./build packages        all three as an archive and a wheel, and the site for npm, in build/dist
//	go run ./build dist            those, and an archive and a wheel for every other platform
//	go run ./build wheel FOLDER    only the wheel, for pip
//	go run ./build install PREFIX  all three, in PREFIX/bin and PREFIX/share/cablescope
//	go run ./build size            the programs' gzipped sizes; fails if a figure's is above its limit
//
// Go's cache spares it from compiling what has not changed, and it rewrites only
// the files whose content differs.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
)

const (
	siteDir  = "build/site"
	binDir   = "build/bin"
	distDir  = "build/dist"
	cacheDir = "build/cache"
)

var errUsage = errors.New("usage: go run ./build site | cli | single | packages | dist | size | wheel FOLDER | install PREFIX")

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "build:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if _, err := os.Stat("web/index.html"); err != nil {
		return errors.New("run this from the top of the checkout")
	}
	if len(args) == 2 && args[0] == "install" && args[1] != "" {
		return install(args[1])
	}
	if len(args) == 2 && args[0] == "wheel" {
		return writeWheel(args[1])
	}
	targets := map[string]func() error{"site": writeSite, "cli": host().buildCLI, "single": writeSingle, "packages": packages, "dist": dist, "size": reportSize}
	if len(args) != 1 || targets[args[0]] == nil {
		return errUsage
	}
	return targets[args[0]]()
}

// goBuild compiles a package, without the paths of this machine, with extra flags and environment variables.
func goBuild(pkg, out string, flags []string, env ...string) error {
	cmd := exec.Command("go", slices.Concat([]string{"build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w"}, flags, []string{"-o", out, pkg})...)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("compiling %s: %w", pkg, err)
	}
	return nil
}
