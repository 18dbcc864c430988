package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"cablescope/core/figure"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/analysis/measure"
	"cablescope/internal/base/csvout"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/suggest"
	"cablescope/internal/draw"
	"cablescope/internal/format"
)

func init() {
	register(command{"measure", "FILE|FOLDER...", "Measure the neurites of cells, as a table or on a sheet of pictures", func(flags *flag.FlagSet) action {
		m := &measureCommand{options: cellFlags(flags)}
		flags.BoolVar(&m.json, "json", false, "write the rows as JSON")
		flags.StringVar(&m.output, "o", "", "write to this `file`: a table as .csv or - for standard output, or a sheet of pictures as .svg or .png")
		flags.BoolVar(&m.sections, "sections", false, "give a row for each section")
		flags.BoolVar(&m.sholl, "sholl", false, "give a row for each Sholl sphere")
		positiveFlag(flags, &m.step, "step", "the `distance` in µm between the Sholl spheres")
		flags.BoolVar(&m.oneScale, "one-scale", false, "draw every cell of the sheet at the same scale")
		flags.StringVar(&m.order, "sort", "", "order the cells by this `key`, such as length, tips or health")
		flags.BoolVar(&m.reverse, "reverse", false, "reverse that order")
		return m.run
	}})
}

type measureCommand struct {
	options                                  *cellOptions
	json, sections, sholl, oneScale, reverse bool
	output, order                            string
	step                                     float64
}

// A measured is all that is kept of a cell.
type measured struct {
	draw.Entry
	rows []measure.Row
}

func (m *measureCommand) isSheet() bool {
	return m.output != "" && m.output != "-" && extension(m.output) != ".csv"
}

func (m *measureCommand) check() error {
	switch {
	case m.sections && m.sholl:
		return usagef("--sections and --sholl are different tables; ask for one at a time")
	case m.step != 0 && !m.sholl:
		return usagef("--step is for --sholl")
	case m.oneScale && !m.isSheet():
		return usagef("--one-scale is for a sheet: add -o SHEET.svg")
	case (m.sections || m.sholl) && (m.isSheet() || m.order != "" || m.reverse):
		return usagef("a sheet and --sort take one row for each cell, so they do not go with --sections or --sholl")
	case m.order != "" && !slices.Contains(draw.Orders(), m.order):
		return usagef("--sort takes %s%s", strings.Join(draw.Orders(), ", "), suggest.Hint(m.order, draw.Orders()))
	case m.output == "-" && m.json:
		return usagef("-o - and --json would both write to standard output")
	case m.output == "-":
		return nil
	}
	return checkOutput("-o", m.output, ".csv", ".svg", ".png")
}

// measure reduces a cell to its rows, and for a sheet its picture, at a scale or for 0 as large as fits.
func (m *measureCommand) measure(name string, cell *format.Cell, err error, scale float64) (r measured) {
	var neuron measure.Neuron
	var sholl figure.Plot
	if err == nil && m.isSheet() {
		r.Picture, err = draw.NewPicture(cell.Morphology, scale)
	}
	if err != nil {
		r.Report = measure.Failure(name, err)
	} else {
		neuron = measure.OfCell(cell)
		if r.Report = measure.NewReport(name, cell, neuron); m.sholl {
			sholl = figure.Sholl(cell.Morphology, m.step)
		}
	}
	switch {
	case m.sections:
		r.rows = r.SectionRows(neuron)
	case m.sholl:
		r.rows = r.ShollRows(sholl)
	default:
		r.rows = r.Rows()
	}
	return r
}

func (m *measureCommand) run(ctx context.Context, c *console, operands []string) error {
	if err := m.check(); err != nil {
		return err
	}
	// Rows are written as they come, so memory does not grow, unless they must be sorted or drawn.
	keep := m.isSheet() || m.order != "" || m.reverse
	var entries []draw.Entry
	return c.writeStream(m.output, func(file io.Writer) error {
		out := m.newOutput(c.out, file)
		files, failures := 0, 0
		err := eachCell(ctx, c, operands, m.options, func(name string, cell *format.Cell, err error) measured {
			return m.measure(name, cell, err, 0)
		}, func(r measured) {
			if files++; r.Error != "" {
				failures++
			}
			if keep {
				entries = append(entries, r.Entry)
			} else {
				out.add(r)
			}
		})
		if err == nil && m.oneScale {
			entries, err = m.atOneScale(ctx, c, operands, entries)
		}
		if err != nil {
			return err
		}
		if m.order != "" || m.reverse {
			draw.Sort(entries, cmp.Or(m.order, "file"), m.reverse)
		}
		for _, e := range entries {
			out.add(measured{e, e.Rows()})
		}
		switch err := out.finish(); {
		case err != nil:
			return err
		case files == 0:
			return errors.New("there is no cell in " + strings.Join(operands, ", "))
		case failures == files:
			return errors.New("no cell could be measured")
		case failures > 0:
			fmt.Fprintf(c.err, "%d of %d files could not be read; each has a row that says why\n", failures, files)
		}
		if !m.isSheet() {
			return nil
		}
		const dpi = 150
		data, err := figureFile(m.output, draw.Sheet(entries, sheetTitle(operands)), dpi)
		if err == nil {
			_, err = file.Write(data)
		}
		return err
	})
}

