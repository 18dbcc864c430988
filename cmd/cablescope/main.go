// Command cablescope inspects, converts, draws and simulates neurons.
//
// Each subcommand is one file that calls [register] from its init function.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"
	"time"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
)

// The exit statuses.
const (
	exitOK          = 0
	exitBadInput    = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

// version is set by the linker in a release.
var version string

// A command is one subcommand.
type command struct {
	name     string
	operands string // such as "FILE OUT"; their number is checked, and "[OPTIONAL]" and "MORE..." are understood
	summary  string // one line, for the list of commands
	// setup defines the flags, and returns the action that uses them.
	setup func(flags *flag.FlagSet) action
}

// An action carries out a command. An error from [usagef] exits with status 2,
// and any other with status 1. It should return soon after ctx is cancelled.
type action func(ctx context.Context, c *console, operands []string) error

var commands = map[string]command{}

func register(c command) { commands[c.name] = c }

// A usageError is a mistake in the command line, not in the input that it names.
type usageError string

func (e usageError) Error() string { return string(e) }

func usagef(format string, args ...any) error { return usageError(fmt.Sprintf(format, args...)) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// Work that does not watch ctx still ends promptly, but never mid-write.
	context.AfterFunc(ctx, func() {
		stop()
		time.Sleep(2 * time.Second)
		writing.Lock()
		fmt.Fprintln(os.Stderr, "interrupted")
		os.Exit(exitInterrupted)
	})
	os.Exit(execute(ctx, &console{in: os.Stdin, out: os.Stdout, err: os.Stderr}, os.Args[1:]))
}

// execute runs a command line, and returns its exit status.
func execute(ctx context.Context, c *console, args []string) int {
	if len(args) == 0 {
		overview(c.err)
		return exitBadUsage
	}
	name, args := args[0], args[1:]
	switch strings.TrimLeft(name, "-") {
	case "help", "h":
		if len(args) == 0 {
			overview(c.out)
			return exitOK
		}
		name, args = args[0], []string{"--help"}
	case "version":
		fmt.Fprintln(c.out, "cablescope", buildVersion())
		return exitOK
	}
	cmd, ok := commands[name]
	if !ok {
		hint := suggest.Hint(name, slices.Collect(maps.Keys(commands)))
		if _, err := os.Stat(name); err == nil {
			hint = "; to look at the file, run: cablescope inspect " + name
		}
		fmt.Fprintf(c.err, "cablescope: no command %q%s\nRun \"cablescope help\" for the commands.\n", name, hint)
		return exitBadUsage
	}
	return cmd.execute(ctx, c, args)
}

func (cmd command) execute(ctx context.Context, c *console, args []string) int {
	flags := flag.NewFlagSet(cmd.name, flag.ContinueOnError)
	act := cmd.setup(flags)
	flags.BoolVar(&c.jsonDiagnostics, "json-diagnostics", false, "write each diagnostic as a line of JSON")
	operands, err := parseFlags(flags, args)
	if err == nil {
		err = checkOperands(cmd.operands, operands)
	}
	if err == nil {
		err = act(ctx, c, operands)
	}
	switch _, usage := errors.AsType[usageError](err); {
	case err == nil:
		return exitOK
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(c.out, "Usage: cablescope %s %s [flags]\n\n%s.\n", cmd.name, cmd.operands, cmd.summary)
		printFlags(c.out, flags)
		return exitOK
	case usage:
		fmt.Fprintf(c.err, "cablescope %s: %v\nUsage: cablescope %[1]s %[3]s [flags]; --help lists the flags.\n", cmd.name, err, cmd.operands)
		return exitBadUsage
	case ctx.Err() != nil:
		fmt.Fprintln(c.err, "interrupted")
		return exitInterrupted
	}
	c.report(diag.From(err))
	return exitBadInput
}

func overview(out io.Writer) {
	fmt.Fprint(out, "Cablescope inspects, draws and simulates neurons.\n\nUsage: cablescope COMMAND [arguments]\n\n")
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, name := range slices.Sorted(maps.Keys(commands)) {
		fmt.Fprintf(w, "  %s %s\t%s\n", name, commands[name].operands, commands[name].summary)
	}
	w.Flush()
	fmt.Fprint(out, "\nRun \"cablescope help COMMAND\" for a command's flags, and \"cablescope version\" for the version.\n")
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
