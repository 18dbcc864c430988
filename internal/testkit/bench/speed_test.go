package bench

import (
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/testkit/browsertest"
)

var (
	rounds  = flag.Int("rounds", 5, "how many times each engine runs each model")
	only    = flag.String("only", "", "the models to run, separated by commas")
	gallery = flag.Bool("gallery", false, "use the gallery's cell even where there are the published models")
)

func TestMain(m *testing.M) { browsertest.Main(m) }

// An engine is one way to run a model.
type engine int

const (
	inArbor engine = iota
	inNeuron
	inTab // the first run
	inTabExact
	inTabAccurate // by the second-order method, at its best step
	afterParameter
	afterStimulus
	inCommand
	inCommandExact
	inCommandSecondOrder
)

type results struct {
	subject
	best    bestSteps
	timings map[engine][]timing
}

// median is NaN of no values.
func median(values []float64) float64 {
	if slices.Sort(values); values == nil {
		return math.NaN()
	}
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

func (r results) median(e engine, of func(timing) float64) float64 {
	var values []float64
	for _, t := range r.timings[e] {
		values = append(values, of(t))
	}
	return median(values)
}

// ratio compares two engines' stepping round by round, since a shared machine's speed drifts.
func (r results) ratio(e, base engine) float64 {
	var ratios []float64
	for round, t := range r.timings[e] {
		ratios = append(ratios, t.Run/r.timings[base][round].Run)
	}
	return median(ratios)
}

func (r results) stepping(e engine) float64 {
	return r.median(e, func(t timing) float64 { return 1e3 * t.Run })
}

func (r results) takeTurns(b *testing.B) {
	add := func(e engine, t timing) { r.timings[e] = append(r.timings[e], t) }
	for i, t := range newTab(b, r.subject, options{}, true) {
		add([]engine{inTab, afterParameter, afterStimulus}[i], t)
	}
	add(inArbor, arbor(b, r.subject))
	add(inCommand, commandLine(b, r.path))
	add(inCommandSecondOrder, commandLine(b, r.path, "--method", "second-order"))
	add(inCommandExact, commandLine(b, r.path, "--exact"))
	add(inTabExact, newTab(b, r.subject, options{"exact": true}, false)[0])
	if r.best.second > 0 {
		add(inTabAccurate, newTab(b, r.subject, options{"method": model.SecondOrder, "dt": r.best.second}, false)[0])
	}
	if r.name == "hh" {
		add(inNeuron, neuron(b, r.subject))
	}
	// A time counts only if the answer is Arbor's.
	for e, allowed := range map[engine]float64{inTab: 0.02, inCommand: 0.02, inTabExact: 1e-4, inCommandExact: 1e-4} {
		got, want := r.timings[e][0].Spikes, r.timings[inArbor][0].Spikes
		if !slices.EqualFunc(got, want, func(a, b spike) bool { return math.Abs(a.Time-b.Time) <= allowed }) {
			b.Errorf("%s: engine %d has spikes at %v, and Arbor at %v", r.name, e, got, want)
		}
	}
}

func BenchmarkSpeed(b *testing.B) {
	var all []results
	for _, s := range subjects(b) {
		r := results{subject: s, timings: map[engine][]timing{}}
		if s.spiking {
			r.best = findSteps(s)
		}
		all = append(all, r)
	}
	browsertest.SiteDir(b)
	for range *rounds {
		for _, r := range all {
			r.takeTurns(b)
		}
	}
	source := "the gallery's pyramidal cell"
	if usePublished() {
		source = "published reconstructions"
	}
	fmt.Printf("\nMedians of %d, on %s, against Arbor %s\n", *rounds, source, all[0].timings[inArbor][0].Version)
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	printStepping(w, all)
	printAccuracy(w, all)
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

func geometricMean(values []float64) float64 {
	product := 1.0
	for _, x := range values {
		product *= x
	}
	return math.Pow(product, 1/float64(len(values)))
}

func printStepping(w *tabwriter.Writer, all []results) {
	fmt.Fprintln(w, "\nStepping, as a ratio to Arbor's")
	row(w, "model\tCVs\tArbor, ms\tnew tab\tnew tab, exact\tlater run\tcommand line\tcommand line, exact\tsecond order over first")
	engines := []engine{inTab, inTabExact, afterStimulus, inCommand, inCommandExact}
	ratios := make([][]float64, len(engines))
	for _, r := range all {
		line := fmt.Sprintf("%s\t%d\t%.0f", r.name, r.timings[inCommand][0].CVs, r.stepping(inArbor))
		for i, e := range engines {
			ratio := r.ratio(e, inArbor)
			ratios[i], line = append(ratios[i], ratio), line+fmt.Sprintf("\t%.2f", ratio)
		}
		row(w, "%s\t%.2f", line, r.ratio(inCommandSecondOrder, inCommand))
	}
	line := "geometric mean\t\t"
	for _, column := range ratios {
		line += fmt.Sprintf("\t%.2f", geometricMean(column))
	}
	row(w, "%s\t", line)
	for _, r := range all {
		if t := r.timings[inNeuron]; t != nil {
			fmt.Fprintf(w, "NEURON %s steps %s, in %d segments, in %.0f ms: %.2f of Arbor's time. A new tab takes %.2f of NEURON's.\n",
				t[0].Version, r.name, t[0].CVs, r.stepping(inNeuron), r.ratio(inNeuron, inArbor), r.ratio(inTab, inNeuron))
		}
	}
}

// printAccuracy scales Arbor's time by the number of steps that it would need.
func printAccuracy(w *tabwriter.Writer, all []results) {
	fmt.Fprintf(w, "\nStepping until every spike is within %g ms of its limit\n", tolerance)
	row(w, "model\tArbor's steps per ms\tArbor, ms\tsteps per ms\tnew tab, ms\tratio")
	var ratios []float64
	for _, r := range all {
		if r.spiking {
			theirs, ours := r.stepping(inArbor)*r.doc.Dt/r.best.first, r.stepping(inTabAccurate)
			row(w, "%s\t%.0f\t%.0f\t%.0f\t%.0f\t%.3f", r.name, 1/r.best.first, theirs, 1/r.best.second, ours, ours/theirs)
			ratios = append(ratios, ours/theirs)
		}
	}
	row(w, "geometric mean\t\t\t\t\t%.3f", geometricMean(ratios))
}

func printSetup(w *tabwriter.Writer, all []results) {
	fmt.Fprintln(w, "\nSet-up in ms")
	row(w, "model\tnew tab\tover its stepping\tnew parameter\tnew stimulus\tcommand line")
	for _, r := range all {
		setup := func(e engine) float64 { return r.median(e, func(t timing) float64 { return 1e3 * t.Setup }) }
		row(w, "%s\t%.0f\t%.1f\t%.0f\t%.0f\t%.0f", r.name, setup(inTab), setup(inTab)/r.stepping(inTab),
			setup(afterParameter), setup(afterStimulus), setup(inCommand))
	}
}

// printMemory runs a few steps of a model cut into a million CVs.
func printMemory(b *testing.B, s subject) {
	doc, err := s.doc.Inline(vfs.Dir("."))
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