// sheetTitle names the folders or files, without their paths.
func sheetTitle(operands []string) string {
	names := make([]string, len(operands))
	for i, operand := range operands {
		whole, _ := filepath.Abs(operand) // "." has a name too
		names[i] = filepath.Base(cmp.Or(whole, operand))
	}
	return strings.Join(names, ", ")
}

// atOneScale reads the cells again, now that the largest is known.
func (m *measureCommand) atOneScale(ctx context.Context, c *console, operands []string, first []draw.Entry) (entries []draw.Entry, err error) {
	quiet, scale := console{in: c.in, out: c.out, err: io.Discard, stdin: c.stdin}, draw.CommonScale(first)
	err = eachCell(ctx, &quiet, operands, m.options, func(name string, cell *format.Cell, err error) measured {
		return m.measure(name, cell, err, scale)
	}, func(r measured) { entries = append(entries, r.Entry) })
	return entries, err
}

// A measureOutput writes each cell's rows in every form that was asked for.
type measureOutput struct {
	out        *bufio.Writer
	csv        *measure.CSV
	json, text bool
	cells      int
	separator  string         // before the next row of JSON
	first      measure.Report // a lone cell is shown in full, so it waits for a second
}

func (m *measureCommand) newOutput(stdout, file io.Writer) *measureOutput {
	o := &measureOutput{out: bufio.NewWriter(stdout), json: m.json}
	switch plain := !m.json && m.output == ""; {
	case extension(m.output) == ".csv", m.output == "-", plain && (m.sections || m.sholl):
		o.csv = &measure.CSV{Writer: csvout.New(file)}
	case plain:
		o.text = true
	}
	if o.json {
		o.out.WriteString(`{"rows":[`)
	}
	return o
}

func (o *measureOutput) add(r measured) {
	if o.cells++; o.csv != nil {
		o.csv.Write(r.rows)
	}
	for i := 0; o.json && i < len(r.rows); i++ {
		row, _ := r.rows[i].MarshalJSON() // it holds only texts and finite numbers
		fmt.Fprintf(o.out, "%s\n%s", o.separator, row)
		o.separator = ","
	}
	switch {
	case !o.text:
	case o.cells == 1:
		o.first = r.Report
	case o.cells == 2:
		o.line(func(c measure.Column[measure.Report]) string { return c.Title }, "File")
		o.line(func(c measure.Column[measure.Report]) string { return c.Unit }, "")
		o.brief(&o.first)
		fallthrough
	default:
		o.brief(&r.Report)
	}
	o.out.Flush() // finish reports a fault
}

func (o *measureOutput) line(cell func(measure.Column[measure.Report]) string, last string) {
	var line string
	for _, key := range []string{"length", "area", "stems", "forks", "tips", "max_strahler", "soma_area"} {
		c, _ := measure.Find(measure.CellColumns, key)
		line += fmt.Sprintf("%9s ", cell(c))
	}
	fmt.Fprintln(o.out, strings.TrimRight(line+" "+inspect.Printable(last), " "))
}

func (o *measureOutput) brief(r *measure.Report) {
	o.line(func(c measure.Column[measure.Report]) string { return c.Format(c.Of(r)) }, csvout.Heading(r.File, r.Error))
}

func (o *measureOutput) full(r *measure.Report) {
	fmt.Fprintf(o.out, "%s\n\n", inspect.Printable(r.File))
	w := tabwriter.NewWriter(o.out, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(heading string, cell func(*measure.Totals) string) {
		fmt.Fprintf(w, "%-16s\t", heading)
		for i := range r.Totals {
			fmt.Fprint(w, cell(&r.Totals[i]), "\t")
		}
		fmt.Fprintln(w)
	}
	row("Neurites", func(t *measure.Totals) string { return t.Neurites })
	for _, c := range measure.TotalColumns {
		row(csvout.Heading(c.Title, c.Unit), func(t *measure.Totals) string { return c.Format(c.Of(t)) })
	}
	w.Flush()
	soma := "none"
	if s := r.Soma; s.Area > 0 {
		soma = fmt.Sprintf("%s µm², %s µm³", numeral.Measure(s.Area), numeral.Measure(s.Volume))
	}
	fmt.Fprintf(o.out, "\nSoma: %s\nTo look at: %s\n", soma, cmp.Or(r.Health(), "nothing"))
}

func (o *measureOutput) finish() (err error) {
	if o.text && o.cells == 1 && o.first.Error == "" {
		o.full(&o.first)
	}
	if o.json {
		o.out.WriteString("\n]}\n")
	}
	if o.csv != nil {
		err = o.csv.Flush()
	}
	return cmp.Or(err, o.out.Flush())
}
