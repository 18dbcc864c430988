package bench

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"

	"cablescope/internal/browsertest"
	"cablescope/internal/load"
	"cablescope/internal/model"
)

var (
	rounds = flag.Int("rounds", 7, "how many times each engine runs each model")
	only   = flag.String("only", "", "the models to run, separated by commas")
)

func TestMain(m *testing.M) { browsertest.Main(m) }

// A round is one model's turn in each engine.
type round struct {
	browser    inBrowser
	cli, arbor timing
}

type results struct {
	subject
	rounds []round
}

func (r results) median(of func(round) float64) float64 {
	var values []float64
	for _, round := range r.rounds {
		values = append(values, of(round))
	}
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

func coldRun(r round) float64  { return r.browser.NewTab.Run }
func firstRun(r round) float64 { return r.browser.NewWorker.Run }
func laterRun(r round) float64 { return r.browser.Stimulus.Run }
func cliRun(r round) float64   { return r.cli.Run }
func arborRun(r round) float64 { return r.arbor.Run }

func BenchmarkSpeed(b *testing.B) {
	var all []results
	for _, s := range subjects(b) {
		if *only == "" || slices.Contains(strings.Split(*only, ","), s.name) {
			all = append(all, results{subject: s})
		}
	}
	for range *rounds {
		for i, r := range all {
			turn := round{browser: chromium(b, r.subject), cli: commandLine(b, r.path), arbor: timing{Run: math.NaN(), memory: math.NaN()}}
			if haveReference() {
				turn.arbor = arbor(b, r.subject)
			}
			all[i].rounds = append(r.rounds, turn)
		}
	}
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	printStepping(w, all)
	printSetup(w, all)
	if err := w.Flush(); err != nil {
		b.Fatal(err)
	}
	printMemory(b, all[0].subject)
}

// row prints one line of a table. A figure that could not be measured is a dash.
func row(w *tabwriter.Writer, format string, args ...any) {
	fmt.Fprintln(w, strings.ReplaceAll(fmt.Sprintf(format, args...), "NaN", "-")+"\t")
}

func printStepping(w *tabwriter.Writer, all []results) {
	fmt.Fprintf(w, "\nStepping in ms, and as a ratio to Arbor's; medians of %d\n", *rounds)
	row(w, "model\tCVs\tArbor\tChromium, new tab\tratio\tnew worker\tratio\tlater run\tratio\tcommand line\tratio\tlater run, ns/CV/step")
	engines := []func(round) float64{coldRun, firstRun, laterRun, cliRun}
	means := slices.Repeat([]float64{1}, len(engines))
	for _, r := range all {
		cvs := r.rounds[0].cli.CVs
		line := fmt.Sprintf("%s\t%d\t%.1f", r.name, cvs, 1e3*r.median(arborRun))
		for i, of := range engines {
			ratio := r.median(of) / r.median(arborRun)
			means[i] *= math.Pow(ratio, 1/float64(len(all)))
			line += fmt.Sprintf("\t%.1f\t%.3f", 1e3*r.median(of), ratio)
		}
		row(w, "%s\t%.2f", line, 1e9*r.median(laterRun)/(float64(cvs)*r.doc.Duration/cmp.Or(r.doc.Dt, model.DefaultDt)))
	}
	row(w, "geometric mean\t\t\t\t%.3f\t\t%.3f\t\t%.3f\t\t%.3f\t", means[0], means[1], means[2], means[3])
}

func printSetup(w *tabwriter.Writer, all []results) {
	fmt.Fprintln(w, "\nSet-up in ms, and as a ratio to that run's stepping; peak memory in MB")
	row(w, "model\tChromium, new tab\tratio\tnew worker\tratio\tnew parameter\tratio\tnew stimulus\tratio\tcommand line\tits memory\tArbor's memory")
	for _, r := range all {
		line := r.name
		for _, of := range []func(inBrowser) timing{
			func(t inBrowser) timing { return t.NewTab },
			func(t inBrowser) timing { return t.NewWorker },
			func(t inBrowser) timing { return t.Parameter },
			func(t inBrowser) timing { return t.Stimulus },
		} {
			setup := r.median(func(r round) float64 { return of(r.browser).Setup })
			line += fmt.Sprintf("\t%.1f\t%.3f", 1e3*setup, setup/r.median(func(r round) float64 { return of(r.browser).Run }))
		}
		row(w, "%s\t%.1f\t%.0f\t%.0f", line, 1e3*r.median(func(r round) float64 { return r.cli.Setup }),
			r.median(func(r round) float64 { return r.cli.memory })/1e6, r.median(func(r round) float64 { return r.arbor.memory })/1e6)
	}
}

// printMemory runs a few steps of a model cut into a million CVs.
func printMemory(b *testing.B, s subject) {
	doc, err := s.doc.Inline(load.Dir("."))
	if err != nil {
		b.Fatal(err)
	}
	cell, err := new(model.Session).Cell(doc, nil)
	if err != nil {
		b.Fatal(err)
	}
	length := 0.0
	for branch := range cell.Morphology.NumBranches() {
		length += cell.Morphology.BranchLength(branch)
	}
	doc.CVPolicy, doc.Duration = fmt.Sprintf("(max-extent %g)", length/1e6), 1
	text, err := doc.Marshal()
	if err != nil {
		b.Fatal(err)
	}
	t := commandLine(b, browsertest.File(b, "million.json", string(text)))
	fmt.Printf("\n%s on %d CVs, in the command line: %.0f B a CV at the peak, %.2f s of set-up\n\n", s.name, t.CVs, t.memory/float64(t.CVs), t.Setup)
}
