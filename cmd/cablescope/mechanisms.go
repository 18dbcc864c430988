package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"cablescope/core/mech"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/mechanism/catalogue"
)

func init() {
	register(command{"mechanisms", "[NAME|FILE...]", "List the built-in mechanisms, describe one, or check an NMODL or NeuroML file", func(flags *flag.FlagSet) action {
		asJSON := flags.Bool("json", false, "write the descriptions as JSON")
		return func(_ context.Context, c *console, operands []string) error {
			infos, err := describeMechanisms(c, operands)
			if err != nil {
				return err
			}
			if *asJSON {
				return c.printJSON(infos)
			}
			w := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
			for i, info := range infos {
				if len(operands) == 0 {
					printRow(w, info.Name, string(info.Kind), info.Description)
					continue
				}
				if i > 0 {
					fmt.Fprintln(w)
				}
				printMechanism(w, info)
			}
			return w.Flush()
		}
	}})
}

// describeMechanisms describes what each operand names or defines, or with no
// operand the whole catalogue.
func describeMechanisms(c *console, operands []string) ([]mech.Info, error) {
	infos := []mech.Info{}
	if len(operands) == 0 {
		operands = mech.Builtin().Names()
	}
	for _, operand := range operands {
		known, names := mech.Builtin(), []string{operand}
		if _, err := known.Info(operand); err != nil && namesFile(operand) {
			data, err := c.ReadFile(filepath.ToSlash(operand))
			if err != nil {
				return nil, err
			}
			var own *catalogue.Catalogue
			own, names, err = catalogue.Alone(filepath.ToSlash(operand), string(data), c)
			if known = (*mech.Catalogue)(own); err != nil {
				return nil, err
			}
		}
		for _, name := range names {
			info, err := known.Info(name)
			if err != nil {
				return nil, err
			}
			infos = append(infos, info)
		}
	}
	return infos, nil
}

func namesFile(operand string) bool {
	_, err := os.Stat(operand)
	return err == nil || operand == "-" || slices.Contains([]string{".mod", ".nml", ".xml"}, strings.ToLower(filepath.Ext(operand)))
}

func printRow(w io.Writer, cells ...string) {
	for i := range cells {
		cells[i] = inspect.Printable(cells[i])
	}
	fmt.Fprintln(w, strings.TrimRight(strings.Join(cells, "\t"), "\t "))
}

func printMechanism(w io.Writer, info mech.Info) {
	printRow(w, fmt.Sprintf("%s, a %s mechanism", info.Name, info.Kind))
	if info.Description != "" {
		printRow(w, info.Description)
	}
	for _, f := range info.Parameters {
		printRow(w, "  parameter", f.Name, fmt.Sprint(f.Default, " ", f.Unit))
	}
	for _, f := range info.Globals {
		printRow(w, "  global", f.Name, fmt.Sprint(f.Default, " ", f.Unit))
	}
	for _, f := range info.States {
		printRow(w, "  state", f.Name, f.Unit)
	}
	for _, f := range info.Assigned {
		printRow(w, "  assigned", f.Name, f.Unit)
	}
	for _, ion := range info.Ions {
		var uses []string
		if len(ion.Reads) > 0 {
			uses = append(uses, "reads "+strings.Join(ion.Reads, ", "))
		}
		if len(ion.Writes) > 0 {
			uses = append(uses, "writes "+strings.Join(ion.Writes, ", "))
		}
		printRow(w, "  ion", ion.Name, strings.Join(uses, "; "))
	}
}
